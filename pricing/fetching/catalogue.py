"""The reports that can be fetched, and how many files each should have."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta

from pricing.markets import IMBALANCE
from pricing.readers import semo_reports
from scheduler.errors import InputError
from scheduler.tables.problems import shown

KINDS = ("prices", "stacks", "offers", "auctions", "forecasts", "units")
DEFAULT_KINDS = KINDS[:3]  # Of the command and the function.
SEMO_URL, SEMOPX_URL = "https://reports.sem-o.com", "https://reports.semopx.com"
FIRST_DAY, LAST_DAY = date(2018, 10, 1), date(2099, 12, 31)
MOST_DAYS = 366
DAY = timedelta(days=1)
_PUBLISHING_TAKES = timedelta(hours=1)


@dataclass(frozen=True)
class Report:
    name: str
    kinds: tuple[str, ...]  # It is fetched for any of these.
    file_minutes: int | None = None  # What one file covers. None for a day or more.
    days_before: int = 0  # A trading day starts at 23:00, in the calendar day before.
    days_late: int = 1  # How long after its day a daily file may come.
    files_a_day: int = 1
    semopx_id: str = ""  # Its number in SEMOpx's guide. SEMO's reports have none.
    pattern: str = r"([_.-].*)?\.xml"  # What follows `name` in a file's name.
    in_estimates: bool = False  # An estimate of a price needs its 28 days before.

    @property
    def service(self) -> str:
        return SEMOPX_URL if self.semopx_id else SEMO_URL

    def dates(self, first: date, last: date) -> list[date]:
        """Those of the files that these trading days need."""
        return days_between(first - DAY * self.days_before, last)

    def files_due(self, day: date, now: datetime) -> int:
        """How many files with this date should have been published by now."""
        start, end = IMBALANCE.day_start(day), IMBALANCE.day_start(day + DAY)
        if self.file_minutes is None:
            return self.files_a_day * (now >= end + DAY * self.days_late)
        covered = min(end, now - _PUBLISHING_TAKES) - start
        return max(covered // timedelta(minutes=self.file_minutes), 0)


UNIT_REGISTER = "PUB_DailyUnitData"
CURVES = "BidAskCurves_"
_PRICES, _OFFERS, _AUCTIONS = ("prices",), ("offers",), ("auctions",)
_FORECAST = Report("", ("offers", "forecasts"), days_before=1, in_estimates=True)
_RESULT = Report("", _AUCTIONS, semopx_id="EA-001", pattern=r"\d?_.*\.csv", in_estimates=True)
REPORTS = (
    Report(semo_reports.PRICE_REPORT, _PRICES, 5),
    Report(semo_reports.SETTLEMENT_REPORT, _PRICES, 30, in_estimates=True),
    Report(semo_reports.ACTIONS_REPORT, ("stacks",), 5),
    Report("PUB_DailyCommercialOfferData", _OFFERS),
    Report("PUB_DailyTechnicalOfferData", _OFFERS),
    Report("PUB_DailyForecastAvailability", _OFFERS),
    Report("PUB_AvgOutturnAvail", _OFFERS, days_before=1),
    replace(_FORECAST, name=semo_reports.LOAD_REPORT),
    replace(_FORECAST, name=semo_reports.WIND_REPORT),
    Report("PUB_DailyIntconNTC", _OFFERS),
    Report("PUB_DailyMeterDataD1", _OFFERS, days_before=1, days_late=3),
    Report("PUB_DailyExchangeRate", _OFFERS),
    Report(UNIT_REGISTER, ("units",)),
    replace(_RESULT, name="MarketResult_SEM-DA"),
    replace(_RESULT, name="MarketResult_SEM-IDA", files_a_day=3),
    Report(CURVES, _AUCTIONS, semopx_id="EA-004", pattern=r"(SEM|ROI|NI)-DA_.*\.xml"),
)


def days_between(first: date, last: date) -> list[date]:
    return [first + DAY * n for n in range((last - first).days + 1)]


def reports_for(first: date, last: date, what: Iterable[str]) -> list[Report]:
    """The reports, each with those of its kinds that were asked for.

    Raises InputError for a fetch that cannot be made.
    """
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
    asked = (replace(r, kinds=tuple(kind for kind in r.kinds if kind in kinds)) for r in REPORTS)
    return [report for report in asked if report.kinds]


def kinds_in_order(first: date, last: date, what: Iterable[str]) -> list[str]:
    asked = {kind for report in reports_for(first, last, what) for kind in report.kinds}
    return [kind for kind in KINDS if kind in asked]
