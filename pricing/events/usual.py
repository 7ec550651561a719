"""The range of prices that is usual on a trading day, judged by the days before it."""

from collections.abc import Collection, Mapping
from datetime import date
from math import inf

import numpy as np

from scheduler.arrays import Floats

DAYS_BEFORE = 28
LEAST_DAYS = 14
_REACH = 1.5  # Times as far from the median as the 1st or 99th percentile is.
_SHARES = np.array([0.01, 0.5, 0.99])
# Keeps a price that equals a flat history from being unusual by a rounding error.
_ROUNDING = 1e-9


def usual_ranges(
    prices: Mapping[date, Floats], days: Collection[date] | None = None
) -> dict[date, tuple[float, float]]:
    """The lowest and highest usual price of each of `days`, or else of every day with prices.

    A day with too little history before it has an infinite range.
    """
    known = sorted(day for day in prices if len(prices[day]))
    ordinals = np.array([day.toordinal() for day in known], int)
    history = np.concatenate([np.zeros(0), *(prices[day] for day in known)])
    firsts = np.cumsum([0, *(len(prices[day]) for day in known)])
    ranges = {}
    for day in known if days is None else days:
        first, last = np.searchsorted(ordinals, (day.toordinal() - DAYS_BEFORE, day.toordinal()))
        is_enough = last - first >= LEAST_DAYS
        ranges[day] = _range(history[firsts[first] : firsts[last]]) if is_enough else (-inf, inf)
    return ranges


def _range(prices: Floats) -> tuple[float, float]:
    # As `np.percentile` gives them, in a fraction of its time.
    places = _SHARES * (prices.size - 1)
    low, median, high = np.interp(places, np.arange(prices.size), np.sort(prices)).tolist()
    return (
        median + _REACH * (low - median) - _ROUNDING,
        median + _REACH * (high - median) + _ROUNDING,
    )
