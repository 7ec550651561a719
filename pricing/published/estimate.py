"""An account of each period's price: price = usual + parts + unexplained.

The usual price is the median at that clock time over the 28 trading days before. The parts come
from a curve that never falls, fitted to the same days. Nothing from the day itself enters a fit.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from math import isnan
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import isotonic_regression

from pricing.published.drivers import Drivers, Part
from pricing.published.readings import Readings, days_and_minutes
from scheduler.arrays import Floats

WINDOW_DAYS = 28
FEWEST_DAYS = 14
_FEWEST_AT_A_TIME = 7  # A median of fewer prices says little.


class Curve(NamedTuple):
    """Straight between its points, and level beyond them."""

    x: Floats
    y: Floats

    @classmethod
    def fitted(cls, x: Floats, y: Floats) -> "Curve":
        """The nearest, by least squares, of all the curves that never fall."""
        order = np.argsort(x, kind="stable")
        x, y = x[order], y[order]
        firsts = np.flatnonzero(np.concatenate(([True], x[1:] != x[:-1])))
        counts = np.concatenate((firsts[1:], [x.size])) - firsts
        means = np.add.reduceat(y, firsts) / counts
        return cls(x[firsts], isotonic_regression(means, weights=counts).x)

    def at(self, x: Floats) -> Floats:
        return np.interp(x, self.x, self.y)


class Account(NamedTuple):
    """Of one period. Without an estimate, `parts` is empty."""

    price: float
    usual: float
    parts: dict[Part, float]
    levels: dict[Part, float]  # Of each part's series, such as the load in MW.
    usual_levels: dict[Part, float]

    @property
    def difference(self) -> float:
        return self.price - self.usual

    @property
    def expected(self) -> float | None:
        return self.usual + sum(self.parts.values()) if self.parts else None

    @property
    def unexplained(self) -> float:
        return self.difference - sum(self.parts.values())

    def push(self, part: Part) -> float:
        """Above 0 where the part's series stood on the side that raises a price."""
        if part == "imbalance_volume":
            return self.levels[part]
        if part == "day_ahead":
            return self.parts[part]
        return (self.levels[part] - self.usual_levels[part]) * (-1 if part == "wind" else 1)

    @property
    def causes(self) -> list[Part]:
        """The parts that moved the price the way it went, the largest first.

        There are none where most of the difference is unexplained. A long system is never the
        cause of a high price, whatever the fit gives it.
        """
        way, size = np.sign(self.difference), abs(self.difference)
        along = {part: way * amount for part, amount in self.parts.items() if way * amount > 0}
        against_sense = sum(along.pop(part) for part in list(along) if way * self.push(part) <= 0)
        if max(abs(self.unexplained), way * self.unexplained + against_sense) > size / 2:
            return []
        ranked = sorted(along, key=lambda part: -along[part])
        return [part for part in ranked if along[part] >= along[ranked[0]] / 5]


@dataclass
class DayEstimate:
    """Arrays have a value for each of the day's periods that has a price, or NaN."""

    rows: slice  # Of the whole series.
    window: slice  # The days before.
    days_before: int
    usual: Floats
    expected: Floats
    used: dict[Part, Floats] = field(default_factory=dict)  # Over the whole series.
    curve: Curve | None = None


class Estimator:
    """For one price, over all the days of its readings."""

    def __init__(self, prices: Readings, drivers: Drivers) -> None:
        self.starts, self.prices, self.drivers = prices.starts, prices.values, drivers
        self.days, self.minutes = days_and_minutes(prices.market, self.starts)
        times, self._slot = np.unique(self.minutes, return_inverse=True)
        self._slots = times.size
        # A row for each day, and a second for the hour that occurs twice.
        _, place = np.unique(self.days, return_inverse=True)
        cell = place * self._slots + self._slot
        is_repeat = np.ones(cell.size, bool)
        is_repeat[np.unique(cell, return_index=True)[1]] = False
        self._place, self._row = place, 2 * place + is_repeat

    @property
    def trading_days(self) -> list[date]:
        return list(map(date.fromordinal, np.unique(self.days).tolist()))

    def on(self, trading_day: date) -> DayEstimate:
        today = trading_day.toordinal()
        first, start, end = self.days.searchsorted((today - WINDOW_DAYS, today, today + 1)).tolist()
        rows, window = slice(start, end), slice(first, start)
        nothing = np.full(end - start, np.nan)
        days = self._place.item(start - 1) - self._place.item(first) + 1 if first < start else 0
        found = DayEstimate(rows, window, days, nothing, nothing)
        if days < FEWEST_DAYS or start == end:
            return found
        found.usual = self.usual(self.prices[window], found)
        used = self._usable(found)
        base = used.get("day_ahead")
        if used.keys() <= {"day_ahead"}:
            found.used, found.expected = used, nothing if base is None else base[rows]
        else:
            x, y = self.points(used, window)
            known = ~np.isnan(x + y)
            if self._days_among(known, window) < FEWEST_DAYS:
                return found
            found.used, found.curve = used, Curve.fitted(x[known], y[known])
            residual = self.usual(y - found.curve.at(x), found)
            residual[np.isnan(residual)] = 0
            fitted = found.curve.at(self.points(used, rows)[0]) + residual
            found.expected = fitted if base is None else fitted + base[rows]
        found.expected = np.where(np.isnan(found.usual), np.nan, found.expected)
        return found

    def points(self, used: dict[Part, Floats], rows: slice) -> tuple[Floats, Floats]:
        """Net demand or the imbalance volume, and the price less any day-ahead price."""
        terms = [-v[rows] if p == "wind" else v[rows] for p, v in used.items() if p != "day_ahead"]
        base = used["day_ahead"][rows] if "day_ahead" in used else 0
        # Rounded, so that equal net demands stay equal.
        return sum(terms[1:], terms[0]).round(6), self.prices[rows] - base

    def _usable(self, found: DayEstimate) -> dict[Part, Floats]:
        """For each part, the first series that has this day and enough of those before."""
        used: dict[Part, Floats] = {}
        for part, candidates in self.drivers.items():
            if "day_ahead" in used and part in ("load", "wind"):
                continue
            for values in candidates:
                known = ~np.isnan(values[found.window])
                if not np.isnan(values[found.rows]).all() and (
                    part == "day_ahead" or self._days_among(known, found.window) >= FEWEST_DAYS
                ):
                    used[part] = values
                    break
        return used

    def _days_among(self, known: NDArray[np.bool_], window: slice) -> int:
        days = self.days[window][known]
        return int(np.count_nonzero(days[1:] != days[:-1])) + bool(days.size)

    def usual(self, values: Floats, found: DayEstimate) -> Floats:
        """The median of the window's values at the clock time of each of the day's periods."""
        row = self._row[found.window] - 2 * self._place[found.window.start]
        table = np.full((self._slots, 2 * found.days_before), np.nan)
        table[self._slot[found.window], row] = values
        table.sort()
        slots = self._slot[found.rows]
        count = (table == table).sum(axis=1)[slots]
        median = (table[slots, (count - 1) // 2] + table[slots, count // 2]) / 2
        return np.where(count >= _FEWEST_AT_A_TIME, median, np.nan)

    def accounts(self, found: DayEstimate, rows: Iterable[int]) -> Iterator[Account | None]:
        """Of some of the day's periods, by their places in `starts`. None without a usual price."""
        levels = {part: values[found.rows] for part, values in found.used.items()}
        usual = {p: self.usual(values[found.window], found) for p, values in found.used.items()}
        columns = _shared(found, levels, usual), levels, usual
        for row in rows:
            n = row - found.rows.start
            parts = () if isnan(found.expected[n]) else found.used
            figures = ({part: column[part].item(n) for part in parts} for column in columns)
            price, ordinary = self.prices.item(row), found.usual.item(n)
            yield None if isnan(ordinary) else Account(price, ordinary, *figures)

    def each_period(self, days: Iterable[date]) -> Iterator[tuple[int, Account | None]]:
        """With its place in `starts` and `prices`."""
        for found in map(self.on, days):
            rows = range(found.rows.start, found.rows.stop)
            yield from zip(rows, self.accounts(found, rows), strict=True)


def _shared(
    found: DayEstimate, levels: dict[Part, Floats], usual: dict[Part, Floats]
) -> dict[Part, Floats]:
    """Expected less usual, shared between the parts."""
    whole = found.expected - found.usual
    if len(levels) < 2 or found.curve is None:
        return dict.fromkeys(levels, whole)
    if "day_ahead" in levels:
        day_ahead = levels["day_ahead"] - found.usual
        return {"day_ahead": day_ahead, "imbalance_volume": whole - day_ahead}
    load, wind, at = levels["load"], levels["wind"], found.curve.at
    usual_load, usual_wind = (
        np.where(np.isnan(usual[part]), levels[part], usual[part]) for part in levels
    )
    neither, both = at(usual_load - usual_wind), at(load - wind)
    # Each takes the mean of its effect alone and its effect after the other, as the curve bends.
    by_load = (at(load - usual_wind) - neither + both - at(usual_load - wind)) / 2
    by_wind = both - neither - by_load
    # The rest is how far the curve at a usual net demand is from the usual price.
    sizes = abs(by_load) + abs(by_wind)
    share = np.divide(abs(by_load), sizes, out=np.full(sizes.size, 0.5), where=sizes > 1e-9)
    by_load += share * (whole - by_load - by_wind)
    return {"load": by_load, "wind": whole - by_load}
