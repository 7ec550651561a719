"""A market's prices by rank and by time of day, its cost over time, and who sold in it."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date
from typing import NamedTuple

import numpy as np

from pricing.published.market_prices import MarketPrices
from pricing.published.msq import PublishedMsq
from pricing.published.readings import days_and_minutes
from scheduler.arrays import Floats

# Per cent of the time. The ends are where a year's few spikes lie.
_ENDS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4)
DURATIONS = sorted({*(n / 2 for n in range(201)), *_ENDS, *(100 - end for end in _ENDS)})
RowOf = Callable[[date], date]  # Takes a trading day to itself, or to its month.


class Sold(NamedTuple):
    mwh: float
    uplift: float  # What it was paid above the shadow price.


def duration_curve(market: MarketPrices) -> Floats:
    """The price that was reached or passed for each of `DURATIONS`."""
    prices = np.concatenate([part.price.values for part in market.parts])
    minutes = np.concatenate([part.price.shares * part.price.minutes for part in market.parts])
    order = np.argsort(-prices)
    passed = 100 * np.cumsum(minutes[order]) / minutes.sum()
    places = np.searchsorted(passed, np.array(DURATIONS) - 1e-9).clip(max=prices.size - 1)
    curve: Floats = prices[order][places]
    return curve


def by_time_of_day(market: MarketPrices, row_of: RowOf) -> tuple[int, dict[date, Floats]]:
    """The minutes of a column, and each row's mean prices by the clock. NaN where it has none."""
    step = max(30, *(part.price.minutes for part in market.parts))
    rows = {row: n for n, row in enumerate(sorted(set(map(row_of, market.trading_days))))}
    total, weight = np.zeros((2, len(rows), -(-1440 // step)))
    for price in (part.price for part in market.parts):
        row = np.array([rows[row_of(day)] for day in price.days])[price.day_of]
        cell = row, days_and_minutes(price.market, price.starts)[1] // step
        np.add.at(total, cell, price.values * price.shares * price.minutes)
        np.add.at(weight, cell, price.shares * price.minutes)
    return step, dict(zip(rows, total / np.where(weight > 0, weight, np.nan), strict=True))


def costs_by(market: MarketPrices, row_of: RowOf) -> dict[date, Floats]:
    """Each row's cost, and how much of that is known to be uplift."""
    found: dict[date, Floats] = defaultdict(lambda: np.zeros(2))
    for part in market.parts:
        price, mwh = part.price, part.volume_mwh * part.price.shares
        amounts = price.values * mwh, (price.values - part.shadow_price) * mwh
        sums = np.array([np.bincount(price.day_of, np.nan_to_num(each)) for each in amounts]).T
        for place in np.unique(price.day_of[~np.isnan(mwh)]):
            found[row_of(price.days[place])] += sums[place]
    return dict(sorted(found.items()))


def scheduled_sales(market: MarketPrices, schedules: Iterable[PublishedMsq]) -> dict[str, Sold]:
    """By unit, the largest first. Every unit that is scheduled is paid the period's uplift."""
    totals: dict[str, Floats] = defaultdict(lambda: np.zeros(2))
    uplifts = [(part.price, part.price.values - part.shadow_price) for part in market.parts]
    for msq in schedules:
        mwh = np.nan_to_num(list(msq.msq_mw.values())).clip(0) * msq.period_minutes / 60
        start = int(msq.market.day_start(msq.trading_day).timestamp())
        uplift = np.zeros(mwh.shape[1])
        for price, values in uplifts:
            step = 60 * msq.period_minutes
            rows = slice(*np.searchsorted(price.starts, [start, start + step * uplift.size]))
            parts = np.nan_to_num(values[rows]) * price.shares[rows]
            np.add.at(uplift, (price.starts[rows] - start) // step, parts)
        for unit, own in zip(msq.msq_mw, mwh, strict=True):
            totals[unit] += own.sum(), own @ uplift
    ranked = sorted(totals.items(), key=lambda item: -item[1][0])
    return {unit: Sold(*sums.tolist()) for unit, sums in ranked if sums[0] > 0}
