"""The periods of a day's tables, however they are written."""

from dataclasses import dataclass, field
from datetime import datetime, time, timedelta

from scheduler.day import Day
from scheduler.day.rows import DayRow, DemandRow
from scheduler.errors import InputError
from scheduler.tables import Report, Table
from scheduler.tables.given_once import place_of
from scheduler.tables.times.cells import has_time_of_day, period_number
from scheduler.tables.times.records import take_dates
from scheduler.tables.vocabulary import RowType, words_of

# `clock_times` needs NumPy, so it is imported late: most days number their periods.


def minutes_shown(demand: Table) -> float | None:
    """The period length, where the demand's periods are clock times or hours."""
    if (index := place_of(demand, DemandRow, "period")) is None:
        return None
    if not any(map(has_time_of_day, demand.cells(index))):
        return 60 if _counts_hours(demand.headers[index]) else None
    from scheduler.files.clock_times import ClockTimes

    return ClockTimes(demand, index, None, Report()).usual_minutes()


@dataclass
class Periods:
    """Numbers the periods of one day's tables, the demand's first."""

    header: DayRow
    count: int  # Of the horizon.
    report: Report
    usual_side: str = "start"
    _dated: tuple[Table, int | None] | None = field(default=None, init=False)

    def note_dates(self, table: Table, row_type: RowType) -> None:
        """Take a column of dates that stands beside clock times."""
        self._dated = None  # A refused column must not leave the last table's in its place.
        self._dated = take_dates(table, place_of(table, row_type, "period"))

    def number(self, table: Table, columns: dict[str, int]) -> None:
        if (index := columns.get("period")) is None:
            return
        cells, header = table.cells(index), table.headers[index]
        texts = {cell for cell in cells if isinstance(cell, str) and not cell.isdigit()}
        if any(map(has_time_of_day, texts)) or {time, timedelta, datetime} & set(map(type, cells)):
            table.derived[index] = self._from_times(table, columns)
        elif _counts_hours(header) and self.header.period_minutes != 60:
            message = f"These are hours, and a period lasts {self.header.period_minutes:g} minutes."
            fix = "Give a row for each period, under the header period."
            raise InputError([table.problem(message, None, header, fix)])
        elif texts:
            table.derived[index] = [period_number(cell) or cell for cell in cells]

    def _from_times(self, table: Table, columns: dict[str, int]) -> list[object]:
        from scheduler.files.clock_times import ClockTimes

        whole, dates = self._dated or (table, None)
        times = ClockTimes(whole, columns["period"], dates, self.report)
        side = times.side(self.usual_side)
        if "schedule_demand_mw" in columns:
            # After a demand table by ends, another table's unmarked times could be either.
            self.usual_side = "start" if side == "start" else ""
            self.count = len(times.labels)
        return times.periods(Day(day=self.header, demand=(), units=()), self.count, side, columns)


def _counts_hours(header: str) -> bool:
    return "hour" in words_of(header) and "half" not in words_of(header)
