"""Price events in a published series."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import Protocol, TypeVar

import numpy as np

from pricing.events.kinds import (
    HIGH_PRICE,
    NO_EVENT,
    PRICE_KINDS,
    Bounds,
    Cause,
    PriceEventKind,
    cause_of,
    kinds_of,
)
from pricing.events.usual import usual_ranges
from pricing.published.series import PriceSeries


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
    unusual: bool = False,
) -> list[PriceEvent]:
    """One event for each period of a price, in order of time. Context makes none.

    Cap and floor default to the market's. With `unusual`, a price that is far outside those of
    the 28 days before is an event too.
    """
    prices = [series for series in history if series.makes_events]
    events: list[PriceEvent] = []
    for series in prices:
        shadow = series if series.role == "shadow_price" else shadow_of(series, prices)
        shadow = shadow or series.shadow
        usual = usual_ranges(series.prices_by_day()) if unusual else {}
        events += events_in(series, usual, shadow, threshold, cap, floor)
    return sorted(events, key=lambda event: (event.start_time, event.series))


def events_in(
    series: PriceSeries,
    usual: Mapping[date, tuple[float, float]],
    shadow: PriceSeries | None = None,
    threshold: float = HIGH_PRICE,
    cap: float | None = None,
    floor: float | None = None,
) -> Iterator[PriceEvent]:
    """Those of one price. A day that is not in `usual` has no unusual price."""
    label = series.label
    for day, market, run in series.packed.by_day():
        limits = market.held_to(cap, floor).limits_on(day)
        bounds = Bounds(limits.cap, limits.floor, threshold, *usual.get(day, ()))
        kinds = kinds_of(series.packed.records["value"][run], bounds)
        for at in np.flatnonzero(kinds != NO_EVENT).tolist():
            point = series.points[run.start + at]
            alone = point.price if shadow is series else _price_at(shadow, point.start_time)
            yield PriceEvent(
                series.name,
                PRICE_KINDS[kinds[at]],
                point.start_time,
                point.trading_day,
                point.price,
                point.conflict,
                cause_of(point.price, alone, bounds),
                label,
                series.run_type,
                point.backup,
            )


def _price_at(series: PriceSeries | None, start_time: datetime) -> float | None:
    """None unless the series gives that time exactly one price."""
    if series is None:
        return None
    index = int(series.packed.starts.searchsorted(int(start_time.timestamp())))
    for point in series.points[index : index + 1]:
        if point.start_time == start_time and not point.conflict:
            return point.price
    return None
