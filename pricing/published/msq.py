"""The operator's published schedule: every unit's MSQ on a trading day."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta

import numpy as np

from pricing.markets import PriceMarket
from scheduler.arrays import Floats


@dataclass(frozen=True, eq=False)
class PublishedMsq:
    trading_day: date
    market: PriceMarket
    run_type: str  # Empty where the file does not say.
    period_minutes: int
    msq_mw: Mapping[str, Floats]  # By unit, a value per trading period. NaN where none was given.

    @property
    def start_time(self) -> datetime:
        return self.market.day_start(self.trading_day)

    @property
    def periods(self) -> int:
        return periods_in(self.market, self.trading_day, self.period_minutes)

    def laid_over(self, older: "PublishedMsq") -> "PublishedMsq":
        """With the older schedule's values wherever this one has none."""
        if older.period_minutes != self.period_minutes:
            return self
        merged = dict(older.msq_mw)
        for unit, mw in self.msq_mw.items():
            merged[unit] = np.where(np.isnan(mw), merged.get(unit, mw), mw)
        return replace(self, msq_mw=merged)

    def differences_from(self, other: "PublishedMsq") -> int:
        """The number of values that both give, and give differently."""
        if other.period_minutes != self.period_minutes:
            return sum(int((~np.isnan(mw)).sum()) for mw in other.msq_mw.values())
        shared = self.msq_mw.keys() & other.msq_mw.keys()
        return sum(int((abs(self.msq_mw[u] - other.msq_mw[u]) > 0).sum()) for u in shared)


def periods_in(market: PriceMarket, trading_day: date, period_minutes: int) -> int:
    length = market.day_start(trading_day + timedelta(days=1)) - market.day_start(trading_day)
    return length // timedelta(minutes=period_minutes)
