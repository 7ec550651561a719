"""Keeping each stored day's usual range in step with the days before it."""

from collections.abc import Collection, Sequence
from datetime import date, timedelta
from math import isfinite
from typing import Any

import numpy as np
from django.db.models import QuerySet

from pricing.events.usual import DAYS_BEFORE, usual_ranges
from semweb.prices.models import POINT

_BEFORE = timedelta(days=DAYS_BEFORE)


def update_usual(
    days: QuerySet[Any], changed: Collection[date], unsaved: Sequence[Any] = ()
) -> None:
    """`days` are one series' stored rows. Those that are `unsaved` are about to join them."""
    if not changed:
        return
    first, last = min(changed), max(changed)
    near = days.filter(trading_day__range=(first - _BEFORE, last + _BEFORE))
    rows = [*near.only("trading_day", "packed", "usual_low", "usual_high"), *unsaved]
    prices: dict[date, Any] = {}
    for row in rows:  # The day on which the market changed has two.
        own = np.frombuffer(row.packed, POINT)["price"]
        prices[row.trading_day] = np.append(prices.get(row.trading_day, ()), own)
    ranges = usual_ranges(prices, [day for day in prices if day >= first])
    for row in rows:
        if row.trading_day in ranges:
            low, high = (end if isfinite(end) else None for end in ranges[row.trading_day])
            if row.pk and (low, high) != (row.usual_low, row.usual_high):
                days.filter(pk=row.pk).update(usual_low=low, usual_high=high)
            row.usual_low, row.usual_high = low, high
