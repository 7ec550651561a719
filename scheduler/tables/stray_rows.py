"""Rows that do not belong to the table that they are in."""

import math
import re
from collections.abc import Iterable, Sequence

from scheduler.errors import Problem
from scheduler.tables.problems import Report
from scheduler.tables.table import Table, trim

_UNIT = re.compile(
    r"[(\[]?([-€£$%]|eur|gbp|usd|mwh?|h|hours|min|minutes|utc)"
    r"(\s*(/|per)\s*(mwh|min|minute|h|hour|start))?[)\]]?",
    re.I,
)
_SUMMARY = re.compile(r"(grand )?(total|sum|average|mean)s?:?", re.I)


def overfull_rows(table: Table, report: Report) -> set[int]:
    """Report CSV rows with more cells than the header: their columns have probably slipped."""
    if table.keyed:
        return set()
    width = max((index + 1 for index, header in enumerate(table.headers) if header), default=0)
    if table.delimiter is None:
        if any(len(row) > len(table.headers) for row in table.rows):
            report.warn(table.problem("Cells to the right of the last header are ignored."))
        return set()
    width = max(width, len(table.headers))
    found = [i for i, row in enumerate(table.rows) if any(map(_is_filled, row[width:]))]
    for index in found:
        report.error(_overfull(table, index, width))
    return set(found)


def _overfull(table: Table, index: int, width: int) -> Problem:
    message = f"The row has {len(table.rows[index])} cells, and the header has {width}."
    return table.problem(
        message, index, fix=f"Put quotes round a cell that holds {table.delimiter!r}."
    )


def ignore_aside(table: Table, index: int, report: Report) -> bool:
    """Whether a row that is no valid data is a row of units, a total or a footnote. Warns if so."""
    if table.keyed or 0 < index < len(table.rows) - 5 or len(table.rows) == 1:
        return False
    if index == 0:
        what = "row of units" if all(_UNIT.fullmatch(cell) for cell in _texts(table, 0)) else None
    else:
        below = (_texts(table, later) for later in range(index, len(table.rows)))
        what = "line below the table" if all(map(_is_footer, below)) else None
    if what:
        report.warn(table.problem(f"This {what} is ignored.", index))
    return what is not None


def ignore_total(
    table: Table, index: int, columns: Iterable[Sequence[object]], report: Report
) -> bool:
    """Whether a row that could be data is labelled as a total, and adds up as one. Warns if so."""
    if table.keyed or index < max(len(table.rows) - 5, 1):
        return False
    if not any(map(_SUMMARY.fullmatch, _texts(table, index)[:1])):
        return False
    for values in columns:
        above = sum(value for value in values[:index] if isinstance(value, float))
        if above and isinstance(last := values[index], float) and math.isclose(above, last):
            report.warn(table.problem("This total is ignored.", index))
            return True
    return False


def _texts(table: Table, index: int) -> list[str]:
    return [trim(str(cell)) for cell in table.rows[index] if _is_filled(cell)]


def _is_footer(cells: list[str]) -> bool:
    first = cells[0] if cells else "#"
    is_phrase = first.startswith(("#", "```")) or ": " in first or first.count(" ") > 2
    return bool(_SUMMARY.fullmatch(first)) or (len(cells) <= 1 and is_phrase)


def _is_filled(cell: object) -> bool:
    return bool(trim(cell)) if isinstance(cell, str) else cell is not None
