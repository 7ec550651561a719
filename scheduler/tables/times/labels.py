"""What each row of a table says of its time, before that is placed in a zone."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from operator import ne
from zoneinfo import ZoneInfo

import numpy as np

from scheduler.errors import InputError
from scheduler.tables import Report
from scheduler.tables.choices import Choices
from scheduler.tables.headers import name_key
from scheduler.tables.numbers import is_gap
from scheduler.tables.problems import shown
from scheduler.tables.times.cells import (
    HOUR_LABEL,
    clock_range,
    date_order,
    parse_times,
    split_range,
    time_of_day,
    zoned_clock,
)
from scheduler.tables.times.columns import MILITARY_TIME, TimeColumns
from scheduler.tables.times.instants import (
    DAY,
    HOUR,
    UNSAID,
    USUAL_LENGTHS,
    Mask,
    Seconds,
    face,
    is_newest_first,
    offsets,
)
from scheduler.tables.times.main_column import Chosen
from scheduler.tables.times.zones import fixed_offset

SIDES = {"start": "The start of its period", "end": "The end of its period"}
_ROWS_AT_ONCE = 50_000  # Two whole columns of a long table would set the peak of memory.
_ORDERS = {"day": "Day first", "month": "Month first"}


@dataclass
class Labels:
    """Arrays with an entry for each row, which is UNSAID where the row does not give it."""

    faces: Seconds
    offsets: Seconds
    lengths: Seconds
    faults: dict[int, tuple[int, ValueError]] = field(default_factory=dict)  # Row: column, why.
    is_end: bool = False
    dates: Seconds | None = None  # Where they have a column of their own.
    by_trading_day: bool = False  # Those dates are trading days, which span midnight.
    numbers: Seconds | None = None  # Of periods that are yet to be counted from the day's start.
    is_numbered: bool = False

    @property
    def known(self) -> Mask:
        return np.asarray(self.faces != UNSAID)


def read_labels(columns: TimeColumns, chosen: Chosen, choices: Choices) -> Labels:
    labels = read_stamps(columns, chosen.dates, choices)
    kind = columns.kinds[chosen.main]
    if kind == "date":
        _check_daily(columns, chosen.dates, labels)
    elif kind != "stamp":
        labels.dates = labels.faces.copy()
        labels.by_trading_day = columns.is_trade_date(chosen.dates)
        if kind == "clock":
            _add_clocks(columns, chosen.main, labels)
        elif kind == "hour":
            _add_hours(columns, chosen.main, labels, choices)
        else:
            labels.numbers = _numbers(columns, chosen.main, labels, 300)
            labels.is_numbered = True
    if kind in ("stamp", "clock"):
        _add_side_and_lengths(columns, chosen, labels, choices)
    if (zones := columns.first("zone")) is not None and columns.named_zone(zones) is None:
        said = _each(columns, zones, labels, _offset, 1)[0]
        labels.offsets = np.where(labels.offsets == UNSAID, said, labels.offsets)
    labels.faces[list(labels.faults)] = UNSAID
    return labels


def stated_side(columns: TimeColumns, index: int, choices: Choices) -> str:
    """By the user's choice, the header, the title or the publisher. Empty if none says."""
    return choices.get("times", SIDES) or columns.side(index) or columns.usual_side


def say_side(side: str, choices: Choices) -> None:
    choices.say("times", "Each time is", f"Each is the {side} of its period.", side, SIDES)


def read_stamps(columns: TimeColumns, index: int, choices: Choices) -> Labels:
    """A column of dates or times, which may each be a range."""
    table, name = columns.table, columns.name(index)
    cells, ends = table.cells(index), None
    if any(split_range(cell)[1] for cell in columns.samples[index]):
        cells, ends = map(list, zip(*map(split_range, cells), strict=True))
    day_first = _day_comes_first(columns, index, cells, choices)
    times = parse_times(table, name, cells, choices.report, day_first)
    labels = Labels(_faces(times), np.full(len(times), UNSAID), np.full(len(times), UNSAID))
    zones = [moment.tzinfo if isinstance(moment, datetime) else None for moment in times]
    if any(distinct := set(zones)):
        fixed = {zone: zone.utcoffset(None) for zone in distinct if zone}
        seconds = {zone: int(at.total_seconds()) for zone, at in fixed.items() if at is not None}
        labels.offsets = np.array([seconds.get(zone, UNSAID) for zone in zones])  # type: ignore[arg-type]
        if all(re.search(r"\bCET\)?$", str(cell)) for cell in columns.samples[index]):
            _warn_of_winter_time(labels, name, choices)
    for row in np.flatnonzero(~labels.known).tolist():
        if isinstance(fault := times[row], ValueError):
            labels.faults[row] = index, fault
    if ends:
        if any(zoned_clock(end) for end in ends[:50]):
            finish = np.array([_seconds(c[0]) if (c := zoned_clock(e)) else UNSAID for e in ends])
        else:
            finish = _faces(parse_times(table, name, ends, choices.report, day_first))
        labels.lengths = _lengths_between(labels.faces, finish)
    return labels


def _warn_of_winter_time(labels: Labels, column: str, choices: Choices) -> None:
    """Many write CET all year round."""
    if (offsets(labels.faces[labels.known], ZoneInfo("CET"))[1] != HOUR).any():
        message = "Times marked CET in summer are read as UTC+01:00."
        choices.warn(message, column, "If they are summer time, put (CET) in the header instead.")


def _faces(times: Sequence[object]) -> Seconds:
    return np.fromiter((face(t) if isinstance(t, datetime) else UNSAID for t in times), np.int64)


def _seconds(span: timedelta) -> int:
    return int(span.total_seconds())


def _day_comes_first(
    columns: TimeColumns, index: int, cells: Sequence[object], choices: Choices
) -> bool:
    is_american = any(re.search(r"/.*[AP]M$", str(cell)) for cell in columns.samples[index][:5])
    usual = columns.publisher.day_first if columns.publisher else not is_american
    order = date_order(cells, usual)
    day_first = order.day_first
    if order.example and (answer := choices.get("date-order", _ORDERS)):
        day_first = answer == "day"
    elif order.doubt:
        how = choices.how("date-order", "month" if day_first else "day")
        fix = f"If that is wrong, say so ({how})." if order.example else None
        choices.warn(order.doubt, columns.name(index), fix)
    if order.example:
        value = "day" if day_first else "month"
        choices.say("date-order", "Dates", f"Dates have the {value} first.", value, _ORDERS)
    return day_first


def _check_daily(columns: TimeColumns, index: int, labels: Labels) -> None:
    days = labels.faces[labels.known]
    distinct = np.unique(days)
    unread = set(columns.samples) - set(columns.kinds)
    has_clock = any(re.fullmatch("times?|hours?|period", name_key(columns.name(i))) for i in unread)
    if len(distinct) < len(days) / 3 or (has_clock and len(distinct) < len(days)):
        message = "These are dates with no time of day, so it is unclear when each price applies."
        fix = "Add a time column, or call the columns Trade Date and Period."
        raise InputError([columns.table.problem(message, None, columns.name(index), fix)])
    if len(distinct) > 2 and np.median(np.diff(distinct)) == DAY:
        labels.lengths[:] = DAY


def _each(
    columns: TimeColumns,
    index: int,
    labels: Labels,
    parse: Callable[[object], tuple[int, ...]],
    width: int,
) -> Seconds:
    """`width` arrays from a column with few distinct cells. Bad cells are noted as faults."""
    cells = [str(c) if isinstance(c, list | dict) else c for c in columns.table.cells(index)]
    codes = {cell: code for code, cell in enumerate(dict.fromkeys(cells))}
    code_of = np.array([codes[cell] for cell in cells], np.intp)
    values, faults = np.full((len(codes), width), UNSAID), {}
    for cell, code in codes.items():
        try:
            values[code] = parse(cell)
        except ValueError as fault:
            faults[code] = fault
    for row in np.flatnonzero(np.isin(code_of, list(faults)) & labels.known).tolist():
        labels.faults.setdefault(row, (index, faults[int(code_of[row])]))
    return values[code_of].T.copy()


def clock_of(cell: object, has_ranges: bool = True) -> tuple[int, int, int]:
    """Its time since midnight, its offset from UTC, and the end of its range."""
    if has_ranges and (span := clock_range(cell)):
        return _seconds(span[0]), UNSAID, _seconds(span[1])
    if (clock := time_of_day(cell)) is not None:
        return _seconds(clock), UNSAID, UNSAID
    if (zoned := zoned_clock(cell)) and zoned[1]:
        return _seconds(zoned[0]), _seconds(zoned[1].utcoffset(None) or timedelta()), UNSAID
    if isinstance(cell, str) and cell.endswith("*"):
        return clock_of(cell.rstrip("* "), has_ranges)  # The repeated hour.
    if match := MILITARY_TIME.fullmatch(str(cell)):
        return int(match[1]) * HOUR + int(match[2]) * 60, UNSAID, UNSAID
    if re.fullmatch(r"0?\.\d+|[01](\.0)?", str(cell)):
        return round(float(str(cell)) * 1440) * 60, UNSAID, UNSAID
    raise ValueError(f"{shown(cell or '')} is not a time of day.", "Write it as 17:30.")


def _offset(cell: object) -> tuple[int]:
    text = re.sub(r"^(?=\d)", "+", str(cell)).removesuffix(".0")
    try:
        return (UNSAID if is_gap(cell) else _seconds(fixed_offset(text).utcoffset(None)),)
    except ValueError:
        raise ValueError(
            f"{shown(cell)} is not an offset from UTC.", "Write it as +01:00."
        ) from None


def _length(cell: object) -> tuple[int]:
    match = re.fullmatch(
        r"(?:pt)?(\d{1,4})(?:\.0)? ?(m|mins?|minutes|h|hours?)?", str(cell).lower()
    )
    if match and int(match[1]):
        seconds = int(match[1]) * (HOUR if (match[2] or "").startswith("h") else 60)
        return (seconds if seconds in USUAL_LENGTHS else UNSAID,)
    return (_seconds(span) if (span := time_of_day(cell)) else UNSAID,)


def _numbers(columns: TimeColumns, index: int, labels: Labels, most: int) -> Seconds:
    def parse(cell: object) -> tuple[int]:
        match = HOUR_LABEL.fullmatch(str(cell)) or re.fullmatch(r"(\d{3})(?:\.0)?", str(cell))
        if not match or int(match[1]) > most:
            message = f"{shown('' if cell is None else cell)} is not a whole number up to {most}."
            raise ValueError(message)
        return (int(match[1]),)

    numbers: Seconds = _each(columns, index, labels, parse, 1)[0]
    labels.faces[numbers == UNSAID] = UNSAID
    return numbers


def _add_clocks(columns: TimeColumns, index: int, labels: Labels) -> None:
    # 10:00-05:00 is a time with its offset, if its like all end in the same way.
    spans = set(filter(None, map(clock_range, columns.samples[index])))
    has_ranges = len(spans) < 2 * len({end for _, end in spans})
    clocks, said, ends = _each(columns, index, labels, lambda c: clock_of(c, has_ranges), 3)
    known = labels.known & (clocks != UNSAID)
    labels.faces = np.where(known, labels.faces + clocks, UNSAID)
    labels.offsets = np.where(said == UNSAID, labels.offsets, said)
    labels.lengths = _lengths_between(clocks, ends)
    labels.by_trading_day |= _runs_past_midnight(labels) and not columns.publisher


def _runs_past_midnight(labels: Labels) -> bool:
    """Whether each date goes on from 23:30 through 00:00 and 00:30, as a trading day does."""
    assert labels.dates is not None
    dates, faces = labels.dates[labels.known], labels.faces[labels.known]
    if is_newest_first(faces):
        dates, faces = dates[::-1], faces[::-1]
    steps, same_day = np.diff(faces), np.diff(dates) == 0
    wraps = same_day & (steps <= HOUR - DAY)
    goes_on = wraps[:-1] & same_day[1:] & (steps[1:] > 0) & (steps[1:] <= HOUR)
    # A file of several areas starts each date again, and so passes every clock time again.
    is_once = len(np.unique(faces)) > 0.9 * len(faces)
    return bool(is_once and 2 * goes_on.sum() > len(np.unique(dates)))


def _add_hours(columns: TimeColumns, index: int, labels: Labels, choices: Choices) -> None:
    hours, name = _numbers(columns, index, labels, 25), columns.name(index)
    seen = set(np.unique(hours[labels.known]).tolist())
    minutes, intervals = columns.first("minute"), columns.first("interval")
    side = stated_side(columns, index, choices)
    if not side and (0 in seen or minutes is not None):
        side = "start"
    elif not side and (seen & {24, 25} or name_key(name) == "deliveryhour"):
        side = "end"
    elif not side:
        message = f"It is not clear whether hour 1 of {shown(name)} starts or ends at 01:00."
        fix = "Say which (--times start or --times end in a command)."
        raise choices.ask("times", "Each time is", message, fix, SIDES)
    sentence = f"Hour 1 {side}s at 01:00."
    choices.say("times", "Each time is", sentence, side, SIDES)
    into_hour: Seconds | int = 0
    labels.is_numbered = minutes is None
    if minutes is not None:
        into_hour = _numbers(columns, minutes, labels, 59) * 60
    elif intervals is not None:
        numbers = _numbers(columns, intervals, labels, 12)
        first = int(numbers[labels.known].min(initial=1))
        count = int(numbers.max()) - first + 1
        labels.lengths[:] = HOUR // next(n for n in (2, 4, 12, 60) if count <= n)
        into_hour = (numbers - first) * labels.lengths
    known = labels.known
    clocks = (hours - (side == "end")) * HOUR + into_hour
    labels.faces = np.where(known, labels.faces + clocks, UNSAID)
    if minutes is None and intervals is None:
        labels.lengths[:] = HOUR
    labels.by_trading_day |= _runs_past_midnight(labels) and not columns.publisher
    is_plain = name_key(name) in ("hour", "hr", "tradinghour", "tradehour") and intervals is None
    if labels.by_trading_day and is_plain and not _runs_past_midnight(labels):
        # They may count from the trading day's start as well as from midnight.
        labels.numbers = hours + (side == "start")
        labels.faces = np.where(known, labels.faces - clocks, UNSAID)
        labels.by_trading_day = False


def _add_side_and_lengths(
    columns: TimeColumns, chosen: Chosen, labels: Labels, choices: Choices
) -> None:
    """Whether times are starts or ends, and the period's length where a row gives it."""
    index = chosen.main
    if (labels.lengths != UNSAID).any():
        choices.say("times", "Each time is", "Each is a range, from start to end.", "start")
        return
    side = stated_side(columns, index, choices)
    if not side:
        side = "end" if _ends_at_24(columns, index) else "start"
    labels.is_end = side == "end"
    say_side(side, choices)
    if labels.is_end and labels.dates is not None and not labels.by_trading_day:
        _move_closing_midnights(labels)
    ends = [
        other
        for other in columns.of(columns.kinds[index])
        if columns.side(other) == "end" and not columns.is_about_the_row(other)
        if other != index and columns.zone(other) in (None, columns.zone(index))
    ]
    if (stated := columns.first("length")) is not None:
        labels.lengths = _each(columns, stated, labels, _length, 1)[0]
    elif ends and not labels.is_end and columns.kinds[index] == "stamp":
        labels.lengths = _lengths_between(
            labels.faces, _end_faces(columns, index, ends[0], labels, choices)
        )
    elif ends and not labels.is_end:
        spare = Labels(labels.faces, labels.offsets, labels.lengths)
        finish = _each(columns, ends[0], spare, clock_of, 3)[0]
        labels.lengths = _lengths_between(labels.faces, finish)


def _end_faces(
    columns: TimeColumns, start: int, end: int, labels: Labels, choices: Choices
) -> Seconds:
    """Most ends are the next row's start, and need no parsing."""
    table, rows = columns.table, range(len(columns.table.rows))
    day_first = _day_comes_first(columns, start, table.cells(start), choices.quiet())
    faces = np.append(labels.faces[1:], UNSAID)
    for first in rows[::_ROWS_AT_ONCE]:
        part = table.part(rows[first : first + _ROWS_AT_ONCE + 1])
        cells, following = part.cells(end)[:_ROWS_AT_ONCE], [*part.cells(start)[1:], None]
        rest = np.flatnonzero(np.fromiter(map(ne, cells, following), bool, len(cells)))
        times = parse_times(table, "", [cells[at] for at in rest.tolist()], Report(), day_first)
        faces[first + rest] = _faces(times)
    return faces


def _ends_at_24(columns: TimeColumns, index: int) -> bool:
    """Whether a column has 24:00, at which no period starts, and no 00:00."""
    texts = list(map(str, columns.table.part(range(len(columns.table.rows))[:2000]).cells(index)))
    late = any(re.search(r"(?<![\d:])24:00|^2400|^1 day, 0:00", text) for text in texts)
    early = any(re.search(r"(?<![\d:+-])(?<!day, )0?0:00|^0+$", text) for text in texts)
    return late and not early


def _move_closing_midnights(labels: Labels) -> None:
    """A date's last period may end at 00:00 and still bear that date."""
    rows = np.flatnonzero(labels.known)
    assert labels.dates is not None
    dates, faces = labels.dates[rows], labels.faces[rows]
    at_midnight = faces == dates
    before_is_late = (np.diff(dates) == 0) & (np.diff(faces) <= HOUR - DAY) & at_midnight[1:]
    after_is_late = (np.diff(dates) == 0) & (np.diff(faces) >= DAY - HOUR) & at_midnight[:-1]
    if before_is_late.any() or after_is_late.any():
        labels.faces[rows[at_midnight]] += DAY


def _lengths_between(starts: Seconds, ends: Seconds) -> Seconds:
    """An end may be a second or a minute short, and an hour out where the clocks change."""
    known = (starts != UNSAID) & (ends != UNSAID)
    lengths = np.where(ends - starts == DAY, DAY, (ends - starts) % DAY)
    mended = lengths.copy()
    values = np.unique(lengths[known]).tolist()
    if len(values) > 50:
        return np.full(len(starts), UNSAID)  # These are no periods.
    rounded = {value: value + (-value % 300 if -value % 300 <= 60 else 0) for value in values}
    usual = set(rounded.values()) & set(USUAL_LENGTHS)
    for value, length in rounded.items():
        near = usual & {(length + HOUR) % DAY, length - HOUR}
        length = near.pop() if near and length not in usual else length
        is_sound = length % 60 == 0 and (0 < length <= 4 * HOUR or length == DAY)
        mended[lengths == value] = length if is_sound else UNSAID
    return np.where(known, mended, UNSAID)
