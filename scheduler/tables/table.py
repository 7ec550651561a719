"""Cells as a file holds them, and where each one is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from scheduler.errors import InputError, Problem
from scheduler.tables.limits import Limits, over_limit
from scheduler.tables.measures import Measure
from scheduler.tables.packed_rows import PackedRows, picked
from scheduler.tables.problems import shown


class Formatted(float):
    """A workbook's number, with what its format and its workbook say of it."""

    unit: str
    is_1904: bool  # As a date, it counts days from 1904.

    def __new__(cls, value: float, unit: str = "", is_1904: bool = False) -> Self:
        number = super().__new__(cls, value)
        number.unit, number.is_1904 = unit, is_1904
        return number


@dataclass(frozen=True)
class Uncalculated:
    """A formula that was saved without its result, which must pass for neither 0 nor empty."""

    column: str
    line: int

    def __str__(self) -> str:
        return f"the formula in {self.column}{self.line}, saved without its result"

    def error(self) -> ValueError:
        return ValueError(
            f"The formula in cell {self.column}{self.line} was saved without its result.",
            "Open the workbook in a spreadsheet program, recalculate it and save it again.",
            self.column,
        )


@dataclass
class Sheet:
    """The rows of a CSV file or worksheet that are not blank, before a header is found."""

    file: str
    name: str
    rows: Sequence[Sequence[object]]
    lines: Sequence[int]  # Each row's number as its user sees it.
    delimiter: str | None = None  # None in a workbook.


@dataclass
class Table:
    """Rows under a header."""

    file: str | None
    name: str | None
    headers: list[str]
    rows: Sequence[Any]  # Sequences of cells, or from JSON, mappings by header.
    lines: Sequence[int | None]  # None for a row that is in no file.
    delimiter: str | None = None
    keyed: bool = False
    # What the cells of this table, or failing that of those saved with it, show to be in use.
    decimal_marks: set[str] = field(default_factory=set)
    titles: list[list[str]] = field(default_factory=list)  # The rows above the header.
    title_units: list[Measure] = field(default_factory=list)  # As in "All prices in £/MWh".
    units: dict[int, str] = field(default_factory=dict)  # By column, from a row of units.
    # By row, from each column that gives the row's currency or unit.
    row_units: list[dict[int, Measure]] = field(default_factory=list)
    # Columns that were worked out from the file's, such as periods from clock times.
    derived: dict[int, Sequence[object]] = field(default_factory=dict)
    original_headers: list[str] | None = None  # Before a wide table was made long.
    left_out: tuple[str, ...] = ()  # The rows and columns, by name, that this step passed over.

    @property
    def signature(self) -> list[str]:
        """The header by which a later file of the same kind is known."""
        return [*(self.original_headers or self.headers), *self.units.values()]

    def cells(self, index: int) -> list[object]:
        """One column. Text is trimmed, and an empty cell is None."""
        if index in self.derived:
            return list(self.derived[index])
        raw: list[Any]
        if isinstance(self.rows, PackedRows):
            raw = self.rows.column(index)
        elif self.keyed:
            header = self.headers[index]
            raw = [row.get(header) for row in self.rows]
        else:
            raw = [row[index] if index < len(row) else None for row in self.rows]
        # Plain text is spared the call: a large table has millions of cells.
        return [
            (cell.strip() if cell.isascii() else trim(cell)) or None
            if isinstance(cell, str)
            else cell
            for cell in raw
        ]

    def rename(self, index: int, header: str) -> None:
        self.derived[index] = self.cells(index)
        self.original_headers = self.original_headers or self.headers
        self.headers = [header if i == index else old for i, old in enumerate(self.headers)]

    def hide(self, index: int) -> None:
        """Leave out a column that has served its purpose."""
        self.rename(index, "")
        self.derived[index] = [None] * len(self.rows)

    def keep(self, indexes: Sequence[int]) -> None:
        """Leave out all other rows."""
        self.rows, self.lines = picked(self.rows, indexes), picked(self.lines, indexes)
        self.derived = {c: [cells[i] for i in indexes] for c, cells in self.derived.items()}
        self.row_units = [
            {new: given[old] for new, old in enumerate(indexes) if old in given}
            for given in self.row_units
        ]

    def part(self, indexes: Sequence[int]) -> "Table":
        """A copy with only these rows."""
        part = replace(self)
        part.keep(indexes)
        return part

    def problem(
        self,
        message: str,
        index: int | None = None,
        column: str | None = None,
        fix: str | None = None,
        unit: str | None = None,
    ) -> Problem:
        """A problem in this table, at the row with this index."""
        row = None if index is None else self.lines[index]
        return Problem(message, self.file, self.name, row, column, unit, fix)


def trim(text: str) -> str:
    return text.strip().strip("\u200b\ufeff").strip()


def table_from_records(records: object, name: str | None, file: str | None = None) -> Table:
    """A table from JSON: an array of row objects, or one object. Rows count from 1."""

    def refuse(message: str, row: int | None = None) -> InputError:
        return InputError([Problem(message, file, name, row)])

    rows = [records] if isinstance(records, Mapping) else records
    if not isinstance(rows, list | tuple):
        raise refuse(f"{shown(records)} is not an array of row objects.")
    limits = Limits.current()
    if len(rows) > limits.rows:
        raise refuse(over_limit("rows", f"{len(rows):,} rows"))
    headers: dict[str, object] = {}
    for number, row in enumerate(rows, 1):
        if not isinstance(row, dict | Mapping):
            raise refuse(f"{shown(row)} is not an object of column names and values.", number)
        headers.update(row)
        if len(headers) > limits.columns:
            raise refuse(over_limit("columns", "Too many columns"), number)
    return Table(file, name, list(map(str, headers)), rows, range(1, len(rows) + 1), keyed=True)
