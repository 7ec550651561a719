"""A series as arrays, from a file or from the store, so that years of it can be added up."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from itertools import groupby
from operator import attrgetter
from typing import Self

import numpy as np
from numpy.typing import NDArray

from pricing.markets import PriceMarket
from pricing.published.series import PriceSeries
from scheduler.arrays import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class Values:
    """In order of time. A time that files gave several values has a row for each."""

    name: str
    label: str
    role: str
    run_type: str
    detail: str
    period_minutes: int
    days: list[tuple[date, PriceMarket]]
    day_of: NDArray[np.intp]  # Each row's place in `days`.
    seconds: Ints  # When each row starts, since 1970.
    values: Floats
    never_occurred: Flags
    stored_id: int | None = None

    @classmethod
    def of(cls, series: PriceSeries) -> Self:
        points = series.points
        runs = groupby(points, attrgetter("trading_day", "market"))
        counted = [(key, sum(1 for _ in group)) for key, group in runs]
        return cls(
            *(series.name, series.label, series.role, series.run_type, series.detail),
            series.period_minutes,
            [key for key, _ in counted],
            np.repeat(np.arange(len(counted)), [count for _, count in counted]),
            np.array([point.start_time.timestamp() for point in points], np.int64),
            np.array([point.price for point in points], float),
            np.array([point.never_occurred for point in points], bool),
        )

    @property
    def market(self) -> PriceMarket:
        """That of its latest day."""
        return self.days[-1][1]

    def on_days(self, is_wanted: Callable[[date, PriceMarket], bool]) -> Self:
        wanted = np.array([is_wanted(*day) for day in self.days], bool)
        if wanted.all():
            return self
        rows = wanted[self.day_of]
        return replace(
            self,
            days=[day for day, keep in zip(self.days, wanted, strict=True) if keep],
            day_of=(np.cumsum(wanted) - 1)[self.day_of[rows]],
            seconds=self.seconds[rows],
            values=self.values[rows],
            never_occurred=self.never_occurred[rows],
        )

    @cached_property
    def periods(self) -> Ints:
        """Tells each row's period from the others. A time that the clocks skipped is its own."""
        return 2 * self.seconds + self.never_occurred

    @cached_property
    def shares(self) -> Floats:
        """Each row's part of its period: 1, or a half where the time has two values."""
        if (np.diff(self.seconds) > 0).all():
            return np.ones(self.seconds.size)
        _, period_of, counts = np.unique(self.periods, return_inverse=True, return_counts=True)
        return 1 / counts[period_of]

    def during(self, other: "Values") -> tuple[Floats, Floats]:
        """The mean of its values in each of another's periods, and how many those are.

        The mean is NaN where there are none. A longer period serves each one that it contains.
        """
        own, step = 60 * self.period_minutes, 60 * other.period_minutes
        if own == step:
            keys, first, end = self.periods, other.periods, other.periods + 1
        elif own > step:
            keys, first, end = self.seconds, other.seconds - own + 1, other.seconds + 1
        else:
            keys, first, end = self.seconds, other.seconds, other.seconds + step
        order = np.argsort(keys, kind="stable")
        low, high = np.searchsorted(keys[order], [first, end])
        # Each slice is summed by itself, since a running total over years would lose cents.
        edges = np.column_stack([low, high]).ravel()
        total, count = (
            np.add.reduceat(np.append(part[order], 0), edges)[::2] * (high > low)
            for part in (self.values * self.shares, self.shares)
        )
        return total / np.where(count > 0, count, np.nan), count
