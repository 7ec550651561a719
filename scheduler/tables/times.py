"""Dates and times as people and spreadsheets write them."""

import re
from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo

from scheduler.tables.numbers import is_gap
from scheduler.tables.problems import Report, shown
from scheduler.tables.table import Table

FIRST_YEAR, LAST_YEAR = 1950, 2199

_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_EXCEL_EPOCH = datetime(1899, 12, 30)
_SERIAL = re.compile(r"\d{5}([.,]\d+)?", re.ASCII)
_CLOCK = re.compile(
    r"(?:^|[t\s,]+)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?\s*(?:([ap])\.?m\.?)?"
    r"\s*(z|utc|gmt|bst|ist|(?:utc|gmt)?[-+]\d\d(?::?\d\d)?)?$",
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
    table: Table, column: str, cells: Sequence[object], report: Report
) -> list[datetime | ValueError | None]:
    """A column's times, with a zone only where the cell gives one, or why a cell is no time.

    The day comes before the month unless the column proves otherwise.
    """
    day_first = _day_comes_first(table, column, cells, report)

    def parse(cell: object) -> datetime | ValueError | None:
        return None if is_gap(cell) else _time_or_reason(cell, day_first)

    texts = {text: parse(text) for text in {cell for cell in cells if isinstance(cell, str)}}
    return [texts[cell] if isinstance(cell, str) else parse(cell) for cell in cells]


def is_time(cell: object) -> bool:
    """Whether a cell spells out a date. A bare number may be one, but does not say so."""
    if isinstance(cell, str) and not _SERIAL.fullmatch(cell) and not cell.isdigit():
        return any(isinstance(_time_or_reason(cell, order), datetime) for order in (True, False))
    return isinstance(cell, date)


def time_of_day(cell: object) -> timedelta | None:
    """A cell that holds a clock time and no date, as the time since midnight."""
    if isinstance(cell, time):
        return timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
    if isinstance(cell, timedelta):
        return cell if timedelta(0) <= cell <= timedelta(days=1) else None
    if isinstance(cell, str) and (clock := _CLOCK.fullmatch(cell[:40].lower())) and not clock[6]:
        try:
            return _since_midnight(clock)
        except ValueError:
            return None
    return None


def _day_comes_first(table: Table, column: str, cells: Sequence[object], report: Report) -> bool:
    matches = (_YEAR_LAST.match(cell) for cell in cells if isinstance(cell, str))
    pairs = {match[0]: (int(match[1]), int(match[3])) for match in matches if match}
    if any(first > 12 >= second for first, second in pairs.values()):
        return True
    for text, (first, second) in pairs.items():
        if first <= 12 < second <= 31:
            message = f"Dates are read month first, as {shown(text)} can only be."
            report.warn(table.problem(message, column=column))
            return False
    for text, (first, second) in pairs.items():
        if first != second and 1 <= first <= 12 and 1 <= second <= 12:
            meaning = f"{first} {_MONTHS[second - 1].title()}"
            message = f"Dates are read day first: {shown(text)} is {meaning}."
            fix = "If that is wrong, write them as year-month-day."
            report.warn(table.problem(message, column=column, fix=fix))
            break
    return True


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
    if isinstance(cell, datetime):
        # A spreadsheet's 05:30 may be stored as 05:29:59.997.
        return (cell + timedelta(milliseconds=500)).replace(microsecond=0)
    if isinstance(cell, date):
        return datetime.combine(cell, time())
    if isinstance(cell, bool) or not isinstance(cell, str | int | float):
        raise ValueError
    text = " ".join(str(cell)[:80].lower().split())
    if _SERIAL.fullmatch(text):
        # To the minute, since a serial number is often saved with few decimals.
        return _EXCEL_EPOCH + timedelta(minutes=round(float(text.replace(",", ".")) * 1440))
    if clock := _CLOCK.search(text):
        midnight = _date(text[: clock.start()], day_first).replace(tzinfo=_zone(clock[6]))
        return midnight + _since_midnight(clock)
    if re.fullmatch(r"\d{8}t\d{4,6}z?", text):
        return datetime.fromisoformat(text.upper())
    return _date(text.removesuffix(".0"), day_first)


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


def _zone(text: str | None) -> tzinfo | None:
    if text is None:
        return None
    if text in ("bst", "ist"):
        return timezone(timedelta(hours=1))
    if digits := re.sub(r"\D", "", text):
        offset = timedelta(hours=int(digits[:2]), minutes=int(digits[2:] or 0))
        return timezone(-offset if "-" in text else offset)
    return UTC
