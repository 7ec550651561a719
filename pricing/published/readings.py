"""A published series as arrays, over any number of days."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from pricing.markets import PriceMarket
from pricing.published.points import PricePoints
from pricing.published.series import PricePoint
from scheduler.arrays import Floats

Ints = NDArray[np.int64]
Span = tuple[date, date]  # The first and last trading day.
_EPOCH = date(1970, 1, 1).toordinal()


@dataclass(frozen=True, eq=False)
class Readings:
    market: PriceMarket
    period_minutes: int
    points: NDArray[Any]  # READING records, in order of time.

    @classmethod
    def of(cls, market: PriceMarket, minutes: int, points: Iterable[PricePoint]) -> "Readings":
        return cls(market, minutes, PricePoints.of(points).readings)

    def __len__(self) -> int:
        return len(self.points)

    @cached_property
    def _one_each(self) -> NDArray[Any]:
        """Of two values for one time, the more extreme."""
        points = self.points
        if (np.diff(points["start"]) > 0).all():
            return points
        order = np.lexsort((abs(points["value"]), ~points["never_occurred"], points["start"]))
        return points[order[np.diff(points["start"][order], append=np.inf) > 0]]

    @cached_property
    def starts(self) -> Ints:
        """Each time, once."""
        return np.ascontiguousarray(self._one_each["start"])

    @cached_property
    def values(self) -> Floats:
        """One for each of `starts`."""
        return np.ascontiguousarray(self._one_each["value"])

    def over(self, starts: ArrayLike, minutes: int) -> Floats:
        """The mean over each period of that length, or NaN where nothing was published."""
        times = np.asarray(starts)
        first = np.searchsorted(self.starts + 60 * self.period_minutes, times, "right")
        end = np.searchsorted(self.starts, times + 60 * minutes)
        totals = np.add.reduceat(np.append(self.values, 0), np.column_stack((first, end)).ravel())
        count = end - first
        return np.where(count > 0, totals[::2] / np.maximum(count, 1), np.nan).round(8)

    def around(self, starts: Ints, minutes: int) -> Floats:
        """Likewise, or else over its hour: some forecasts give one period of each hour."""
        own = self.over(starts, minutes)
        gaps = np.isnan(own)
        if gaps.any():
            own[gaps] = self.over(starts[gaps] - starts[gaps] % 3600, 60)
        return own

    @cached_property
    def _every_start(self) -> Ints:
        return np.ascontiguousarray(self.points["start"])

    def during(self, spans: Sequence[Span]) -> "Readings":
        """The spans are in order, and do not overlap."""
        days = (day for first, last in spans for day in (first, last + timedelta(days=1)))
        edges = self._every_start.searchsorted(
            [int(self.market.day_start(d).timestamp()) for d in days]
        )
        parts = [self.points[first:end] for first, end in edges.reshape(-1, 2).tolist()]
        return Readings(self.market, self.period_minutes, np.concatenate(parts))

    def by_day(self) -> dict[date, Floats]:
        """Every value, of each trading day."""
        days, firsts = np.unique(days_and_minutes(self.market, self._every_start)[0], True)
        values = np.split(self.points["value"], firsts[1:])
        return dict(zip(map(date.fromordinal, days.tolist()), values, strict=False))


def days_and_minutes(market: PriceMarket, starts: Ints) -> tuple[Ints, Ints]:
    """Each time's trading day as an ordinal, and its minute of that day by the market's clock."""
    times = pd.DatetimeIndex(starts.astype("datetime64[s]"), tz="UTC").tz_convert(market.clock)
    local = times.tz_localize(None).to_numpy("datetime64[s]").astype(np.int64)
    days, seconds = np.divmod(local - int(market.day_starts.total_seconds()), 86_400)
    return days + _EPOCH, seconds // 60
