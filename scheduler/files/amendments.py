"""Applying some tables, such as new offers, to a whole day."""

from collections.abc import Mapping
from dataclasses import replace as changed
from typing import Any

from scheduler.day import TABLE_KEYS, Day
from scheduler.files.checks import size_refusal
from scheduler.files.reading import checked_day, tables_in_document
from scheduler.files.records import read_tables
from scheduler.files.schema import ROW_TYPES, rows_of
from scheduler.tables import Report, Rows, Table, Warn
from scheduler.tables.problems import refusal


def apply_tables(
    day: Day, tables: Mapping[str, Any], *, replace: bool = False, warn: Warn | None = None
) -> Day:
    """A new day in which JSON-shaped tables update the old one's, or with `replace`, replace them.

    An update keeps the rows and columns that it does not mention. A unit's new offer for the day
    replaces all its steps, and one for a period replaces that period's.
    """
    with Report(warn) as report:
        return apply_read_tables(day, tables_in_document(tables, None, report), replace, report)


def apply_read_tables(day: Day, tables: Mapping[str, Table], replace: bool, report: Report) -> Day:
    read = {name: _stored(name, rows_of(day, name)) for name in ROW_TYPES}
    for name, new in read_tables(tables, report, day).items():
        read[name] = new if replace else _merged(name, read[name].valid, new)
    if message := size_refusal(len(read["units"].valid), len(read["demand"].valid)):
        raise refusal(None, message)
    return checked_day(read, set(ROW_TYPES), report)


def _stored(name: str, rows: tuple[Any, ...]) -> Rows[Any]:
    table = Table("the stored day", name, [], rows, [None] * len(rows))
    return Rows(table, list(rows), list(range(len(rows))))


def _merged(name: str, old: list[Any], new: Rows[Any]) -> Rows[Any]:
    if name in ("offers", "forbidden_regions"):
        named = {(row.unit, getattr(row, "period", None)) for row in new.valid}
        rows = new.valid
        kept = [
            row
            for row in old
            if not {(row.unit, None), (row.unit, getattr(row, "period", None))} & named
        ]
    else:
        by_key = {_key(name, row): row for row in old}
        rows = []
        for row in new.valid:
            given = row.model_fields_set if new.table.keyed else new.columns
            cells = {column: getattr(row, column) for column in given}
            rows.append(by_key.pop(_key(name, row), row).model_copy(update=cells))
        kept = list(by_key.values())
    count = len(new.table.rows)
    table = changed(
        new.table, rows=[*new.table.rows, *kept], lines=[*new.table.lines, *[None] * len(kept)]
    )
    return Rows(table, rows + kept, [*new.indexes, *range(count, count + len(kept))], new.broken)


def _key(name: str, row: object) -> tuple[object, ...]:
    return tuple(getattr(row, key) for key in TABLE_KEYS.get(name, ()))
