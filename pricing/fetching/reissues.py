"""Which of a report's listed files are needed, where it is published again and again."""

from datetime import date
from operator import attrgetter

from pricing.fetching.catalogue import CURVES, DAY, UNIT_REGISTER, Report, days_between
from pricing.fetching.service import Publication
from pricing.readers.forecasts import auction_closes
from pricing.readers.semo_reports import LOAD_REPORT, WIND_REPORT

_PUBLISHED = attrgetter("publish_time", "name")


def needed(report: Report, files: list[Publication], first: date, last: date) -> list[Publication]:
    """For the trading days from `first` to `last`."""
    if report.name == UNIT_REGISTER:
        return sorted(files, key=_PUBLISHED)[-1:]
    if report.name == CURVES:
        whole = [file for file in files if file.name.upper().startswith(f"{CURVES.upper()}SEM")]
        days = {file.day for file in whole}
        return whole + [file for file in files if file.day not in days]
    if report.name not in (LOAD_REPORT, WIND_REPORT):
        return files
    by_day: dict[date, list[Publication]] = {}
    for file in sorted(files, key=_PUBLISHED):
        by_day.setdefault(file.day, []).append(file)
    # A day of offers takes the latest forecast, and a price is explained by the auction's.
    chosen = [same[-1] for same in by_day.values()] if "offers" in report.kinds else []
    for day in days_between(first, last) if "forecasts" in report.kinds else ():
        covering = sorted([*by_day.get(day - DAY, ()), *by_day.get(day, ())], key=_PUBLISHED)
        closes = auction_closes(day)
        in_time = [file for file in covering if file.publish_time.timestamp() <= closes]
        chosen += in_time[-1:] or covering[:1]
    return list(dict.fromkeys(chosen))
