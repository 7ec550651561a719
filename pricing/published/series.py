"""A published price series."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime
from itertools import groupby
from operator import attrgetter
from typing import TYPE_CHECKING, Any, NamedTuple

from pricing.markets import IMBALANCE, PriceMarket, irish_market
from pricing.published.roles import (
    PRICE_ROLES,
    Role,
    detail_in,
    jurisdiction_in,
    label_of,
    role_of,
    run_type_in,
)

if TYPE_CHECKING:
    from scheduler.arrays import Floats

_START = attrgetter("start_time")
_FROM_NAME: Any = None


class PricePoint(NamedTuple):
    start_time: datetime  # At the fixed offset from UTC at which it was written.
    trading_day: date
    market: PriceMarket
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
    # An SMP's shadow price, where its file has one that was not asked for. It gives the causes.
    shadow: "PriceSeries | None" = field(default=None, compare=False, repr=False)
    # When each point of a forecast was published, in seconds since 1970. Empty if that is unknown.
    published: tuple[int, ...] = field(default=(), compare=False, repr=False)

    def __post_init__(self) -> None:
        for name, infer in ("role", role_of), ("run_type", run_type_in), ("detail", detail_in):
            if getattr(self, name) is _FROM_NAME:
                object.__setattr__(self, name, infer(self.name))

    @property
    def label(self) -> str:
        """Its name in the market's words, such as "SMP, ex-post"."""
        return label_of(self.name, self.role, self.run_type, self.detail)

    @property
    def market(self) -> PriceMarket:
        """That of its latest point. Only an Irish series that spans 1 October 2018 has two."""
        return self.points[-1].market if self.points else irish_market(IMBALANCE.name, self.role)

    @property
    def jurisdiction(self) -> str:
        """ROI or NI, or empty for the whole island."""
        return jurisdiction_in(self.detail)

    @property
    def makes_events(self) -> bool:
        return self.role in PRICE_ROLES

    @property
    def conflicts(self) -> list[datetime]:
        return sorted({point.start_time for point in self.points if point.conflict})

    def prices_by_day(self) -> dict[date, "Floats"]:
        by_day = defaultdict(list)
        for point in self.points:
            by_day[point.trading_day].append(point.price)
        import numpy as np  # Late, so that refusing a file needs little memory.

        return {day: np.array(prices) for day, prices in by_day.items()}


def tidied(points: Iterable[PricePoint]) -> tuple[PricePoint, ...]:
    """In order of time, without exact repeats, and with the conflicts marked."""
    tidy: list[PricePoint] = []
    for _, group in groupby(sorted(points, key=_START), _START):
        first, *others = group
        if not others and not first.conflict:
            tidy.append(first)
            continue
        for never_occurred in False, True:
            same = [p for p in (first, *others) if p.never_occurred == never_occurred]
            prices = {point.price: point for point in reversed(same)}
            tidy += (prices[price]._replace(conflict=len(prices) > 1) for price in sorted(prices))
    return tuple(tidy)
