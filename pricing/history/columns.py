"""Which columns of a table hold its times and its prices."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from scheduler.errors import InputError, Problem
from scheduler.tables import Sheet, Table
from scheduler.tables.headers import name_key, table_under
from scheduler.tables.numbers import is_gap, readings
from scheduler.tables.problems import listed, shown
from scheduler.tables.times import is_time, time_of_day

_SAMPLE_ROWS = 200
_TIME_WORDS = re.compile("time|date|start|tradingday")
_NOT_THE_START = re.compile("end|publish|update|creat|modif")
_PRICE_WORDS = re.compile("price|smp|(eur|euro|gbp)(per)?mwh")
_NOT_A_PRICE = re.compile("flag|usage|taker|cap$|floor$|volume|quantity")
_NOT_MONEY = re.compile("load|demand|wind|volume|quantity|flag|mwh?$")
_PERIOD = re.compile("(trading)?period(number)?")


@dataclass(frozen=True)
class Layout:
    """A table of prices. The numbers are indexes of its columns."""

    table: Table
    time: int
    clock: int | None  # The time of day, where `time` holds only the date.
    period: int | None  # Or the trading period.
    numeric: dict[str, int]

    @property
    def obvious(self) -> list[str]:
        return [
            name
            for name in self.numeric
            if (_PRICE_WORDS.search(name_key(name)) or re.search(r"[€£]\s*/\s*MWh", name, re.I))
            and not _NOT_A_PRICE.search(name_key(name))
        ]

    @property
    def sole_candidate(self) -> list[str]:
        """The only column of numbers, unless its name says that it is something else."""
        names = list(self.numeric)
        return names if len(names) == 1 and not _NOT_MONEY.search(name_key(names[0])) else []

    def named(self, wanted: Sequence[str]) -> list[str]:
        keys = set(map(name_key, wanted))
        return [name for name in self.numeric if name_key(name) in keys]


def find_layout(sheet: Sheet) -> Layout | None:
    """The sheet as a price table, if it has a column of times."""
    table = table_under(sheet, _header_score)
    step = len(table.rows) // _SAMPLE_ROWS + 1
    thinned = replace(table, rows=table.rows[::step])
    samples = {
        index: [cell for cell in thinned.cells(index) if not is_gap(cell)]
        for index, header in enumerate(table.headers)
        if header or index == 0  # pandas saves its index of times with no header.
    }
    keys = {index: name_key(table.headers[index]) for index in samples}
    dated = [index for index, cells in samples.items() if _holds_dates(keys[index], cells)]
    if not dated or any(is_time(header) for header in table.headers):
        return None
    time = max(
        dated,
        key=lambda i: (
            not _NOT_THE_START.search(keys[i]),
            len(set(samples[i])),
            "start" in keys[i],
        ),
    )
    clocks = [
        i for i, cells in samples.items() if _mostly([time_of_day(c) is not None for c in cells])
    ]
    clock = min(clocks, key=lambda index: bool(_NOT_THE_START.search(keys[index])), default=None)
    period = next((index for index, key in keys.items() if _PERIOD.fullmatch(key)), None)
    numeric: dict[str, int] = {}
    for index, cells in samples.items():
        name = table.headers[index]
        is_price = _PRICE_WORDS.search(keys[index]) and (not cells or any(map(_is_number, cells)))
        if name and index not in (*dated, *clocks, period):
            if name in numeric:
                raise InputError(
                    [table.problem("Two columns have this name.", None, name, "Rename one.")]
                )
            if is_price or _mostly([_is_number(cell) for cell in cells]):
                numeric[name] = index
    return Layout(table, time, clock, period, numeric)


def unclear_column(layout: Layout) -> Problem:
    if not layout.numeric:
        return layout.table.problem("No column holds prices.")
    fix = f"Choose one (--column in a command): {listed(map(shown, layout.numeric), 30)}."
    return layout.table.problem("It is not clear which column holds the price.", fix=fix)


def _header_score(cells: list[str]) -> float:
    """A header has more words than a title, and neither numbers nor dates."""
    words = [cell for cell in cells if cell and not readings(cell) and not is_time(cell)]
    if len(words) < sum(map(bool, cells)):
        return 0
    return (
        len(words)
        + 0.5 * any(_TIME_WORDS.search(name_key(word)) for word in words)
        + len(cells) / 1000
    )


def _holds_dates(key: str, cells: list[object]) -> bool:
    if _TIME_WORDS.search(key) and _mostly([_is_serial(cell) for cell in cells]):
        return True
    return _mostly([is_time(cell) for cell in cells])


def _is_serial(cell: object) -> bool:
    return bool(re.fullmatch(r"[2-7]\d{4}([.,]\d+)?|(19|20)\d{6}", str(cell)))


def _is_number(cell: object) -> bool:
    return bool(readings(cell)) if isinstance(cell, str) else type(cell) in (int, float)


def _mostly(answers: list[bool]) -> bool:
    return any(answers) and 2 * sum(answers) >= len(answers)
