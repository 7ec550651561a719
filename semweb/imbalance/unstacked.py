"""Days that have published imbalance prices but no stack. The event browser explains them."""

from datetime import date
from typing import Any, NamedTuple

import numpy as np

from pricing.published.roles import IMBALANCE_ROLES
from semweb.prices.models import OURS, POINT, ImbalanceDay, PriceDay, between
from semweb.prices.published_day import published_days
from semweb.published.stored import Answer, peak_answer
from semweb.rulesets.models import high_price_by_day

DayKey = tuple[date, bool]  # The trading day, and whether it is synthetic.


class UnstackedDay(NamedTuple):
    peak: Answer
    cause: str  # Of the peak.
    outline: list[float]
    lowest_price: float
    spike_count: int
    backup_count: int


def unstacked_days(filters: dict[str, Any], *, demo: bool = True) -> list[DayKey]:
    """Newest first, under the filters of the list of days. Only spikes show without a stack."""
    if filters.get("having") not in (None, "", "spike"):
        return []
    dates = between(filters.get("first"), filters.get("last"))
    rows = PriceDay.objects.filter(dates, series__role__in=IMBALANCE_ROLES, series__area="")
    rows = rows if demo else rows.filter(series__synthetic=False)
    rows = rows.exclude(series__key__startswith=OURS)
    if filters.get("having"):
        high_price_on = high_price_by_day()
        found = {
            (trading_day, synthetic)
            for trading_day, synthetic, packed in rows.values_list(
                "trading_day", "series__synthetic", "packed"
            )
            if (np.frombuffer(packed, POINT)["price"] > high_price_on(trading_day)).any()
        }
    else:
        found = set(rows.values_list("trading_day", "series__synthetic"))
    listed = ImbalanceDay.objects.filter(dates).values_list("trading_day", "synthetic")
    return sorted(found.difference(listed), reverse=True)


def summarised(keys: list[DayKey]) -> list[UnstackedDay]:
    summaries = []
    for day in reversed(published_days({trading_day for trading_day, _ in keys})):
        priced = [series for role in IMBALANCE_ROLES for series in day.having(role)]
        if (day.trading_day, day.synthetic) not in keys or day.market.area or not priced:
            continue
        if peak := peak_answer([day], priced[0].pk, None):
            points, outline = day.rows[priced[0]].points, day.values(priced[0], 30)
            prices, cause = points["value"], peak.cause_in_table[0]
            counts = int((prices > peak.high_price).sum()), int(points["backup"].sum())
            known = outline[~np.isnan(outline)].tolist()
            summaries.append(UnstackedDay(peak, cause, known, prices.min(), *counts))
    return summaries
