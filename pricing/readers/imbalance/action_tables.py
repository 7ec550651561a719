"""A table of actions as a person keeps it: local times, MW, and cells that are given once."""

from dataclasses import replace
from functools import partial
from typing import Any

from pricing.imbalance.stacks import PERIOD
from pricing.markets import IMBALANCE
from pricing.readers.imbalance.rows import ActionRow, read_columns
from scheduler.errors import InputError
from scheduler.tables import Report, Table
from scheduler.tables.given_once import fill_down, place_of, take_row_units
from scheduler.tables.problems import shown
from scheduler.tables.records import Basis
from scheduler.tables.times.columns import columns_given
from scheduler.tables.times.customs import Calendar
from scheduler.tables.times.instants import as_datetime
from scheduler.tables.times.main_column import Chosen
from scheduler.tables.times.periods import start_times
from scheduler.tables.times.records import choices_for, take_dates

_BASIS = Basis("EUR", PERIOD.total_seconds() / 3600)
_BIDS, _OFFERS = {"bid", "dec", "down"}, {"offer", "inc", "up"}


def read_actions(table: Table, report: Report) -> dict[str, Any]:
    """As `read_columns`, with each time the start of its period and each quantity in MWh."""
    take_row_units(table)
    places = {name: place_of(table, ActionRow, name) for name in ("start_time", "unit")}
    for index in places.values():
        if index is not None:
            fill_down(table, index, report)
    whole, dates = take_dates(table, places["start_time"])
    place_times = partial(_place_times, whole, dates, report)
    columns = read_columns(table, ActionRow, report, _BASIS, place_times)
    _check_signs(table, columns)
    return columns


def _place_times(
    whole: Table, dates: int | None, report: Report, table: Table, places: dict[str, int]
) -> None:
    """A cell that is no time stays as it is, and is then refused with its row."""
    index = places["start_time"]
    chosen = Chosen(index) if dates is None else Chosen(dates, index)
    columns = columns_given(
        whole, {index: "stamp"} if dates is None else {dates: "date", index: "clock"}
    )
    choices = replace(choices_for(whole, index, report), given={"period-minutes": "5"})
    starts, timing = start_times(columns, Calendar(IMBALANCE), choices, of_records=chosen)
    for face, row in (timing.skipped | timing.lone).items():
        message = f"{as_datetime(face):%Y-%m-%d %H:%M} occurs twice or never, as the clocks change."
        fix = "Give the times in UTC, or each with its offset."
        raise InputError([timing.columns.table.problem(message, row, timing.column, fix)])
    cells = zip(starts, whole.cells(index), strict=True)
    table.derived[index] = [start or cell for start, cell in cells]


def _check_signs(table: Table, columns: dict[str, Any]) -> None:
    """A column that marks bids shows whether their quantities were given without the sign."""
    first = replace(table, rows=table.rows[:1], derived={})
    for index, header in enumerate(table.headers):
        if str(first.cells(index)[0]).lower() not in _BIDS | _OFFERS:
            continue
        sides = dict(zip(table.lines, table.cells(index), strict=True))
        for line, quantity in zip(columns["line"], columns["quantity_mwh"], strict=True):
            if str(sides[line]).lower() in _BIDS and quantity > 0:
                message = f"This is a {shown(sides[line])}, yet its quantity is positive."
                row = list(table.lines).index(line)
                raise InputError([table.problem(message, row, header, "Give bids a minus sign.")])
