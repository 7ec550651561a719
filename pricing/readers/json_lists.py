"""A price list in JSON, as services answer with, laid out as a sheet."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from scheduler.tables import Limits, Sheet
from scheduler.tables.limits import over_limit
from scheduler.tables.problems import refusal

# What is said once of the whole list and bears on its meaning.
_TITLES = ("unit", "currency", "timezone", "market")
_TIME_KEY = re.compile(r"\d{4}-\d\d-\d\d|1\d{9}")


def json_sheet(document: object, file: str) -> Sheet:
    """Its longest list: of objects, of rows, or of one column among several as long."""
    found = max(_tables(document, file), key=len, default=[])
    titles = [
        [f"{key} in {value}"]
        for key, value in (document.items() if isinstance(document, dict) else ())
        if key.lower() in _TITLES and isinstance(value, str)
    ]
    # Records count from 1, after their header.
    lines = [0] * len(titles) + list(range(len(found)))
    return Sheet(file, "", [*titles, *found] if found else [], lines if found else [])


def _tables(value: object, file: str) -> Iterator[list[Sequence[object]]]:
    if isinstance(value, dict):
        lists = {key: v for key, v in value.items() if isinstance(v, list) and _is_flat(v)}
        if isinstance(rows := value.get("data"), list) and "columns" in lists:
            yield [
                lists["columns"],
                *(row for row in rows if isinstance(row, list) and _is_flat(row)),
            ]
            return
        if by_time := _by_time(value):
            yield by_time
        longest = max(map(len, lists.values()), default=0)
        if len(columns := {key: v for key, v in lists.items() if len(v) == longest}) > 1:
            yield [list(columns), *zip(*columns.values(), strict=True)]
        for member in value.values():
            yield from _tables(member, file)
    elif isinstance(value, list) and value and all(isinstance(each, dict) for each in value):
        yield _records(value, file)
        if len(value) == 1:
            yield from _tables(value[0], file)
    elif isinstance(value, list) and not _is_flat(value):
        yield list(_rows(value))


def _by_time(members: dict[str, Any]) -> list[Sequence[object]]:
    """Columns that are each an object with times for its keys, as pandas saves them."""
    columns = {
        name: cells
        for name, cells in members.items()
        if isinstance(cells, dict)
        and _TIME_KEY.match(next(iter(cells), ""))
        and _is_flat([*cells.values()])
    }
    times = dict.fromkeys(time for cells in columns.values() for time in cells)
    if not times or len(times) * len(columns) > Limits.current().cells:
        return []
    return [
        ["Time", *columns],
        *([time, *(c.get(time) for c in columns.values())] for time in times),
    ]


def _is_flat(values: list[Any]) -> bool:
    return not any(isinstance(value, list | dict) for value in values)


def _records(records: Sequence[Mapping[str, Any]], file: str) -> list[Sequence[object]]:
    flat = [_flattened(record) for record in records]
    headers = list(dict.fromkeys(key for record in flat for key in record))
    limits = Limits.current()
    if len(headers) > limits.columns:
        raise refusal(file, over_limit("columns", "Too many columns"))
    if len(headers) * len(flat) > limits.cells:
        raise refusal(file, over_limit("cells", "Too many cells"))
    return [headers, *(tuple(map(record.get, headers)) for record in flat)]


def _flattened(record: Mapping[str, Any]) -> Mapping[str, Any]:
    if _is_flat(list(record.values())):
        return record
    flat: dict[str, Any] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            flat |= {f"{key} {inner}": cell for inner, cell in _flattened(value).items()}
        elif not isinstance(value, list):
            flat[key] = value
    return flat


def _rows(values: list[Any]) -> Iterator[Sequence[object]]:
    """The innermost lists, in order."""
    for value in values:
        if isinstance(value, list) and value:
            yield from [value] if _is_flat(value) else _rows(value)
