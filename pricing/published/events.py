"""Price events in a published series."""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal, Protocol, TypeVar

from pricing.published.series import PriceSeries

PriceEventKind = Literal["price_cap", "price_floor", "high_price"]
Cause = Literal["uplift", "shadow_price", "unknown"]
HIGH_PRICE = 500.0


@dataclass(frozen=True)
class PriceEvent:
    series: str
    kind: PriceEventKind
    start_time: datetime
    trading_day: date
    price: float
    conflict: bool
    cause: Cause = "unknown"
    label: str = ""  # The series in the market's words.
    run_type: str = ""
    backup: bool = False


def kind_of(price: float, cap: float, floor: float, threshold: float) -> PriceEventKind | None:
    if price >= cap:
        return "price_cap"
    if price <= floor:
        return "price_floor"
    return "high_price" if price > threshold else None


def cause_of(
    kind: str, shadow_price: float | None, cap: float, floor: float, threshold: float
) -> Cause:
    """Why SMP makes an event: by its shadow price alone, or only with uplift."""
    if shadow_price is None:
        return "unknown"
    alone = kind_of(shadow_price, cap, floor, threshold)
    is_same_way = (alone == "price_floor") == (kind == "price_floor")
    return "shadow_price" if alone and is_same_way else "uplift"


class Described(Protocol):
    """A series as a file gives it, or as it is stored."""

    @property
    def role(self) -> str: ...
    @property
    def run_type(self) -> str: ...
    @property
    def detail(self) -> str: ...
    @property
    def period_minutes(self) -> int: ...


AnySeries = TypeVar("AnySeries", bound=Described)


def shadow_of(series: AnySeries, history: Iterable[AnySeries]) -> AnySeries | None:
    """The shadow price of the same market run as an SMP."""
    same = series.run_type, series.period_minutes
    found = [
        other
        for other in history
        if other.role == "shadow_price" and (other.run_type, other.period_minutes) == same
    ]
    found = [other for other in found if other.detail == series.detail] or found
    return found[0] if len(found) == 1 and series.role in ("smp", "price") else None


def find_events(
    history: Iterable[PriceSeries],
    threshold: float = HIGH_PRICE,
    *,
    cap: float | None = None,
    floor: float | None = None,
) -> list[PriceEvent]:
    """One event for each period of a price, in order of time. Context makes none.

    Cap and floor default to the market's.
    """
    prices = [series for series in history if series.makes_events]
    events = []
    for series in prices:
        shadow = series if series.role == "shadow_price" else shadow_of(series, prices)
        shadow = shadow or series.shadow
        for point in series.points:
            highest = point.market.cap_on(point.trading_day) if cap is None else cap
            lowest = point.market.price_floor if floor is None else floor
            if kind := kind_of(point.price, highest, lowest, threshold):
                alone = point.price if shadow is series else _price_at(shadow, point.start_time)
                events.append(
                    PriceEvent(
                        series.name,
                        kind,
                        point.start_time,
                        point.trading_day,
                        point.price,
                        point.conflict,
                        cause_of(kind, alone, highest, lowest, threshold),
                        series.label,
                        series.run_type,
                        point.backup,
                    )
                )
    return sorted(events, key=lambda event: (event.start_time, event.series))


def _price_at(series: PriceSeries | None, start_time: datetime) -> float | None:
    """None unless the series gives that time exactly one price."""
    points = series.points if series else ()
    index = bisect_left(points, start_time, key=lambda point: point.start_time)
    for point in points[index : index + 1]:
        if point.start_time == start_time and not point.conflict:
            return point.price
    return None
