"""Finding a sheet's header, and matching its words to a row type's columns."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import cache

from pydantic import BaseModel

from scheduler.errors import InputError, Problem
from scheduler.tables.problems import Report, listed, printable, shown, suggestion
from scheduler.tables.table import Sheet, Table, trim

# How far down a header is looked for, in rows that are not blank.
HEADER_ROWS = 30

_BRACKETED = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]\W*")
_COST_UNITS = {"mwh", "h", "hr", "hour", "start"}


def name_key(text: str) -> str:
    """What is left of a name without case, spaces, accents and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text[:200]).casefold()))


def header_texts(row: Sequence[object]) -> list[str]:
    return ["" if cell is None else printable(" ".join(trim(str(cell)).split())) for cell in row]


@cache
def _spellings(row_type: type[BaseModel]) -> dict[str, str]:
    aliases: dict[str, tuple[str, ...]] = getattr(row_type, "ALIASES", {})
    known = {name_key(alias): name for name, words in aliases.items() for alias in words}
    return known | {name_key(name): name for name in row_type.model_fields}


def column_named(header: str, row_type: type[BaseModel]) -> str | None:
    """The column that a header means. A unit in brackets must be the column's own."""
    spellings = _spellings(row_type)
    if name := spellings.get(name_key(header)) or spellings.get(
        name_key(header.replace("/", "per"))
    ):
        return name
    match = _BRACKETED.fullmatch(header[:200])
    if match and (name := spellings.get(name_key(match[1]))):
        unit = re.sub("euro?|gbp|usd|per", "", name_key(match[2]))
        if name_key(name).replace("per", "").endswith(unit):
            return name
        if unit in _COST_UNITS and ("price" in name or "cost" in name):
            return name
        if unit in ("h", "hr", "hrs") and name.endswith("hours"):
            return name
    return None


def columns_named(headers: Sequence[str], row_type: type[BaseModel]) -> set[str]:
    return {name for header in headers if (name := column_named(header, row_type))}


def required_columns(row_type: type[BaseModel]) -> list[str]:
    return [name for name, field in row_type.model_fields.items() if field.is_required()]


def has_columns(sheet: Sheet, row_type: type[BaseModel]) -> bool:
    """Whether some row near the top names every required column."""
    required = set(required_columns(row_type))
    return any(
        required <= columns_named(header_texts(row), row_type) for row in sheet.rows[:HEADER_ROWS]
    )


def table_under(sheet: Sheet, score: Callable[[list[str]], float]) -> Table:
    """The table under the first of the rows that score highest as a header."""
    if not sheet.rows:
        return Table(sheet.file, sheet.name, [], [], [], sheet.delimiter)
    candidates = [header_texts(row) for row in sheet.rows[:HEADER_ROWS]]
    top = max(range(len(candidates)), key=lambda index: score(candidates[index]))
    header, headers = sheet.rows[top], candidates[top]
    # Files joined end to end repeat their header.
    body = [index for index in range(top + 1, len(sheet.rows)) if sheet.rows[index] != header]
    rows, lines = [sheet.rows[i] for i in body], [sheet.lines[i] for i in body]
    return Table(sheet.file, sheet.name, headers, rows, lines, sheet.delimiter)


def find_table(sheet: Sheet, row_type: type[BaseModel]) -> Table:
    """The sheet's table of this row type, without any title rows above it."""
    return table_under(sheet, lambda headers: len(columns_named(headers, row_type)))


def match_columns(table: Table, row_type: type[BaseModel], report: Report) -> dict[str, int]:
    """Where each column is. Warns of extra ones; raises for missing and repeated ones."""
    found: dict[str, int] = {}
    extra: list[str] = []
    errors: list[Problem] = []
    for index, header in enumerate(table.headers):
        name = column_named(header, row_type)
        if name in found:
            both = f"{shown(table.headers[found[name]])} and {shown(header)}"
            errors.append(table.problem(f"{both} are the same column.", None, name, "Remove one."))
        elif name:
            found[name] = index
        elif header:
            extra.append(header)
        elif any(cell is not None for cell in table.cells(index)):
            report.warn(table.problem(f"Column {index + 1} has no header and is ignored."))
    unused = [name for name in row_type.model_fields if name not in found]
    for header in extra:
        fix = suggestion(header.replace(" ", "_"), unused)
        report.warn(table.problem("Unknown column, ignored.", None, printable(header), fix))
    for name in required_columns(row_type):
        if name not in found:
            near = [header for header in extra if suggestion(header.replace(" ", "_"), [name])]
            headers = listed(shown(header) for header in table.headers if header) or "none"
            fix = (
                f"Rename {shown(near[0])} to it."
                if near
                else f"Add it. The headers are: {headers}."
            )
            errors.append(table.problem("A required column is missing.", None, name, fix))
    if errors:
        raise InputError(errors)
    return found
