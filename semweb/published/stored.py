"""The answer about a price that is stored, and its address."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from django.urls import reverse

from pricing.findings.published.answer import PriceAnswer
from pricing.markets import MARKETS
from semweb.prices.models import Series
from semweb.prices.published_day import DayInStore, days_by_date, published_days

PUBLISHED = r"published:([0-9]{1,15}):(-?[0-9]{1,10})(?::(-?[0-9]{1,10}(?:\.[0-9]{1,9})?))?"


def published_target(series_id: int, seconds: float, threshold: float | None) -> str:
    """Names one period's published price, for it to be investigated."""
    return f"published:{series_id}:{seconds:.0f}" + ("" if threshold is None else f":{threshold:f}")


@dataclass(frozen=True)
class Answer(PriceAnswer[Series]):  # type: ignore[type-var]
    day: DayInStore

    @property
    def target(self) -> str:
        return published_target(self.series.pk, self.start_time.timestamp(), self.threshold)

    def query_at(self, start_time: datetime) -> str:
        chosen = "" if self.threshold is None else f"&threshold={self.threshold:f}"
        return f"?series={self.series.pk}&at={start_time.timestamp():.0f}{chosen}"

    @property
    def url(self) -> str:
        return reverse("events:day", args=[self.day.trading_day]) + self.query_at(self.start_time)


def answer_in(
    days: Sequence[DayInStore], series_id: int, seconds: float, threshold: float | None = None
) -> Answer | None:
    """Of a price, at a time in seconds since 1970. None if there is no such price."""
    for day in days:
        for series in day.rows:
            is_asked = series.pk == series_id and series.makes_events
            if is_asked and (start_time := day.period_at(series, seconds)):
                return Answer(day, series, start_time, threshold)
    return None


def answer_at(series_id: int, seconds: float, threshold: float | None = None) -> Answer | None:
    day = datetime.fromtimestamp(seconds, UTC).date()
    around = [day + timedelta(days=days) for days in (-1, 0, 1)]
    return answer_in(published_days(around), series_id, seconds, threshold)


def answer_to(target: str) -> Answer | None:
    """None unless the target names a published price that is stored."""
    if match := re.fullmatch(PUBLISHED, target):
        return answer_at(*_parts(match))
    return None


def prices_named(targets: Iterable[str]) -> dict[str, Answer]:
    """Those that are stored, in a fixed number of queries.

    Only their own series are read, so each has its title and not yet its cause.
    """
    named = {t: match for t in targets if (match := re.fullmatch(PUBLISHED, t))}
    series = Series.objects.in_bulk({int(match[1]) for match in named.values()})
    dates = {
        target: {
            own.market_on(name).trading_day(datetime.fromtimestamp(int(match[2]), UTC))
            for name in MARKETS
        }
        for target, match in named.items()
        if (own := series.get(int(match[1])))
    }
    days = days_by_date(set().union(*dates.values()), series)
    found = {
        target: answer_in(
            [day for each in own for day in days.get(each, ())], *_parts(named[target])
        )
        for target, own in dates.items()
    }
    return {target: answer for target, answer in found.items() if answer}


def _parts(target: re.Match[str]) -> tuple[int, int, float | None]:
    return int(target[1]), int(target[2]), float(target[3]) if target[3] else None


def peak_answer(
    days: Sequence[DayInStore], series_id: int | None, threshold: float | None
) -> Answer | None:
    """Of the highest price of a series, or else of the main price, on a day with no event."""
    found = [(day, series) for day in days for series in day.rows if series.makes_events]
    if not found:
        return None
    day, series = min(found, key=lambda pair: (pair[1].pk != series_id, pair[1].is_ours))
    readings = day.rows[series]
    return answer_in([day], series.pk, readings.starts.item(readings.values.argmax()), threshold)
