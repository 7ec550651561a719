"""Any file of tables as sheets."""

from scheduler.tables.delimited import read_delimited
from scheduler.tables.problems import Report, refusal
from scheduler.tables.sources import Source, unpack
from scheduler.tables.table import Sheet

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def read_sheets(source: Source, report: Report) -> list[Sheet]:
    """The one sheet of a CSV file, or all those of a workbook or zip."""
    kind = source.format
    if not source.data and source.path.suffix.lower() in (".xlsx", ".zip"):
        raise refusal(source.name, "The file is empty.", "Save or download it again.")
    if kind == "zip":
        return [sheet for member in unpack([source]) for sheet in read_sheets(member, report)]
    if kind == "workbook":
        from scheduler.tables.workbook import read_workbook  # openpyxl is slow to import.

        return read_workbook(source, report)
    if source.data.startswith(_OLD_OFFICE):
        message = "This is an old-style workbook (.xls), or one with a password."
        raise refusal(source.name, message, "Save it as .xlsx without a password.")
    if kind != "text":
        message = f"This is {kind.upper()}, where a table was expected."
        raise refusal(source.name, message, "Save the table as CSV or as a workbook (.xlsx).")
    return [read_delimited(source, report)]
