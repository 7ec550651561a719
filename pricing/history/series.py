"""A published price series."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from itertools import pairwise
from math import gcd
from typing import Any, NamedTuple

from pricing.history.markets import Market
from pricing.history.roles import PRICE_ROLES, Role, detail_in, label_of, role_of, run_type_in

_USUAL_MINUTES = (5, 15, 30, 60)
_FROM_NAME: Any = None


class PricePoint(NamedTuple):
    start_time: datetime  # At the fixed offset from UTC at which it was written.
    trading_day: date
    market: Market
    price: float
    never_occurred: bool = False  # The clocks skipped this time.
    conflict: bool = False  # Another row gives this time a different price.
    backup: bool = False  # Pricing failed, and the period took the back-up price.


@dataclass(frozen=True)
class PriceSeries:
    """A price, or context such as load. Role, run type and detail default to what the name says."""

    name: str  # Of its column.
    period_minutes: int
    points: tuple[PricePoint, ...]  # In order of time.
    missing: int = 0  # Rows with no price.
    role: Role = _FROM_NAME
    run_type: str = _FROM_NAME
    detail: str = _FROM_NAME  # What tells it from others of its role, such as an area.

    def __post_init__(self) -> None:
        for field, infer in ("role", role_of), ("run_type", run_type_in), ("detail", detail_in):
            if getattr(self, field) is _FROM_NAME:
                object.__setattr__(self, field, infer(self.name))

    @property
    def label(self) -> str:
        """Its name in the market's words, such as "SMP, ex-post"."""
        return label_of(self.name, self.role, self.run_type, self.detail)

    @property
    def makes_events(self) -> bool:
        return self.role in PRICE_ROLES

    @property
    def conflicts(self) -> list[datetime]:
        return sorted({point.start_time for point in self.points if point.conflict})


def tidied(points: Iterable[PricePoint]) -> tuple[PricePoint, ...]:
    """In order of time, without exact repeats, and with the conflicts marked."""
    by_time: dict[tuple[datetime, bool], dict[float, PricePoint]] = {}
    for point in points:
        prices = by_time.setdefault((point.start_time, point.never_occurred), {})
        prices.setdefault(point.price, point)
    return tuple(
        point if point.conflict == (len(prices) > 1) else point._replace(conflict=len(prices) > 1)
        for _, prices in sorted(by_time.items(), key=lambda item: item[0])
        for _, point in sorted(prices.items())
    )


def period_minutes(times: Iterable[datetime]) -> int:
    """The usual step between times, or where they are scattered, the longest that fits."""
    seconds = sorted({int(moment.timestamp()) for moment in times})
    steps = Counter((after - before) // 60 for before, after in pairwise(seconds))
    for usual, _ in steps.most_common(1):
        if usual in _USUAL_MINUTES and (usual < 60 or len(seconds) > 12):
            return usual
    return gcd(30, *steps)
