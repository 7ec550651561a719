"""The one step from a wide table, with periods or units across, to a row for each figure."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from scheduler.tables.table import Table
from scheduler.tables.times.cells import HOUR_LABEL, is_clock, is_dated, period_number

# A row of the wide table, and the cells that take the place of its columns across.
Record = tuple[int, Sequence[object]]


class Slot(NamedTuple):
    """A part of a day, as a header or the start of a row names it."""

    kind: Literal["Time", "Date", "Period", "Hour", "Number"]
    label: object  # As a long table would give it.


def slot_named(cell: object) -> Slot | None:
    text = " ".join(str(cell).replace("_", " ").split())
    if is_clock(cell) or is_clock(text.rstrip("* ")):  # A star marks the repeated hour.
        return Slot("Time", text if isinstance(cell, str) else cell)
    if (number := period_number(text)) is not None:
        return Slot("Number" if text[0].isdigit() else "Period", number)
    if match := HOUR_LABEL.fullmatch(text):
        return Slot("Number" if text[0].isdigit() else "Hour", int(match[1]))
    return Slot("Date", cell) if is_dated(cell) else None


def slots_across(row: Sequence[object]) -> dict[int, Slot]:
    return {
        place: slot
        for place, cell in enumerate(row)
        if cell is not None and (slot := slot_named(cell))
    }


def is_summary(cell: object) -> bool:
    """Whether a row or a column is named as the total or the average of the others."""
    return bool(re.match(r"(?i)(grand )?(total|sum|average|mean)s?\b", str(cell)))


def figures_across(
    table: Table, labels: Mapping[int, object], rows: Iterable[int] | None = None
) -> Iterator[Record]:
    """Each filled cell of these columns, after its column's label."""
    columns = [(label, table.cells(index)) for index, label in labels.items()]
    for row in range(len(table.rows)) if rows is None else rows:
        for label, cells in columns:
            if cells[row] is not None:
                yield row, (label, cells[row])


def long_table(
    table: Table, used: Collection[int], units: Mapping[str, str], records: Iterable[Record]
) -> Table:
    """The columns that were not `used`, then a column for each of `units`, with these records."""
    kept = [index for index in range(len(table.headers)) if index not in used]
    columns, records = [table.cells(index) for index in kept], list(records)
    texts = [*(table.units.get(index, "") for index in kept), *units.values()]
    return replace(
        table,
        headers=[*(table.headers[index] for index in kept), *units],
        rows=[(*(cells[row] for cells in columns), *own) for row, own in records],
        lines=[table.lines[row] for row, _ in records],
        keyed=False,
        units={index: text for index, text in enumerate(texts) if text},
        row_units=[
            {new: given[row] for new, (row, _) in enumerate(records) if row in given}
            for given in table.row_units
        ],
        derived={},
        original_headers=table.original_headers or table.headers,
    )
