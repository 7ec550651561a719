"""All that was published about one trading day: prices, their context, and MSQ."""

import hashlib
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from datetime import date, datetime

import numpy as np

from pricing.markets import PriceMarket
from pricing.published.attribution import Attribution
from pricing.published.msq import periods_in
from pricing.published.msq_prices import attribute_msq, prices_for
from scheduler.arrays import Floats
from semweb.prices.models import POINT, MsqDay, PriceDay, Series
from semweb.rulesets.models import high_price_by_day

# Raise it when attribution changes, so that stored results are worked out again.
_METHOD = b"1"


@dataclass
class PublishedDay:
    trading_day: date
    market: PriceMarket
    synthetic: bool
    high_price: float  # By the rule set in force.
    rows: dict[Series, PriceDay] = field(default_factory=dict)  # The main price first.
    msq_days: list[MsqDay] = field(default_factory=list)

    @property
    def start(self) -> datetime:
        return self.market.day_start(self.trading_day)

    @property
    def price_cap(self) -> float:
        return self.market.cap_on(self.trading_day)

    def having(self, role: str) -> list[Series]:
        """The published series of a role, the most final first."""
        return [series for series in self.rows if series.role == role and not series.is_ours]

    def periods(self, minutes: int) -> int:
        """The last may be cut short."""
        return -(-periods_in(self.market, self.trading_day, 1) // minutes)

    def place_of(self, moment: datetime, minutes: int) -> int:
        return int((moment - self.start).total_seconds() // (minutes * 60))

    def values(self, series: Series, minutes: int) -> Floats:
        """One for each period of that length, NaN where there is none.

        Shorter periods are averaged. Of two prices for one time, the more extreme is taken.
        """
        points = np.frombuffer(self.rows[series].packed, POINT)
        points = points[np.lexsort((abs(points["price"]), ~points["never_occurred"]))]
        by_minute = np.full(self.periods(1), np.nan)
        for second, price in points[["second", "price"]].tolist():
            by_minute[second // 60 :][: series.period_minutes] = price
        starts, known = np.arange(0, by_minute.size, minutes), ~np.isnan(by_minute)
        totals = np.add.reduceat(np.nan_to_num(by_minute), starts)
        counts = np.add.reduceat(known.astype(int), starts)
        return np.where(counts, totals / np.maximum(counts, 1), np.nan).round(8)

    def value(self, series: Series | None, moment: datetime, minutes: int) -> float | None:
        values = self.values(series, minutes) if series else np.zeros(0)
        place = self.place_of(moment, minutes)
        return (
            None if not 0 <= place < values.size or np.isnan(values[place]) else values.item(place)
        )

    def schedules(self) -> dict[Series, tuple[Series, MsqDay]]:
        """Each SMP that has both a shadow price and MSQ, with those."""
        found = {}
        for msq in sorted(self.msq_days, key=lambda msq: msq.run_type):
            if pair := prices_for(msq.run_type, msq.period_minutes, list(self.rows)):
                found[pair[0]] = pair[1], msq
        return found

    def is_attributed(self, smp: Series) -> bool:
        """Whether `attribution` has its answer ready."""
        shadow, msq = self.schedules()[smp]
        return msq.attributed_from == self._digest(smp, shadow, msq)

    def attribution(self, smp: Series) -> Attribution | None:
        """Worked out when first asked for, and again whenever its inputs have changed."""
        if smp not in (schedules := self.schedules()):
            return None
        shadow, msq = schedules[smp]
        if not self.is_attributed(smp):
            points = self.rows[smp].points, self.rows[shadow].points
            found = attribute_msq(msq.unpacked(), *points, smp.run_type)
            msq.attribution = found and found.model_dump(mode="json")
            msq.attributed_from = self._digest(smp, shadow, msq)
            msq.save(update_fields=["attribution", "attributed_from"])
        return Attribution.model_validate(msq.attribution) if msq.attribution else None

    def _digest(self, smp: Series, shadow: Series, msq: MsqDay) -> str:
        prices = (self.rows[series].packed for series in (smp, shadow))
        parts = (_METHOD, msq.digest.encode(), smp.run_type.encode(), *prices)
        return hashlib.sha256(b"|".join(parts)).hexdigest()


def published_days(dates: Collection[date], roles: Iterable[str] = ()) -> list[PublishedDay]:
    """In order of date, real before synthetic. With `roles`, only those series are read."""
    rows = PriceDay.objects.filter(trading_day__in=dates).select_related("series")
    if roles := list(roles):
        rows = rows.filter(series__role__in=roles)
    days: dict[tuple[date, bool, str, str], PublishedDay] = {}
    high_price_on = high_price_by_day()
    for row in sorted(rows, key=lambda row: row.series.rank):
        key = row.trading_day, row.series.synthetic, row.series.area, row.market
        if key not in days:
            days[key] = PublishedDay(
                row.trading_day,
                row.price_market,
                row.series.synthetic,
                high_price_on(row.trading_day),
            )
        days[key].rows[row.series] = row
    for msq in MsqDay.objects.filter(trading_day__in=dates).defer("packed"):
        if day := days.get((msq.trading_day, msq.synthetic, "", msq.market)):
            day.msq_days.append(msq)
    return [days[key] for key in sorted(days)]
