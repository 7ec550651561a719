"""Trading days to and from files."""

from scheduler.files.amendments import apply_tables
from scheduler.files.diff import Change, diff_days
from scheduler.files.reading import day_from_tables, read_day
from scheduler.files.writing import day_bytes, write_day

__all__ = [
    "Change",
    "apply_tables",
    "day_bytes",
    "day_from_tables",
    "diff_days",
    "read_day",
    "write_day",
]
