"""What the pages of days say: the rows of the list, and a day's finding and units."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from pricing.findings.finding import Finding
from pricing.wording import formats
from pricing.wording.labels import label
from pricing.wording.phrases import during, time_of
from semweb.days.models import DayVersion, StoredDay
from semweb.days.supply import Supply
from semweb.runs.models import Status, StoredRun
from semweb.ui.tables import Column, Table


class DayRow(NamedTuple):
    day: StoredDay
    run: StoredRun | None  # Its lead run, unless the day has been corrected since.
    other_events: dict[str, str]  # Kinds that only another solver gave, with that solver.
    pending: bool


def day_rows(days: Iterable[StoredDay]) -> list[DayRow]:
    """`days` come with `current_version` and `lead__run` selected. This adds two queries."""
    days = list(days)
    runs = StoredRun.objects.filter(day__in=days)
    solvers_by_kind: dict[int, dict[str, str]] = defaultdict(dict)
    for day_id, solver, kinds in runs.history().values_list("day", "solver", "event_kinds"):
        solvers_by_kind[day_id] |= dict.fromkeys(kinds, solver)
    pending = set(runs.filter(status=Status.PENDING).values_list("day", flat=True))
    rows = []
    for day in days:
        run = lead_run(day, day.current)
        own = run.event_kinds if run else ()
        others = {kind: by for kind, by in solvers_by_kind[day.pk].items() if kind not in own}
        rows.append(DayRow(day, run, others, day.pk in pending))
    return rows


def lead_run(day: StoredDay, version: DayVersion) -> StoredRun | None:
    return day.lead.run if hasattr(day, "lead") and day.lead.run.version_id == version.pk else None


def days_table(rows: Iterable[DayRow]) -> Table:
    names = ("Day", "Trading day", "Run type", "Version", "Synthetic", "Units", "Currency")
    columns = [*map(Column, names), Column("Peak demand", "MW")]
    columns += [Column("Mean SMP", "per MWh"), Column("Peak SMP", "per MWh"), Column("Events")]
    cells = (
        (
            *(day.name, day.trading_day, day.run_type, day.current.number, day.current.synthetic),
            *(day.current.unit_count, day.current.currency, day.current.peak_demand_mw),
            *((run.mean_smp, run.peak_smp) if run else (None, None)),
            ", ".join(map(label, run.event_kinds)) if run else None,
        )
        for day, run, *_ in rows
    )
    return Table("Days", columns, cells)


def margin_finding(supply: Supply) -> Finding:
    day, period = supply.day, supply.tightest_period
    if short := [p for p, mw in enumerate(supply.margin_mw, 1) if mw < -1e-6]:
        most = formats.mw(-min(supply.margin_mw))
        return Finding(
            headline=f"Demand is above availability {during(day, short)}, by up to {most}.",
            tone="bad",
        )
    spare = formats.mw(supply.margin_mw[period - 1])
    return Finding(
        headline=f"Availability covers demand in every period. It is tightest at "
        f"{time_of(day, period)}, with {spare} to spare."
    )
