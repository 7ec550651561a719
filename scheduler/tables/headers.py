"""Finding a sheet's header, with the titles above it and the row of units beside it."""

import re
from array import array
from collections.abc import Callable, Sequence
from itertools import zip_longest

from scheduler.tables.measures import Measure, parse_measure
from scheduler.tables.packed_rows import picked
from scheduler.tables.problems import printable
from scheduler.tables.table import Sheet, Table, trim
from scheduler.tables.vocabulary import (
    RowType,
    column_named,
    columns_meant,
    columns_named,
    name_key,
    required_columns,
)

__all__ = [
    "HEADER_ROWS",
    "column_named",
    "columns_named",
    "find_table",
    "has_columns",
    "header_texts",
    "name_key",
    "required_columns",
    "table_under",
    "units_row",
]

# How far down a header is looked for, in rows that are not blank.
HEADER_ROWS = 30

_UNIT_IN_TITLE = re.compile(
    r"\(([^()]+)\)|\[([^\[\]]+)\]|(?:\bin|\bunits?:) ([^\s,;()]+(?: per \w+)?)", re.I
)
# What a row of units puts under a column that has none.
_NO_UNIT = re.compile(r"\W*|n/?a|none|units?|text|name|number|value|no\.?|[(\[]-[)\]]", re.I)

Score = Callable[[list[str]], float]


def header_texts(row: Sequence[object]) -> list[str]:
    return [
        "" if cell is None else printable(" ".join(trim(_as_shown(cell)).split())) for cell in row
    ]


def _as_shown(cell: object) -> str:
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def has_columns(sheet: Sheet, row_type: RowType) -> bool:
    """Whether some row near the top names every required column."""
    required = set(required_columns(row_type))
    return any(
        required <= columns_named(header_texts(row), row_type) for row in sheet.rows[:HEADER_ROWS]
    )


def table_under(sheet: Sheet, score: Score, *, two_rows: bool = False) -> Table:
    """The table under the first of the rows that score highest as a header.

    With `two_rows`, the header takes in the row above or below if it then scores higher.
    """
    if not sheet.rows:
        return Table(sheet.file, sheet.name, [], [], [], sheet.delimiter)
    candidates = [header_texts(row) for row in sheet.rows[:HEADER_ROWS]]
    top = last = max(range(len(candidates)), key=lambda index: score(candidates[index]))
    header, headers = sheet.rows[top], candidates[top]
    for upper in (top - 1, top) if two_rows else ():
        if 0 <= upper < len(candidates) - 1:
            for joined in _joined(candidates[upper], candidates[upper + 1]):
                if score(joined) > score(headers):
                    top, last, headers = upper, upper + 1, joined
    # Files joined end to end repeat their header.
    body = array("q", (at for at, row in enumerate(sheet.rows) if at > last and row != header))
    rows, lines = picked(sheet.rows, body), picked(sheet.lines, body)
    table = Table(sheet.file, sheet.name, headers, rows, lines, sheet.delimiter)
    table.titles = candidates[:top]
    table.title_units = units_in_titles([cell for row in table.titles for cell in row])
    return table


def _joined(upper: list[str], lower: list[str]) -> list[list[str]]:
    """The ways to read two rows as one header: "Start cost" may stand over "Hot" and "Cold"."""
    spread, group = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        group = above or (group if below else "")
        spread.append(" ".join(dict.fromkeys(filter(None, (group, below)))))
    filled = [below or above for above, below in zip_longest(upper, lower, fillvalue="")]
    is_data = any(re.match(r"\W?\d", text) for text in lower)
    return [filled] if is_data else [filled, spread]


def units_in_titles(titles: Sequence[str]) -> list[Measure]:
    texts = [*titles, *("".join(m) for title in titles for m in _UNIT_IN_TITLE.findall(title))]
    measures = (parse_measure(text.rstrip(".:")) for text in texts)
    # A time in a title is more often the length of a period than a column's unit.
    return list(dict.fromkeys(m for m in measures if m and (m.is_share or any(m.dimension[:2]))))


def units_row(table: Table) -> None:
    """Take a row of units, just under the header or just over it, into `table.units`."""
    if table.keyed or not table.rows:
        return
    if len(table.rows) > 1 and (units := _units_in(header_texts(table.rows[0]), table.headers)):
        first = table.rows[0]
        table.keep([index for index, row in enumerate(table.rows) if row != first])
        table.units = units
    elif table.titles and any(table.titles[-1][1:]):
        table.units = _units_in(table.titles[-1], table.headers)
        if table.units:
            table.title_units = units_in_titles([cell for row in table.titles[:-1] for cell in row])


def _units_in(cells: list[str], headers: list[str]) -> dict[int, str]:
    texts = {
        index: text
        for index, (text, header) in enumerate(zip(cells, headers, strict=False))
        if text != header and (parse_measure(text) or not _NO_UNIT.fullmatch(text))
    }
    known = [text for text in texts.values() if parse_measure(text)]
    has_figures = any(re.search(r"\d", text) for text in texts.values() if text not in known)
    return texts if known and not has_figures else {}


def find_table(sheet: Sheet, row_type: RowType, bonus: Score | None = None) -> Table:
    """The sheet's table of this row type. `bonus` scores what else may stand in its header."""

    def score(headers: list[str]) -> float:
        meant, named = columns_meant(headers, row_type), columns_named(headers, row_type)
        is_title = sum(map(bool, headers)) == 1  # Such as "Availability", above the real header.
        own = len(meant) + bool(named) / 2
        return own / 2 if is_title else own + (bonus(headers) if bonus else 0)

    table = table_under(sheet, score, two_rows=True)
    units_row(table)
    return table
