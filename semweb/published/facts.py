"""What is known of one published price, and what is inferred."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property
from typing import NamedTuple

import numpy as np
from django.urls import reverse

from pricing.events.kinds import Bounds, Cause, cause_of, kind_of
from pricing.published.attribution import AttributedSpell, Attribution
from pricing.published.events import shadow_of
from pricing.published.msq import PublishedMsq
from pricing.published.uplift_fit import TOLERANCE
from semweb.prices.models import POINT, Series
from semweb.prices.published_day import PublishedDay, published_days

PUBLISHED = r"published:([0-9]{1,15}):(-?[0-9]{1,10})(?::(-?[0-9]{1,10}(?:\.[0-9]{1,9})?))?"
IMBALANCE_ROLES = ("imbalance_price", "settlement_price")


def published_target(series_id: int, seconds: float, threshold: float | None) -> str:
    """Names one period's published price, for it to be investigated."""
    return f"published:{series_id}:{seconds:.0f}" + ("" if threshold is None else f":{threshold:f}")


class Balancing(NamedTuple):
    """What SEMO published of one period of the balancing market."""

    start_time: datetime
    price: float | None
    qniv_mwh: float | None
    pmea: float | None
    backup_price: float | None
    scarcity_price: float | None
    took_backup: bool


@dataclass(frozen=True)
class Answer:
    day: PublishedDay
    series: Series
    start_time: datetime  # Of a period in which the series has a price.
    threshold: float | None = None  # Of a high price, if not the usual one.

    @property
    def minutes(self) -> int:
        return self.series.period_minutes

    @property
    def place(self) -> int:
        """The period, counted from 0."""
        return self.day.place_of(self.start_time, self.minutes)

    def value(self, series: Series | None) -> float | None:
        return self.day.value(series, self.start_time, self.minutes)

    @cached_property
    def price(self) -> float:
        price = self.value(self.series)
        assert price is not None
        return price

    @cached_property
    def bounds(self) -> Bounds:
        return self.day.rows[self.series].bounds(self.day.high_price)

    @property
    def high_price(self) -> float:
        return self.bounds.high_price if self.threshold is None else self.threshold

    @property
    def limits(self) -> tuple[float, float, float]:
        return self.bounds.cap, self.bounds.floor, self.high_price

    @property
    def kind(self) -> str:
        """Empty where the price is no event."""
        return kind_of(self.price, *self.bounds._replace(high_price=self.high_price)) or ""

    @cached_property
    def smp_series(self) -> Series | None:
        """The SMP and the shadow price of this price's market run, where it is one of them."""
        if self.series.role != "shadow_price":
            return self.series if self.shadow_series else None
        rows = self.day.rows
        return next((smp for smp in rows if shadow_of(smp, rows) == self.series), None)

    @cached_property
    def shadow_series(self) -> Series | None:
        is_shadow = self.series.role == "shadow_price"
        return self.series if is_shadow else shadow_of(self.series, self.day.rows)

    @cached_property
    def smp(self) -> float | None:
        return self.value(self.smp_series)

    @cached_property
    def shadow(self) -> float | None:
        return self.value(self.shadow_series)

    @property
    def uplift(self) -> float | None:
        return None if self.smp is None or self.shadow is None else max(self.smp - self.shadow, 0)

    @property
    def cause(self) -> Cause:
        """Of a price that is no event, the larger part."""
        return cause_of(self.price, self.shadow, self.bounds)

    @cached_property
    def attribution(self) -> Attribution | None:
        return self.day.attribution(self.smp_series) if self.smp_series else None

    @cached_property
    def msq(self) -> PublishedMsq | None:
        found = self.day.schedules().get(self.smp_series) if self.smp_series else None
        return found[1].unpacked() if found else None

    @cached_property
    def spells(self) -> list[AttributedSpell]:
        """Those behind this period's uplift, the largest share first."""
        spells = self.attribution.spells if self.attribution else ()
        behind = [spell for spell in spells if spell.uplift[self.place] > TOLERANCE]
        return sorted(behind, key=lambda spell: -spell.uplift[self.place])

    @cached_property
    def balancing(self) -> list[Balancing]:
        """For an imbalance or settlement price: its five-minute periods, or else just its own."""
        if self.series.role not in IMBALANCE_ROLES:
            return []
        finer = [s for s in self.day.having("imbalance_price") if s.period_minutes < self.minutes]
        priced = next((series for series in finer if self.value(series) is not None), self.series)
        row, minutes = self.day.rows[priced], priced.period_minutes
        roles = ("qniv", "pmea", "backup_price", "scarcity_price")
        context = [self.context(role, minutes) for role in roles]
        starts = [self.start_time + timedelta(minutes=m) for m in range(0, self.minutes, minutes)]
        return [
            Balancing._make(
                (
                    start,
                    *(self.day.value(series, start, minutes) for series in (priced, *context)),
                    (start - row.start).total_seconds() in row.backups,
                )
            )
            for start in starts
        ]

    @property
    def decisive(self) -> Balancing | None:
        """The period of the balancing market with the most extreme price."""
        return max(self.balancing, key=lambda period: abs(period.price or 0), default=None)

    def context(self, role: str, minutes: int) -> Series | None:
        """The series of a role, of that length of period if there is one."""
        return min(self.day.having(role), key=lambda s: s.period_minutes != minutes, default=None)

    @property
    def periods(self) -> int:
        return self.day.periods(self.minutes)

    def start_of(self, period: int) -> datetime:
        """Periods count from 1."""
        return self.day.start + timedelta(minutes=self.minutes * (period - 1))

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
    days: Sequence[PublishedDay], series_id: int, seconds: float, threshold: float | None = None
) -> Answer | None:
    """Of a published price, at a time in seconds since 1970. None if there is no such price."""
    for day in days:
        for series in day.rows:
            if series.pk != series_id or series.is_ours or not series.makes_events:
                continue
            into_day, length = seconds - day.start.timestamp(), series.period_minutes * 60
            starts = np.frombuffer(day.rows[series].packed, POINT)["second"].tolist()
            for start in (start for start in starts if start <= into_day < start + length):
                start_time = day.start + timedelta(seconds=start)
                if day.value(series, start_time, series.period_minutes) is not None:
                    return Answer(day, series, start_time, threshold)
    return None


def answer_at(series_id: int, seconds: float, threshold: float | None = None) -> Answer | None:
    day = datetime.fromtimestamp(seconds, UTC).date()
    around = [day + timedelta(days=days) for days in (-1, 0, 1)]
    return answer_in(published_days(around), series_id, seconds, threshold)


def answer_to(target: str) -> Answer | None:
    """None unless the target names a published price that is stored."""
    if match := re.fullmatch(PUBLISHED, target):
        return answer_at(int(match[1]), int(match[2]), float(match[3]) if match[3] else None)
    return None


def peak_answer(
    days: Sequence[PublishedDay], series_id: int | None, threshold: float | None
) -> Answer | None:
    """Of the highest price of a series, or else of the main price, on a day with no event."""
    found = [
        (series, row)
        for day in days
        for series, row in day.rows.items()
        if series.makes_events and not series.is_ours
    ]
    if not found:
        return None
    series, row = min(found, key=lambda pair: pair[0].pk != series_id)
    peak = max(row.points, key=lambda point: point.price)
    return answer_in(days, series.pk, peak.start_time.timestamp(), threshold)
