"""What if: a day with its demand, a unit or an interconnector changed."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Annotated, Any, Literal

from pydantic import Field, TypeAdapter, ValidationError

from pricing.published.screens import matching_periods
from scheduler.day import Day
from scheduler.day.rows import Amount, AvailabilityRow, Name, OfferRow, Signed, UnitRow
from scheduler.errors import InputError
from scheduler.files import day_from_tables
from scheduler.immutable import Record
from scheduler.settings import settings_error

Tables = dict[str, Any]
Percent = Annotated[float, Field(ge=-100, le=1e6, description="A change, applied first.")]


class _Timed(Record):
    first_period: int = Field(1, ge=1)
    last_period: int | None = Field(None, ge=1, description="Default: the horizon's last.")

    def periods(self, day: Day) -> range:
        last = self.last_period or day.periods
        if max(self.first_period, last) > day.periods:
            raise InputError(f"This day's horizon ends with period {day.periods}.")
        if self.first_period > last:
            raise InputError("A change must end after it starts.")
        return range(self.first_period, last + 1)


class DemandChange(_Timed):
    """Schedule Demand, and its forecast with it."""

    kind: Literal["demand"] = "demand"
    percent: Percent = 0
    add_mw: Signed = 0

    def apply(self, day: Day, tables: Tables) -> None:
        for period in self.periods(day):
            row = tables["demand"][period - 1]
            for column in {"schedule_demand_mw", "forecast_demand_mw"} & row.keys():
                row[column] = _moved(row[column], self.percent, self.add_mw)


class AvailabilityChange(_Timed):
    """A unit's higher limit. At 0 it is unavailable, and can neither pump nor export."""

    kind: Literal["availability"] = "availability"
    unit: Name
    max_mw: Amount

    def apply(self, day: Day, tables: Tables) -> None:
        usual = _unit(day, self.unit)
        for row in _rows(tables, "availability", "unit", self.unit, self.periods(day)):
            row["max_mw"] = self.max_mw
            if self.max_mw == 0 or row.get("min_mw", usual.min_mw) > self.max_mw:
                row["min_mw"] = self.max_mw


class OfferChange(_Timed):
    """The price of every step of a unit's offer."""

    kind: Literal["offers"] = "offers"
    unit: Name
    percent: Percent = 0
    add_price: Signed = 0

    def apply(self, day: Day, tables: Tables) -> None:
        if _unit(day, self.unit).kind == "pumped_storage":
            raise InputError(f"{self.unit} is pumped storage, which makes no offers.")
        periods = self.periods(day)
        steps = [row for row in tables.get("offers", []) if row["unit"] == self.unit]
        if len(periods) < day.periods:
            # A period's own steps replace the day's, so it needs a copy of them to change.
            lacking = set(periods) - {row.get("period") for row in steps}
            copies = [row | {"period": p} for row in steps if "period" not in row for p in lacking]
            tables["offers"] = [*tables.get("offers", []), *copies]
            steps = [row for row in steps + copies if row.get("period") in periods]
        for row in steps:
            row["price"] = _moved(row["price"], self.percent, self.add_price)


class CapacityChange(_Timed):
    """An interconnector's transfer capacity. Nominations stay as they were."""

    kind: Literal["capacity"] = "capacity"
    interconnector: Name
    max_import_mw: Amount | None = None
    max_export_mw: Amount | None = None

    def apply(self, day: Day, tables: Tables) -> None:
        _link(tables, name := self.interconnector)
        limits = self.model_dump(include={"max_import_mw", "max_export_mw"}, exclude_none=True)
        if not limits:
            raise InputError(f"Give {name} an import capacity, an export capacity or both.")
        for row in _rows(tables, "transfer_capacity", "interconnector", name, self.periods(day)):
            row.update(limits)


class RampChange(Record):
    """An interconnector's aggregate ramp, for the whole horizon."""

    kind: Literal["ramp"] = "ramp"
    interconnector: Name
    ramp_mw_per_min: Amount

    def apply(self, day: Day, tables: Tables) -> None:
        _link(tables, self.interconnector)["ramp_mw_per_min"] = self.ramp_mw_per_min


class PutBack(Record):
    """A unit's limits, costs and offers, all in place of the day's own. It may be a new unit."""

    kind: Literal["put_back"] = "put_back"
    unit: UnitRow
    offers: tuple[OfferRow, ...] = ()
    availability: tuple[AvailabilityRow, ...] = ()
    as_on: date | None = None

    def apply(self, day: Day, tables: Tables) -> None:
        given = self.model_dump(mode="json", exclude_defaults=True)
        for table in "units", "offers", "availability":
            rows = [given["unit"]] if table == "units" else given.get(table, [])
            tables[table] = [r for r in tables.get(table, []) if r["unit"] != self.unit.unit] + rows


def put_back(day: Day, earlier: Day, unit: str) -> PutBack:
    """The unit as it was on an earlier day, at each time of day. It starts the day as it did."""
    row = _unit(earlier, unit)
    if own := next((each for each in day.units if each.unit == unit), None):
        kept = ("initial_mw", "initial_on", "initial_hours", "carried_start_cost", "owner")
        row = row.model_copy(update={name: getattr(own, name) for name in kept})
    periods: dict[int | None, list[int | None]] = defaultdict(list, {None: [None]})
    for period, place in enumerate(matching_periods(day, earlier).tolist(), 1):
        periods[place + 1].append(period)
    offers, availability = (
        [
            r.model_copy(update={"period": p})
            for r in rows
            if r.unit == unit
            for p in periods[r.period]
        ]
        for rows in (earlier.offers, earlier.availability)
    )
    given = {"offers": offers, "availability": availability, "as_on": earlier.trading_day}
    return PutBack.model_validate({"unit": row} | given)


Change = DemandChange | AvailabilityChange | OfferChange | CapacityChange | RampChange | PutBack


def read_changes(changes: Iterable[Change | Mapping[str, Any]]) -> list[Change]:
    """Changes from their JSON form, such as {"kind": "demand", "add_mw": 100}."""
    reader = TypeAdapter(list[Annotated[Change, Field(discriminator="kind")]])
    try:
        return reader.validate_python(list(changes))
    except ValidationError as error:
        raise settings_error(error) from None


def apply_changes(day: Day, changes: Iterable[Change | Mapping[str, Any]]) -> Day:
    """The day after each change in turn, checked as any input is.

    The operator's published schedule is kept, so that `published` re-dispatches it.
    """
    tables = day.to_tables()
    for change in read_changes(changes):
        change.apply(day, tables)
    changed = day_from_tables(tables)
    if changed == day:
        raise InputError("These changes leave the day as it is.")
    return changed


def _moved(value: float, percent: float, amount: float) -> float:
    return round(value * (1 + percent / 100) + amount, 9) if percent or amount else value


def _unit(day: Day, name: str) -> UnitRow:
    for unit in day.units:
        if unit.unit == name:
            return unit
    raise InputError(f"This day has no unit called {name!r}.")


def _link(tables: Tables, name: str) -> Tables:
    for link in tables.get("interconnectors", []):
        if link["interconnector"] == name:
            found: Tables = link
            return found
    raise InputError(f"This day has no interconnector called {name!r}.")


def _rows(tables: Tables, table: str, key: str, name: str, periods: range) -> list[Tables]:
    """One row for each period, added to the table where it has none."""
    rows = tables.setdefault(table, [])
    own = {row["period"]: row for row in rows if row[key] == name}
    added = {period: {key: name, "period": period} for period in periods if period not in own}
    rows += added.values()
    own |= added
    return [own[period] for period in periods]
