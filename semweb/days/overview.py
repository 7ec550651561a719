"""What the pages of days say: the rows of the list, and a day's finding and units."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple
from urllib.parse import urlencode

from django.urls import reverse

from scheduler.model.offers import offer_curves
from semweb.days.models import DayVersion, StoredDay
from semweb.days.supply import Supply, fuel_of
from semweb.runs.findings import Finding
from semweb.runs.models import Status, StoredRun
from semweb.ui import formats
from semweb.ui.labels import label
from semweb.ui.tables import Column, Link, Table
from semweb.ui.wording import during, time_of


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
            f"Demand is above availability {during(day, short)}, by up to {most}.", "bad"
        )
    spare = formats.mw(supply.margin_mw[period - 1])
    return Finding(
        f"Availability covers demand in every period. It is tightest at {time_of(day, period)}, "
        f"with {spare} to spare.",
        "neutral",
    )


def unit_url(version: DayVersion, unit: str) -> str:
    query = urlencode({"name": unit, "version": version.pk})
    return f"{reverse('days:unit', args=[version.day_id])}?{query}"


def units_table(supply: Supply, version: DayVersion | None = None) -> Table:
    """Of a stored version, each unit links to its page."""
    day, currency = supply.day, supply.day.day.currency
    curves = offer_curves(day)
    rows = []
    for unit in day.units:
        prices = [step.price for curve in curves.get(unit.unit, {}).values() for step in curve]
        rows.append(
            (
                Link(unit.unit, unit_url(version, unit.unit)) if version else unit.unit,
                *(label(unit.kind), fuel_of(unit)),
                *(unit.min_mw, unit.max_mw, float(supply.available_mw[unit.unit].min())),
                *(min(prices, default=None), max(prices, default=None)),
                *((unit.start_cost_cold, unit.starts_on) if unit.is_committed else (None, None)),
            )
        )
    columns = [Column("Unit"), Column("Kind"), Column("Fuel")]
    columns += [
        Column(name, "MW", 0) for name in ("Lower limit", "Higher limit", "Least available")
    ]
    columns += [
        Column(f"{end} offer", formats.price_unit(currency), 2) for end in ("Lowest", "Highest")
    ]
    columns += [Column("Cold start", formats.symbol(currency), 0), Column("On at the start")]
    return Table("Units", columns, rows)
