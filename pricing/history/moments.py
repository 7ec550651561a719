"""From a price table's time cells to instants and trading days."""

import re
from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from itertools import pairwise
from typing import NamedTuple

from pricing.history.columns import Layout
from pricing.history.markets import Market, market_at
from scheduler.day.clock import IRISH_TIME
from scheduler.errors import InputError
from scheduler.tables import Report
from scheduler.tables.cells import parse_cells
from scheduler.tables.headers import name_key
from scheduler.tables.problems import listed, shown
from scheduler.tables.times import parse_times, time_of_day

Written = datetime | ValueError | None
_HALF_HOUR = timedelta(minutes=30)
_DAY = timedelta(days=1)


class Moment(NamedTuple):
    start_time: datetime
    trading_day: date
    market: Market
    never_occurred: bool


def written_times(layout: Layout, market: Market | None, report: Report) -> list[Written]:
    """Each row's time, from one column or from a date and a time of day or period."""
    table, header = layout.table, layout.table.headers[layout.time]
    times = parse_times(table, header, table.cells(layout.time), report)
    dates = [value for value in times if isinstance(value, datetime)]
    if any(value.time() != time() for value in dates):
        return times
    is_trading_day = name_key(header).startswith("trad")
    if layout.clock is not None:
        if is_trading_day:
            message = "Times are placed within the trading day, which spans two calendar dates."
            report.warn(table.problem(message, column=header))
        pairs = zip(times, table.cells(layout.clock), strict=True)
        return [_with_clock(day, cell, is_trading_day, market) for day, cell in pairs]
    if layout.period is not None and is_trading_day:
        message = "Periods are read as half hours of the trading day, counted from 1."
        report.warn(table.problem(message, column=table.headers[layout.period]))
        periods = parse_cells(table, "period", table.cells(layout.period), int, report)
        return [_with_period(day, n, market) for day, n in zip(times, periods, strict=True)]
    if len(set(dates)) < len(dates) / 3:
        message = "These are dates with no time of day, so it is unclear when each price applies."
        fix = "Add a time column, or call the columns Trade Date and Period."
        raise InputError([table.problem(message, column=header, fix=fix)])
    return times


def _with_clock(day: Written, cell: object, is_trading_day: bool, market: Market | None) -> Written:
    if not isinstance(day, datetime):
        return day
    if (clock := time_of_day(cell)) is None:
        return ValueError(f"{shown(cell or '')} is not a time of day.", "Write it as 17:30.")
    if is_trading_day:
        starts = (market or market_at(day)).day_starts
        clock = starts + (clock - starts) % _DAY
        return (day + clock).replace(tzinfo=day.tzinfo)
    return day + clock


def _with_period(day: Written, period: object, market: Market | None) -> Written:
    if not isinstance(day, datetime):
        return day
    market = market or market_at(day)
    start, end = market.day_start(day.date()), market.day_start(day.date() + _DAY)
    count = (end - start) // _HALF_HOUR
    if not isinstance(period, int) or not 1 <= period <= count:
        return ValueError(f"The period must be from 1 to {count} on this day.")
    return _at_fixed_offset((start + (period - 1) * _HALF_HOUR).astimezone(IRISH_TIME))


def moments(
    layout: Layout,
    times: Sequence[Written],
    market: Market | None,
    zone: tzinfo | None,
    report: Report,
) -> list[Moment | None]:
    """When the clocks go back, the repeated hour's rows are told apart by their order."""
    table, header = layout.table, layout.table.headers[layout.time]
    headers = header if layout.clock is None else f"{header} {table.headers[layout.clock]}"
    if zone is None and re.search(r"(?<![a-z])(utc|gmt)(?![a-z+-])", headers.lower()):
        zone = UTC
    plain = [value.replace(tzinfo=None) for value in times if isinstance(value, datetime)]
    newest_first = sum((a > b) - (a < b) for a, b in pairwise(plain)) > 0
    found: list[Moment | None] = [None] * len(times)
    repeats: dict[datetime, int] = {}
    skipped = []
    for index in reversed(range(len(times))) if newest_first else range(len(times)):
        if not isinstance(written := times[index], datetime):
            continue
        in_force = market or market_at(written)
        start, never_occurred = written, False
        if written.tzinfo is None:
            start = written.replace(tzinfo=zone or in_force.zone)
            first, second = start.utcoffset(), start.replace(fold=1).utcoffset()
            if first is not None and second is not None and first < second:
                never_occurred = True
                skipped.append(index)
            elif first != second:
                repeats[written] = repeats.get(written, 0) + 1
                start = start.replace(fold=(repeats[written] + 1) % 2)
            start = _at_fixed_offset(start)
        found[index] = Moment(start, in_force.trading_day(start), in_force, never_occurred)
    if skipped:
        when = listed(f"{times[index]:%Y-%m-%d %H:%M}" for index in sorted(skipped))
        message = f"These times never occurred, as the clocks went forward: {when}. They are kept."
        report.warn(table.problem(message, min(skipped), header, "Is the time zone right?"))
    if once := sorted(written for written, count in repeats.items() if count == 1):
        when = listed(f"{written:%Y-%m-%d %H:%M}" for written in once)
        message = f"These times occurred twice, as the clocks went back, but have one row: {when}."
        report.warn(table.problem(f"{message} Each is read as the first.", column=header))
    if len({moment.market.name for moment in found if moment}) > 1:
        message = "The times span 1 October 2018. Each is read by the market then in force."
        report.warn(table.problem(message, column=header))
    return found


def _at_fixed_offset(moment: datetime) -> datetime:
    """Times in one named zone compare by their clock faces, which a clock change repeats."""
    return moment.replace(tzinfo=timezone(moment.utcoffset() or timedelta()), fold=0)
