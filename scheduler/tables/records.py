"""From a table's cells to validated rows."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from scheduler.errors import InputError, Problem
from scheduler.tables.cells import cell_type, parse_cells
from scheduler.tables.column_matching import match_columns
from scheduler.tables.headers import find_table
from scheduler.tables.measures import split_header
from scheduler.tables.numbers import decimal_marks, exceeds
from scheduler.tables.problems import Report, shown
from scheduler.tables.quantities import read_quantities
from scheduler.tables.stray_rows import ignore_aside, ignore_total, overfull_rows
from scheduler.tables.table import Sheet, Table
from scheduler.tables.vocabulary import columns_meant, meaning_of, measure_of

Row = TypeVar("Row", bound=BaseModel)

_BOUNDS = {
    "greater_than_equal": ("ge", "at least"),
    "greater_than": ("gt", "above"),
    "less_than_equal": ("le", "at most"),
    "less_than": ("lt", "below"),
}


@dataclass(frozen=True)
class Basis:
    """What a table's quantities are converted with."""

    currency: str = "EUR"
    period_hours: float | None = None
    # For each column that may be a percentage: the column that it is of, in the same row.
    shares: Mapping[str, str] = field(default_factory=dict)
    # Where that is a column of names: each name's capacity, by the column that is a share of it.
    capacities: Mapping[str, Mapping[Any, float]] = field(default_factory=dict)


EUROS = Basis()


@dataclass
class Rows(Generic[Row]):
    """A table's valid rows, and what could be read of the others."""

    table: Table
    valid: list[Row] = field(default_factory=list)
    indexes: list[int] = field(default_factory=list)  # Of each valid row in the table.
    broken: list[dict[str, Any]] = field(default_factory=list)
    columns: tuple[str, ...] = ()  # Those that the table gives.

    def __iter__(self) -> Iterator[tuple[int, Row]]:
        return zip(self.indexes, self.valid, strict=True)

    def values(self, column: str) -> set[Any]:
        """A column's values in all rows, with None if a broken row hides one."""
        return {getattr(row, column) for row in self.valid} | self.broken_values(column)

    def broken_values(self, column: str) -> set[Any]:
        return {cells.get(column) for cells in self.broken}


def read_rows(
    source: Sheet | Table,
    row_type: type[Row],
    report: Report,
    basis: Basis | None = EUROS,
    prepare: Callable[[Table, dict[str, int]], object] | None = None,
) -> Rows[Row]:
    """Read a sheet as rows of a pydantic type, and tell `report` all that is wrong.

    A column's header may be its name in any spelling, or one of the type's `ALIASES`.
    `prepare` may derive cells once the columns are known.
    """
    table = find_table(source, row_type) if isinstance(source, Sheet) else source
    rows: Rows[Row] = Rows(table)
    if table.rows:
        parsed = None
        with report.collecting():
            columns = match_columns(table, row_type, report)
            if prepare:
                prepare(table, columns)
            parsed = parse_columns(table, row_type, columns, report, basis)
        if parsed is None:
            rows.broken.append({})
        else:
            rows.columns = tuple(parsed)
            _validate(rows, row_type, parsed, report)
    return rows


def marks_in_use(table: Table, row_type: type[BaseModel]) -> set[str]:
    """The decimal marks that the table's numeric columns prove to be in use."""
    marks: set[str] = set()
    for index, header in enumerate(table.headers):
        fields = (row_type.model_fields[name] for name in columns_meant([header], row_type))
        if any(cell_type(info.annotation) is float for info in fields):
            marks |= decimal_marks(table.cells(index))
    return marks


def parse_columns(
    table: Table,
    row_type: type[BaseModel],
    columns: dict[str, int],
    report: Report,
    basis: Basis | None = EUROS,
) -> dict[str, Sequence[object]]:
    """Each column's values. With no basis, for a format that fixes its units, none is converted."""
    table.decimal_marks = table.decimal_marks or marks_in_use(table, row_type)
    parsed: dict[str, Sequence[object]] = {}
    errors: list[Problem] = []
    shares = basis.shares if basis else {}
    for name in sorted(columns, key=lambda name: name in shares):
        cells, info = table.cells(columns[name]), row_type.model_fields[name]
        try:
            values = (
                _quantities(table, row_type, name, columns[name], parsed, basis, report)
                if basis and measure_of(name)
                else parse_cells(table, name, cells, cell_type(info.annotation), report)
            )
        except InputError as error:
            errors += error.problems
            values = [None] * len(cells)
            cells = list(values)
        parsed[name] = values
        gaps = (i for i, value in enumerate(values) if value is None and cells[i] is not None)
        if not info.is_required() and (gap := next(gaps, None)) is not None:
            message = f"{shown(cells[gap])} is read as an empty cell, which takes the default."
            report.warn(table.problem(message, gap, name))
    if errors:
        raise InputError(errors)
    return {name: parsed[name] for name in columns}


def _quantities(
    table: Table,
    row_type: type[BaseModel],
    name: str,
    index: int,
    parsed: Mapping[str, Sequence[object]],
    basis: Basis,
    report: Report,
) -> Sequence[object]:
    wanted, header = measure_of(name), table.headers[index]
    assert wanted is not None
    capacities = None
    if (whole := parsed.get(basis.shares.get(name, ""))) is not None:
        by_name = basis.capacities.get(name, {})
        capacities = [cell if isinstance(cell, float) else by_name.get(cell) for cell in whole]
    meaning = meaning_of(header, row_type)
    # Only what is given for a period can be turned from MW to MWh and back.
    is_level = wanted.is_power or wanted.is_energy
    is_timed = {"period", "start_time"} & set(row_type.model_fields)
    return read_quantities(
        *(table, index, wanted, report, basis.currency),
        basis.period_hours if is_timed or not is_level else None,
        name=name,
        named_unit=meaning.measure if meaning else split_header(header)[1],
        capacities=capacities,
    )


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
            row = _row(row_type, cells)
        except ValidationError as error:
            for item in error.errors():
                faults.setdefault(str(item["loc"][0]) if item["loc"] else None, _reason(item))
        if not faults:
            rows.valid.append(row)
            rows.indexes.append(index)
        elif not ignore_aside(table, index, report):
            rows.broken.append(cells)
            unit = str(cells["unit"])[:200] if "unit" in cells else None
            for column, reason in faults.items():
                message, fix, letter = (*reason, None, None)[:3]
                report.error(table.problem(str(message), index, letter or column, fix, unit))


def _row(row_type: type[Row], cells: dict[str, object]) -> Row:
    """A value that is past its bound by floating-point noise alone is taken to be at it."""
    try:
        return row_type.model_validate(cells)
    except ValidationError as error:
        for item in error.errors():
            if item["type"] in ("greater_than_equal", "less_than_equal"):
                bound, value = item["ctx"][_BOUNDS[item["type"]][0]], item["input"]
                if not (exceeds(value, bound) or exceeds(bound, value)):
                    cells[str(item["loc"][0])] = bound
        return row_type.model_validate(cells)


def _reason(item: ErrorDetails) -> tuple[str, ...]:
    if item["type"] == "missing":
        return "A required value is missing.", "Fill it in."
    if item["type"] in _BOUNDS:
        key, words = _BOUNDS[item["type"]]
        bound = item["ctx"][key]
        return f"{item['input']:g} is out of range.", f"It must be {words} {bound:,.12g}."
    return (f"{item['msg'].removeprefix('Value error, ')}.",)
