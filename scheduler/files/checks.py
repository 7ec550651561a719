"""Checks of a day's tables against each other. A broken row never causes a second complaint."""

from collections.abc import Mapping
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from scheduler.day import TABLE_KEYS, rows
from scheduler.errors import InputError
from scheduler.files.offer_checks import check_offers_cover, check_steps
from scheduler.files.unit_checks import check_availability, check_units
from scheduler.tables import Limits, Report, Rows, Table
from scheduler.tables.limits import over_limit
from scheduler.tables.numbers import exceeds
from scheduler.tables.problems import listed, shown, suggestion

# Table and column, and the table in which that name must be found.
_REFERENCES = (
    ("offers", "unit", "units"),
    ("availability", "unit", "units"),
    ("forbidden_regions", "unit", "units"),
    ("published", "unit", "units"),
    ("units", "reservoir", "reservoirs"),
    ("units", "interconnector", "interconnectors"),
    ("transfer_capacity", "interconnector", "interconnectors"),
)
_SHORTEST_PERIOD_MINUTES = 1 / 60
_MOST_SUGGESTIONS = 20


@dataclass
class DayRows:
    day: Rows[rows.DayRow]
    demand: Rows[rows.DemandRow]
    units: Rows[rows.UnitRow]
    offers: Rows[rows.OfferRow]
    availability: Rows[rows.AvailabilityRow]
    reservoirs: Rows[rows.ReservoirRow]
    interconnectors: Rows[rows.InterconnectorRow]
    transfer_capacity: Rows[rows.TransferCapacityRow]
    forbidden_regions: Rows[rows.ForbiddenRegionRow]
    published: Rows[rows.PublishedRow]

    def __getitem__(self, name: str) -> Rows[Any]:
        table: Rows[Any] = getattr(self, name)
        return table


def size_refusal(units: int, periods: int) -> str | None:
    limits = Limits.current()
    if units > limits.units:
        return over_limit("units", f"{units:,} units")
    if periods > limits.periods:
        return over_limit("periods", f"{periods:,} periods")
    if units * periods > limits.unit_periods:
        return over_limit("unit_periods", f"{units * periods:,} unit-periods")
    return None


def check_size(tables: Mapping[str, Table]) -> None:
    """Refuse a day that is too large before any work is spent on its cells."""
    units, periods = (len(tables[n].rows) if n in tables else 0 for n in ("units", "demand"))
    if message := size_refusal(units, periods):
        table = tables["demand" if size_refusal(0, periods) else "units"]
        raise InputError([table.problem(message)])


def check_day(day: DayRows, given: set[str], report: Report) -> None:
    _check_required(day, given, report)
    periods = _check_horizon(day.demand, report)
    _check_header(day.day, periods, report)
    for name, keys in TABLE_KEYS.items():
        _check_unique(day[name], keys, report)
        if periods and "period" in keys and name != "demand":
            _check_periods(day[name], periods, report)
    for name, column, target in _REFERENCES:
        if target != "units" or day.units.table.rows:
            _check_references(day[name], column, day[target], target, report)
    check_units(day.units, report)
    check_availability(day.availability, day.units, report)
    check_steps(day.offers, day.units, report)
    if periods:
        check_offers_cover(day.offers, day.units, day.availability, periods, report)
    _check_reservoirs(day.reservoirs, report)
    for index, region in day.forbidden_regions:
        if region.from_mw >= region.to_mw:
            message = f"The region ends at {region.to_mw:g} MW, not above {region.from_mw:g} MW."
            fix = "Put the lower edge in from_mw."
            report.error(
                day.forbidden_regions.table.problem(message, index, "to_mw", fix, region.unit)
            )


def _check_required(day: DayRows, given: set[str], report: Report) -> None:
    for name in "day", "demand", "units":
        if name not in given:
            fix = f"Add a sheet, a CSV file or a JSON key called {name}."
            report.error(day[name].table.problem("A required table is missing.", fix=fix))
        elif not day[name].valid and not day[name].broken:
            report.error(day[name].table.problem("The table has no rows.", fix="Add at least one."))


def _check_header(header: Rows[rows.DayRow], periods: int | None, report: Report) -> None:
    problem = header.table.problem
    for index, row in header:
        if index != header.indexes[0]:
            report.error(
                problem("A day has one row here.", index, fix="Give each day its own files.")
            )
        if row.period_minutes < _SHORTEST_PERIOD_MINUTES:
            report.error(problem("A period lasts at least a second.", index, "period_minutes"))
        if periods and (row.trading_periods or 0) > periods:
            message = f"The horizon has only {periods} periods, so the trading day ends there."
            report.warn(problem(message, index, "trading_periods"))


def _check_horizon(demand: Rows[rows.DemandRow], report: Report) -> int | None:
    """The number of periods, unless the demand table is too broken to say."""
    periods = demand.values("period")
    if not periods or None in periods or min(periods) < 1:
        return None
    if max(periods) == len(periods):
        return len(periods)
    most = Limits.current().periods
    missing = [t for t in range(1, min(max(periods), most + 2)) if t not in periods]
    message = f"Periods run to {max(periods)}, but these have no row: {listed(missing)}."
    report.error(demand.table.problem(message, None, "period", "Number them 1, 2, 3 with no gap."))
    return None


def _check_unique(table: Rows[Any], keys: tuple[str, ...], report: Report) -> None:
    key_of = attrgetter(*keys)
    first: dict[object, int] = {}
    for index, row in table:
        if (earlier := first.setdefault(key_of(row), index)) != index:
            cells = {key: getattr(row, key) for key in keys}
            same = " and ".join(f"{key} {cell}" for key, cell in cells.items() if cell is not None)
            message = f"Duplicate of row {table.table.lines[earlier]}: both have {same}."
            fix = "Quantities must rise strictly." if "quantity_mw" in keys else "Keep one of them."
            report.error(table.table.problem(message, index, keys[-1], fix, cells.get("unit")))


def _check_periods(table: Rows[Any], periods: int, report: Report) -> None:
    for index, row in table:
        if (row.period or 0) > periods:
            message = f"Period {row.period} is beyond the horizon of {periods} periods."
            fix = "Remove the row, or add the period to the demand table."
            report.error(
                table.table.problem(message, index, "period", fix, getattr(row, "unit", None))
            )


def _check_references(
    table: Rows[Any], column: str, target: Rows[Any], target_name: str, report: Report
) -> None:
    known = target.values(column)
    if None in known:
        return
    unknown: dict[str, list[int]] = {}
    units: dict[str, str | None] = {}
    for index, row in table:
        if (name := getattr(row, column)) is not None and name not in known:
            unknown.setdefault(name, []).append(index)
            units.setdefault(name, getattr(row, "unit", None))
    for count, (name, indexes) in enumerate(unknown.items()):
        message = f"There is no {column} {shown(name)} in the {target_name} table."
        if others := [line for index in indexes[1:] if (line := table.table.lines[index])]:
            message += f" Also in rows: {listed(others)}."
        near = suggestion(name, known) if count < _MOST_SUGGESTIONS else None
        fix = near or "Add it there, or correct the name."
        report.error(table.table.problem(message, indexes[0], column, fix, units[name]))


def _check_reservoirs(reservoirs: Rows[rows.ReservoirRow], report: Report) -> None:
    problem = reservoirs.table.problem
    for index, row in reservoirs:
        if row.min_mwh > row.max_mwh:
            message = f"The lowest level, {row.min_mwh:g}, is above the highest, {row.max_mwh:g}."
            report.error(problem(message, index, "min_mwh", "Lower it, or raise max_mwh."))
        elif exceeds(row.min_mwh, row.initial_mwh) or exceeds(row.initial_mwh, row.max_mwh):
            report.warn(problem("The reservoir starts outside its bounds.", index, "initial_mwh"))
        if exceeds(row.target_mwh, row.max_mwh):
            report.warn(problem("The target is above the highest level.", index, "target_mwh"))
