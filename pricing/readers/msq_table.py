"""A table of published MSQ, with a row per unit and period or a column per unit."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from pathlib import PurePosixPath

import numpy as np

from pricing.markets import PriceMarket, market_at
from pricing.published.msq import PublishedMsq
from pricing.published.roles import meaning_of, run_type_in
from pricing.readers.layout import RUN_TYPE, Layout, calendar_of, find_layout
from scheduler.arrays import Floats
from scheduler.tables import Report, Sheet, Table
from scheduler.tables.choices import Choices
from scheduler.tables.headers import HEADER_ROWS, name_key
from scheduler.tables.numbers import decimal_marks, parse_numbers
from scheduler.tables.packed_rows import PackedRows, picked
from scheduler.tables.problems import listed, printable, shown
from scheduler.tables.stray_rows import ignore_aside, overfull_rows
from scheduler.tables.times.periods import start_times

_SEM_UNIT = re.compile(r"(?<![a-z0-9])((GU|DSU|SU|IU)_\d+|I_[a-z]+)", re.I)
_MSQ = re.compile(r"msq|schedul(e|ed)quantit")
_UNIT = re.compile(r"(gen(erator)?|resource)?(unit|resource|generator)(name|id|code)?")
_AFFIX = re.compile(r"^msq[ _:.-]+|[ _-]*[(\[]?(?<![a-z])(msq[ _]*)?[(\[]?(mwh?|msq)[)\]]?$", re.I)
_NO_UNIT = re.compile(r"(grand)?(total|sum).*|index|row|unnamed\d*")
_PLAIN = re.compile(r"[-0-9. ]*")
_LARGEST_MW = 1e6


@dataclass(frozen=True)
class MsqTable:
    layout: Layout
    unit: int | None  # The column that names each row's unit. None with a column per unit.
    columns: Sequence[int]  # Of MSQ.


def msq_table(sheet: Sheet, *, any_names: bool = False) -> MsqTable | None:
    """The sheet as MSQ, if its name, its headers or its units' names say that it is.

    With `any_names`, so is any other table of times and numbers that has no price.
    """
    top = " ".join(str(cell) for row in sheet.rows[:HEADER_ROWS] for cell in row)
    is_named = any_names or bool(_MSQ.search(name_key(f"{sheet.file[-100:]} {sheet.name}")))
    if not (is_named or _SEM_UNIT.search(top) or re.search("(?i)msq|schedul", top)):
        return None
    if (layout := find_layout(sheet)) is None:
        return None
    keys = list(map(name_key, layout.table.headers))
    numbers = sorted([*layout.numeric.values(), *layout.repeated.values()])
    if units := [index for index, key in enumerate(keys) if _UNIT.fullmatch(key)]:
        numbers = [index for index in numbers if index not in units]
        columns = [index for index in numbers if _MSQ.search(keys[index])]
        if not columns and is_named and len(numbers) == 1 and not layout.obvious:
            columns = numbers
        return MsqTable(layout, units[0], columns) if columns else None
    headers = layout.table.headers
    columns = [index for index in numbers if not _NO_UNIT.fullmatch(keys[index])]
    ids = [i for i in columns if _SEM_UNIT.search(headers[i]) or _MSQ.search(keys[i])]
    if ids and 2 * len(ids) > len(columns):
        # Beside units with the market's own names, a column called Load or Wind is no unit.
        columns = [i for i in columns if i in ids or not meaning_of(headers[i]).role]
        return MsqTable(layout, None, columns)
    is_msq = is_named and columns and not layout.obvious
    return MsqTable(layout, None, columns) if is_msq else None


def days_in(source: MsqTable, report: Report) -> Iterator[PublishedMsq]:
    table = source.layout.table
    ends = {0, *range(len(table.rows))[-5:]} if table.rows else set()
    left_out = overfull_rows(table, report)
    left_out |= {row for row in sorted(ends) if ignore_aside(table, row, report)}
    rows = [row for row in range(len(table.rows)) if row not in left_out]
    units = _units(source, rows, report)
    read = {*source.columns, source.unit}
    if unread := [shown(name) for name, at in source.layout.numeric.items() if at not in read]:
        sentence = f"Not read as MSQ: {listed(unread, 6)}."
        Choices(table, report).say("left out", "Left out", sentence, "none")
    top = replace(table, rows=table.rows[:200])
    for index in () if table.decimal_marks else source.columns:
        table.decimal_marks |= decimal_marks(top.cells(index))
    values = {index: _numbers(table, index, rows, report) for index in source.columns}
    if blanks := sum(int(np.isnan(column[rows]).sum()) for column in values.values()):
        report.warn(table.problem(f"Cells with no MSQ, which count as no output: {blanks:,}."))
    for run_type, run_rows in _by_run(table, rows).items():
        starts = _start_times(source.layout, run_rows, units, report)
        report.raise_errors()
        for day, periods in _by_day(run_rows, starts):
            found: dict[str, dict[str, Floats]] = defaultdict(dict)
            by_unit: dict[str, list[int]] = defaultdict(list)
            for row in periods:
                by_unit[units[row]].append(row)
            for index, column in values.items():
                header = table.headers[index]
                hours = day.period_minutes / 60 if "mwh" in name_key(header) else 1
                run = found[(source.unit is not None and run_type_in(header)) or run_type]
                for name, own in by_unit.items():
                    unit = name or _unit_in(header)
                    series = run.setdefault(unit, np.full(day.periods, np.nan))
                    places = [periods[row] for row in own]
                    if (clash := _fill(series, places, column[own] / hours)) is not None:
                        message = f"{shown(unit)} has two different MSQs for this period."
                        fix = "Keep one, or tell the runs apart with a column called Run Type."
                        report.error(table.problem(message, own[clash], header, fix))
            yield from (replace(day, run_type=run, msq_mw=msq_mw) for run, msq_mw in found.items())


def _unit_in(header: str) -> str:
    """Without "MSQ" and "MW", or the dash by which a row of units says that there is none."""
    return _AFFIX.sub("", header.removesuffix(" -"))


def _units(source: MsqTable, rows: list[int], report: Report) -> list[str]:
    """Each row's unit, or empty where units have columns."""
    table = source.layout.table
    if source.unit is None:
        for header in (table.headers[index] for index in source.columns):
            if not _unit_in(header):
                fix = "Add a column called Unit, or give each unit a column of its own."
                report.error(table.problem("Nothing says whose MSQ this is.", None, header, fix))
        return [""] * len(table.rows)
    cells = table.cells(source.unit)
    names = {cell: printable(str(cell)) for cell in set(cells)}
    for row in (row for row in rows if cells[row] is None):
        report.error(table.problem("The unit is missing.", row, table.headers[source.unit]))
    return [names[cell] for cell in cells]


def _numbers(table: Table, index: int, rows: list[int], report: Report) -> Floats:
    header, column = table.headers[index], np.full(len(table.rows), np.nan)
    if table.decimal_marks == {"."} and (plain := _plain_numbers(table, index, rows)) is not None:
        column[rows] = plain
        return column
    cells = [None if str(cell).lower() == "nan" else cell for cell in table.cells(index)]
    parsed = parse_numbers(table, header, cells, report)
    for row in rows:
        if isinstance(value := parsed[row], ValueError):
            report.error(table.problem(value.args[0], row, header, *value.args[1:]))
        elif value is not None and abs(value) > _LARGEST_MW:
            report.error(table.problem(f"{value:g} is too large for a unit's MSQ.", row, header))
        elif value is not None:
            column[row] = value
    return column


def _plain_numbers(table: Table, index: int, rows: list[int]) -> Floats | None:
    """A column of nothing but digits and points, read many times faster. A year has millions."""
    own = picked(table.rows, rows)
    try:
        cells = own.column(index) if isinstance(own, PackedRows) else [row[index] for row in own]
        values = np.array(cells, float) if _PLAIN.fullmatch(" ".join(cells)) else None
    except (LookupError, TypeError, ValueError):
        return None
    return values if values is not None and (abs(values) <= _LARGEST_MW).all() else None


def _by_run(table: Table, rows: list[int]) -> dict[str, list[int]]:
    """The run is named in a column, or else by the sheet or the file."""
    named = run_type_in(table.name or "") or run_type_in(PurePosixPath(table.file or "").stem)
    keys = map(name_key, table.headers)
    if (index := next((i for i, key in enumerate(keys) if RUN_TYPE.fullmatch(key)), None)) is None:
        return {named: rows}
    cells = table.cells(index)
    run_types = {cell: run_type_in(str(cell)) or named for cell in set(cells)}
    runs = defaultdict(list)
    for row in rows:
        runs[run_types[cells[row]]].append(row)
    return runs


def _start_times(
    layout: Layout, rows: list[int], units: list[str], report: Report
) -> list[datetime | None]:
    columns = replace(layout.times, table=layout.table.part(rows))
    calendar, choices = calendar_of(layout, None), Choices(columns.table, report)
    starts, timing = start_times(columns, calendar, choices, [units[row] for row in rows])
    for row in timing.labels.faults:
        report.error(timing.fault_in(row))
    timing.conclude()
    return starts


def _by_day(
    rows: list[int], starts: list[datetime | None]
) -> Iterator[tuple[PublishedMsq, dict[int, int]]]:
    """Each trading day, as yet empty, with the period of each of its rows, counted from 0."""
    places = {}
    for start in set(filter(None, starts)):
        market = market_at(start)
        trading_day = market.trading_day(start)
        minute = (start - market.day_start(trading_day)) // timedelta(minutes=1)
        places[start] = (trading_day, market), minute
    # A few times on the hour are as likely to be half hours.
    minutes = math.gcd(60 if len(places) > 12 else 30, *(minute for _, minute in places.values()))
    days: dict[tuple[date, PriceMarket], dict[int, int]] = defaultdict(dict)
    for row, start_time in zip(rows, starts, strict=True):
        if start_time:
            day, minute = places[start_time]
            days[day][row] = minute // minutes
    for (trading_day, market), periods in days.items():
        yield PublishedMsq(trading_day, market, "", minutes, {}), periods


def _fill(series: Floats, places: list[int], values: Floats) -> int | None:
    """Put the values in their places. Gives the index of one that another contradicts."""
    given = np.flatnonzero(~np.isnan(values))
    at = np.array(places)[given]
    earlier = series[at]
    series[at] = values[given]
    clashes = given[(series[at] != values[given]) | (abs(earlier - values[given]) > 0)]
    return clashes.item(0) if clashes.size else None
