"""The one reader for every table: CSV, workbooks, folders and zips, as people save them."""

from scheduler.tables.decisions import Decision, choice_key
from scheduler.tables.headers import find_table, has_columns
from scheduler.tables.limits import Limits
from scheduler.tables.problems import Report, Warn
from scheduler.tables.records import Rows, read_rows
from scheduler.tables.sheets import read_sheets
from scheduler.tables.sources import Source, open_sources, unpack
from scheduler.tables.table import Sheet, Table, table_from_records

__all__ = [
    "Decision",
    "Limits",
    "Report",
    "Rows",
    "Sheet",
    "Source",
    "Table",
    "Warn",
    "choice_key",
    "find_table",
    "has_columns",
    "open_sources",
    "read_rows",
    "read_sheets",
    "table_from_records",
    "unpack",
]
