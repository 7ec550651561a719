"""The range of prices that is usual on a trading day, judged by the days before it."""

from bisect import bisect_left
from collections.abc import Collection, Mapping
from datetime import date
from itertools import accumulate
from math import inf

import numpy as np

from scheduler.arrays import Floats

DAYS_BEFORE = 28
LEAST_DAYS = 14
_REACH = 1.5  # Times as far from the median as the 1st or 99th percentile is.
# Keeps a price that equals a flat history from being unusual by a rounding error.
_ROUNDING = 1e-9


def usual_ranges(
    prices: Mapping[date, Floats], days: Collection[date] | None = None
) -> dict[date, tuple[float, float]]:
    """The lowest and highest usual price of each of `days`, or else of every day with prices.

    A day with too little history before it has an infinite range.
    """
    known = sorted(day for day in prices if len(prices[day]))
    ordinals = [day.toordinal() for day in known]
    history = np.concatenate([np.zeros(0), *(prices[day] for day in known)])
    firsts = [0, *accumulate(len(prices[day]) for day in known)]
    ranges = {}
    for day in known if days is None else days:
        first, last = (bisect_left(ordinals, day.toordinal() - back) for back in (DAYS_BEFORE, 0))
        is_enough = last - first >= LEAST_DAYS
        ranges[day] = _range(history[firsts[first] : firsts[last]]) if is_enough else (-inf, inf)
    return ranges


def _range(prices: Floats) -> tuple[float, float]:
    ordered = np.sort(prices)
    low, median, high = (_percentile(ordered, share) for share in (0.01, 0.5, 0.99))
    return (
        median + _REACH * (low - median) - _ROUNDING,
        median + _REACH * (high - median) + _ROUNDING,
    )


def _percentile(ordered: Floats, share: float) -> float:
    """As `np.percentile` gives it, in a fraction of the time."""
    below, part = divmod(share * (ordered.size - 1), 1)
    low, high = ordered.item(int(below)), ordered.item(min(int(below) + 1, ordered.size - 1))
    return low + part * (high - low)
