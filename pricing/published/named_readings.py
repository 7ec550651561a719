"""A series' readings in one market, with what the series is, from a file or from the store."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Protocol, Self

import numpy as np

from pricing.markets import PriceMarket
from pricing.published.events import Described
from pricing.published.readings import Readings, days_and_minutes
from pricing.published.series import PriceSeries
from scheduler.arrays import Floats, Ints


class Named(Described, Protocol):
    @property
    def name(self) -> str: ...
    @property
    def label(self) -> str: ...


@dataclass(frozen=True, eq=False)
class NamedReadings:
    """A time that files gave several values has a row for each."""

    series: Named
    readings: Readings

    @classmethod
    def of(cls, series: PriceSeries) -> Iterator[Self]:
        for market, points in series.packed.by_market():
            yield cls(series, Readings.of(market, series.period_minutes, points))

    @property
    def market(self) -> PriceMarket:
        return self.readings.market

    @property
    def minutes(self) -> int:
        return self.readings.period_minutes

    @cached_property
    def starts(self) -> Ints:
        return np.ascontiguousarray(self.readings.points["start"])

    @cached_property
    def values(self) -> Floats:
        return np.ascontiguousarray(self.readings.points["value"])

    @cached_property
    def _by_day(self) -> tuple[Ints, Ints]:
        return np.unique(days_and_minutes(self.market, self.starts)[0], return_inverse=True)

    @cached_property
    def days(self) -> list[date]:
        return list(map(date.fromordinal, self._by_day[0].tolist()))

    @property
    def day_of(self) -> Ints:
        """Each row's place in `days`."""
        return self._by_day[1]

    def on_days(self, days: Collection[date]) -> Self:
        wanted = np.array([day in days for day in self.days], bool)
        points = self.readings.points[wanted[self.day_of]]
        return (
            self if wanted.all() else replace(self, readings=replace(self.readings, points=points))
        )

    @cached_property
    def periods(self) -> Ints:
        """Tells each row's period from the others. A time that the clocks skipped is its own."""
        periods: Ints = 2 * self.starts + self.readings.points["never_occurred"]
        return periods

    @cached_property
    def shares(self) -> Floats:
        """Each row's part of its period: 1, or a half where the time has two values."""
        if (np.diff(self.starts) > 0).all():
            return np.ones(self.starts.size)
        _, period_of, counts = np.unique(self.periods, return_inverse=True, return_counts=True)
        return 1 / counts[period_of]

    def mean_in(
        self, other: "NamedReadings", values: Floats | None = None
    ) -> tuple[Floats, Floats]:
        """The mean of its values, or of others in their place, in each of another's periods.

        Also how many periods each mean is of. A longer period serves each one that it contains.
        """
        own, step = 60 * self.minutes, 60 * other.minutes
        if own == step:
            keys, first, end = self.periods, other.periods, other.periods + 1
        elif own > step:
            keys, first, end = self.starts, other.starts - own + 1, other.starts + 1
        else:
            keys, first, end = self.starts, other.starts, other.starts + step
        order = np.argsort(keys, kind="stable")
        low, high = np.searchsorted(keys[order], [first, end])
        edges = np.column_stack([low, high]).ravel()
        total, count = (
            np.add.reduceat(np.append(part[order], 0), edges)[::2] * (high > low)
            for part in ((self.values if values is None else values) * self.shares, self.shares)
        )
        return total / np.where(count > 0, count, np.nan), count
