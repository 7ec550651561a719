"""From a table's cells to validated rows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from scheduler.tables.cells import cell_type, parse_cells
from scheduler.tables.headers import column_named, find_table, match_columns
from scheduler.tables.numbers import decimal_marks
from scheduler.tables.problems import Report, shown
from scheduler.tables.strays import ignore_aside, ignore_total, overfull_rows
from scheduler.tables.table import Sheet, Table

Row = TypeVar("Row", bound=BaseModel)

_BOUNDS = {
    "greater_than_equal": ("ge", "at least"),
    "greater_than": ("gt", "above"),
    "less_than_equal": ("le", "at most"),
    "less_than": ("lt", "below"),
}


@dataclass
class Rows(Generic[Row]):
    """A table's valid rows, and what could be read of the others."""

    table: Table
    valid: list[Row] = field(default_factory=list)
    indexes: list[int] = field(default_factory=list)  # Of each valid row in the table.
    broken: list[dict[str, Any]] = field(default_factory=list)

    def __iter__(self) -> Iterator[tuple[int, Row]]:
        return zip(self.indexes, self.valid, strict=True)

    def values(self, column: str) -> set[Any]:
        """A column's values in all rows, with None if a broken row hides one."""
        return {getattr(row, column) for row in self.valid} | self.broken_values(column)

    def broken_values(self, column: str) -> set[Any]:
        return {cells.get(column) for cells in self.broken}


def read_rows(source: Sheet | Table, row_type: type[Row], report: Report) -> Rows[Row]:
    """Read a sheet as rows of a pydantic type, and tell `report` all that is wrong.

    A column's header may be its name in any spelling, or one of the type's `ALIASES`.
    """
    table = find_table(source, row_type) if isinstance(source, Sheet) else source
    rows: Rows[Row] = Rows(table)
    if table.rows:
        columns = None
        with report.collecting():
            columns = match_columns(table, row_type, report)
        if columns is None:
            rows.broken.append({})
        else:
            _validate(rows, row_type, parse_columns(table, row_type, columns, report), report)
    return rows


def marks_in_use(table: Table, row_type: type[BaseModel]) -> set[str]:
    """The decimal marks that the table's numeric columns prove to be in use."""
    marks: set[str] = set()
    for index, header in enumerate(table.headers):
        name = column_named(header, row_type)
        if name and cell_type(row_type.model_fields[name].annotation) is float:
            marks |= decimal_marks(table.cells(index))
    return marks


def parse_columns(
    table: Table, row_type: type[BaseModel], columns: dict[str, int], report: Report
) -> dict[str, Sequence[object]]:
    table.decimal_marks = table.decimal_marks or marks_in_use(table, row_type)
    parsed = {}
    for name, index in columns.items():
        cells, info = table.cells(index), row_type.model_fields[name]
        parsed[name] = values = parse_cells(table, name, cells, cell_type(info.annotation), report)
        gaps = (i for i, value in enumerate(values) if value is None and cells[i] is not None)
        if not info.is_required() and (gap := next(gaps, None)) is not None:
            message = f"{shown(cells[gap])} is read as an empty cell, which takes the default."
            report.warn(table.problem(message, gap, name))
    return parsed


def _validate(
    rows: Rows[Row], row_type: type[Row], columns: dict[str, Sequence[object]], report: Report
) -> None:
    table, names = rows.table, list(columns)
    faulty = {
        index
        for values in columns.values()
        for index, value in enumerate(values)
        if isinstance(value, ValueError)
    }
    overfull = overfull_rows(table, report)
    for index, values in enumerate(zip(*columns.values(), strict=True)):
        cells = {n: value for n, value in zip(names, values, strict=True) if value is not None}
        if index in overfull:
            rows.broken.append({})
            continue
        if not cells and not table.keyed:
            continue  # A note beside the table.
        if ignore_total(table, index, columns.values(), report):
            continue
        faults: dict[str | None, tuple[str, ...]] = {}
        if index in faulty:
            faults = {n: cell.args for n, cell in cells.items() if isinstance(cell, ValueError)}
            cells = {n: cell for n, cell in cells.items() if n not in faults}
        try:
            row = row_type.model_validate(cells)
        except ValidationError as error:
            for item in error.errors():
                faults.setdefault(str(item["loc"][0]) if item["loc"] else None, _reason(item))
        if not faults:
            rows.valid.append(row)
            rows.indexes.append(index)
        elif not ignore_aside(table, index, report):
            rows.broken.append(cells)
            unit = str(cells["unit"])[:200] if "unit" in cells else None
            for column, (message, *fix) in faults.items():
                report.error(table.problem(message, index, column, fix[0] if fix else None, unit))


def _reason(item: ErrorDetails) -> tuple[str, ...]:
    if item["type"] == "missing":
        return "A required value is missing.", "Fill it in."
    if item["type"] in _BOUNDS:
        key, words = _BOUNDS[item["type"]]
        bound = item["ctx"][key]
        return f"{item['input']:g} is out of range.", f"It must be {words} {bound:,.12g}."
    return (f"{item['msg'].removeprefix('Value error, ')}.",)
