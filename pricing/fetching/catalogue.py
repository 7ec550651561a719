"""The reports that can be fetched, and how many files each should have."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from pricing.markets import IMBALANCE
from pricing.readers import semo_reports
from scheduler.errors import InputError
from scheduler.tables.problems import shown

KINDS = ("prices", "stacks", "offers")
FIRST_DAY, LAST_DAY = date(2018, 10, 1), date(2099, 12, 31)
MOST_DAYS = 366
DAY = timedelta(days=1)
_PUBLISHING_TAKES = timedelta(hours=1)
_DAILY_PUBLISHING_TAKES = timedelta(days=1)


@dataclass(frozen=True)
class Report:
    name: str
    kind: str
    file_minutes: int | None = None  # What one file covers. None for a day or more.
    days_before: int = 0  # A trading day starts at 23:00, in the calendar day before.

    def dates(self, first: date, last: date) -> list[date]:
        """Those of the files that these trading days need."""
        return days_between(first - DAY * self.days_before, last)

    def files_due(self, day: date, now: datetime) -> int:
        """How many files with this date should have been published by now."""
        start, end = IMBALANCE.day_start(day), IMBALANCE.day_start(day + DAY)
        if self.file_minutes is None:
            return int(now >= end + _DAILY_PUBLISHING_TAKES)
        covered = min(end, now - _PUBLISHING_TAKES) - start
        return max(covered // timedelta(minutes=self.file_minutes), 0)


REPORTS = (
    Report(semo_reports.PRICE_REPORT, "prices", 5),
    Report(semo_reports.SETTLEMENT_REPORT, "prices", 30),
    Report(semo_reports.ACTIONS_REPORT, "stacks", 5),
    Report("PUB_DailyCommercialOfferData", "offers"),
    Report("PUB_DailyTechnicalOfferData", "offers"),
    Report("PUB_DailyForecastAvailability", "offers"),
    Report("PUB_AvgOutturnAvail", "offers", days_before=1),
    Report("PUB_DailyLoadFcst", "offers", days_before=1),
    Report("PUB_15MinAggWindFcst", "offers", days_before=1),
    Report("PUB_DailyIntconNTC", "offers"),
    Report("PUB_DailyMeterDataD1", "offers", days_before=1),
    Report("PUB_DailyExchangeRate", "offers"),
)


def days_between(first: date, last: date) -> list[date]:
    return [first + DAY * n for n in range((last - first).days + 1)]


def reports_for(first: date, last: date, what: Iterable[str]) -> list[Report]:
    """The reports of these kinds. Raises InputError for a fetch that cannot be made."""
    kinds = list(what)
    if unknown := [kind for kind in kinds if kind not in KINDS]:
        raise InputError(f"{shown(unknown[0])} cannot be fetched. Choose from {', '.join(KINDS)}.")
    if not kinds:
        raise InputError(f"Choose what to fetch: {', '.join(KINDS)}.")
    if last < first:
        raise InputError(f"The last day, {last}, is before the first, {first}.")
    if first < FIRST_DAY or last > LAST_DAY:
        raise InputError(f"Choose days from {FIRST_DAY}, when these reports began, to {LAST_DAY}.")
    if (last - first).days >= MOST_DAYS:
        raise InputError(f"Fetch at most {MOST_DAYS} days at once. SEMO keeps about three months.")
    return [report for report in REPORTS if report.kind in kinds]
