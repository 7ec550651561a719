"""Any file of tables as sheets."""

from dataclasses import replace

from scheduler.tables.delimited import read_delimited
from scheduler.tables.problems import Report, refusal
from scheduler.tables.sources import Source, unpack
from scheduler.tables.table import Sheet


def read_sheets(source: Source, report: Report) -> list[Sheet]:
    """The one sheet of a CSV file, or all those of a workbook or zip."""
    kind = source.format
    if not source.data and source.path.suffix.lower() in (".xlsx", ".ods", ".zip"):
        raise refusal(source.name, "The file is empty.", "Save or download it again.")
    if kind in ("zip", "gzip"):
        return [sheet for member in unpack([source]) for sheet in read_sheets(member, report)]
    if kind == "workbook":
        from scheduler.tables.workbook import read_workbook

        return [_split_lines(sheet, report) for sheet in read_workbook(source, report)]
    if kind != "text":
        message = f"This is {kind.upper()}, where a table was expected."
        raise refusal(source.name, message, "Save the table as CSV or as a workbook (.xlsx).")
    return [read_delimited(source, report)]


def _split_lines(sheet: Sheet, report: Report) -> Sheet:
    """A spreadsheet that expects another delimiter puts each line of a CSV file in one cell."""
    if len(sheet.rows) < 2 or any(len(row) > 1 for row in sheet.rows):
        return sheet
    lines = [row[0] for row in sheet.rows if isinstance(row[0], str) and row[0].isprintable()]
    is_even = any(len({line.count(mark) for line in lines[-5:]} - {0}) == 1 for mark in ",;")
    if len(lines) < len(sheet.rows) or not is_even:
        return sheet
    split = read_delimited(Source(sheet.file, "\n".join(lines).encode()), report)
    if len(split.rows) != len(lines) or len(split.rows[0]) != len(split.rows[-1]):
        return sheet
    return replace(sheet, rows=split.rows, delimiter=split.delimiter)
