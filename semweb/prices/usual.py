"""Keeping each stored day's usual range in step with the days before it."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date, timedelta
from math import isfinite
from typing import Any

import numpy as np
from django.db.models import QuerySet

from pricing.events.usual import DAYS_BEFORE, usual_ranges
from semweb.prices.models import POINT

_BEFORE = timedelta(days=DAYS_BEFORE)


def update_usual(days: QuerySet[Any], changed: Collection[date]) -> None:
    """`days` are one series' stored rows."""
    save_usual(days, judge_again(days, changed))


def save_usual(days: QuerySet[Any], rows: Iterable[Any]) -> None:
    for row in rows:
        days.filter(pk=row.pk).update(usual_low=row.usual_low, usual_high=row.usual_high)


def judge_again(
    days: QuerySet[Any], changed: Collection[date], unsaved: Sequence[Any] = ()
) -> list[Any]:
    """The stored rows whose range moves, each with its new one. Nothing is saved.

    The `unsaved` rows are about to join `days`, or to replace their like. They get theirs too.
    """
    if not changed:
        return []
    first, last = min(changed), max(changed)
    near = days.filter(trading_day__range=(first - _BEFORE, last + _BEFORE))
    stored = near.only("trading_day", "market", "packed", "usual_low", "usual_high")
    rows = {(row.trading_day, row.market): row for row in [*stored, *unsaved]}.values()
    prices: dict[date, Any] = {}
    for row in rows:  # The day on which the market changed has two.
        own = np.frombuffer(row.packed, POINT)["price"]
        prices[row.trading_day] = np.append(prices.get(row.trading_day, ()), own)
    ranges = usual_ranges(prices, [day for day in prices if day >= first])
    moved = []
    for row in rows:
        if row.trading_day in ranges:
            low, high = (end if isfinite(end) else None for end in ranges[row.trading_day])
            if row.pk and (low, high) != (row.usual_low, row.usual_high):
                moved.append(row)
            row.usual_low, row.usual_high = low, high
    return moved
