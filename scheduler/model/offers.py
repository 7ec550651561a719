"""Offer curves cut to each period's operating limits."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats, Ints
from scheduler.day import Day
from scheduler.day.rows import OfferRow, UnitRow

_LEAST_MAX_OFFER = 0.1


class Steps(NamedTuple):
    """Every offer step between a unit's limits, ordered by unit, period and quantity."""

    first: Ints  # [unit, period + 1]: a period's steps are first[u, t] up to first[u, t + 1].
    unit: Ints
    period: Ints
    from_mw: Floats
    width_mw: Floats
    price: Floats
    cost_at_lower: Floats  # [unit, period]: the price integrated from 0 to the lower limit.

    def of(self, unit: int, period: int) -> range:
        return range(self.first[unit, period], self.first[unit, period + 1])


# By unit, then by period (counted from 1), with None for the day's own steps.
Curves = dict[str, dict[int | None, list[OfferRow]]]


def offer_curves(day: Day) -> Curves:
    curves: Curves = {}
    for offer in day.offers:
        curves.setdefault(offer.unit, {}).setdefault(offer.period, []).append(offer)
    return curves


def offer_steps(
    curves: Curves, units: Sequence[UnitRow], lower_mw: Floats, upper_mw: Floats
) -> Steps:
    periods = lower_mw.shape[1]
    cost_at_lower = np.zeros_like(lower_mw)
    pieces = [np.empty((5, 0))]
    for u, unit in enumerate(units):
        if unit.kind == "pumped_storage" or unit.unit not in curves:
            continue
        tops, prices = curve_by_period(curves[unit.unit], periods)
        bottoms = np.column_stack([np.full(periods, -np.inf), tops[:, :-1]])
        lower, upper = lower_mw[u, :, None], upper_mw[u, :, None]
        start, end = np.clip(bottoms, lower, upper), np.clip(tops, lower, upper)
        span = np.minimum(lower, 0), np.maximum(lower, 0)
        below = np.clip(tops, *span) - np.clip(bottoms, *span)
        cost_at_lower[u] = np.sign(lower_mw[u]) * (below * prices).sum(axis=1)
        t, k = np.nonzero(end > start)
        pieces.append(
            np.array([np.full(t.size, u), t, start[t, k], (end - start)[t, k], prices[t, k]])
        )
    unit_of, period_of, from_mw, width_mw, price = np.concatenate(pieces, axis=1)
    cells = np.arange(len(units))[:, None] * periods + np.arange(periods + 1)
    first = np.searchsorted(unit_of * periods + period_of, cells).astype(np.int64)
    where = unit_of.astype(np.int64), period_of.astype(np.int64)
    return Steps(first, *where, from_mw, width_mw, price, cost_at_lower)


def curve_by_period(
    curves: dict[int | None, list[OfferRow]], periods: int
) -> tuple[Floats, Floats]:
    """Each step's upper end and price, by period. The last step extends upward."""
    shape = periods, max(map(len, curves.values()))
    tops, prices = np.full(shape, np.inf), np.zeros(shape)
    for period, curve in sorted(curves.items(), key=lambda item: item[0] or 0):
        rows = slice(None) if period is None else slice(period - 1, period)
        tops[rows] = np.inf
        tops[rows, : len(curve) - 1] = [step.quantity_mw for step in curve[:-1]]
        prices[rows, : len(curve)] = [step.price for step in curve]
    return tops, prices


def max_offer(day: Day, available: set[str]) -> float:
    """The highest price in any step of a unit that is available in some period."""
    return max([_LEAST_MAX_OFFER, *(step.price for step in day.offers if step.unit in available)])


def tie_breaks(steps: Steps, names: Sequence[str], adder: float) -> Floats:
    """What each step's price gains in the dispatch, so that equal offers load in name order."""
    by_name = np.argsort(np.argsort(np.array(names, dtype=object)))
    levels, level_of = np.unique(steps.price, return_inverse=True)
    bids, bid_of = np.unique(level_of * len(names) + by_name[steps.unit], return_inverse=True)
    bid_level = bids // max(len(names), 1)
    place = np.arange(bids.size) - np.searchsorted(bid_level, bid_level)
    room = np.minimum(adder, np.diff(levels, append=np.inf))
    amounts: Floats = room[bid_level] * place / np.bincount(bid_level)[bid_level]
    return amounts[bid_of]
