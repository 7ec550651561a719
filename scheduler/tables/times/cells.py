"""Dates and times as people and spreadsheets write them."""

import re
from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from scheduler.tables.numbers import is_gap
from scheduler.tables.problems import Report, shown
from scheduler.tables.table import Formatted, Table
from scheduler.tables.times.zones import OFFSET, fixed_offset

FIRST_YEAR, LAST_YEAR = 1950, 2199
HOUR_LABEL = re.compile(
    r"(?:he|hb|h|hour(?: ending)?)? ?(\d\d?)(?:\.0)? ?([*abx]|dst|\(dst\))?", re.I
)

_PERIOD = re.compile(r"(?i)(?:(?:trading )?period|[ts]?p|t|hh|interval)?[ _#-]?(\d{1,4})", re.ASCII)
_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_EXCEL_EPOCH = datetime(1899, 12, 30)
_SERIAL = re.compile(r"\d{5}([.,]\d+)?", re.ASCII)
_FIGURE = re.compile(r"-?\d{1,7}([.,]\d+)?", re.ASCII)  # Most cells, and none spells out a time.
_UNIX = re.compile(r"(1\d{9})(000)?(\.0)?", re.ASCII)
_COMPACT = re.compile(r"((?:19|20)\d{6})[t _]?(\d\d)(\d\d)(\d\d)?(z?)", re.ASCII)
_CLOCK = re.compile(
    r"(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?\s*(?:([ap])\.?m\.?)?"
    rf"\s*(?:\(?({OFFSET})\)?)?",
    re.ASCII,
)
_RANGE = re.compile(r"\s+(?:[-\u2013\u2014]|to|bis)\s+|(?<=:\d\d)(?:[\u2013\u2014]|Z?/(?=\d{4}-))")
_CLOCK_RANGE = re.compile(
    r"(\d\d?)(?:[:.h]?(\d\d))?(?::00)?\s*(?:[-\u2013_]|to)\s*"
    r"(\d\d?)(?:[:.h]?(\d\d))?(?::[05][09])?",
    re.ASCII,
)
_YEAR_FIRST = re.compile(r"(\d{4})([-/.]?)(\d\d|(?<=\D)\d)\2(\d\d|(?<=\D)\d)", re.ASCII)
_YEAR_LAST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)", re.ASCII)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_DAY, _MONTH = r"(?P<day>\d\d?)(?:st|nd|rd|th)?", r"(?P<month>[a-z]{3,9})\.?"
_NAMED = [
    re.compile(rf"{_WEEKDAY}{first}[-/ ]?{second},?[-/ ](?P<year>\d{{4}}|\d\d)", re.ASCII)
    for first, second in ((_DAY, _MONTH), (_MONTH, _DAY))
]


def parse_times(
    table: Table,
    column: str,
    cells: Sequence[object],
    report: Report,
    day_first: bool | None = None,
) -> list[datetime | ValueError | None]:
    """A column's times, with a zone only where the cell gives one, or why a cell is no time.

    Unless it is given, the day comes before the month where the column does not show otherwise.
    """
    if day_first is None:
        order = date_order(cells)
        day_first = order.day_first
        if order.doubt:
            report.warn(table.problem(order.doubt, column=column, fix=order.fix))
    times: list[datetime | ValueError | None] = []
    before: object = times
    moment: datetime | ValueError | None = None
    for cell in cells:
        if cell is not before:
            moment, before = _time_or_reason(cell, day_first), cell
            if isinstance(moment, ValueError) and is_gap(cell):
                moment = None
        times.append(moment)
    return times


def is_time(cell: object) -> bool:
    """Whether a cell spells out a date. A bare number may be one, but does not say so."""
    if isinstance(cell, str) and not _FIGURE.fullmatch(cell) and not cell.isdigit():
        return any(isinstance(_time_or_reason(cell, order), datetime) for order in (True, False))
    return isinstance(cell, date)


def is_dated(cell: object) -> bool:
    """Whether it is a date, a time with its date, or a range that starts with one."""
    return is_time(split_range(cell.strip() if isinstance(cell, str) else cell)[0])


def is_clock(cell: object) -> bool:
    """Whether it is a clock time, or a range of two, with no date."""
    if isinstance(cell, str) and _FIGURE.fullmatch(cell):
        return False
    return time_of_day(cell) is not None or bool(zoned_clock(cell) or clock_range(cell))


def has_time_of_day(cell: object) -> bool:
    """Whether it spells out a clock time, with or without a date."""
    if isinstance(cell, str):
        return ":" in cell and (is_clock(cell) or is_dated(cell))
    return isinstance(cell, time | timedelta | datetime)


def period_number(cell: object) -> int | None:
    """The number in 3, "P3" or "Period 3"."""
    match = _PERIOD.fullmatch(str(cell)[:30].removesuffix(".0"))
    return int(match[1]) if match else None


def time_of_day(cell: object) -> timedelta | None:
    """A cell that holds a clock time and no date, as the time since midnight."""
    if isinstance(cell, time):
        return timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    if isinstance(cell, timedelta):
        return cell if timedelta(0) <= cell <= timedelta(days=1) else None
    clock = zoned_clock(cell)
    return clock[0] if clock and clock[1] is None else None


def zoned_clock(cell: object) -> tuple[timedelta, tzinfo | None] | None:
    """Text that is a clock time, as the time since midnight and the zone that it names."""
    try:
        return _clock(cell[:40].lstrip("tT ")) if isinstance(cell, str) else None
    except ValueError:
        return None


def clock_range(cell: object) -> tuple[timedelta, timedelta] | None:
    """The start and end of "17:30-18:00" or "17 - 18", as times since midnight."""
    if not isinstance(cell, str):
        return None
    if match := _CLOCK_RANGE.fullmatch(" ".join(cell[:40].split())):
        halves = [f"{match[at]}:{match[at + 1] or '00'}" for at in (1, 3)]
    else:
        halves = re.split(r"\s*[-\u2013]\s*", cell[:40])
    clocks = [clock for half in halves if (clock := time_of_day(half)) is not None]
    return (clocks[0], clocks[1]) if len(clocks) == len(halves) == 2 else None


def split_range(cell: object) -> tuple[object, str | None]:
    """A date and time, and the end that follows it in the same cell, if one does."""
    if not isinstance(cell, str) or len(cell) > 120:
        return cell, None
    if match := _RANGE.search(cell, 8):
        return cell[: match.start()] + "Z" * match[0].startswith("Z"), cell[match.end() :]
    # Without a space, -05:00 may as well be an offset. Offsets follow seconds or a T.
    match = re.fullmatch(r"([^T:]+ (\d\d?):\d\d)-((\d\d?):\d\d)", cell)
    if match and (int(match[4]) - int(match[2])) % 24 <= 1:
        return match[1], match[3]
    return cell, None


class DateOrder(NamedTuple):
    day_first: bool = True
    example: str = ""  # A date that could be read either way round, if all of them could.
    doubt: str = ""
    fix: str | None = None


def date_order(cells: Iterable[object], usually_day_first: bool = True) -> DateOrder:
    """Whether days come before months: as a date proves, or else as their sequence suggests."""
    heads = dict.fromkeys(cell[:10] for cell in cells if isinstance(cell, str))
    dates = {match[0]: match for head in heads if (match := _YEAR_LAST.match(head))}
    pairs = {text: (int(match[1]), int(match[3])) for text, match in dates.items()}
    if any(first > 12 >= second for first, second in pairs.values()):
        return DateOrder()
    for text, (first, second) in pairs.items():
        if first <= 12 < second <= 31:
            doubt = f"Dates are read month first, as {shown(text)} can only be."
            return DateOrder(False, doubt=doubt if usually_day_first else "")
    unsure = [
        t for t, pair in pairs.items() if pair[0] != pair[1] and 1 <= min(pair) <= max(pair) <= 12
    ]
    if not unsure or "." in unsure[0]:  # Nobody who writes dots puts the month first.
        return DateOrder()
    by_day, by_month = (_share_of_next_days(dates, order) for order in (True, False))
    is_shown = max(by_day, by_month) > 0.5
    day_first = by_day >= by_month if is_shown else usually_day_first
    if is_shown and day_first == usually_day_first:
        return DateOrder(day_first, unsure[0])
    day, month = pairs[unsure[0]][:: 1 if day_first else -1]
    doubt = (
        f"Dates are read {'day' if day_first else 'month'} first"
        f"{', so that each follows the one before' if is_shown else ''}: "
        f"{shown(unsure[0])} is {day} {_MONTHS[month - 1].title()}."
    )
    return DateOrder(day_first, unsure[0], doubt, "If that is wrong, write them as year-month-day.")


def _share_of_next_days(texts: Iterable[str], day_first: bool) -> float:
    days = [day for text in texts if isinstance(day := _time_or_reason(text, day_first), datetime)]
    steps = [abs(after - before).days for before, after in pairwise(sorted(set(days)))]
    return steps.count(1) / len(steps) if steps else 0


def _time_or_reason(cell: object, day_first: bool) -> datetime | ValueError:
    try:
        moment = _time(cell, day_first)
    except (ValueError, OverflowError):
        return ValueError(
            f"{shown(cell)} is not a date.", "Write it as 2015-01-19 or 19/01/2015 17:30."
        )
    if not FIRST_YEAR <= moment.year <= LAST_YEAR:
        return ValueError(f"{shown(cell)} is not between {FIRST_YEAR} and {LAST_YEAR}.")
    return moment


def _time(cell: object, day_first: bool) -> datetime:
    # A long column has few dates and few clock times, so each half is parsed once.
    if isinstance(cell, str) and (colon := cell.find(":", 0, 80)) > 2:
        cut = colon - 2 if cell[colon - 2].isdigit() else colon - 1
        since_midnight, zone = _clock(cell[cut : cut + 50])
        return _midnight(cell[:cut], day_first, zone) + since_midnight
    if isinstance(cell, datetime):
        # A spreadsheet's 05:30 may be stored as 05:29:59.997.
        return (cell + timedelta(milliseconds=500)).replace(microsecond=0)
    if isinstance(cell, date):
        return datetime.combine(cell, time())
    if isinstance(cell, bool) or not isinstance(cell, str | int | float):
        raise ValueError
    if isinstance(cell, Formatted) and cell.is_1904 and cell < 100_000:
        cell += 1462  # The days from 1900's first serial number to 1904's.
    text = " ".join(str(cell)[:80].lower().split())
    if _SERIAL.fullmatch(text):
        # To the minute, since a serial number is often saved with few decimals.
        return _EXCEL_EPOCH + timedelta(minutes=round(float(text.replace(",", ".")) * 1440))
    if match := _UNIX.fullmatch(text):
        return datetime.fromtimestamp(int(match[1]), UTC)
    if match := _COMPACT.fullmatch(text):
        return _time(f"{match[1]} {match[2]}:{match[3]}:{match[4] or '00'}{match[5]}", day_first)
    return _date(text.removesuffix(".0"), day_first)


@lru_cache(maxsize=4096)
def _midnight(head: str, day_first: bool, zone: tzinfo | None) -> datetime:
    if not (match := re.fullmatch(r"(.*?)(?:[\s,]+|t)", head.lower(), re.DOTALL)):
        raise ValueError
    return _date(" ".join(match[1].split()), day_first).replace(tzinfo=zone)


@lru_cache(maxsize=4096)
def _clock(text: str) -> tuple[timedelta, tzinfo | None]:
    if not (clock := _CLOCK.fullmatch(" ".join(text.lower().split()))):
        raise ValueError
    return _since_midnight(clock), fixed_offset(clock[6]) if clock[6] else None


@lru_cache(maxsize=4096)
def _date(text: str, day_first: bool) -> datetime:
    if match := _YEAR_FIRST.fullmatch(text):
        return datetime(int(match[1]), int(match[3]), int(match[4]))
    if match := _YEAR_LAST.fullmatch(text):
        day, month = (match[1], match[3]) if day_first else (match[3], match[1])
        return datetime(_year(match[4]), int(month), int(day))
    for pattern in _NAMED:
        if match := pattern.fullmatch(text):
            for number, name in enumerate(_MONTHS, 1):
                if name.startswith(match["month"]):
                    return datetime(_year(match["year"]), number, int(match["day"]))
    raise ValueError


def _year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) == 4 else year + (2000 if year < 70 else 1900)


def _since_midnight(clock: re.Match[str]) -> timedelta:
    hour, minute = int(clock[1]), int(clock[2])
    second = float(f"{clock[3] or 0}.{clock[4] or 0}")
    if minute > 59 or second >= 60 or (hour, minute, second) > (24, 0, 0):
        raise ValueError
    if clock[5]:
        if hour > 12:
            raise ValueError
        hour = hour % 12 + (12 if clock[5] == "p" else 0)
    return timedelta(hours=hour, minutes=minute, seconds=round(second))
