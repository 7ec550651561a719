"""Periods and hours that are numbered through their day, which may have 23 or 25 hours."""

from collections.abc import Iterator
from datetime import datetime, time, tzinfo

import numpy as np
from numpy.typing import NDArray

from scheduler.tables.choices import Choices
from scheduler.tables.problems import shown
from scheduler.tables.times.columns import TimeColumns
from scheduler.tables.times.customs import Calendar
from scheduler.tables.times.instants import (
    DAY,
    HOUR,
    UNSAID,
    Mask,
    Seconds,
    as_date,
    as_datetime,
    face,
    offsets,
    offsets_at,
)
from scheduler.tables.times.labels import Labels
from scheduler.tables.times.main_column import Chosen

_ORIGINS = {"trading-day": "The start of the trading day", "midnight": "Midnight"}


def count_periods(
    columns: TimeColumns,
    chosen: Chosen,
    labels: Labels,
    calendar: Calendar,
    zone: tzinfo,
    filled: Mask,
    choices: Choices,
) -> tzinfo:
    """Turn period numbers into times, and give the zone that they are in."""
    assert labels.numbers is not None
    by_trading_day = _origin(columns, chosen, labels, choices) == "trading-day"
    zone = calendar.market.clock if by_trading_day else zone
    numbers = labels.numbers + (labels.numbers[labels.known] == 0).any()
    days = list(_by_day(labels))
    highest = [int(numbers[rows][filled[rows]].max(initial=0)) for _, rows in days]
    answer = choices.get("period-minutes")
    if answer.isdigit() and int(answer) in (5, 10, 15, 30, 60):
        lengths = [60 * int(answer)] * len(days)
    else:
        lengths = _lengths([numbers[rows] for _, rows in days], highest, labels.lengths)
    for (day, rows), length, last in zip(days, lengths, highest, strict=True):
        in_force = calendar.market_at(as_datetime(day))
        start, end = (
            in_force.day_start(as_date(at))
            if by_trading_day
            else datetime.combine(as_date(at), time(), zone)
            for at in (day, day + DAY)
        )
        count = int(end.timestamp() - start.timestamp()) // length
        into_day = (numbers[rows] - 1) * length
        labels.lengths[rows] = length
        if count != last == DAY // length:
            # Padded or cut to the usual count, so that each number stands for a clock time.
            labels.faces[rows] = face(start.astimezone(zone)) + into_day
            labels.offsets[rows] = UNSAID
            count = last
        else:
            _set_instants(labels, rows, int(start.timestamp()) + into_day, zone)
        for row in rows[numbers[rows] > count].tolist():
            labels.faces[row] = UNSAID
            if filled[row]:
                fault = ValueError(f"The period must be from 1 to {count} on this day.")
                labels.faults[row] = chosen.main, fault
    return zone


def _origin(columns: TimeColumns, chosen: Chosen, labels: Labels, choices: Choices) -> str:
    origin = choices.get("periods-from", _ORIGINS)
    origin = origin or (
        "trading-day" if labels.by_trading_day else "midnight" if columns.publisher else ""
    )
    if not origin:
        name = shown(columns.name(chosen.main))
        message = (
            f"It is not clear whether {name} counts from midnight or from the trading day's start."
        )
        fix = "Say which (--choose periods-from=midnight or trading-day in a command)."
        raise choices.ask("periods-from", "Periods count from", message, fix, _ORIGINS)
    sentence = f"Periods count from {_ORIGINS[origin].lower()}."
    choices.say("periods-from", "Periods count from", sentence, origin, _ORIGINS)
    return origin


def _lengths(numbers: list[Seconds], highest: list[int], stated: Seconds) -> list[int]:
    """Each day's period length, by its count. A market's periods get shorter, and never longer."""
    if len(stated) and stated[0] != UNSAID:
        return [int(stated[0])] * len(highest)
    whole: list[int | None] = []
    for day, last in zip(numbers, highest, strict=True):
        fits = (s for s in (HOUR, 1800, 900, 300) if abs(last * s - DAY) <= HOUR)
        whole.append(next(fits, None) if len(np.unique(day)) >= 20 else None)
    length = next(filter(None, whole), 1800)
    lengths = []
    for own, last in zip(whole, highest, strict=True):
        length = min(length, own or length)
        # One stray number is a fault, and no sign of shorter periods.
        is_lone = any(whole) or last * length <= DAY + HOUR
        lengths.append(length if is_lone else 900 if max(highest) <= 100 else 300)
    return lengths


def count_hours(labels: Labels, column: int, zone: tzinfo, filled: Mask) -> None:
    """On a clock-change day, hours 1 to 23 or 1 to 25 are counted, and are not clock hours."""
    for day, rows in _by_day(labels):
        into_day = labels.faces[rows] - day
        hours = into_day[filled[rows]] // HOUR
        is_long = 24 in hours
        if not is_long and (labels.by_trading_day or len(set(hours.tolist())) != 23 or 23 in hours):
            continue
        # The trading day's clock change falls on the next calendar date.
        clock_hours = day + np.arange(48 if labels.by_trading_day else 24) * HOUR
        first, second = offsets(clock_hours, zone)
        if (first == second).all():
            for row in rows[into_day >= DAY].tolist():
                labels.faults[row] = (
                    column,
                    ValueError("Only a day when the clocks go back has 25 hours."),
                )
                labels.faces[row] = UNSAID
        elif is_long and (labels.by_trading_day or 24 not in (hours[0], hours[-1])):
            # Hour 25 is the repeated one, and not the last.
            [at, *_] = np.flatnonzero(first != second).tolist()
            extra = rows[into_day >= DAY]
            labels.faces[extra] += (at % 24 - 24) * HOUR
            labels.offsets[extra] = second[at]
            labels.offsets[rows[into_day // HOUR == at % 24]] = first[at]
        else:
            _set_instants(labels, rows, day - first[0] + into_day, zone)


def _by_day(labels: Labels) -> Iterator[tuple[int, NDArray[np.intp]]]:
    assert labels.dates is not None
    rows = np.flatnonzero(labels.known)
    rows = rows[np.argsort(labels.dates[rows], kind="stable")]
    days, firsts = np.unique(labels.dates[rows], return_index=True)
    return zip(days.tolist(), np.split(rows, firsts[1:]), strict=False)


def _set_instants(labels: Labels, rows: NDArray[np.intp], instants: Seconds, zone: tzinfo) -> None:
    labels.offsets[rows] = offsets_at(instants, zone)
    labels.faces[rows] = instants + labels.offsets[rows]
