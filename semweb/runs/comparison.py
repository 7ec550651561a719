"""Two to four runs side by side, each against the first."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from django.urls import reverse
from django.utils.text import capfirst

from pricing.findings.runs import Finding
from pricing.wording import formats
from pricing.wording.labels import Tone, label
from pricing.wording.phrases import counted, during, listed, time_of
from scheduler.errors import InputError
from scheduler.settings import SlackName
from semweb.runs import charts
from semweb.runs.loose_bounds import loose_bound
from semweb.runs.models import StoredRun
from semweb.runs.rules import settings_in_words
from semweb.runs.tables import by_period
from semweb.ui.charts import Chart, HeatMap, Panel, TimeAxis
from semweb.ui.tables import Column, Table

FEWEST, MOST = 2, 4
HALF_CENT = 0.005


class CommitmentChange(NamedTuple):
    unit: str
    periods_added: list[int]  # On in this run and off in the first.
    periods_dropped: list[int]


def compare_url(runs: Iterable[StoredRun]) -> str:
    return f"{reverse('runs:compare')}?{'&'.join(f'run={run.pk}' for run in runs)}"


def runs_to_compare(ids: Sequence[str]) -> list[StoredRun]:
    """The runs with these ids, in that order."""
    ids = list(dict.fromkeys(ids))
    if not FEWEST <= len(ids) <= MOST:
        raise InputError(f"Choose two to four runs to compare, not {len(ids)}.")
    numbers = [int(pk) for pk in ids if pk.isdecimal() and len(pk) < 19]
    found = {str(run.pk): run for run in StoredRun.objects.listed().filter(pk__in=numbers)}
    if missing := [pk for pk in ids if pk not in found]:
        raise InputError(f"There is no run {listed(missing)}.")
    runs = [found[pk] for pk in ids]
    versions = {run.version_id: run.version for run in runs}
    for run, colour in zip(runs, charts.distinct_colours(runs), strict=True):
        run.colour = colour
        run.version = versions[run.version_id]  # So that each day is read once.
    if len({(v.inputs.period_hours, v.currency) for v in versions.values()}) > 1:
        raise InputError("Runs can be compared only if their period length and currency agree.")
    return runs


def settings_that_differ(runs: Sequence[StoredRun]) -> dict[str, list[str]]:
    each = [
        {
            "Day": run.day.name,
            "Data": capfirst(run.version.label),
            "Solver": label(run.solver),
            "Pricing method": "Earlier" if run.by_earlier_method else "Current",
            "Gap asked for": formats.percent(run.options.gap),
            "Time limit": formats.duration(run.options.time_limit_seconds),
        }
        | settings_in_words(run.rules)
        for run in runs
    ]
    names = dict.fromkeys(name for settings in each for name in settings)
    rows = {name: [settings.get(name, "none") for settings in each] for name in names}
    return {name: values for name, values in rows.items() if len(set(values)) > 1}


def smp_difference(first: StoredRun, run: StoredRun) -> list[float]:
    return [round(new - old, 7) for old, new in zip(first.result.smp, run.result.smp, strict=False)]


def commitment_changes(first: StoredRun, run: StoredRun) -> list[CommitmentChange]:
    """The most output first. A unit that a run's day lacks is off in it."""
    before, after = first.result.schedule.committed, run.result.schedule.committed
    periods = min(first.version.periods, run.version.periods)
    changes = []
    for unit in sorted(before.keys() | after.keys()):
        old, new = (side.get(unit, (0,) * periods) for side in (before, after))
        added = [t + 1 for t in range(periods) if new[t] > old[t]]
        dropped = [t + 1 for t in range(periods) if new[t] < old[t]]
        if added or dropped:
            changes.append(CommitmentChange(unit, added, dropped))

    def output_mw(change: CommitmentChange) -> float:
        sides = (run, change.periods_added), (first, change.periods_dropped)
        return sum(abs(s.result.schedule.msq_mw[change.unit][p - 1]) for s, on in sides for p in on)

    return sorted(changes, key=output_mw, reverse=True)


def _named(runs: Sequence[StoredRun]) -> str:
    return listed([f"run {run.pk} ({run.description})" for run in runs])


def comparison_finding(runs: Sequence[StoredRun]) -> Finding:
    """Whether the worst event is common to the runs, and else how far their prices differ."""
    first, currency = runs[0], runs[0].version.currency
    every = "Both runs" if len(runs) == 2 else f"All {'three' if len(runs) == 3 else 'four'} runs"
    widest, period, other = max(
        (
            (abs(difference), period, place)
            for place, run in enumerate(runs[1:], 1)
            for period, difference in enumerate(smp_difference(first, run), 1)
        ),
        key=lambda each: round(each[0], 2),
    )
    prices = "SMP is the same in every period."
    if widest >= HALF_CENT:
        prices = (
            f"SMP differs most at {time_of(first.version.inputs, period)}, by "
            f"{formats.price(widest, currency)} between runs {first.pk} and {runs[other].pk}."
        )
    cautions = tuple(filter(None, (_cost_within_gap(first, run) for run in runs[1:])))
    cautions += tuple(filter(None, map(loose_bound, runs)))
    events: tuple[tuple[str, str, Tone], ...] = (
        ("price_cap", "the price cap", "bad"),
        ("price_floor", "the price floor", "bad"),
        ("high_price", "a high price", "warning"),
        ("slack", "slack", "warning"),
    )
    for kind, name, tone in events:
        if not (hit := [run for run in runs if kind in run.event_kinds]):
            continue
        verb = "use" if kind == "slack" else "reach"
        if spared := [run for run in runs if run not in hit]:
            verb = verb if len(hit) > 1 else {"use": "uses", "reach": "reaches"}[verb]
            do = "does" if len(spared) == 1 else "do"
            lead = f"{capfirst(_named(hit))} {verb} {name}; {_named(spared)} {do} not."
            return Finding(lead, tone, (prices, *cautions))
        lead = f"{every} {verb} {name}{_violations(runs)}."
        return Finding(lead, tone, (prices, *cautions))
    return Finding(
        f"{'Neither' if len(runs) == 2 else 'No'} run has a price event. {prices}", "good", cautions
    )


def _violations(runs: Sequence[StoredRun]) -> str:
    amounts = [formats.mwh(round(run.violation_mwh or 0, 3)) for run in runs]
    if not any("slack" in run.event_kinds for run in runs):
        return ", with no slack in use"
    if len(set(amounts)) == 1:
        return f", each with {amounts[0]} of slack"
    each = [f"{amount} in run {run.pk}" for amount, run in zip(amounts, runs, strict=True)]
    return f", with slack of {listed(each)}"


def _cost_within_gap(first: StoredRun, run: StoredRun) -> str:
    change = abs((run.production_cost or 0) - (first.production_cost or 0))
    gap = max(first.gap_money or 0, run.gap_money or 0)
    # With slack in use, the gap is mostly penalties and says little about production cost.
    if "slack" in first.event_kinds + run.event_kinds or not HALF_CENT < change <= gap:
        return ""
    amount, limit = (formats.money(value, first.version.currency) for value in (change, gap))
    return (
        f"The production costs of runs {first.pk} and {run.pk} differ by {amount}, which is "
        f"within the solver's gap of {limit}."
    )


def _axis(runs: Sequence[StoredRun]) -> TimeAxis:
    return TimeAxis.of_day(max(runs, key=lambda run: run.version.periods).version.inputs)


def _slack_panel(runs: Sequence[StoredRun], name: SlackName) -> Panel:
    lines = charts.run_series(runs, lambda run: run.result.schedule.slack[name])
    bars = [replace(line, style="bar") for line in lines]
    unit = charts.slack_unit(name)
    return Panel(f"{label(name)} slack", unit, bars, decimals=1, height=130, side_by_side=True)


def comparison_chart(runs: Sequence[StoredRun]) -> Chart:
    """SMP, shadow price and slack of runs that are done."""
    first, unit = runs[0], formats.price_unit(runs[0].version.currency)
    limits = charts.limits_reached(runs)
    smp = charts.run_series(runs, lambda run: run.result.smp)
    raw = charts.run_series(runs, lambda run: run.result.schedule.raw_shadow_price)
    change = charts.run_series(runs, lambda run: smp_difference(first, run))[1:]
    change = change if any(abs(v or 0) >= HALF_CENT for one in change for v in one.values) else []
    panels = [
        Panel("SMP", unit, smp, limits, scale="price", height=240),
        Panel("Raw shadow price", unit, raw, limits, scale="price", height=210),
    ]
    slacks = [_slack_panel(runs, name) for name in charts.slacks_in_use(runs)]
    panels += slacks or [Panel("Slack", "", [], empty="None in any of these runs.")]
    title = f"SMP less that of run {first.pk}"
    panels.append(Panel(title, unit, change, height=150, empty="No difference in any period."))
    hint = f"Click a period to see why run {first.pk} priced it so"
    return Chart("Prices and slack", _axis(runs), panels, "", charts.period_links(first), hint)


def commitment_difference_chart(runs: Sequence[StoredRun]) -> Chart:
    first, axis, maps = runs[0], _axis(runs), []
    for run, colour in zip(runs[1:], charts.distinct_colours(runs)[1:], strict=True):
        rows: dict[str, list[float | None]] = {}
        shades: dict[str, list[float | None]] = {}
        for unit, added, dropped in commitment_changes(first, run):
            old, new = (each.result.schedule.msq_mw.get(unit) for each in (first, run))
            rows[unit], shades[unit] = [None] * axis.periods, [None] * axis.periods
            for period in (*added, *dropped):
                t = period - 1
                rows[unit][t] = (new[t] if new else 0) - (old[t] if old else 0)
                shades[unit][t] = float(period in added)
        colours = (first.colour, colour)
        key = {f"On only in run {first.pk}": colours[0], f"On only in run {run.pk}": colours[1]}
        title = f"Run {run.pk} against run {first.pk}: {counted(len(rows), 'unit')}"
        maps.append(HeatMap(title, "MW", rows, shades, colours, key, empty="The same commitment."))
    return Chart("Units committed differently", axis, maps)


def prices_table(runs: Sequence[StoredRun]) -> Table:
    first, unit = runs[0], formats.price_unit(runs[0].version.currency)
    columns: list[tuple[Column, Sequence[float]]] = [
        (Column(f"SMP, run {run.pk}", unit, 2), run.result.smp) for run in runs
    ]
    columns += [
        (Column(f"Run {run.pk} less run {first.pk}", unit, 2, True), smp_difference(first, run))
        for run in runs[1:]
    ]
    columns += [
        (
            Column(f"{label(name)}, run {run.pk}", charts.slack_unit(name), 1),
            run.result.schedule.slack[name],
        )
        for run in runs
        for name in charts.slacks_in_use([run])
    ]
    return by_period("Prices by period", runs, columns)


def commitment_table(runs: Sequence[StoredRun]) -> Table:
    first, day = runs[0], runs[0].version.inputs
    rows = [
        (unit, str(run.pk), *(during(day, p) if p else None for p in (added, dropped)))
        for run in runs[1:]
        for unit, added, dropped in commitment_changes(first, run)
    ]
    names = ("Unit", "Run", "On only in that run", f"On only in run {first.pk}")
    return Table("Units committed differently", [*map(Column, names)], rows)
