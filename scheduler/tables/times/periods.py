"""From a table's time cells to instants and period lengths."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scheduler.errors import Problem
from scheduler.tables.choices import Choices
from scheduler.tables.numbers import flag_in
from scheduler.tables.problems import listed
from scheduler.tables.times import instants
from scheduler.tables.times.columns import TimeColumns, samples_of
from scheduler.tables.times.customs import Calendar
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
from scheduler.tables.times.main_column import Chosen, choose_columns
from scheduler.tables.times.numbering import count_hours, count_periods
from scheduler.tables.times.zone_evidence import choose_zone, zone_of_records

Rows = NDArray[np.intp]
_LENGTHS = {"auto": "As the times show"} | {str(n): f"{n} minutes" for n in (5, 10, 15, 30, 60)}


class Periods(NamedTuple):
    """Rows in order of time, and when each applies."""

    rows: Rows
    starts: Seconds
    offsets: Seconds  # From UTC, at which they were written.
    never_occurred: Mask
    minutes: Seconds

    @property
    def start_times(self) -> list[datetime]:
        offsets = self.offsets.tolist()
        zones = {offset: timezone(timedelta(seconds=offset)) for offset in set(offsets)}
        return list(map(datetime.fromtimestamp, self.starts.tolist(), map(zones.get, offsets)))


@dataclass
class Timing:
    """A table's times. Rows of one area or run are placed together, apart from the rest."""

    columns: TimeColumns
    labels: Labels
    column: str
    zone: tzinfo | None
    calendar: Calendar
    choices: Choices
    flags: Seconds
    minutes: dict[int, None] = field(default_factory=dict)  # The lengths met so far.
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
        minutes = lengths[kept] // 60
        self.minutes |= dict.fromkeys(minutes[np.diff(minutes, prepend=0) != 0].tolist())
        start, offset, skipped = placed.start[kept], placed.offset[kept], placed.skipped[kept]
        return Periods(rows[kept], start, offset, skipped, minutes)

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
        first, second = instants.offsets(faces, self.zone or self.calendar.market.zone)
        if self.zone is None and self.calendar.earlier:
            market, until = self.calendar.earlier
            early = faces < face(until)
            first[early], second[early] = instants.offsets(faces[early], market.zone)
        said = self.labels.offsets[rows]
        return np.where(said == UNSAID, first, said), np.where(said == UNSAID, second, said)

    def fault_in(self, row: int) -> Problem:
        index, fault = self.labels.faults[row]
        return self.columns.table.problem(
            fault.args[0], row, self.columns.name(index), *fault.args[1:2]
        )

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
            f"{self.calendar.market_at(moments[0]).trading_day(moments[0].replace(tzinfo=UTC))})"
            for day, moments in by_day.items()
        )


def _oddness(placed: Placed) -> int:
    repeats = len(placed.start) - len(np.unique(placed.start))
    return int(placed.skipped.sum() + placed.lone.sum()) + repeats


def read_timing(
    columns: TimeColumns,
    calendar: Calendar,
    choices: Choices,
    filled: Mask,
    of_records: Chosen | None = None,
) -> Timing:
    """A table of records has its time columns matched by name, and so gives them."""
    chosen = of_records or choose_columns(columns, choices)
    labels, local = read_labels(columns, chosen, choices), calendar.market.clock
    zone: tzinfo | None = local
    if of_records:
        zone = zone_of_records(columns, chosen, calendar.market.zone, choices)
    elif labels.numbers is None or not labels.by_trading_day:
        zone = choose_zone(columns, chosen, labels, calendar, choices)
    if labels.numbers is not None:
        zone = count_periods(columns, chosen, labels, calendar, zone or local, filled, choices)
    else:
        if labels.is_numbered:
            count_hours(labels, chosen.main, zone or local, filled)
        if labels.by_trading_day:
            _move_into_trading_days(labels, calendar, zone)
            sentence = "Each date is a trading day, which spans two calendar dates."
            choices.say("periods-from", "Dates are", sentence, "trading-day")
    flags = _repeated_hour_flags(columns, labels, zone or local)
    return Timing(columns, labels, columns.name(chosen.main), zone, calendar, choices, flags)


def start_times(
    columns: TimeColumns,
    calendar: Calendar,
    choices: Choices,
    owners: Sequence[object] | None = None,
    of_records: Chosen | None = None,
) -> tuple[list[datetime | None], Timing]:
    """When each row starts, where many rows share a time. Each time is read once.

    An owner's second row for a time may be of the hour that recurs. None stands for a bad time,
    and for a row that pads a short day. The timing is that of the distinct times.
    """
    timed = [i for i in columns.kinds if of_records or not columns.is_about_the_row(i)]
    cells = [columns.table.cells(index) for index in timed or columns.kinds]
    if columns.table.keyed:  # JSON's may be lists.
        cells = [list(map(str, column)) for column in cells]
    keys: list[Hashable] = cells[0] if len(cells) == 1 else list(zip(*cells, strict=True))
    turns: Counter[Hashable] = Counter()
    for row, owner in enumerate(owners or ()):
        turns[keys[row], owner] += 1
        keys[row] = keys[row], turns[keys[row], owner]
    first_rows = dict(zip(reversed(keys), range(len(keys))[::-1], strict=True))
    rows = sorted(first_rows.values())
    table = columns.table.part(rows)
    distinct = replace(columns, table=table, samples=dict(enumerate(samples_of(table))))
    filled = np.ones(len(rows), bool)
    timing = read_timing(distinct, calendar, replace(choices, table=table), filled, of_records)
    periods = timing.periods(np.arange(len(rows)), filled, lambda at: at)
    found = (keys[rows[at]] for at in periods.rows.tolist())
    return list(map(dict(zip(found, periods.start_times, strict=True)).get, keys)), timing


def _move_into_trading_days(labels: Labels, calendar: Calendar, zone: tzinfo | None) -> None:
    """Give each clock time the calendar date on which its trading day reaches it."""
    assert labels.dates is not None
    rows = np.flatnonzero(labels.known)
    days, day_of = np.unique(labels.dates[rows], return_inverse=True)
    bounds = np.zeros((len(days), 2), np.int64)
    faces_at = np.zeros_like(bounds)
    for at, day in enumerate(days.tolist()):
        in_force = calendar.market_at(as_datetime(day))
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
    flags = np.array([flag_in(c) or c == "*" for c in columns.table.cells(index)], bool)
    faces = np.where(labels.known, labels.faces - labels.is_end, 0)
    first, second = instants.offsets(faces, zone)
    is_plain = labels.known & (first == second)
    # One that is set on ordinary hours too marks summer time, which is the first of the two.
    marks_summer = (flags & is_plain).any()
    return np.asarray(flags != marks_summer, np.int64)
