"""Tables of runs, for their pages and their exports."""

from collections.abc import Iterable, Sequence
from typing import Any

from pricing.runs.price_range_result import PriceRange
from pricing.runs.run import ConvexHull
from pricing.wording import formats
from pricing.wording.labels import label
from semweb.runs.charts import period_links, slack_unit, slacks_in_use
from semweb.runs.models import StoredRun
from semweb.ui.tables import Column, Link, Table


def by_period(
    title: str, runs: Sequence[StoredRun], columns: Sequence[tuple[Column, Sequence[Any]]]
) -> Table:
    """A row for each period of the first run's day, marked where any run has an event."""
    day, links = runs[0].version.inputs, period_links(runs[0])
    rows = []
    for t in range(day.periods):
        start = formats.clock(day.period_start(t + 1))
        values = (series[t] if t < len(series) else None for _, series in columns)
        rows.append((Link(start, links[t]), t + 1, *values))
    marked = {event.period - 1 for run in runs for event in run.result.events}
    return Table(title, [Column("Start"), Column("Period"), *(c for c, _ in columns)], rows, marked)


def periods_table(
    run: StoredRun, band: PriceRange | None = None, hull: ConvexHull | None = None
) -> Table:
    result, unit = run.result, formats.price_unit(run.version.currency)
    decimals = formats.decimals_for(result.smp)
    demand = [row.schedule_demand_mw for row in run.version.inputs.demand]
    columns: list[tuple[Column, Sequence[float]]] = [
        (Column("Schedule Demand", "MW", 1), demand),
        (Column("Raw shadow price", unit, decimals), result.schedule.raw_shadow_price),
        (Column("Shadow price", unit, decimals), result.shadow_price),
        (Column("Uplift", unit, decimals), result.uplift),
        (Column("SMP", unit, decimals), result.smp),
    ]
    if band:
        columns.append((Column("Lowest SMP found", unit, decimals), band.smp_low))
        columns.append((Column("Highest SMP found", unit, decimals), band.smp_high))
    if hull:
        columns.append((Column("Convex-hull price", unit, decimals), hull.price))
    columns += [
        (Column(label(name), slack_unit(name), 1), result.schedule.slack[name])
        for name in slacks_in_use([run])
    ]
    return by_period("Periods", [run], columns)


def msq_table(run: StoredRun) -> Table:
    msq_mw = sorted(run.result.schedule.msq_mw.items())
    return by_period("MSQ", [run], [(Column(name, "MW"), series) for name, series in msq_mw])


def runs_table(runs: Iterable[StoredRun]) -> Table:
    names = ("Run", "Day", "Trading day", "Data", "Synthetic", "Purpose", "Solver", "Variation")
    columns = [*map(Column, (*names, "Status", "Verdict", "Events", "Currency"))]
    columns += [Column("Mean SMP", "per MWh"), Column("Peak SMP", "per MWh")]
    columns += [Column("Violation", "MWh"), Column("Production cost"), Column("Gap")]
    columns += [Column("Solve time", "s"), Column("Asked for by"), Column("Asked for at")]
    rows = (
        (
            *(run.pk, run.day.name, run.day.trading_day, run.version.label, run.version.synthetic),
            *(run.purpose, run.solver, run.variation, run.status, run.verdict),
            *(" ".join(run.event_kinds), run.version.currency, run.mean_smp, run.peak_smp),
            *(run.violation_mwh, run.production_cost, run.gap_money, run.seconds),
            *(run.requested_by and run.requested_by.username, run.created_at),
        )
        for run in runs
    )
    return Table("Runs", columns, rows)
