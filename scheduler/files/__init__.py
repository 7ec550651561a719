"""Trading days to and from files."""

from scheduler.files.reading import day_from_tables, read_day

__all__ = ["day_from_tables", "read_day"]
