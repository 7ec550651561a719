"""A published price series."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any

from pricing.markets import IMBALANCE, PriceMarket, irish_market
from pricing.published.price_point import PricePoint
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
    from pricing.published.points import PricePoints
    from scheduler.arrays import Floats

__all__ = ["PricePoint", "PriceSeries"]

_FROM_NAME: Any = None


@dataclass(frozen=True)
class PriceSeries:
    """A price, or context such as load. Role, run type and detail default to what the name says."""

    name: str  # Of its column.
    period_minutes: int
    points: Sequence[PricePoint]  # In order of time: a tuple, or what acts as one.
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

    @cached_property
    def packed(self) -> "PricePoints":
        """Its points in an array, as the readers give them."""
        # Late, so that refusing a file needs little memory.
        from pricing.published.points import PricePoints

        return PricePoints.of(self.points)

    @property
    def conflicts(self) -> list[datetime]:
        return sorted({point.start_time for point in self.packed[self.packed.records["conflict"]]})

    @property
    def backups(self) -> int:
        """How many periods took the back-up price."""
        return int(self.packed.records["backup"].sum())

    def prices_by_day(self) -> dict[date, "Floats"]:
        import numpy as np

        prices: dict[date, Floats] = {}
        for day, _, run in self.packed.by_day():
            prices[day] = np.append(prices.get(day, ()), self.packed.records["value"][run])
        return prices
