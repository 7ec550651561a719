"""A price list in JSON, as services answer with, laid out as a sheet."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from scheduler.errors import Problem
from scheduler.tables import Decision, Limits, Report, Sheet
from scheduler.tables.limits import check_table_size, over_limit
from scheduler.tables.numbers import is_number
from scheduler.tables.problems import listed, refusal, shown
from scheduler.tables.times.cells import is_dated

# What is said once of the whole list and bears on its meaning.
_TITLES = ("unit", "currency", "timezone", "market")
_TIME_KEY = re.compile(r"\d{4}-\d\d-\d\d|1\d{9}")
_TIME_NAME = re.compile(r"(?i)time|date|start|hour|period|interval|unix|epoch")

Rows = list[Sequence[object]]


class _List(NamedTuple):
    path: tuple[str, ...]  # The keys that lead to it.
    rows: Rows  # The header first, if it has one.
    about: Mapping[str, str]  # The text in the objects around it, such as a date or an area.
    is_headed: bool = True

    @property
    def headers(self) -> Sequence[object]:
        return self.rows[0] if self.is_headed else ()

    @property
    def has_times(self) -> bool:
        """And numbers to go with them."""
        cells = [cell for row in self.rows[:4] for cell in row[:50]]
        is_named = any(_TIME_NAME.search(str(header)) for header in self.headers)
        has_numbers = None in cells or any(map(is_number, cells))
        return has_numbers and (is_named or any(map(is_dated, cells)))

    def is_like(self, other: "_List") -> bool:
        own, others = set(self.headers), set(other.headers)
        return len(own & others) > max(len(own), len(others), 2) / 2


def json_sheet(document: object, file: str, report: Report) -> Sheet:
    """Its longest list of times, with all others of the same shape, such as tomorrow's."""
    kinds: list[list[_List]] = []
    for found in _lists(document, (), {}, file):
        kind = next((kind for kind in kinds if found.is_like(kind[0])), None)
        if kind is not None:
            kind.append(found)
        elif len(kinds) < Limits.current().columns:
            kinds.append([found])
        else:
            raise refusal(file, over_limit("columns", "Too many kinds of list"))
    if not kinds:
        return Sheet(file, "", [], [])
    names = {_name(kind): kind for kind in reversed(kinds)}
    chosen = names.get(report.chosen("list") or "") or max(kinds, key=_merit)
    _tell(chosen, [kind for kind in kinds if kind is not chosen], file, report)
    rows = _joined(chosen, file)
    titles = [
        [f"{key} in {value}"]
        for key, value in (document.items() if isinstance(document, dict) else ())
        if key.lower() in _TITLES and isinstance(value, str)
    ]
    # Records count from 1, after their header.
    return Sheet(file, "", [*titles, *rows], [0] * len(titles) + list(range(len(rows))))


def _name(kind: list[_List]) -> str:
    return ".".join(filter(None, kind[0].path)) or "(the outermost)"


def _merit(kind: list[_List]) -> tuple[bool, int]:
    return kind[0].has_times, sum(len(each.rows) - each.is_headed for each in kind)


def _tell(chosen: list[_List], others: list[list[_List]], file: str, report: Report) -> None:
    if len(chosen) > 1:
        names = listed(dict.fromkeys(shown(_name([each])) for each in chosen), 4)
        sentence = f"{len(chosen):,} lists of one shape are read together: {names}."
        report.understand(Decision("", "Lists", sentence, "joined", file=file))
    path = chosen[0].path
    # Those around the list that is read give it their text.
    others = [
        kind for kind in others if kind[0].path != path[: len(kind[0].path)] or not chosen[0].about
    ]
    if timed := [_name(kind) for kind in others if kind[0].has_times]:
        message = f"Only {shown(_name(chosen))} is read. Left out: {listed(map(shown, timed))}."
        report.warn(Problem(message, file, fix=f'To read another: --choose "list={timed[0]}".'))
    if rest := [shown(_name(kind)) for kind in others if not kind[0].has_times]:
        sentence = f"Lists that give no figures by time are left out: {listed(rest)}."
        report.understand(Decision("", "Lists", sentence, "left out", file=file))


def _joined(kind: list[_List], file: str) -> Rows:
    """What differs between the lists goes into columns, since it may tell two series apart."""
    if len(kind) == 1:
        return kind[0].rows
    said = [{**each.about, "List": " ".join(each.path)} for each in kind]
    differing = [key for key in said[0] if len({about.get(key) for about in said}) > 1]
    shared = [part for part in kind[0].path if all(part in each.path for each in kind)]
    records: list[Mapping[str, Any]] = []
    for each, about in zip(kind, said, strict=True):
        about["List"] = " ".join(part for part in each.path if part not in shared)
        labels = {key: about.get(key) for key in differing}
        headers = list(map(str, each.headers))
        records += (labels | dict(zip(headers, row, strict=False)) for row in each.rows[1:])
        _check_size(len(labels) + len(headers), len(records), file)
    return _records(records, file)


def _lists(
    value: object, path: tuple[str, ...], about: Mapping[str, str], file: str
) -> Iterator[_List]:
    """Every list: of objects, of rows, or of one column among several as long."""
    if isinstance(value, dict):
        texts = {key: v for key, v in value.items() if isinstance(v, str)}
        about = {**about, **texts} if path and len(about) + len(texts) < 50 else about
        flat = {key: v for key, v in value.items() if isinstance(v, list) and _is_flat(v)}
        _check_size(len(flat), 0, file)
        if isinstance(rows := value.get("data"), list) and "columns" in flat:
            yield _List(path, [flat["columns"], *_rows(rows, file)], about)
            return
        if by_time := _by_time(value, file):
            yield _List(path, by_time, about)
        longest = max(map(len, flat.values()), default=0)
        if longest and len(columns := {k: v for k, v in flat.items() if len(v) == longest}) > 1:
            yield _List(path, [list(columns), *zip(*columns.values(), strict=True)], about)
            flat = {key: v for key, v in flat.items() if key not in columns}
        for key, cells in flat.items():
            yield from [_List((*path, key), [cells[:1]], about, False)] * (len(cells) > 1)
        for key, member in value.items():
            if isinstance(member, list | dict):
                yield from _lists(member, (*path, key), about, file)
    elif isinstance(value, list) and value and all(isinstance(each, dict) for each in value):
        yield _List(path, _records(value, file), about)
        for each in value:
            if any(isinstance(member, list) for member in each.values()) or len(value) == 1:
                yield from _lists(each, path or ("",), about, file)
    elif isinstance(value, list) and not _is_flat(value):
        rows = list(_rows(value, file))
        if rows:
            is_headed = all(isinstance(cell, str) and not is_dated(cell) for cell in rows[0])
            yield _List(path, rows, about, is_headed)


def _by_time(members: dict[str, Any], file: str) -> Rows:
    """Columns that are each an object with times for its keys, as pandas saves them."""
    columns = {
        name: cells
        for name, cells in members.items()
        if isinstance(cells, dict)
        and _TIME_KEY.match(next(iter(cells), ""))
        and _is_flat([*cells.values()])
    }
    times = dict.fromkeys(time for cells in columns.values() for time in cells)
    _check_size(len(columns), len(times), file)
    rows = ([time, *(cells.get(time) for cells in columns.values())] for time in times)
    return [["Time", *columns], *rows] if times else []


def _is_flat(values: list[Any]) -> bool:
    return not any(isinstance(value, list | dict) for value in values)


def _check_size(columns: int, rows: int, file: str) -> None:
    if columns > 20 or columns * rows > 1000:  # Spares each small object a look at the settings.
        check_table_size(columns, rows, file)


def _records(records: Sequence[Mapping[str, Any]], file: str) -> Rows:
    flat = [_flattened(record) for record in records]
    headers = list(dict.fromkeys(key for record in flat for key in record))
    _check_size(len(headers), len(flat), file)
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


def _rows(values: list[Any], file: str) -> Iterator[Sequence[object]]:
    """The innermost lists, in order."""
    for value in values:
        if isinstance(value, list) and value and _is_flat(value):
            _check_size(len(value), 0, file)
            yield value
        elif isinstance(value, list):
            yield from _rows(value, file)
