"""What differs between two versions of a day, in the market's words."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import time
from typing import Any, Literal

from scheduler.day import TABLE_KEYS, Day
from scheduler.files.schema import ROW_TYPES, rows_of

Cells = dict[str, str]


@dataclass(frozen=True)
class Change:
    table: str
    row: str  # Which row, such as "Moneypoint, period 3".
    action: Literal["added", "removed", "changed"]
    column: str  # Empty for a whole row.
    old: str
    new: str


def diff_days(old: Day, new: Day) -> list[Change]:
    return [change for table in ROW_TYPES for change in _table_changes(table, old, new)]


def _table_changes(table: str, old: Day, new: Day) -> Iterator[Change]:
    if rows_of(old, table) == rows_of(new, table):
        return
    before, after = _by_row(table, old), _by_row(table, new)
    for key in before | after:
        if before.get(key) == after.get(key):
            continue
        row = ", ".join(key) or "the day"
        if key not in after:
            yield Change(table, row, "removed", "", _summary(before[key]), "")
        elif key not in before:
            yield Change(table, row, "added", "", "", _summary(after[key]))
        else:
            for column in before[key] | after[key]:
                was, now = (side[key].get(column) for side in (before, after))
                if was != now:
                    default = "" if was and now else _default(table, column)
                    yield Change(table, row, "changed", column, was or default, now or default)


def _by_row(table: str, day: Day) -> dict[tuple[str, ...], Cells]:
    """Each row's cells that are not defaults. An offer's steps are compared as one curve."""
    keys = [key for key in TABLE_KEYS.get(table, ()) if key != "quantity_mw"]
    defaults = {name: field.default for name, field in ROW_TYPES[table].model_fields.items()}
    found: dict[tuple[str, ...], Cells] = {}
    for row in rows_of(day, table):
        key = tuple(
            _key_text(name, value) for name in keys if (value := getattr(row, name)) is not None
        )
        if table == "offers":
            step = f"{_text(row.quantity_mw)} MW at {_text(row.price)}"
            found[key] = {"steps": f"{found[key]['steps']}; {step}" if key in found else step}
        else:
            found[key] = {
                name: _text(value)
                for name, value in vars(row).items()
                if name not in keys and value != defaults[name]
            }
    return found


def _key_text(name: str, value: Any) -> str:
    return {"period": "period {}", "from_mw": "from {} MW"}.get(name, "{}").format(_text(value))


def _default(table: str, column: str) -> str:
    return _text(ROW_TYPES[table].model_fields[column].default)


def _summary(cells: Cells) -> str:
    return cells.get("steps") or ", ".join(f"{name} {value}" for name, value in cells.items())


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, time):
        return f"{value:%H:%M}"
    return "empty" if value is None else str(value)
