"""Two to four runs side by side, each against the first."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from django.urls import reverse
from django.utils.text import capfirst

from pricing.findings.comparison import HALF_CENT, smp_difference
from pricing.wording import formats
from pricing.wording.labels import label
from pricing.wording.phrases import counted, during, listed
from scheduler.errors import InputError
from scheduler.settings import SlackName
from semweb.runs import charts
from semweb.runs.models import StoredRun
from semweb.runs.rules import settings_in_words
from semweb.runs.tables import by_period
from semweb.ui.charts import Chart, HeatMap, Panel, TimeAxis
from semweb.ui.tables import Column, Table

FEWEST, MOST = 2, 4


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
    change = charts.run_series(runs, lambda run: smp_difference(first.result, run.result))[1:]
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
        (
            Column(f"Run {run.pk} less run {first.pk}", unit, 2, True),
            smp_difference(first.result, run.result),
        )
        for run in runs[1:]
    ]
    columns += [
        (Column(f"Shadow price, run {run.pk}", unit, 2), run.result.shadow_price) for run in runs
    ]
    columns += [
        (Column(f"Raw shadow price, run {run.pk}", unit, 2), raw)
        for run in runs
        if (raw := run.result.schedule.raw_shadow_price) != run.result.shadow_price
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
