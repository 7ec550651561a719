"""Excel workbooks (.xlsx and .xlsm)."""

import io
import re
import warnings
from collections.abc import Iterator
from itertools import repeat
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH

from scheduler.tables.grid import Book, Merged
from scheduler.tables.sources import Source, open_zip
from scheduler.tables.table import Uncalculated

_CHUNK = 1 << 20
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell\s+ref=[\"']([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_ASKS_RECALCULATION = re.compile(rb"fullCalcOnLoad=[\"'](1|true)")


def read_excel(source: Source, book: Book) -> None:
    with warnings.catch_warnings(), open_zip(source) as archive:
        warnings.simplefilter("ignore")  # About styles and extensions, which hold no data.
        parts = (name for name in archive.namelist() if name.endswith("workbook.xml"))
        is_stale = any(_ASKS_RECALCULATION.search(archive.read(name)) for name in parts)
        calculated, written = _open(source, values=True), None
        book.is_1904 = calculated.epoch == MAC_EPOCH
        for sheet in calculated.worksheets:
            # openpyxl's streaming reader tells of neither merged cells nor formulas.
            with archive.open(sheet._worksheet_path) as part:
                merged, has_formulas = _scan(part)
            formulas: Iterator[Any] = repeat(())
            if has_formulas:
                written = written or _open(source, values=False)
                formulas = _rows(written[sheet.title])
            for line, (row, as_written) in enumerate(zip(_rows(sheet), formulas, strict=False), 1):
                values = [_value(cell, book) for cell in row]
                for column, cell in enumerate(as_written):
                    if cell.data_type == "f" and _lacks_result(row[column], is_stale):
                        values[column] = Uncalculated(cell.column_letter, line)
                book.add_row(sheet.title, line, values)
            book.end_sheet(sheet.title, merged, is_hidden=sheet.sheet_state != "visible")


def _open(source: Source, *, values: bool) -> Any:
    data = io.BytesIO(source.data)
    return load_workbook(data, read_only=True, data_only=values, keep_links=False)


def _rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # Some writers state a size that cuts rows off.
    yield from sheet.iter_rows()


def _scan(part: Any) -> tuple[list[Merged], bool]:
    ranges: dict[bytes, None] = {}
    has_formulas, tail = False, b""
    while chunk := part.read(_CHUNK):
        text = tail + chunk
        has_formulas = has_formulas or bool(_FORMULA.search(text))
        # By its start, so that a range cut short at the end of a chunk is replaced.
        ranges |= dict.fromkeys(_MERGED.findall(text))
        tail = chunk[-100:]
    by_start = {cells.split(b":")[0]: range_boundaries(cells.decode()) for cells in ranges}
    bounds = ([edge or 0 for edge in edges] for edges in by_start.values())
    return [(top, end, left - 1, right - 1) for left, top, right, end in bounds], has_formulas


def _value(cell: Any, book: Book) -> object:
    value = cell.value
    if isinstance(value, str):
        return value if value.strip() else None
    if type(value) in (int, float) and abs(value) < 1e300:
        return book.number(value, cell.number_format)
    return value


def _lacks_result(cell: Any, is_stale: bool) -> bool:
    """A program that cannot calculate saves nothing or 0, and asks for a recalculation."""
    if cell.value is None:
        return bool(cell.data_type == "n")
    is_zero = cell.value == 0 or str(cell.value) in ("00:00:00", "0:00:00")
    return is_stale and is_zero
