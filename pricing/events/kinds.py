"""Which kind of event a price makes, and whether uplift or the shadow price made it."""

from math import inf
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pricing.rules import Rules

# The gravest first. A price has only the gravest kind that fits it.
PriceEventKind = Literal["price_cap", "price_floor", "high_price", "unusual_price"]
PRICE_KINDS: tuple[PriceEventKind, ...] = get_args(PriceEventKind)
NO_EVENT = len(PRICE_KINDS)
# Only a run has the others.
KINDS = (*PRICE_KINDS, "slack", "high_shadow_price", "low_shadow_price", "offer_data_alarm")
GRAVITY = {kind: place for place, kind in enumerate(KINDS)}
Cause = Literal["uplift", "shadow_price", "unknown"]
HIGH_PRICE = float(Rules.model_fields["high_price"].default)  # Where no rule set says otherwise.


class Bounds(NamedTuple):
    """What a price is judged by on one trading day, per MWh."""

    cap: float
    floor: float
    high_price: float
    usual_low: float = -inf  # These two are infinite where there is too little history.
    usual_high: float = inf

    @property
    def without_usual(self) -> "Bounds":
        return Bounds(self.cap, self.floor, self.high_price)

    def passed_by(self, price: float) -> float | None:
        """The cap or floor, where a price is beyond it and not merely at it."""
        held = min(max(price, self.floor), self.cap)
        return held if abs(price - held) >= 0.005 else None

    def is_low(self, price: float) -> bool:
        """Whether an event at this price is a fall, and not a rise."""
        return price <= self.floor or price < min(self.usual_low, self.high_price)


def _tests(price: Any, bounds: Any) -> list[Any]:
    """One for each of `PRICE_KINDS`, on numbers or on arrays."""
    cap, floor, high_price, usual_low, usual_high = bounds
    is_unusual = (price < usual_low) | (price > usual_high)
    return [price >= cap, price <= floor, price > high_price, is_unusual]


def kind_of(price: float, *bounds: float) -> PriceEventKind | None:
    """`bounds` are the fields of `Bounds`."""
    met = zip(PRICE_KINDS, _tests(price, Bounds(*bounds)), strict=True)
    return next((kind for kind, is_met in met if is_met), None)


def kinds_of(prices: ArrayLike, bounds: ArrayLike) -> NDArray[np.intp]:
    """Each price's place in `PRICE_KINDS`, or `NO_EVENT`. `bounds` has a row for each price."""
    tests = _tests(np.asarray(prices), np.asarray(bounds).T)
    return np.select(tests, range(NO_EVENT), NO_EVENT)


def cause_of(smp: float, shadow_price: float | None, bounds: Bounds) -> Cause:
    """Whether the shadow price alone would have made the event, or it took uplift.

    For a price that the rules make no event of, such as one that is only unusual, it is the
    larger of the two parts.
    """
    if shadow_price is None:
        return "unknown"
    if not (kind := kind_of(smp, *bounds.without_usual)):
        is_uplift = smp - shadow_price > abs(shadow_price) and not bounds.is_low(smp)
        return "uplift" if is_uplift else "shadow_price"
    alone = kind_of(shadow_price, *bounds.without_usual)
    is_same_way = (alone == "price_floor") == (kind == "price_floor")
    return "shadow_price" if alone and is_same_way else "uplift"
