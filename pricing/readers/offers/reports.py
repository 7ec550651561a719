"""The reports' rows: tolerant in names, and strict in values."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property

from pricing.readers.semo_reports import LOAD_REPORT, WIND_REPORT, read_rows, report_name
from scheduler.day.clock import IRISH_TIME, day_start
from scheduler.errors import InputError, Problem
from scheduler.tables import Source
from scheduler.tables.limits import Limits, over_limit
from scheduler.tables.numbers import flag_in
from scheduler.tables.problems import shown

COMMERCIAL = "PUB_DailyCommercialOfferData"
TECHNICAL = "PUB_DailyTechnicalOfferData"
LOAD = LOAD_REPORT
FORECAST_AVAILABILITY = "PUB_DailyForecastAvailability"
OUTTURN_AVAILABILITY = "PUB_AvgOutturnAvail"
WIND = WIND_REPORT
TRANSFER_CAPACITY = "PUB_DailyIntconNTC"
METER = "PUB_DailyMeterDataD1"
EXCHANGE_RATE = "PUB_DailyExchangeRate"
REQUIRED = (COMMERCIAL, TECHNICAL, LOAD)
REPORTS = (
    *(*REQUIRED, FORECAST_AVAILABILITY, OUTTURN_AVAILABILITY),
    *(WIND, TRANSFER_CAPACITY, METER, EXCHANGE_RATE),
)

DAY_STARTS = time(23)
HALF_HOUR = timedelta(minutes=30)
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_SHORT = {"maximum": "max", "minimum": "min", "generation": "gen", "quantity": "qty"}


def trading_day_start(trading_day: date) -> datetime:
    return day_start(trading_day - timedelta(days=1), DAY_STARTS)


def offer_report_in(source: Source) -> str | None:
    name = (report_name(source.data) or "").casefold()
    return next((report for report in REPORTS if report.casefold() == name), None)


def field_key(name: str) -> str:
    key = re.sub(r"[\W_]", "", name.casefold())
    for word, short in _SHORT.items():
        key = key.replace(word, short)
    return key


class InconsistentUnitError(InputError):
    """One unit's data could be read, and contradicts itself. The day can do without the unit."""


@dataclass(frozen=True)
class Row:
    file: str
    report: str
    place: int
    cells: dict[str, tuple[str, str]]  # By key: the field's name as written, and its text.
    published: str
    file_date: str

    def _cell(self, names: Sequence[str]) -> tuple[str, str] | None:
        return next((self.cells[key] for key in map(field_key, names) if key in self.cells), None)

    def fault(self, message: str, column: str | None = None) -> InputError:
        unit = self.text("Resource Name") or None
        return InputError([Problem(message, self.file, self.report, self.place, column, unit)])

    def inconsistency(self, message: str, column: str | None = None) -> InconsistentUnitError:
        return InconsistentUnitError(self.fault(message, column).problems)

    def text(self, *names: str) -> str:
        return cell[1] if (cell := self._cell(names)) else ""

    def number(self, *names: str) -> float | None:
        if (cell := self._cell(names)) is None:
            return None
        if not _NUMBER.fullmatch(cell[1]) or not math.isfinite(float(cell[1])):
            raise self.fault(f"{shown(cell[1])} is not a number.", cell[0])
        return float(cell[1])

    def flag(self, name: str) -> bool | None:
        if (cell := self._cell([f"{name} YN", name, f"{name} Flag"])) is None:
            return None
        if (flag := flag_in(cell[1])) is None:
            raise self.fault(f"{shown(cell[1])} is neither Y nor N.", cell[0])
        return flag

    def _moment(self, name: str, text: str) -> datetime | None:
        if not text:
            return None
        with suppress(ValueError):
            moment = datetime.fromisoformat(text)
            if 2000 <= moment.year <= 2999 or name == "End Time":  # An open end may be in 9999.
                return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
        raise self.fault(f"{shown(text)} is not a time such as 2025-05-24T22:00:00.", name)

    @cached_property
    def start(self) -> datetime | None:
        return self._moment("Start Time", self.text("Start Time"))

    @cached_property
    def end(self) -> datetime | None:
        return self._moment("End Time", self.text("End Time"))

    @cached_property
    def trading_day(self) -> date | None:
        if named := self._moment("Trade Date", self.text("Trade Date") or self.file_date):
            return named.date()
        return self.start and (self.start.astimezone(IRISH_TIME) + timedelta(hours=1)).date()

    @property
    def resource(self) -> str:
        if name := self.text("Resource Name", "Unit ID", "Interconnector Name"):
            return name
        raise self.fault("This row names no unit.", "ResourceName")

    def covers(self, moment: datetime) -> bool:
        return (not self.start or self.start <= moment) and (not self.end or moment < self.end)


class Reports:
    """The rows of each report, in order of publication."""

    def __init__(self, sources: Iterable[Source], reports: Sequence[str] = REPORTS) -> None:
        self._rows: dict[str, list[Row]] = defaultdict(list)
        for source in sources:
            for row in read_rows(source.data, source.name, reports):
                cells = {field_key(k): (k, v.strip()) for k, v in row.cells.items() if v.strip()}
                found = Row(source.name, row.report, row.number, cells, row.publish_time, row.date)
                self._rows[row.report].append(found)
        for rows in self._rows.values():
            rows.sort(key=lambda row: (row.published, row.file))

    def __getitem__(self, report: str) -> list[Row]:
        return self._rows.get(report, [])

    @property
    def trading_days(self) -> list[date]:
        return sorted({row.trading_day for row in self[COMMERCIAL] if row.trading_day})

    def by_unit(self, report: str, trading_day: date) -> dict[str, list[Row]]:
        """Each unit's rows for the day, from the latest publication that has any."""
        found: dict[str, list[Row]] = {}
        for row in self[report]:
            if row.trading_day in (None, trading_day):
                rows = found.setdefault(row.resource, [])
                if rows and rows[0].published != row.published:
                    rows.clear()
                rows.append(row)
        return found

    def series(self, report: str, name: str, day: date) -> dict[str, dict[datetime, float]]:
        """A field by unit, or under "", and by start. A later publication wins.

        A row that spans more than four days, as an outage may, fills the four around `day`.
        """
        since = trading_day_start(day) - timedelta(days=2)
        found: dict[str, dict[datetime, float]] = defaultdict(dict)
        count, most = 0, Limits.current().cells
        for row in self[report]:
            if (value := row.number(name)) is None:
                continue
            if row.start is None:
                raise row.fault("This row has no start time.", "StartTime")
            values, start = found["" if report in (LOAD, WIND) else row.resource], row.start
            if row.end and start < since < row.end:
                start += (since - start) // HALF_HOUR * HALF_HOUR
            values[start] = value
            for _ in range(4 * 48):
                if not row.end or (start := start + HALF_HOUR) >= row.end:
                    break
                values[start], count = value, count + 1
            if count > most:
                raise row.fault(over_limit("cells", "The rows span too many half hours"))
        return dict(found)

    def required_series(
        self, report: str, name: str, day: date
    ) -> dict[str, dict[datetime, float]]:
        """A report that is there must not be passed over for want of its field."""
        found = self.series(report, name, day)
        if self[report] and not found:
            raise self[report][0].fault(f"No row of this report has {name!r}.")
        return found
