"""From a table's time cells to instants, period lengths and trading days."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pricing.markets import IMBALANCE, ISEM_OPENED, SEM, PriceMarket, irish_market, market_at
from scheduler.day.clock import IRISH_TIME
from scheduler.errors import InputError
from scheduler.tables import Report, Table
from scheduler.tables.choices import Choices
from scheduler.tables.problems import listed
from scheduler.tables.times import instants
from scheduler.tables.times.columns import TimeColumns, find_time_columns
from scheduler.tables.times.instants import (
    DAY,
    UNSAID,
    Mask,
    Placed,
    Seconds,
    as_date,
    as_datetime,
    face,
)
from scheduler.tables.times.labels import Labels, read_labels
from scheduler.tables.times.main_column import choose_columns
from scheduler.tables.times.numbering import count_hours, count_periods
from scheduler.tables.times.zone_evidence import choose_zone

Rows = NDArray[np.intp]
_LENGTHS = {"auto": "As the times show"} | {str(n): f"{n} minutes" for n in (5, 10, 15, 30, 60)}


class Periods(NamedTuple):
    """Rows in order of time, and when each applies."""

    rows: Rows
    start_times: list[datetime]  # At the offset from UTC at which they were written.
    starts: Seconds
    never_occurred: list[bool]
    minutes: Seconds


@dataclass
class Timing:
    """A table's times. Rows of one area or run are placed together, apart from the rest."""

    columns: TimeColumns
    labels: Labels
    column: str
    zone: tzinfo | None
    market: PriceMarket | None
    choices: Choices
    flags: Seconds
    minutes: dict[int, None] = field(default_factory=dict)  # The lengths met so far.
    markets: set[PriceMarket] = field(default_factory=set)
    skipped: dict[int, int] = field(default_factory=dict)  # Each face, with its first row.
    lone: dict[int, int] = field(default_factory=dict)

    def periods(self, rows: Rows, filled: Mask, content: Callable[[int], Hashable]) -> Periods:
        """`filled` marks the table's rows that hold a value. Those of equal `content` are alike."""
        rows = rows[self.labels.known[rows]]
        placed, lengths = self._placed(rows, lambda at: content(int(rows[at])))
        # A numbered period that never occurred only pads its day out.
        is_padding = placed.skipped & self.labels.is_numbered
        skips = placed.skipped & (filled[rows] | ~is_padding)
        for noted, odd in (self.skipped, skips), (self.lone, placed.lone):
            for at in np.flatnonzero(odd).tolist():
                noted.setdefault(int(placed.start[at] + placed.offset[at]), int(rows[at]))
        kept = np.flatnonzero(~is_padding)
        kept = kept[np.argsort(placed.start[kept], kind="stable")]
        starts, offsets = placed.start[kept], placed.offset[kept].tolist()
        zones = {offset: timezone(timedelta(seconds=offset)) for offset in set(offsets)}
        times = list(map(datetime.fromtimestamp, starts.tolist(), map(zones.__getitem__, offsets)))
        minutes = lengths[kept] // 60
        self.minutes |= dict.fromkeys(minutes[np.diff(minutes, prepend=0) != 0].tolist())
        skipped = placed.skipped[kept].tolist()
        return Periods(rows[kept], times, starts, skipped, minutes)

    def _placed(self, rows: Rows, content: Callable[[int], Hashable]) -> tuple[Placed, Seconds]:
        faces, lengths = self.labels.faces[rows], self.labels.lengths[rows]
        if (answer := self.choices.get("period-minutes", _LENGTHS)) not in ("", "auto"):
            lengths = np.full(len(rows), 60 * int(answer))

        def place(faces: Seconds) -> Placed:
            return instants.place(faces, self._offsets(rows, faces), self.flags[rows], content)

        def with_inferred(times: Seconds) -> Seconds:
            unsaid = lengths == UNSAID
            return (
                np.where(unsaid, instants.period_lengths(times), lengths)
                if unsaid.any()
                else lengths
            )

        placed = place(faces)
        if not self.labels.is_end:
            return placed, with_inferred(placed.start)
        lengths = with_inferred(-placed.start)
        # Where the clocks change, an end is either an instant or its start's label plus a period.
        by_instant = placed._replace(start=placed.start - lengths)
        return min(place(faces - lengths), by_instant, key=_oddness), lengths

    def _offsets(self, rows: Rows, faces: Seconds) -> tuple[Seconds, Seconds]:
        first, second = instants.offsets(faces, self.zone or SEM.zone)
        if self.zone is None:
            is_isem = faces >= face(ISEM_OPENED)
            first[is_isem] = second[is_isem] = 0
        said = self.labels.offsets[rows]
        return np.where(said == UNSAID, first, said), np.where(said == UNSAID, second, said)

    def trading_days(
        self, starts: Seconds, role: str, abroad: PriceMarket | None
    ) -> tuple[list[date], list[PriceMarket]]:
        """Each period's trading day and market, in a series with that role."""
        count = int(np.searchsorted(starts, ISEM_OPENED.timestamp()))
        only = abroad or self.market
        parts = [(only, starts)] if only else [(SEM, starts[:count]), (IMBALANCE, starts[count:])]
        days: list[date] = []
        markets: list[PriceMarket] = []
        for market, part in parts:
            local = part + instants.offsets_at(part, market.clock)
            numbers = ((local - int(market.day_starts.total_seconds())) // DAY).tolist()
            dates = {number: as_date(number * DAY) for number in set(numbers)}
            days += map(dates.__getitem__, numbers)
            markets += [abroad or irish_market(market.name, role)] * len(part)
            self.markets.update([market] if len(part) and not abroad else [])
        return days, markets

    def conclude(self) -> None:
        """Say what placing the rows showed."""
        warn = self.choices.warn
        if self.skipped:
            fate = (
                "Their rows pad the day, and are left out."
                if self.labels.is_numbered
                else "They are kept."
            )
            message = "These times never occurred, as the clocks went forward"
            fix = None if self.labels.is_numbered else "Is the time zone right?"
            row = min(self.skipped.values())
            warn(f"{message}: {self._named(self.skipped)}. {fate}", self.column, fix, row)
        if self.lone:
            message = "These times occurred twice, as the clocks went back, but have one row"
            warn(f"{message}: {self._named(self.lone)}. Each is read as the first.", self.column)
        if len(self.markets) > 1:
            warn(
                "The times span 1 October 2018. Each is read by the market then in force.",
                self.column,
            )
        if self.minutes:
            sentence = f"Periods last {', then '.join(map(str, self.minutes))} minutes."
            value = str(*self.minutes) if len(self.minutes) == 1 else "auto"
            value = value if value in _LENGTHS else "auto"
            self.choices.say("period-minutes", "Period length", sentence, value, _LENGTHS)

    def _named(self, faces: Iterable[int]) -> str:
        by_day: dict[date, list[datetime]] = {}
        for moment in map(as_datetime, sorted(faces)):
            by_day.setdefault(moment.date(), []).append(moment)
        return listed(
            f"{day} {listed((f'{moment:%H:%M}' for moment in moments), 4)} (trading day "
            f"{(self.market or market_at(moments[0])).trading_day(moments[0].replace(tzinfo=UTC))})"
            for day, moments in by_day.items()
        )


def _oddness(placed: Placed) -> int:
    repeats = len(placed.start) - len(np.unique(placed.start))
    return int(placed.skipped.sum() + placed.lone.sum()) + repeats


def read_timing(
    columns: TimeColumns, market: PriceMarket | None, choices: Choices, filled: Mask
) -> Timing:
    chosen = choose_columns(columns, choices)
    labels = read_labels(columns, chosen, choices)
    zone: tzinfo | None = IRISH_TIME
    if labels.numbers is None or not labels.by_trading_day:
        zone = choose_zone(columns, chosen, labels, market, choices)
    if labels.numbers is not None:
        zone = count_periods(columns, chosen, labels, market, zone or IRISH_TIME, filled, choices)
    else:
        if labels.is_numbered:
            count_hours(labels, chosen.main, zone or IRISH_TIME, filled)
        if labels.by_trading_day:
            _move_into_trading_days(labels, market, zone)
            sentence = "Each date is a trading day, which spans two calendar dates."
            choices.say("periods-from", "Dates are", sentence, "trading-day")
    flags = _repeated_hour_flags(columns, labels, zone or IRISH_TIME)
    return Timing(columns, labels, columns.name(chosen.main), zone, market, choices, flags)


def row_times(
    table: Table, report: Report, market: PriceMarket | None = None
) -> list[datetime | None]:
    """When each row starts, in a table with one row for each period.

    None stands for a row that pads a short day, or for a bad time, which is reported.
    """
    if (columns := find_time_columns(table)) is None:
        raise InputError([table.problem("No column holds dates.")])
    filled = np.ones(len(table.rows), bool)
    timing = read_timing(columns, market, Choices(table, report), filled)
    for row, (index, fault) in timing.labels.faults.items():
        report.error(table.problem(fault.args[0], row, columns.name(index), *fault.args[1:]))
    periods = timing.periods(np.arange(len(table.rows)), filled, lambda row: str(table.rows[row]))
    timing.conclude()
    found = dict(zip(periods.rows.tolist(), periods.start_times, strict=True))
    return [found.get(row) for row in range(len(table.rows))]


def _move_into_trading_days(
    labels: Labels, market: PriceMarket | None, zone: tzinfo | None
) -> None:
    """Give each clock time the calendar date on which its trading day reaches it."""
    assert labels.dates is not None
    rows = np.flatnonzero(labels.known)
    days, day_of = np.unique(labels.dates[rows], return_inverse=True)
    bounds = np.zeros((len(days), 2), np.int64)
    faces_at = np.zeros_like(bounds)
    for at, day in enumerate(days.tolist()):
        in_force = market or market_at(as_datetime(day))
        for side in 0, 1:
            edge = in_force.day_start(as_date(day + side * DAY))
            bounds[at, side] = edge.timestamp()
            faces_at[at, side] = face(edge.astimezone(zone or in_force.zone))
    said = labels.offsets[rows, None]
    start, end = np.where(said == UNSAID, faces_at[day_of], bounds[day_of] + said).T + labels.is_end
    faces = start + (labels.faces[rows] - start) % DAY
    # In UTC, a day of 25 hours ends with the clock times that it began with.
    for day in np.unique(day_of[faces + DAY < end]).tolist():
        same = np.flatnonzero(day_of == day)
        plain = same[faces[same] + DAY >= end[same]]
        for at in np.setdiff1d(same, plain).tolist() if len(plain) else ():
            nearest = faces[plain[np.abs(plain - at).argmin()]]
            faces[at] += DAY * (nearest - faces[at] > DAY // 2)
    labels.faces[rows] = faces


def _repeated_hour_flags(columns: TimeColumns, labels: Labels, zone: tzinfo) -> Seconds:
    """1 for rows that are marked as in the second of the two hours."""
    if (index := columns.first("flag")) is None:
        return np.zeros(len(labels.faces), np.int64)
    yes = ("y", "yes", "true", "t", "1", "1.0", "x", "*")
    flags = np.array([str(cell).lower() in yes for cell in columns.table.cells(index)], bool)
    faces = np.where(labels.known, labels.faces - labels.is_end, 0)
    first, second = instants.offsets(faces, zone)
    is_plain = labels.known & (first == second)
    # One that is set on ordinary hours too marks summer time, which is the first of the two.
    marks_summer = (flags & is_plain).any()
    return np.asarray(flags != marks_summer, np.int64)
