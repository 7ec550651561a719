"""Excel workbooks."""

import io
import re
import warnings
from collections.abc import Iterator
from typing import Any

from defusedxml import DefusedXmlException
from openpyxl import load_workbook

from scheduler.errors import InputError, Problem
from scheduler.tables.limits import MEGABYTE, Limits, over_limit
from scheduler.tables.problems import Report, printable, refusal
from scheduler.tables.sources import Source, open_zip, unpacked_size
from scheduler.tables.table import Sheet

_CHUNK = 1 << 20
# Parts other than sheets and their strings are parsed whole, at many times their size.
_LARGEST_OTHER_PART = 10 * MEGABYTE
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_ENTITIES = "The workbook declares XML entities, which are never read."


def read_workbook(source: Source, report: Report) -> list[Sheet]:
    has_formulas = _inspect(source)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About styles and extensions, which hold no data.
            sheets = list(_sheets(source, report))
            if has_formulas:
                _refuse_uncalculated(source, sheets)
    except (InputError, MemoryError):
        raise
    except DefusedXmlException:
        raise refusal(source.name, _ENTITIES) from None
    except Exception:  # openpyxl meets damage with whatever error comes first.
        message = "This is not a readable Excel workbook."
        raise refusal(source.name, message, "Open it and save it again as .xlsx.") from None
    return sheets


def _inspect(source: Source) -> bool:
    """Refuse what would be too large to parse, and say whether there are formulas."""
    limits = Limits.current()
    if unpacked_size(source) > limits.unpacked_mb * MEGABYTE:
        raise refusal(source.name, over_limit("unpacked_mb", "Too large when unpacked"))
    tags, has_formulas = 0, False
    with open_zip(source) as archive:
        for entry in archive.infolist():
            if not entry.filename.endswith((".xml", ".rels")):
                continue
            is_data = re.search(r"worksheets/[^/]+$|sharedStrings|calcChain|pivot", entry.filename)
            if not is_data and entry.file_size > _LARGEST_OTHER_PART:
                message = f"Its part {printable(entry.filename)} is too large."
                raise refusal(source.name, message, "Copy the tables into a new workbook.")
            with archive.open(entry) as part:
                tail = b""
                while chunk := part.read(_CHUNK):
                    if b"<!ENTITY" in tail + chunk:
                        raise refusal(source.name, _ENTITIES)
                    has_formulas = has_formulas or bool(_FORMULA.search(tail + chunk))
                    tags += chunk.count(b"<") - chunk.count(b"</")
                    if tags > limits.cells:
                        raise refusal(source.name, over_limit("cells", "Too many cells"))
                    tail = chunk[-16:]
    return has_formulas


def _worksheets(source: Source, *, values: bool) -> Iterator[Any]:
    book = load_workbook(
        io.BytesIO(source.data), read_only=True, data_only=values, keep_links=False
    )
    worksheet: Any
    for worksheet in book.worksheets:
        worksheet.reset_dimensions()  # Some writers state a size that cuts rows off.
        yield worksheet
    book.close()


def _sheets(source: Source, report: Report) -> Iterator[Sheet]:
    limits = Limits.current()
    cells = 0
    for worksheet in _worksheets(source, values=True):
        sheet = Sheet(source.name, printable(worksheet.title), [], [])
        for line, row in enumerate(worksheet.iter_rows(), 1):
            cells += len(row)
            if line > limits.rows or cells > limits.cells:
                limit = "rows" if line > limits.rows else "cells"
                raise refusal(source.name, over_limit(limit, f"Too many {limit}"))
            values = [_value(cell) for cell in row]
            while values and values[-1] is None:
                values.pop()
            if len(values) > limits.columns:
                message = over_limit("columns", "Too many columns")
                raise InputError([Problem(message, source.name, sheet.name, line)])
            if values:
                sheet.rows.append(values)
                sheet.lines.append(line)
        if sheet.rows and worksheet.sheet_state != "visible":
            report.warn(Problem("The sheet is hidden in the workbook.", source.name, sheet.name))
        yield sheet


def _value(cell: Any) -> object:
    value = cell.value
    if isinstance(value, str):
        return value if value.strip() else None
    # The number 7 shown as 007 is a name.
    if type(value) is int and 0 <= value < 1000_000 and re.fullmatch("00+", cell.number_format):
        return str(value).zfill(len(cell.number_format))
    return value


def _refuse_uncalculated(source: Source, sheets: list[Sheet]) -> None:
    """A formula saved without its result would pass for an empty cell and take the default."""
    report = Report()
    pairs = zip(_worksheets(source, values=False), _worksheets(source, values=True), strict=True)
    for sheet, (written, calculated) in zip(sheets, pairs, strict=True):
        for formulas, results in zip(written.iter_rows(), calculated.iter_rows(), strict=True):
            for formula, result in zip(formulas, results, strict=True):
                if formula.data_type == "f" and result.value is None and result.data_type == "n":
                    message = "The formula was saved without its result."
                    fix = "Open the workbook in a spreadsheet program and save it again."
                    place = (source.name, sheet.name, formula.row, formula.column_letter)
                    report.error(Problem(message, *place, fix=fix))
    report.raise_errors()
