"""Days that have published imbalance prices but no stack. The event browser explains them."""

from datetime import date
from typing import Any, NamedTuple

import numpy as np

from pricing.events.kinds import HIGH_PRICE
from semweb.events.selection import Selection
from semweb.prices.models import OURS, POINT, ImbalanceDay, PriceDay
from semweb.prices.published_day import published_days
from semweb.published.facts import IMBALANCE_ROLES, Answer, peak_answer
from semweb.published.wording import cause_note

DayKey = tuple[date, bool]  # The trading day, and whether it is synthetic.


class UnstackedDay(NamedTuple):
    peak: Answer
    cause: str  # Of the peak.
    outline: list[float]
    lowest_price: float
    spike_count: int
    backup_count: int


def unstacked_days(filters: dict[str, Any]) -> list[DayKey]:
    """Newest first, under the filters of the list of days. Only spikes show without a stack."""
    if filters.get("having") not in (None, "", "spike"):
        return []
    dates = Selection(filters.get("first"), filters.get("last")).dates("trading_day")
    rows = PriceDay.objects.filter(dates, series__role__in=IMBALANCE_ROLES)
    rows = rows.exclude(series__key__startswith=OURS)
    if filters.get("having"):
        found = {
            (trading_day, synthetic)
            for trading_day, synthetic, packed in rows.values_list(
                "trading_day", "series__synthetic", "packed"
            )
            if (np.frombuffer(packed, POINT)["price"] > HIGH_PRICE).any()
        }
    else:
        found = set(rows.values_list("trading_day", "series__synthetic"))
    listed = ImbalanceDay.objects.filter(dates).values_list("trading_day", "synthetic")
    return sorted(found.difference(listed), reverse=True)


def summarised(keys: list[DayKey]) -> list[UnstackedDay]:
    summaries = []
    for day in reversed(published_days({trading_day for trading_day, _ in keys})):
        priced = [series for role in IMBALANCE_ROLES for series in day.having(role)]
        if (day.trading_day, day.synthetic) not in keys or not priced:
            continue
        if peak := peak_answer([day], priced[0].pk, None):
            row, outline = day.rows[priced[0]], day.values(priced[0], 30)
            prices = np.frombuffer(row.packed, POINT)["price"]
            counts = int((prices > HIGH_PRICE).sum()), len(row.backups)
            known = outline[~np.isnan(outline)].tolist()
            summaries.append(UnstackedDay(peak, cause_note(peak), known, prices.min(), *counts))
    return summaries
