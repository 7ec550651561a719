"""Price events in a published series."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

from pricing.history.series import PriceSeries

PriceEventKind = Literal["price_cap", "price_floor", "high_price"]
HIGH_PRICE = 500.0


@dataclass(frozen=True)
class PriceEvent:
    series: str
    kind: PriceEventKind
    start_time: datetime
    trading_day: date
    price: float
    conflict: bool


def kind_of(price: float, cap: float, floor: float, threshold: float) -> PriceEventKind | None:
    if price >= cap:
        return "price_cap"
    if price <= floor:
        return "price_floor"
    return "high_price" if price > threshold else None


def find_events(
    history: Iterable[PriceSeries],
    threshold: float = HIGH_PRICE,
    *,
    cap: float | None = None,
    floor: float | None = None,
) -> list[PriceEvent]:
    """One event for each period, in order of time. Cap and floor default to the market's."""
    events = []
    for series in history:
        for point in series.points:
            highest = point.market.price_cap if cap is None else cap
            lowest = point.market.price_floor if floor is None else floor
            if kind := kind_of(point.price, highest, lowest, threshold):
                when = point.start_time, point.trading_day
                events.append(PriceEvent(series.name, kind, *when, point.price, point.conflict))
    return sorted(events, key=lambda event: (event.start_time, event.series))
