"""A scenario's tables as the rows in which they differ from its base."""

from typing import Any

from scheduler.day import TABLE_KEYS, Day

Tables = dict[str, Any]


def _by_key(tables: Tables, table: str) -> dict[tuple[Any, ...], dict[str, Any]]:
    rows = tables.get(table, ())
    return {tuple(row.get(column) for column in TABLE_KEYS[table]): row for row in rows}


def patch_between(base: Day, changed: Day) -> Tables:
    before, after = base.to_tables(), changed.to_tables()
    patch = {"day": after["day"]}
    for table in TABLE_KEYS:
        old, new = _by_key(before, table), _by_key(after, table)
        if old != new:
            patch[table] = {
                "remove": [key for key in old if key not in new],
                "set": [row for key, row in new.items() if old.get(key) != row],
            }
    return patch


def patched(base: Day, patch: Tables) -> Day:
    tables = base.to_tables() | {"day": patch["day"]}
    for table in TABLE_KEYS.keys() & patch.keys():
        rows = _by_key(tables, table) | _by_key({table: patch[table]["set"]}, table)
        removed = set(map(tuple, patch[table]["remove"]))
        tables[table] = [row for key, row in rows.items() if key not in removed]
    return Day.model_validate(tables)
