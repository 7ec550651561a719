"""A day as a workbook with units and notes. The template is one with a small example day."""

import io
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from scheduler.day import Day
from scheduler.files.dictionary import Column, columns_of, table_meaning
from scheduler.files.schema import NOTES_SHEET, REQUIRED_TABLES, ROW_TYPES, written_rows

_ADVICE = (
    "Each sheet is one table of a trading day. Dark headers are required.",
    "An empty cell takes the default. Periods count from 1. Row order does not matter.",
    f"The sheets {', '.join(REQUIRED_TABLES)} need rows. The others may stay empty.",
)
_EXAMPLE = {
    "day": {"trading_day": "2015-03-02", "synthetic": True},
    "demand": [{"period": period, "schedule_demand_mw": 350} for period in range(1, 61)],
    "units": [
        {"unit": "Example coal", "fuel": "coal", "max_mw": 300, "min_mw": 100, "initial_mw": 300},
        {"unit": "Example gas", "fuel": "gas", "max_mw": 120, "start_cost_cold": 2000},
    ],
    "offers": [
        {"unit": "Example coal", "quantity_mw": 200, "price": 35},
        {"unit": "Example coal", "quantity_mw": 300, "price": 42.5},
        {"unit": "Example gas", "quantity_mw": 120, "price": 80},
    ],
}


def template_workbook() -> bytes:
    advice = "Replace the example rows. Set synthetic to No on the day sheet if your data is real."
    return day_workbook(Day.model_validate(_EXAMPLE), advice)


def day_workbook(day: Day, *advice: str) -> bytes:
    book = Workbook(write_only=True)
    _add_notes(book.create_sheet(NOTES_SHEET), advice + _ADVICE)
    for table in ROW_TYPES:
        sheet = book.create_sheet(table)
        sheet.freeze_panes = "B2"
        columns = columns_of(table)
        for number, column in enumerate(columns, 1):
            _prepare_column(sheet, get_column_letter(number), column)
        sheet.append([_header(sheet, column) for column in columns])
        for row in written_rows(day, table):
            sheet.append([_cell(sheet, value) for value in row])
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _add_notes(sheet: Any, advice: tuple[str, ...]) -> None:
    for letter, width in zip("ABCDE", (28, 10, 15, 10, 110), strict=True):
        sheet.column_dimensions[letter].width = width
    for line in advice:
        sheet.append([line])
    for table in ROW_TYPES:
        sheet.append([])
        sheet.append([_bold(sheet, f"{table}: {table_meaning(table)}")])
        sheet.append(
            [_bold(sheet, w) for w in ("Column", "Required", "Unit", "Default", "Meaning")]
        )
        for column in columns_of(table):
            required = "Yes" if column.required else None
            sheet.append([column.name, required, column.unit, column.default, column.meaning])


def _prepare_column(sheet: Any, letter: str, column: Column) -> None:
    dimension = sheet.column_dimensions[letter]
    dimension.width = 24 if column.unit == "text" else max(len(column.name) + 3, 16)
    if column.unit == "text":
        dimension.number_format = "@"  # So that typing 007 keeps its zeros.
    if choices := column.choices or (("Yes", "No") if column.unit == "Yes/No" else ()):
        menu = DataValidation(type="list", formula1=f'"{",".join(choices)}"', allow_blank=True)
        menu.add(f"{letter}2:{letter}5001")
        sheet.data_validations.append(menu)


def _bold(sheet: Any, text: str) -> Any:
    cell = WriteOnlyCell(sheet, text)
    cell.font = Font(bold=True)
    return cell


def _header(sheet: Any, column: Column) -> Any:
    cell = WriteOnlyCell(sheet, column.name)
    cell.font = Font(bold=True, color="FFFFFF" if column.required else "1F2937")
    cell.fill = PatternFill("solid", fgColor="1F3A5F" if column.required else "DCE6F1")
    cell.alignment = Alignment(horizontal="center")
    default = f" Default: {column.default}." if column.default else ""
    cell.comment = Comment(f"{column.meaning} Unit: {column.unit}.{default}", "semweb", 110, 300)
    return cell


def _cell(sheet: Any, value: object) -> Any:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, str):
        cell = WriteOnlyCell(sheet, value)
        cell.data_type, cell.number_format = "s", "@"  # Never a formula or an error code.
        return cell
    if isinstance(value, float) and float(f"{value:.16g}") != value:
        cell = WriteOnlyCell(sheet, repr(value))  # openpyxl would drop the 17th digit.
        cell.data_type = "n"
        return cell
    return value
