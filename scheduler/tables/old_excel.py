"""Workbooks of Excel 97 to 2003 (.xls)."""

import io
from datetime import timedelta

import xlrd
from xlrd.sheet import Cell

from scheduler.tables.grid import Book, column_letters
from scheduler.tables.sources import Source
from scheduler.tables.table import Uncalculated


def read_old_excel(source: Source, book: Book) -> None:
    with xlrd.open_workbook(
        file_contents=source.data,
        logfile=io.StringIO(),
        formatting_info=True,
        ragged_rows=True,
        on_demand=True,
    ) as file:
        book.is_1904 = file.datemode == 1
        for number in range(file.nsheets):
            sheet = file.sheet_by_index(number)
            for row in range(sheet.nrows):
                cells = enumerate(sheet.row(row))
                values = [_value(cell, row + 1, column, file, book) for column, cell in cells]
                book.add_row(sheet.name, row + 1, values)
            merged = [(top + 1, end, left, stop - 1) for top, end, left, stop in sheet.merged_cells]
            book.end_sheet(sheet.name, merged, is_hidden=sheet.visibility != 0)
            file.unload_sheet(number)


def _value(cell: Cell, line: int, column: int, file: xlrd.Book, book: Book) -> object:
    if cell.ctype == xlrd.XL_CELL_TEXT:
        # xlwt, which signs as "None", saves every formula with empty text for its result.
        if cell.value == "" and file.user_name.strip() == "None":
            return Uncalculated(column_letters(column), line)
        return cell.value if str(cell.value).strip() else None
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(int(cell.value), "#ERROR")
    if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return None
    number, style = float(cell.value), file.xf_list[cell.xf_index or 0]
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        return book.number(number, file.format_map[style.format_key].format_str or "")
    if number < 366:  # A time of day or a duration.
        return timedelta(seconds=round(number * 86_400))
    return xlrd.xldate_as_datetime(number, file.datemode)
