"""Turning a column's cells into values of its declared type."""

import math
import re
import unicodedata
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from scheduler.tables.numbers import flag_in, is_gap, parse_numbers
from scheduler.tables.problems import Report, shown, suggestion
from scheduler.tables.table import Table, Uncalculated
from scheduler.tables.times.cells import parse_times, time_of_day
from scheduler.tables.vocabulary import name_key

_UNSTORABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
# The apostrophe that stops a spreadsheet from running a CSV cell as a formula.
_GUARDED = re.compile(r"'+[-=+@]")


def cell_type(annotation: Any) -> Any:
    """A field's type without its constraints and without None."""
    if get_origin(annotation) is Annotated:
        return cell_type(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return cell_type(next(arg for arg in get_args(annotation) if arg is not NoneType))
    return annotation


def guarded(text: str) -> str:
    """Text for a CSV cell that a spreadsheet will not run, and that reads back as it was."""
    return f"'{text}" if _GUARDED.match(f"'{text}") else text


def could_be(cell: object, kind: Any) -> bool:
    """Whether a cell is anything like a value of this type."""
    if is_gap(cell):
        return False
    if kind is bool:
        return flag_in(cell) is not None
    if get_origin(kind) is Literal:
        return name_key(str(cell)) in map(name_key, get_args(kind))
    if kind in (float, int) and isinstance(cell, str):
        return bool(re.match(r"\W*([A-Za-z]{1,6}\W*)?\d", cell))
    return kind is str or not isinstance(cell, str) or any(map(str.isdigit, cell))


def parse_cells(
    table: Table, column: str, cells: Sequence[object], kind: Any, report: Report
) -> Sequence[object]:
    """Each cell's value: None where empty, and a ValueError(message, fix) where unreadable."""
    values = _values(table, column, cells, kind, report)
    if table.delimiter is None and Uncalculated in set(map(type, cells)):
        pairs = zip(cells, values, strict=True)
        return [cell.error() if isinstance(cell, Uncalculated) else value for cell, value in pairs]
    return values


def _values(
    table: Table, column: str, cells: Sequence[object], kind: Any, report: Report
) -> Sequence[object]:
    if kind is float:
        return parse_numbers(table, column, cells, report)
    if kind is int:
        return [_whole(value) for value in parse_numbers(table, column, cells, report)]
    if kind is datetime:
        return parse_times(table, column, cells, report)
    if kind is date:
        return [_date(value) for value in parse_times(table, column, cells, report)]
    if kind is time:
        return [None if is_gap(cell) else _clock_time(cell) for cell in cells]
    if kind is bool:
        flags = {
            c: None if is_gap(c) else _flag(c) for c in {c for c in cells if isinstance(c, str)}
        }
        return [flags[c] if isinstance(c, str) else None if c is None else _flag(c) for c in cells]
    if get_origin(kind) is Literal:
        choices = {name_key(str(choice)): choice for choice in get_args(kind)}
        return [None if cell is None else _choice(cell, choices) for cell in cells]
    from_csv = table.delimiter is not None
    texts = {cell: _text(cell, from_csv) for cell in {c for c in cells if isinstance(c, str)}}
    return [texts[cell] if isinstance(cell, str) else _as_text(cell) for cell in cells]


def _whole(value: object) -> object:
    if not isinstance(value, float):
        return value
    if abs(value) < 1e15 and math.isclose(value, round(value), rel_tol=0, abs_tol=1e-9):
        return round(value)
    return ValueError(f"{value:g} is not a whole number of a usable size.", "Enter one such as 12.")


def _date(value: object) -> object:
    if not isinstance(value, datetime):
        return value
    if time() < value.time() < time(6):
        message = f"{value:%Y-%m-%d %H:%M} is before 06:00, so it could mean either of two days."
        return ValueError(message, "Give the date alone.")
    return value.date()


def _clock_time(cell: object) -> time | ValueError:
    # A spreadsheet keeps a time as a fraction of a day.
    if isinstance(cell, int | float) and not isinstance(cell, bool) and 0 <= cell < 1:
        cell = timedelta(minutes=round(cell * 1440))
    since_midnight = time_of_day(cell.time() if isinstance(cell, datetime) else cell)
    if since_midnight is None or since_midnight.days:
        return ValueError(f"{shown(cell)} is not a time of day.", "Enter one such as 06:00.")
    return (datetime.min + since_midnight).time()


def _flag(cell: object) -> bool | ValueError:
    if (flag := flag_in(cell)) is None:
        return ValueError(f"{shown(cell)} is neither yes nor no.", "Enter Yes or No.")
    return flag


def _choice(cell: object, choices: dict[str, object]) -> object:
    text = _as_text(cell) if not isinstance(cell, str) else cell
    if isinstance(text, str) and name_key(text) in choices:
        return choices[name_key(text)]
    words = list(map(str, choices.values()))
    fix = suggestion(str(text), words) or f"Use one of: {', '.join(words)}."
    return ValueError(f"{shown(cell)} is not one of the choices.", fix)


def _text(text: str, from_csv: bool) -> str | ValueError:
    if _UNSTORABLE.search(text):
        return ValueError(f"{shown(text)} holds a line break or control character.", "Retype it.")
    if from_csv and _GUARDED.match(text):
        text = text[1:]
    elif from_csv and (formula := re.fullmatch(r'="(\w*)"', text)):
        text = formula[1]  # How exports keep the zeros of 007.
    # macOS saves a fada as a separate character.
    return unicodedata.normalize("NFC", text.replace("\xa0", " "))


def _as_text(cell: object) -> str | ValueError | None:
    if cell is None:
        return None
    if isinstance(cell, int | float) and not isinstance(cell, bool) and abs(cell) < 1e15:
        return str(cell).removesuffix(".0")
    return ValueError(f"{shown(cell)} is not text.", "Enter it as text.")
