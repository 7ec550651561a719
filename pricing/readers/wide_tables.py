"""A sheet as a table with a row for each time, whichever way its times run."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from itertools import zip_longest

from pricing.published.roles import meaning_of
from scheduler.tables import Sheet, Table
from scheduler.tables.headers import HEADER_ROWS, header_texts, name_key, table_under, units_row
from scheduler.tables.numbers import is_gap, is_number, readings
from scheduler.tables.times.cells import is_dated, time_of_day
from scheduler.tables.times.columns import TIME_WORDS
from scheduler.tables.times.zones import zone_in
from scheduler.tables.wide import Slot, figures_across, long_table, slot_named, slots_across

VALUE = "Value"  # Heads the numbers of a table that was wide.
_SUMMARY = re.compile(r"min|max|av|mean|total|sum|peak|off|base", re.I)
Row = Sequence[object]


def table_by_time(sheet: Sheet) -> Table:
    for top, row in enumerate(sheet.rows[:HEADER_ROWS]):
        if places := _times_along(sheet, top):
            below = sheet.rows[top + 1]
            by_date = places[0] > 0 and all(_is_bare_date(row[place]) for place in places)
            if by_date and any(map(_part_of_day, below[: places[0]])):
                return _melted(sheet, top, {place: row[place] for place in places}, "Date")
            return _from_rows_of_times(sheet, top)
        if slots := _slots_along(row):
            kind = _slot_header(sheet, top, slots)
            labels = {place: label for place, (_, label) in slots.items()}
            return _melted(sheet, top, labels, kind)
    return _with_dates(_with_second_header(table_under(sheet, _header_score)))


def _header_score(cells: list[str]) -> float:
    """A header has more words than a title, no dates, and hardly a number."""
    filled = [cell for cell in cells if cell]
    words = [cell for cell in filled if not readings(cell)]
    if len(words) < 0.9 * len(filled) or any(map(is_dated, words)):
        return 0
    has_time = any(TIME_WORDS.search(name_key(word)) for word in words)
    return len(words) + 0.5 * has_time + len(cells) / 1000


def _is_bare_date(cell: object) -> bool:
    if isinstance(cell, datetime):
        return cell.time() == time()
    return isinstance(cell, date) or ":" not in str(cell)


def _times_along(sheet: Sheet, at: int) -> list[int]:
    """Where a row has times, if it heads a row of numbers."""
    row, below = sheet.rows[at], sheet.rows[at + 1] if at + 1 < len(sheet.rows) else ()
    filled = [place for place, cell in enumerate(row) if cell not in (None, "")]
    if len(filled) < 2 or not is_dated(row[filled[len(filled) // 2]]):
        return []
    places = [place for place in filled if is_dated(row[place])]
    under = [below[place] for place in places if place < len(below)]
    is_heading = len(places) > 1 and not any(is_number(row[place]) for place in filled)
    return (
        places
        if is_heading and any(map(is_number, under)) and not any(map(is_dated, under))
        else []
    )


def _slots_along(row: Row) -> dict[int, Slot]:
    slots = slots_across(row)
    kinds = {slot.kind for slot in slots.values()}
    if len(slots) < 4 or len(kinds) > 1 or kinds == {"Date"}:
        return {}
    if kinds == {"Time"}:
        return slots
    numbers = list(dict.fromkeys(int(str(slot.label)) for slot in slots.values()))
    is_a_count = sorted(numbers) == list(range(numbers[0], numbers[0] + len(numbers)))
    return slots if is_a_count and numbers[0] <= 1 and len(numbers) >= 20 else {}


def _part_of_day(cell: object) -> Slot | None:
    slot = slot_named(cell)
    return slot if slot and slot.kind != "Date" else None


def _slot_header(sheet: Sheet, top: int, slots: dict[int, Slot]) -> str:
    kind: str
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
    table = _table_at(sheet, top)
    # Numbers to the right of the labels sum up their row, as an average does.
    later = range(max(labels) + 1, len(table.headers))
    used = [
        *range(min(labels), later.start),
        *(at for at in later if any(map(is_number, table.cells(at)))),
    ]
    lead = [table.cells(at) for at in range(len(table.headers)) if at not in used]
    rows = [
        row
        for row in range(len(table.rows))
        if any((_part_of_day if name == "Date" else is_dated)(cells[row]) for cells in lead)
        or not _SUMMARY.match("".join(header_texts([cells[row] for cells in lead])))
    ]
    long = long_table(table, used, {name: "", VALUE: ""}, figures_across(table, labels, rows))
    skipped = sorted(set(range(len(table.rows))) - set(rows))
    long.left_out = (
        *(table.headers[at] or f"Column {at + 1}" for at in used if at not in labels),
        *(" ".join(header_texts([cells[row] for cells in lead])).strip() for row in skipped),
    )
    if name == "Date":
        if long.rows and not long.headers[0] and (slot := _part_of_day(long.rows[0][0])):
            counted = "Hour" if len(table.rows) < 40 else "Period"
            long.headers[0] = counted if slot.kind == "Number" else slot.kind
        # Dates change from file to file, and so are no part of what it is known by.
        long.original_headers = long.headers[:-1]
    return long


def _table_at(sheet: Sheet, top: int) -> Table:
    header = header_texts(sheet.rows[top])
    return table_under(sheet, lambda cells: cells == header)


def _from_rows_of_times(sheet: Sheet, top: int) -> Table:
    """Each row of numbers is a series, named at its start or above its row of times."""
    table = replace(_table_at(sheet, top), rows=sheet.rows, lines=sheet.lines)
    series = list(_rows_under_times(sheet))
    # An auction's results go on to every participant's orders, which are no market prices.
    named = [each for each in series if each[3] or meaning_of(each[0]).role] or series
    table.left_out = tuple(sorted({each[0] for each in series} - {each[0] for each in named}))
    series = named
    records = [
        (at, (moment, name, sheet.rows[at][place] if place < len(sheet.rows[at]) else None))
        for name, times, at, _ in series
        for place, moment in times.items()
    ]
    corner = table.headers[0]
    corner = "Time" if corner in ("", "Series", VALUE) or is_dated(corner) else corner
    table.original_headers = [corner, *dict.fromkeys(each[0] for each in series)]
    headers = dict.fromkeys((corner, "Series", VALUE), "")
    return long_table(table, range(len(table.headers)), headers, records)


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
    if not second or any(is_number(c) or is_dated(c) or is_gap(c or "x") for c in second):
        return table
    if len(table.rows) < count:
        second = [cell if zone_in(cell) else "" for cell in second]
    elif any(map(is_dated, table.rows[1])):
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
    if len(parts) < 3 or any(is_dated(cell) for row in table.rows[:5] for cell in row):
        return table
    years, months, days = ([str(c).removesuffix(".0") for c in table.cells(part)] for part in parts)
    dates = map("{}-{}-{}".format, years, months, days)
    rows = [(day, *row) for day, row in zip(dates, table.rows, strict=True)]
    headers = ["Date", *("" if at in parts else h for at, h in enumerate(table.headers))]
    units = {index + 1: unit for index, unit in table.units.items()}
    return replace(table, headers=headers, rows=rows, units=units)
