"""A worksheet's cells on their way to a sheet. Every kind of workbook shares this."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache

from scheduler.errors import InputError, Problem
from scheduler.tables.limits import Limits, over_limit
from scheduler.tables.measures import parse_measure
from scheduler.tables.problems import Report, printable, refusal
from scheduler.tables.table import Formatted, Sheet

# First and last row, counted from 1, then first and last column, counted from 0.
Merged = tuple[int, int, int, int]

_LITERAL = re.compile(r'"([^"]*)"|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|\\(.)|([€£$%])')
_SERIAL_DATES = range(10_000, 100_000)


@dataclass
class Book:
    """Collects a workbook's sheets, within the limits."""

    file: str
    report: Report
    is_1904: bool = False
    sheets: list[Sheet] = field(default_factory=list)
    limits: Limits = field(default_factory=Limits.current)
    _cells: int = 0
    _rows: dict[int, list[object]] = field(default_factory=dict)

    def add_row(self, sheet: str, line: int, values: list[object]) -> None:
        self._count(len(values), line)
        while values and values[-1] is None:
            values.pop()
        if len(values) > self.limits.columns:
            message = over_limit("columns", "Too many columns")
            raise InputError([Problem(message, self.file, printable(sheet), line)])
        if values:
            self._rows[line] = values

    def end_sheet(self, name: str, merged: Iterable[Merged], *, is_hidden: bool) -> None:
        for cells in merged:
            self._spread(*cells)
        lines = sorted(self._rows)
        sheet = Sheet(self.file, printable(name), [self._rows[line] for line in lines], lines)
        if lines and is_hidden:
            self.report.warn(Problem("The sheet is hidden in the workbook.", self.file, sheet.name))
        self.sheets.append(sheet)
        self._rows = {}

    def number(self, value: float, number_format: str) -> object:
        """A number with what its format says of it."""
        # The number 7 shown as 007 is a name.
        if 0 <= value < 1_000_000 and value == int(value) and re.fullmatch("00+", number_format):
            return str(int(value)).zfill(len(number_format))
        return self.with_unit(value, _unit_in(number_format))

    def with_unit(self, value: float, unit: str) -> object:
        may_be_date = self.is_1904 and _SERIAL_DATES.start <= value < _SERIAL_DATES.stop
        return Formatted(value, unit, self.is_1904) if unit or may_be_date else value

    def _spread(self, top: int, bottom: int, left: int, right: int) -> None:
        """A merged cell's value belongs to every cell that it covers, unless it is a title."""
        row = self._rows.get(top, [])
        if left >= len(row) or (value := row[left]) is None:
            return
        if isinstance(value, str) and right > left and len(row) - row.count(None) == 1:
            return
        right = min(right, self.limits.columns - 1)
        self._count((bottom - top + 1) * (right - left + 1), top)
        for line in range(top, bottom + 1):
            # A row that holds nothing else is only there for its height.
            if cells := self._rows.get(line):
                cells += [None] * (right + 1 - len(cells))
                cells[left : right + 1] = [value] * (right + 1 - left)

    def _count(self, cells: int, line: int) -> None:
        self._cells += cells
        if line > self.limits.rows or self._cells > self.limits.cells:
            limit = "rows" if line > self.limits.rows else "cells"
            raise refusal(self.file, over_limit(limit, f"Too many {limit}"))


def column_letters(index: int) -> str:
    """A for 0, and AA for 26."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


@lru_cache(maxsize=1000)
def _unit_in(number_format: str) -> str:
    """Such as "£" for £#,##0.00. A cell shown as 95% holds the fraction 0.95."""
    parts = _LITERAL.findall(number_format.split(";")[0])
    if any(part[3] == "%" for part in parts):
        return "fraction"
    text = "".join(map("".join, parts)).strip()
    measure = parse_measure(text) if text else None
    # A comma after the digits shows the number in thousands, and the text then belongs to those.
    if measure and re.search(r"[0#],+(?![0#])", number_format):
        return measure.currency or ""
    return text if measure else ""
