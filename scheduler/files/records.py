"""A day's tables as rows, each read in the light of those before it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from scheduler.day import TABLE_KEYS, Day
from scheduler.day.rows import DayRow
from scheduler.files.checks import check_size
from scheduler.files.day_row import with_choices
from scheduler.files.periods import Periods, minutes_shown
from scheduler.files.schema import ROW_TYPES, rows_of
from scheduler.files.wide_tables import made_long
from scheduler.tables import Limits, Report, Rows, Table, read_rows
from scheduler.tables.records import Basis, marks_in_use
from scheduler.tables.vocabulary import measure_of

# The table that holds the capacity of each name.
_HOMES = {"unit": "units", "interconnector": "interconnectors"}


def read_tables(
    tables: Mapping[str, Table], report: Report, base: Day | None = None
) -> dict[str, Rows[Any]]:
    """`base` is the stored day that the tables amend, and gives what they leave out."""
    check_size(tables)
    return _Reader(tables, report, base).read()


class _Reader:
    def __init__(self, tables: Mapping[str, Table], report: Report, base: Day | None) -> None:
        self._tables, self._report, self._base = tables, report, base
        self._marks = {name: marks_in_use(table, ROW_TYPES[name]) for name, table in tables.items()}
        self._read: dict[str, Rows[Any]] = {}

    def read(self) -> dict[str, Rows[Any]]:
        demand = self._long("demand")
        header = self._header(demand)
        count = self._base.periods if self._base else Limits.current().periods
        periods = Periods(header, count, self._report)
        for name, row_type in ROW_TYPES.items():
            if name != "day" and (table := demand if name == "demand" else self._long(name)):
                with self._report.collecting():
                    periods.note_dates(table, row_type)
                basis = self._basis(name, header)
                self._read[name] = read_rows(table, row_type, self._report, basis, periods.number)
            if name == "demand" and name in self._read and self._read[name].valid:
                periods.count = max(row.period for row in self._read[name].valid)
        return self._read

    def _long(self, name: str) -> Table | None:
        """None for a table that is not given, or has a shape that cannot be read."""
        if not (table := self._tables.get(name)):
            return None
        owner = TABLE_KEYS.get(name, ("",))[0]
        with self._report.collecting():
            table = made_long(table, name, self._named(owner), self._report)
            # Files saved together with one delimiter share a decimal mark.
            alike = (n for n, other in self._tables.items() if other.delimiter == table.delimiter)
            marks = marks_in_use(table, ROW_TYPES[name])
            return replace(table, decimal_marks=marks or {m for n in alike for m in self._marks[n]})
        self._read[name] = Rows(table, broken=[{}])
        return None

    def _header(self, demand: Table | None) -> DayRow:
        header = self._base.day if self._base else DayRow(trading_day=None)
        if table := self._long("day"):
            rows = read_rows(table, DayRow, self._report)
            if self._base is None:
                rows = with_choices(rows, minutes_shown(demand) if demand else None, self._report)
            self._read["day"] = rows
            for row in rows.valid[:1]:
                header = header.model_copy(update=row.model_dump(exclude_unset=True))
        # Periods too short to count in are refused by the day's checks.
        return header.model_copy(update={"period_minutes": max(header.period_minutes, 1 / 60)})

    def _named(self, key: str) -> dict[str, Any]:
        """The units, or the interconnectors, that are known so far."""
        if (home := _HOMES.get(key)) is None:
            return {}
        stored = rows_of(self._base, home) if self._base else ()
        new = self._read[home].valid if home in self._read else []
        return {getattr(row, key): row for row in (*stored, *new)}

    def _basis(self, name: str, header: DayRow) -> Basis:
        fields, owner = ROW_TYPES[name].model_fields, TABLE_KEYS[name][0]
        levels = [
            column
            for column in fields
            if (measure := measure_of(column)) and measure.dimension.power == 1
        ]
        shares: dict[str, str] = {}
        capacities = {}
        if name == "units":
            shares = {c: "max_mw" for c in levels if c != "max_mw" and not c.endswith("_mwh")}
        elif name == "reservoirs":
            shares = {column: "max_mwh" for column in levels if column != "max_mwh"}
        elif len(TABLE_KEYS[name]) > 1:
            shares, named = dict.fromkeys(levels, owner), self._named(owner)
            for column in levels:
                limit = "max_mw" if owner == "unit" else column
                capacities[column] = {key: getattr(row, limit) for key, row in named.items()}
        return Basis(header.currency, header.period_minutes / 60, shares, capacities)
