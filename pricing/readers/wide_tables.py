"""A sheet as a table with a row for each time, whichever way its times run."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from itertools import zip_longest

from pricing.published.roles import meaning_of
from scheduler.tables import Sheet, Table
from scheduler.tables.headers import HEADER_ROWS, header_texts, name_key, table_under, units_row
from scheduler.tables.numbers import is_gap, readings
from scheduler.tables.table import Uncalculated
from scheduler.tables.times.cells import clock_range, is_time, split_range, time_of_day
from scheduler.tables.times.columns import HOUR_LABEL, TIME_WORDS
from scheduler.tables.times.zones import zone_in

VALUE = "Value"  # Heads the numbers of a table that was wide.
_PERIOD_LABEL = re.compile(r"(?:p|tp|sp|hh|period|trading period)[ _]?(\d{1,3})", re.I)
_SUMMARY = re.compile(r"min|max|av|mean|total|sum|peak|off|base", re.I)
Row = Sequence[object]


def long_table(sheet: Sheet) -> Table:
    for top, row in enumerate(sheet.rows[:HEADER_ROWS]):
        if places := _times_along(sheet, top):
            below = sheet.rows[top + 1]
            by_date = places[0] > 0 and all(_is_bare_date(row[place]) for place in places)
            if by_date and any(_slot(cell) for cell in below[: places[0]]):
                return _melted(sheet, top, {place: row[place] for place in places}, "Date")
            return _from_rows_of_times(sheet, top)
        if slots := _slots_along(row):
            kind = _slot_header(sheet, top, slots)
            labels = {place: label for place, (_, label) in slots.items()}
            return _melted(sheet, top, labels, kind)
    return _with_dates(_with_second_header(table_under(sheet, _header_score)))


def is_number(cell: object) -> bool:
    if isinstance(cell, str):
        return bool(readings(cell.strip()))
    return isinstance(cell, int | float | Uncalculated) and not isinstance(cell, bool)


def _header_score(cells: list[str]) -> float:
    """A header has more words than a title, no dates, and hardly a number."""
    filled = [cell for cell in cells if cell]
    words = [cell for cell in filled if not readings(cell)]
    if len(words) < 0.9 * len(filled) or any(map(_is_dated, words)):
        return 0
    has_time = any(TIME_WORDS.search(name_key(word)) for word in words)
    return len(words) + 0.5 * has_time + len(cells) / 1000


def _is_dated(cell: object) -> bool:
    return is_time(split_range(cell.strip() if isinstance(cell, str) else cell)[0])


def _is_bare_date(cell: object) -> bool:
    if isinstance(cell, datetime):
        return cell.time() == time()
    return isinstance(cell, date) or ":" not in str(cell)


def _times_along(sheet: Sheet, at: int) -> list[int]:
    """Where a row has times, if it heads a row of numbers."""
    row, below = sheet.rows[at], sheet.rows[at + 1] if at + 1 < len(sheet.rows) else ()
    filled = [place for place, cell in enumerate(row) if cell not in (None, "")]
    if len(filled) < 2 or not _is_dated(row[filled[len(filled) // 2]]):
        return []
    places = [place for place in filled if _is_dated(row[place])]
    under = [below[place] for place in places if place < len(below)]
    is_heading = len(places) > 1 and not any(is_number(row[place]) for place in filled)
    return (
        places
        if is_heading and any(map(is_number, under)) and not any(map(_is_dated, under))
        else []
    )


def _slot(cell: object) -> tuple[str, object] | None:
    """A part of a day as a header or a row names it: its kind, and its label in a long table."""
    text = " ".join(str(cell).replace("_", " ").split())
    if (
        time_of_day(cell) is not None
        or time_of_day(text.rstrip("* ")) is not None
        or clock_range(text)
    ):
        return "Time", text if isinstance(cell, str) else cell
    if match := _PERIOD_LABEL.fullmatch(text):
        return "Period", match[1]
    if match := HOUR_LABEL.fullmatch(text):
        return "Number" if text[0].isdigit() else "Hour", match[1]
    return ("Number", text) if re.fullmatch(r"\d{3}(\.0)?", text) else None


def _slots_along(row: Row) -> dict[int, tuple[str, object]]:
    slots = {place: slot for place, cell in enumerate(row) if (slot := _slot(cell))}
    kinds = {kind for kind, _ in slots.values()}
    if len(slots) < 4 or len(kinds) > 1 or any(map(_is_dated, row)):
        return {}
    if kinds == {"Time"}:
        return slots
    numbers = list(dict.fromkeys(int(float(str(label))) for _, label in slots.values()))
    is_a_count = sorted(numbers) == list(range(numbers[0], numbers[0] + len(numbers)))
    return slots if is_a_count and numbers[0] <= 1 and len(numbers) >= 20 else {}


def _slot_header(sheet: Sheet, top: int, slots: dict[int, tuple[str, object]]) -> str:
    (kind, first), *_, (_, last) = slots.values()
    said = " ".join(cell for row in sheet.rows[: top + 1] for cell in header_texts(row)).lower()
    is_ending = bool(re.search(r"\bending\b|\bhe ?\d", said))
    if kind == "Time":
        starts_late = timedelta() < (time_of_day(first) or timedelta()) <= timedelta(hours=1)
        is_ending |= starts_late and time_of_day(last) == timedelta()
    elif kind == "Number":
        kind = "Hour" if len(slots) <= 25 and not re.search(r"\btrad(e|ing)", said) else "Period"
    return f"{kind} ending" if is_ending and kind != "Period" else kind


def _melted(sheet: Sheet, top: int, labels: dict[int, object], name: str) -> Table:
    """A row for each cell under `labels`, after the cells that say what its row is."""
    header = header_texts(sheet.rows[top])
    table = table_under(sheet, lambda cells: cells == header)
    # Numbers to the right of the labels sum up their row, as an average does.
    later = [
        at for at in range(max(labels) + 1, len(header)) if not any(map(is_number, table.cells(at)))
    ]
    lead = [*range(min(labels)), *later]
    rows: list[Row] = []
    lines: list[int | None] = []
    for row, line in zip(table.rows, table.lines, strict=True):
        leading = [row[at] if at < len(row) else None for at in lead]
        is_placed = any(map(_slot if name == "Date" else _is_dated, leading))
        if not is_placed and _SUMMARY.match("".join(header_texts(leading))):
            continue
        for place, label in labels.items():
            if place < len(row) and row[place] not in (None, ""):
                rows.append((*leading, label, row[place]))
                lines.append(line)
    leaders = [header[at] for at in lead]
    if name == "Date" and rows and not leaders[0] and (slot := _slot(rows[0][0])):
        leaders[0] = (
            "Hour"
            if slot[0] == "Number" and len(table.rows) < 40
            else slot[0].replace("Number", "Period")
        )
    # Dates change from file to file, and so are no part of what it is known by.
    original = [*leaders, name] if name == "Date" else table.headers
    headers = [*leaders, name, VALUE]
    return replace(
        table, headers=headers, rows=rows, lines=lines, units={}, original_headers=original
    )


def _from_rows_of_times(sheet: Sheet, top: int) -> Table:
    """Each row of numbers is a series, named at its start or above its row of times."""
    header = header_texts(sheet.rows[top])
    table = table_under(sheet, lambda cells: cells == header)
    rows: list[Row] = []
    lines: list[int | None] = []
    series = list(_rows_under_times(sheet))
    # An auction's results go on to every participant's orders, which are no market prices.
    named = [each for each in series if each[3] or meaning_of(each[0]).role]
    for name, times, at, _ in named or series:
        row = sheet.rows[at]
        for place, moment in times.items():
            rows.append((moment, name, row[place] if place < len(row) else None))
            lines.append(sheet.lines[at])
    corner = header[0] if header[0] and not _is_dated(header[0]) else "Time"
    original = [corner, *dict.fromkeys(each[0] for each in named or series)]
    headers = [corner, "Series", VALUE]
    return replace(
        table, headers=headers, rows=rows, lines=lines, units={}, original_headers=original
    )


def _rows_under_times(sheet: Sheet) -> Iterator[tuple[str, dict[int, object], int, bool]]:
    """Each one's name, times and place, and whether the row itself gives that name."""
    area, title = "", ""
    times: dict[int, object] = {}
    for at, row in enumerate(sheet.rows):
        if places := _times_along(sheet, at):
            times = {place: row[place] for place in places}
        elif times and min(times) > 0:
            yield " ".join(filter(None, header_texts(row[: min(times)]))), times, at, True
        elif times:
            yield f"{area} {title}".strip(), times, at, False
            times = {}
        elif (texts := header_texts(row[:4])) and name_key(texts[0]) in (
            "market",
            "area",
            "portfolio",
        ):
            area = " ".join(texts[1:2])
        else:
            title = " ".join(text for text in texts if text and not readings(text))


def _with_second_header(table: Table) -> Table:
    """A line of words under the header gives units or a zone, or goes on with the names."""
    count = len(table.rows)
    second = header_texts(table.rows[0]) if count > 1 else []
    units_row(table)
    if not second or any(is_number(c) or _is_dated(c) or is_gap(c or "x") for c in second):
        return table
    if len(table.rows) < count:
        second = [cell if zone_in(cell) else "" for cell in second]
    elif any(map(_is_dated, table.rows[1])):
        table.rows, table.lines = table.rows[1:], table.lines[1:]
        # A line of types, such as "Date" and "Number", adds nothing to the names.
        second = [] if {"string", "number"} & set(map(name_key, second)) else second
    else:
        return table
    pairs = zip_longest(table.headers, second[: len(table.headers)], fillvalue="")
    table.headers = [" ".join(filter(None, pair)) for pair in pairs]
    return table


def _with_dates(table: Table) -> Table:
    """A date that is spread over three columns, as one."""
    keys = [name_key(header) for header in table.headers]
    parts = [keys.index(key) for key in ("year", "month", "day") if key in keys]
    if len(parts) < 3 or any(_is_dated(cell) for row in table.rows[:5] for cell in row):
        return table
    years, months, days = ([str(c).removesuffix(".0") for c in table.cells(part)] for part in parts)
    dates = map("{}-{}-{}".format, years, months, days)
    rows = [(day, *row) for day, row in zip(dates, table.rows, strict=True)]
    headers = ["Date", *("" if at in parts else h for at, h in enumerate(table.headers))]
    units = {index + 1: unit for index, unit in table.units.items()}
    return replace(table, headers=headers, rows=rows, units=units)
