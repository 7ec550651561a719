"""Choosing the time column by what it means, and asking where two have as good a claim."""

from typing import NamedTuple

from scheduler.tables.choices import Choices
from scheduler.tables.headers import name_key
from scheduler.tables.problems import listed, shown
from scheduler.tables.times.columns import Kind, TimeColumns

_WITHIN_A_DAY: tuple[Kind, ...] = ("clock", "hour", "period", "interval")


class Chosen(NamedTuple):
    """A column of whole times, or one of dates and one that places a row within its day."""

    dates: int
    within: int | None = None

    @property
    def main(self) -> int:
        return self.dates if self.within is None else self.within


def choose_columns(columns: TimeColumns, choices: Choices) -> Chosen:
    usable = columns.of("stamp") + (columns.of(*_WITHIN_A_DAY) if columns.of("date") else [])
    if columns.of("hour"):
        usable = [index for index in usable if columns.kinds[index] != "interval"]
    options = {columns.name(index): columns.name(index) for index in usable or columns.of("date")}
    index: int | None
    if wanted := choices.get("time-column"):
        named = (
            i for i in usable + columns.of("date") if name_key(columns.name(i)) == name_key(wanted)
        )
        if (index := next(named, None)) is None:
            message = f"No column of times is called {shown(wanted)}."
            fix = f"Choose from: {listed(map(shown, options))}."
            raise choices.ask("time-column", "Time column", message, fix, options)
    elif (index := _plain_choice(columns)) is None:
        message = "It is not clear which column says when each price applies."
        fix = f"Choose one (--time-column in a command): {listed(map(shown, options))}."
        raise choices.ask("time-column", "Time column", message, fix, options)
    chosen = _completed(columns, index)
    parts = [chosen.dates, chosen.within]
    if chosen.within is not None and columns.kinds[chosen.within] == "hour":
        parts.append(columns.first("minute", "interval"))
    names = [shown(columns.name(part)) for part in parts if part is not None]
    sentence = f"The time is in {' with '.join([names[0], ' and '.join(names[1:])][: len(names)])}."
    choices.say("time-column", "Time column", sentence, columns.name(chosen.main), options)
    return chosen


def _plain_choice(columns: TimeColumns) -> int | None:
    """None where two columns have as good a claim, or none has any."""
    stamp, day = columns.first("stamp"), columns.first("date")
    within = _within(columns) if day is not None else None
    if stamp is None and within is None:
        return day
    best = within if stamp is None else stamp
    assert best is not None
    if stamp is not None and within is not None:
        merit = columns.merit(stamp)
        is_bettered = columns.kinds[within] == "clock" and columns.merit(within) >= merit
        best = within if is_bettered or not any(merit[2:6] + merit[7:]) else stamp
    rivals = [i for i in columns.of(columns.kinds[best]) if columns.merit(i) == columns.merit(best)]
    # Two zones that are both named give the same instants.
    is_tie = any(columns.samples[i] != columns.samples[best] for i in rivals)
    return None if is_tie and not any(columns.merit(best)[2:4]) else best


def _within(columns: TimeColumns) -> int | None:
    found = (columns.first(kind) for kind in _WITHIN_A_DAY)
    return next((index for index in found if index is not None), None)


def _completed(columns: TimeColumns, index: int) -> Chosen:
    kind, dates = columns.kinds[index], columns.of("date")
    if kind == "stamp":
        return Chosen(index)
    if kind == "date":
        return Chosen(index, _within(columns))
    if kind in ("period", "interval"):
        # Periods count through the trading day, whatever calendar date is beside them.
        dates = [day for day in dates if columns.is_trade_date(day)] or dates
    return Chosen(dates[0], index)
