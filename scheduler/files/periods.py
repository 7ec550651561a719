"""Periods that a table gives as clock times, numbered by the day's own clock."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from itertools import pairwise
from typing import NamedTuple

from scheduler.day import Day
from scheduler.day.rows import DayRow, DemandRow
from scheduler.errors import InputError
from scheduler.tables import Report, Table
from scheduler.tables.given_once import place_of
from scheduler.tables.moments import ENDS, STARTS, Timing, take_dates, timing_of
from scheduler.tables.problems import shown
from scheduler.tables.times.cells import (
    clock_range,
    is_time,
    parse_times,
    split_range,
    time_of_day,
    zoned_clock,
)
from scheduler.tables.vocabulary import RowType, words_of

_DAY = timedelta(days=1)
_NUMBERED = re.compile(r"(?i)(?:(?:trading )?period|t?p|t|hh|interval)?[ _#-]?(\d{1,4})", re.ASCII)


class _Label(NamedTuple):
    at: timedelta | datetime  # A clock time, or one with its date.
    zone: tzinfo | None = None
    length: timedelta | None = None  # Of a range.


def numbered_period(cell: object) -> int | None:
    """The number in 3, "P3" or "Period 3"."""
    match = _NUMBERED.fullmatch(str(cell)[:30].removesuffix(".0"))
    return int(match[1]) if match else None


def is_clock_label(cell: object) -> bool:
    if isinstance(cell, str):
        return ":" in cell and bool(_clock(cell) or is_time(split_range(cell)[0]))
    return isinstance(cell, time | timedelta | datetime)


def minutes_shown(demand: Table) -> float | None:
    """The period length, where the demand's periods are clock times or hours."""
    if (index := place_of(demand, DemandRow, "period")) is None:
        return None
    cells = demand.cells(index)
    if not any(map(is_clock_label, cells)):
        return 60 if _counts_hours(demand.headers[index]) else None
    labels = [label for label in _labels(demand, index, cells, Report()) if label]
    faces = sorted({_face(label.at) for label in labels})
    steps = [label.length for label in labels if label.length] or [
        later - earlier for earlier, later in pairwise(faces)
    ]
    return Counter(sorted(steps)).most_common(1)[0][0].total_seconds() / 60 if steps else None


@dataclass
class Periods:
    """Numbers the periods of one day's tables, the demand's first."""

    header: DayRow
    count: int  # Of the horizon.
    report: Report
    usual_side: str = STARTS
    _dates: Sequence[date | None] = ()
    _by_face: dict[tuple[tzinfo, str], dict[timedelta, list[int]]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._day = Day(day=self.header, demand=(), units=())
        self._step = timedelta(minutes=self.header.period_minutes)
        self._start = self._day.period_start(1).astimezone(UTC)

    def note_dates(self, table: Table, row_type: RowType) -> None:
        """Take a column of dates that stands beside clock times."""
        index = place_of(table, row_type, "period")
        has_clocks = index is not None and any(map(_clock, table.cells(index)[:20]))
        self._dates = take_dates(table, self.report)[0] if has_clocks else ()

    def number(self, table: Table, columns: dict[str, int]) -> None:
        if (index := columns.get("period")) is None:
            return
        cells, header = table.cells(index), table.headers[index]
        texts = {cell for cell in cells if isinstance(cell, str) and not cell.isdigit()}
        if any(map(is_clock_label, texts)) or {time, timedelta, datetime} & set(map(type, cells)):
            table.derived[index] = self._from_times(table, columns, cells)
        elif _counts_hours(header) and self.header.period_minutes != 60:
            message = f"These are hours, and a period lasts {self.header.period_minutes:g} minutes."
            fix = "Give a row for each period, under the header period."
            raise InputError([table.problem(message, None, header, fix)])
        elif texts:
            table.derived[index] = [numbered_period(cell) or cell for cell in cells]

    def _from_times(
        self, table: Table, columns: dict[str, int], cells: list[object]
    ) -> list[object]:
        index, is_demand = columns["period"], "schedule_demand_mw" in columns
        labels = _labels(table, index, cells, self.report)
        usual_side = STARTS if any(label and label.length for label in labels) else self.usual_side
        timing = timing_of(table, index, self._day.zone, usual_side, self.report)
        if is_demand:
            # After a demand table by ends, another table's unmarked times could be either.
            self.usual_side = STARTS if timing.side == STARTS else ""
            self.count = len(list(filter(None, labels)))
        owner = columns.get("unit", columns.get("interconnector"))
        owners = [""] * len(cells) if owner is None else list(map(str, table.cells(owner)))
        has_steps = "quantity_mw" in columns
        runs: dict[str, tuple[int, int]] = {}  # Each unit's last period, and its run up to it.
        periods: list[object] = list(cells)
        for row, label in enumerate(labels):
            if label is None:
                continue
            fitting = self._fitting(self._dated(label, row), timing)
            last, run = runs.get(owners[row], (-1, 0))
            inside = [period for period in fitting if period <= self.count]
            runs_over = last == self.count and run > 1 and last + 1 in fitting
            if label.length not in (None, self._step) or not inside or runs_over:
                raise self._misfit(table, index, row, timing)
            following = [p for p in ((last,) * has_steps) + (last + 1,) if p in inside]
            repeated = len(inside) > 1 and (inside[1] - inside[0]) * self._step < _DAY / 2
            if len(following) > 1 or (repeated and not following):
                message = f"{shown(cells[row])} occurs twice on this day, as the clocks go back."
                fix = "Give the period's number, or the time with its offset."
                raise InputError([table.problem(message, row, table.headers[index], fix)])
            period = periods[row] = (following or inside)[0]
            runs[owners[row]] = period, run + 1 if following else 1
        has_overlap = self.count * self._step > _DAY and not is_demand
        note = " One that recurs in the overlap is the first, unless the row before leads up to it."
        timing.state(self.report, note * has_overlap)
        return periods

    def _dated(self, label: _Label, row: int) -> _Label:
        """The trading day's own date may stand beside any of its times, so it settles nothing."""
        day = self._dates[row] if self._dates else None
        if day in (None, self.header.trading_day) or isinstance(label.at, datetime):
            return label
        assert day is not None
        return label._replace(at=datetime.combine(day, time()) + label.at)

    def _fitting(self, label: _Label, timing: Timing) -> list[int]:
        """The periods that the label could mean, up to the first after the horizon."""
        zone, side = label.zone or timing.zone, STARTS if label.length else timing.side
        before = side == STARTS
        if isinstance(label.at, timedelta):
            if (zone, side) not in self._by_face:
                faces = self._by_face.setdefault((zone, side), defaultdict(list))
                for period in range(1, self.count + 2):
                    edge = self._start + (period - before) * self._step
                    faces[_face(edge.astimezone(zone))].append(period)
            return self._by_face[zone, side].get(label.at % _DAY, [])
        edges = {label.at.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1)}
        real = (e for e in edges if e.astimezone(zone).replace(tzinfo=None) == label.at)
        steps = (divmod(edge - self._start, self._step) for edge in real)
        return sorted(whole + before for whole, rest in steps if not rest and whole + before > 0)

    def _misfit(self, table: Table, index: int, row: int, timing: Timing) -> InputError:
        message = (
            f"{shown(table.cells(index)[row])} is not the {timing.side} of one of the day's "
            f"{self.count} periods of {self.header.period_minutes:g} minutes from "
            f"{self._day.period_start(1):%H:%M on %Y-%m-%d}."
        )
        other = ENDS if timing.side == STARTS else STARTS
        fix = (
            f'If they are {other}s, say so: --choose "times of {table.headers[index]}={other}". '
            "Otherwise check the day's start_time and period_minutes."
        )
        problem = table.problem(message, row, table.headers[index], fix)
        return self.report.question(timing.question(message), problem)


def _counts_hours(header: str) -> bool:
    return "hour" in words_of(header) and "half" not in words_of(header)


def _clock(cell: object) -> _Label | None:
    if (at := time_of_day(cell)) is not None:
        return _Label(at)
    if ":" in str(cell) and (span := clock_range(cell)):
        return _Label(span[0], None, (span[1] - span[0]) % _DAY)
    zoned = zoned_clock(cell)
    return _Label(*zoned) if zoned else None


def _labels(table: Table, index: int, cells: list[object], report: Report) -> list[_Label | None]:
    """None for a cell that is no time, which is then read, or refused, as a number."""
    labels = list(map(_clock, cells))
    dated = {
        row: split_range(cell)[0]
        for row, cell in enumerate(cells)
        if not labels[row] and is_clock_label(cell)
    }
    moments = parse_times(table, table.headers[index], list(dated.values()), report)
    for row, moment in zip(dated, moments, strict=True):
        if isinstance(moment, datetime):
            labels[row] = _Label(moment.replace(tzinfo=None), moment.tzinfo)
    return labels


def _face(at: timedelta | datetime) -> timedelta:
    if isinstance(at, timedelta):
        return at % _DAY
    return timedelta(hours=at.hour, minutes=at.minute, seconds=at.second)
