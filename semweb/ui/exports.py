"""Tables as CSV and xlsx files, in which text stays text and never becomes a formula."""

import csv
import io
import math
import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.http import content_disposition_header

from pricing.wording.formats import on_its_clock
from scheduler.tables.cells import guarded
from semweb.ui.tables import Link, Table
from semweb.ui.unit_names import by_owner

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def fit_for_xml(text: str) -> str:
    """Excel and Word refuse a file that holds a control character."""
    return _NOT_IN_XML.sub("\ufffd", text)


def plain(value: Any) -> Any:
    if isinstance(value, float) and not math.isfinite(value):
        return None
    if isinstance(value, datetime):
        return on_its_clock(value)
    return value.text if isinstance(value, Link) else value


def _csv_cell(value: Any) -> Any:
    value = plain(value)
    return guarded(value) if isinstance(value, str) else value


def to_csv(table: Table) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(_csv_cell(column.heading) for column in table.columns)
    writer.writerows(map(_csv_cell, row) for row in table.rows)
    return text.getvalue().encode("utf-8-sig")  # Excel needs the mark to read UTF-8.


def to_xlsx(tables: Sequence[Table]) -> bytes:
    """A workbook with a sheet for each table. Times are clock times, as on the page."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell(sheet: Any, value: Any, *, bold: bool = False) -> Any:
        value = plain(value)
        if isinstance(value, datetime):
            return value.replace(tzinfo=None)
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, fit_for_xml(value))
        text.data_type = "s"
        if bold:
            text.font = Font(bold=True)
        return text

    book = Workbook(write_only=True)
    for table in tables:
        title = re.sub(r"[\\/*?:\[\]\x00-\x1f]", " ", table.title)[:29].strip(" '")
        sheet = book.create_sheet(title or "Table")
        sheet.freeze_panes = "A2"
        for place, column in enumerate(table.columns, 1):
            width = max(len(column.heading) + 3, 19)
            sheet.column_dimensions[get_column_letter(place)].width = width
        sheet.append([cell(sheet, column.heading, bold=True) for column in table.columns])
        for row in table.rows:
            sheet.append([cell(sheet, value) for value in row])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def safe_name(file_name: str) -> str:
    return re.sub(r"[^\w.()+-]+", "-", file_name).lstrip(".-")[-150:]


def download(content: bytes | str, file_name: str, content_type: str) -> HttpResponse:
    """A file to save. The name may hold users' text."""
    disposition = content_disposition_header(as_attachment=True, filename=safe_name(file_name))
    return HttpResponse(content, content_type, headers={"Content-Disposition": disposition})


def wants_export(request: HttpRequest) -> bool:
    """Whether the request came from one of the links of `{% export_links %}`."""
    return request.GET.get("export") in ("csv", "xlsx")


def export(request: HttpRequest, name: str, table: Table, *more_sheets: Table) -> HttpResponse:
    """The file that `?export=` asks for. A CSV file holds the first table only."""
    if request.GET.get("export") == "xlsx":
        sheets = [replace(one, rows=list(one.rows)) for one in (table, *more_sheets)]
        return download(
            to_xlsx([*sheets, *filter(None, map(by_owner, sheets))]), f"{name}.xlsx", XLSX
        )
    return download(to_csv(table), f"{name}.csv", "text/csv; charset=utf-8")
