"""A table of actions as a person keeps it: local times, MW, and cells that are given once."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from functools import partial
from typing import Any

from pricing.imbalance.stacks import PERIOD
from pricing.readers.imbalance.rows import ActionRow, read_columns
from scheduler.day.clock import IRISH_TIME
from scheduler.errors import InputError
from scheduler.tables import Report, Table
from scheduler.tables.given_once import fill_down, place_of, take_row_units
from scheduler.tables.moments import ENDS, STARTS, Timing, take_dates, timing_of
from scheduler.tables.problems import shown
from scheduler.tables.records import Basis
from scheduler.tables.times.cells import clock_range, parse_times, split_range, time_of_day

_BASIS = Basis("EUR", PERIOD.total_seconds() / 3600)
_BIDS, _OFFERS = {"bid", "dec", "down"}, {"offer", "inc", "up"}


def read_actions(table: Table, report: Report) -> dict[str, Any]:
    """As `read_columns`, with each time the start of its period and each quantity in MWh."""
    take_row_units(table)
    places = {name: place_of(table, ActionRow, name) for name in ("start_time", "unit")}
    for index in places.values():
        if index is not None:
            fill_down(table, index, report)
    dates: Sequence[date | None] = ()
    is_trade_date = False
    if (index := places["start_time"]) is not None and _clock(table.cells(index)[0]) is not None:
        dates, is_trade_date = take_dates(table, report)
    columns = read_columns(
        table, ActionRow, report, _BASIS, partial(_place_times, dates, is_trade_date, report)
    )
    _check_signs(table, columns)
    return columns


def _clock(cell: object) -> timedelta | None:
    span = clock_range(cell)
    return span[0] if span else time_of_day(cell)


def _place_times(
    dates: Sequence[date | None],
    is_trade_date: bool,
    report: Report,
    table: Table,
    columns: dict[str, int],
) -> None:
    index = columns["start_time"]
    timing = timing_of(table, index, UTC, STARTS, report)
    timing.state(report, " A period lasts five minutes.")
    cells = table.cells(index)
    has_ranges = bool(split_range(cells[0])[1])
    is_utc = timing.zone.utcoffset(None) == timedelta()
    if is_utc and timing.side == STARTS and not dates and not has_ranges:
        return
    moments: Sequence[object]
    if dates:
        moments = [
            cell
            if day is None or (clock := _clock(cell)) is None
            else datetime.combine(day, time()) + clock
            for day, cell in zip(dates, cells, strict=True)
        ]
    else:
        moments = parse_times(table, timing.header, [split_range(c)[0] for c in cells], report)
    starts: dict[datetime, datetime] = {}
    for row, moment in enumerate(moments):
        if isinstance(moment, datetime):
            if moment not in starts:
                starts[moment] = _start(moment, timing, is_trade_date, row)
            cells[row] = starts[moment]
    table.derived[index] = cells


def _start(moment: datetime, timing: Timing, is_trade_date: bool, row: int) -> datetime:
    before = PERIOD * (timing.side == ENDS)
    if is_trade_date:  # A trading day begins at 23:00 Irish time on the evening before.
        start = (moment.replace(tzinfo=timing.zone) - before).astimezone(IRISH_TIME)
        moment -= (start + timedelta(hours=1)).date() - moment.date()
    if moment.tzinfo is None:
        moment = moment.replace(tzinfo=timing.zone)
        if moment.utcoffset() != moment.replace(fold=1).utcoffset():
            message = f"{moment:%Y-%m-%d %H:%M} occurs twice or never, as the clocks change."
            fix = "Give the times in UTC, or each with its offset."
            raise InputError([timing.table.problem(message, row, timing.header, fix)])
    return moment.astimezone(UTC) - before


def _check_signs(table: Table, columns: dict[str, Any]) -> None:
    """A column that marks bids shows whether their quantities were given without the sign."""
    first = replace(table, rows=table.rows[:1], derived={})
    for index, header in enumerate(table.headers):
        if str(first.cells(index)[0]).lower() not in _BIDS | _OFFERS:
            continue
        sides = dict(zip(table.lines, table.cells(index), strict=True))
        for line, quantity in zip(columns["line"], columns["quantity_mwh"], strict=True):
            if str(sides[line]).lower() in _BIDS and quantity > 0:
                message = f"This is a {shown(sides[line])}, yet its quantity is positive."
                row = list(table.lines).index(line)
                raise InputError([table.problem(message, row, header, "Give bids a minus sign.")])
