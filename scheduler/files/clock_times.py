"""A column of clock times, numbered by the day's own clock."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from datetime import tzinfo
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from scheduler.day import Day
from scheduler.errors import InputError
from scheduler.tables import Report, Table
from scheduler.tables.problems import shown
from scheduler.tables.times.cells import has_time_of_day, is_clock
from scheduler.tables.times.columns import columns_given
from scheduler.tables.times.instants import DAY, UNSAID, as_date, offsets_at
from scheduler.tables.times.labels import SIDES, clock_of, read_stamps, say_side, stated_side
from scheduler.tables.times.main_column import Chosen
from scheduler.tables.times.records import choices_for
from scheduler.tables.times.zone_evidence import zone_of_records


class _Label(NamedTuple):
    """In seconds. What a row does not give is UNSAID."""

    face: int  # At most a day where it has no date.
    offset: int
    length: int = UNSAID  # Of a range.


class ClockTimes:
    def __init__(self, table: Table, index: int, dates: int | None, report: Report) -> None:
        self.table, self.index, self.cells = table, index, table.cells(index)
        self.columns = columns_given(table, {index: "stamp"})
        self.choices = choices_for(table, index, report)
        stamps = read_stamps(self.columns, index, self.choices)
        self.dates = (
            [] if dates is None else read_stamps(self.columns, dates, self.choices).faces.tolist()
        )
        # By row. A cell that is no time is read, or refused, as a number.
        self.labels: dict[int, _Label] = {}
        for row, cell in enumerate(self.cells):
            if has_time_of_day(cell) and is_clock(cell):
                start, offset, end = clock_of(cell)
                self.labels[row] = _Label(
                    start, offset, end if end == UNSAID else (end - start) % DAY
                )
            elif has_time_of_day(cell) and row not in stamps.faults:
                self.labels[row] = _Label(int(stamps.faces[row]), int(stamps.offsets[row]))

    @property
    def _lengths(self) -> list[int]:
        return [label.length for label in self.labels.values() if label.length > 0]

    def usual_minutes(self) -> float | None:
        faces = sorted({label.face % DAY for label in self.labels.values()})
        steps = self._lengths or [later - earlier for earlier, later in pairwise(faces)]
        return Counter(sorted(steps)).most_common(1)[0][0] / 60 if steps else None

    def side(self, usual: str) -> str:
        """Whether the times are the "start" or the "end" of their periods."""
        side = stated_side(self.columns, self.index, self.choices)
        if not (side := side or ("start" if self._lengths else usual)):
            message = "It is not clear whether these times are the starts or the ends of periods."
            fix = f"Say so in the header, or with {self.choices.how('times', 'start')} (or =end)."
            raise self._question(message, fix, None)
        return side

    def periods(self, day: Day, count: int, side: str, columns: Mapping[str, int]) -> list[object]:
        """Each row's period. A time that the horizon has twice is told by the row before it."""
        zone = zone_of_records(self.columns, Chosen(self.index), day.zone, self.choices)
        step = round(day.day.period_minutes * 60)
        by_face = cache(lambda offset, is_end: _periods_by_face(day, count, zone, offset, is_end))
        owner = columns.get("unit", columns.get("interconnector"))
        owners = (
            [""] * len(self.cells) if owner is None else list(map(str, self.table.cells(owner)))
        )
        has_steps = "quantity_mw" in columns
        runs: dict[str, tuple[int, int]] = {}  # Each unit's last period, and its run up to it.
        periods = list(self.cells)
        for row, (_, offset, length) in self.labels.items():
            is_end = side == "end" and length == UNSAID
            fitting = by_face(offset, is_end).get(self._face(row, day), [])
            last, run = runs.get(owners[row], (-1, 0))
            inside = [period for period in fitting if period <= count]
            runs_over = last == count and run > 1 and last + 1 in fitting
            if length not in (UNSAID, step) or not inside or runs_over:
                raise self._misfit(day, count, side, row)
            following = [p for p in ((last,) * has_steps) + (last + 1,) if p in inside]
            repeated = len(inside) > 1 and (inside[1] - inside[0]) * step < DAY / 2
            if len(following) > 1 or (repeated and not following):
                message = (
                    f"{shown(self.cells[row])} occurs twice on this day, as the clocks go back."
                )
                fix = "Give the period's number, or the time with its offset."
                raise InputError(
                    [self.table.problem(message, row, self.table.headers[self.index], fix)]
                )
            period = periods[row] = (following or inside)[0]
            runs[owners[row]] = period, run + 1 if following else 1
        say_side(side, self.choices)
        if count * step > DAY and "schedule_demand_mw" not in columns:
            sentence = "A time that recurs in the overlap is the first, "
            sentence += "unless the row before leads up to it."
            self.choices.say("overlap", "Overlap", sentence, "first")
        return periods

    def _face(self, row: int, day: Day) -> int:
        """The trading day's own date may stand beside any of its times, so it settles nothing."""
        face, date = self.labels[row].face, self.dates[row] if self.dates else UNSAID
        if face > DAY:
            return face
        is_dated = date != UNSAID and as_date(date) != day.trading_day
        return date // DAY * DAY + face if is_dated else face % DAY

    def _misfit(self, day: Day, count: int, side: str, row: int) -> InputError:
        message = (
            f"{shown(self.cells[row])} is not the {side} of one of the day's {count} periods of "
            f"{day.day.period_minutes:g} minutes from {day.period_start(1):%H:%M on %Y-%m-%d}."
        )
        other = "end" if side == "start" else "start"
        fix = (
            f"If they are {other}s, say so: {self.choices.how('times', other)}. "
            "Otherwise check the day's start_time and period_minutes."
        )
        return self._question(message, fix, row)

    def _question(self, message: str, fix: str, row: int | None) -> InputError:
        header = self.table.headers[self.index]
        return self.choices.ask("times", "Each time is", message, fix, SIDES, row, header)


def _periods_by_face(
    day: Day, count: int, zone: tzinfo, offset: int, is_end: bool
) -> dict[int, list[int]]:
    """What each time could mean, with its date or without, up to the first after the horizon."""
    steps = np.round((np.arange(count + 1) + is_end) * day.day.period_minutes * 60).astype(np.int64)
    edges = int(day.period_start(1).timestamp()) + steps
    faces = edges + (offsets_at(edges, zone) if offset == UNSAID else offset)
    found = defaultdict(list)
    for period, face in enumerate(faces.tolist(), 1):
        found[face].append(period)
        found[face % DAY].append(period)
    return found
