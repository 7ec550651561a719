"""The price events, and what caused each."""

from collections import Counter
from typing import get_args

from django.urls import reverse

from pricing.runs.run import EventKind
from pricing.wording.formats import mwh, price_unit
from pricing.wording.labels import label
from pricing.wording.phrases import counted, listed
from scheduler.settings import SLACK_NAMES
from semweb.reports.results import Examined, Results, SurveyedRun
from semweb.reports.sections import lower
from semweb.ui import palette
from semweb.ui.charts import Axis, Chart, Level, Panel, Series
from semweb.ui.papers import Blocks, Conclusion, Heading, Sheet
from semweb.ui.tables import Column, Link, Table

TITLE = "Price events"
_KINDS: tuple[EventKind, ...] = get_args(EventKind)
_VERDICTS = {
    "infeasible": "proven infeasible",
    "solver_artefact": "a solver artefact",
    "economic": "economic",
    "undetermined": "undetermined",
}


def summary(results: Results) -> str:
    runs = sum(len(day.runs) for day in results.days.values())
    events = results.event_runs
    if not events:
        return f"None of the {counted(runs, 'market run')} had a price event or used slack."
    words = f"Of {counted(runs, 'market run')}, {len(events):,} had an event."
    if not (with_slack := sum("slack" in run.kinds for _, run in events)):
        return f"{words} None used slack, so no penalty was involved."
    verdicts = Counter[str](found.verdict for found in results.examined.values())
    parts = [f"{verdicts[name]:,} {text}" for name, text in _VERDICTS.items() if verdicts[name]]
    if missing := with_slack - sum(verdicts[name] for name in _VERDICTS):
        parts.append(f"{missing:,} not investigated")
    words += f" Slack was used in {with_slack:,}: {listed(parts)}."
    beside = Counter[str](found.avoidable_verdict or "" for found in results.examined.values())
    if parts := [f"{text} in {beside[name]:,}" for name, text in _VERDICTS.items() if beside[name]]:
        words += f" Of the infeasible runs, some also held avoidable slack: {listed(parts)}."
    verdicts.update(beside)
    if not (verdicts["economic"] or verdicts["undetermined"] or missing):
        words += " None used it for economic reasons."
    return words


def write(results: Results) -> Blocks:
    rules = results.report.rules
    yield (
        f"An event is SMP at the cap or the floor or above {rules.high_price:,g}, a shadow price "
        f"above {rules.high_shadow_price:,g} or below {rules.low_shadow_price:,g}, or any slack in "
        "use. An offer data alarm is a reservoir target that pumping could not reach. It is bad "
        "data, so it is counted but not investigated. Each solver's latest market run of a day "
        "counts once."
    )
    if not results.days:
        return
    yield _counts(results)
    yield _price_range(results)
    if results.event_runs:
        yield Heading("The cause of each event")
        yield (
            "The operator's test raises the factor of a slack in use to 10,000 and solves again "
            "with the same solver, recording infeasibility if the slack stays. That cannot tell a "
            "day that no schedule could serve from a solver that missed one. The verdict can: it "
            "minimises violation over every commitment."
        )
        yield _events_table(results)
        yield Sheet(_figures(results))
    yield Conclusion(" ".join([summary(results), *_remarks(results)]))


def _counts(results: Results) -> Table:
    groups: dict[tuple[str, str], list[SurveyedRun]] = {}
    for day in results.days.values():
        for run in day.runs:
            groups.setdefault((day.run_type, label(run.solver)), []).append(run)
    listing = sorted(groups.items())
    if len(listing) > 1:
        listing.append((("All", "All"), [run for runs in groups.values() for run in runs]))
    rows = [
        (*group, len(runs), *(sum(kind in run.periods for run in runs) for kind in _KINDS))
        for group, runs in listing
    ]
    columns = [Column(name) for name in ("Run type", "Solver", "Runs", *map(label, _KINDS))]
    return Table("Runs with each kind of event", columns, rows)


def _price_range(results: Results) -> Chart:
    days, rules = results.days.values(), results.report.rules
    dates = [str(day.trading_day) for day in days]
    names = [day.name for day in days]
    highs = [max(run.peak_smp for run in day.runs) for day in days]
    lows = [min(run.lowest_smp for run in day.runs) for day in days]
    series = [
        Series("Highest SMP", highs, palette.RED, "dots", x=dates, notes=names),
        Series("Lowest SMP", lows, palette.BLUE, "dots", x=dates, notes=names),
    ]
    levels = [Level("PCAP", rules.price_cap), Level("PFLOOR", rules.price_floor)]
    panel = Panel("SMP", price_unit(results.currency), series, levels, scale="price")
    return Chart("Highest and lowest SMP of each day", Axis(kind="date"), [panel])


def _removed(run: SurveyedRun, found: Examined) -> str:
    if run.solver == "mip":
        return "It is the MIP run"
    if found.mip_kinds is None:
        return "Out of time"
    left = run.kinds & set(found.mip_kinds)
    if left:
        return "No" if left == run.kinds else "In part"
    instead = [lower(kind) for kind in found.mip_kinds if kind != "offer_data_alarm"]
    return f"Yes, but gave: {', '.join(instead)}" if instead else "Yes"


def _events_table(results: Results) -> Table:
    rows: list[tuple[object, ...]] = []
    for key, run in results.event_runs:
        # The shadow price adds nothing where SMP is at the cap or the floor.
        shown = [k for k in _KINDS[:3] if k in run.kinds] or [k for k in _KINDS if k in run.kinds]
        used = [slack for slack in SLACK_NAMES if slack in run.slack_mwh]
        head = (
            label(run.solver),
            ", ".join(map(lower, shown)).capitalize(),
            "; ".join(f"{label(slack)} {mwh(run.slack_mwh[slack])}" for slack in used) or "None",
        )
        if not (found := results.examined.get(run.id)):
            rows.append((results.labels[key], *head, None, "Not investigated", None))
            continue
        outcomes = [found.operator_test.get(slack, "out_of_time") for slack in used]
        verdict = "No slack" if found.verdict == "none" else label(found.verdict)
        if found.verdict == "infeasible":
            verdict += f": at least {mwh(found.unavoidable_mwh)}"
        if rest := _VERDICTS.get(found.avoidable_verdict or ""):
            verdict += f". Avoidable: {mwh(found.avoidable_mwh)}, {rest}"
        day = Link(
            results.labels[key], reverse("investigations:detail", args=[found.investigation])
        )
        rows.append(
            (day, *head, "; ".join(map(label, outcomes)) or None, verdict, _removed(run, found))
        )
    names = ("Day", "Solver", "Event", "Slack", "Operator's test", "Verdict", "MIP removed it")
    disputed = {
        at
        for at, (_, run) in enumerate(results.event_runs)
        if run.id in results.examined and results.examined[run.id].operator_disagrees
    }
    return Table("Each event and its cause", [*map(Column, names)], rows, marked=disputed)


def _figures(results: Results) -> Table:
    columns = [Column(name) for name in ("Day", "Run", "Solver", "Peak SMP", "Lowest SMP")]
    columns += [Column(label(kind), "periods") for kind in _KINDS]
    columns += [Column(label(slack), "MWh") for slack in (*SLACK_NAMES, "unavoidable")]
    rows = [
        (
            *(results.days[key].name, run.id, run.solver, run.peak_smp, run.lowest_smp),
            *(run.periods.get(kind, 0) for kind in _KINDS),
            *(run.slack_mwh.get(slack, 0) for slack in SLACK_NAMES),
            found.unavoidable_mwh if (found := results.examined.get(run.id)) else None,
        )
        for key, run in results.event_runs
    ]
    return Table("Events in figures", columns, rows)


def _remarks(results: Results) -> list[str]:
    found = [
        (run, results.examined[run.id])
        for _, run in results.event_runs
        if run.id in results.examined
    ]
    remarks = []
    if rerun := [_removed(run, one) for run, one in found if run.solver != "mip"]:
        removed = sum(how.startswith("Yes") for how in rerun)
        remarks.append(
            f"MIP removed the event in {removed:,} of the {counted(len(rerun), 'run')} "
            "made by another solver."
        )
    if disputed := sum(one.operator_disagrees for _, one in found):
        remarks.append(
            f"The verdict contradicts the operator's test in {counted(disputed, 'run')} (tinted)."
        )
    return remarks
