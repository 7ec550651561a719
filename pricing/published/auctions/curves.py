"""One period's supply and demand curves, and where they cross."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, Self

import numpy as np

from pricing.markets import Limits
from pricing.wording import formats
from scheduler.arrays import Floats

Side = Literal["buy", "sell"]
TINY_MW = 1e-6  # Sums of quantities differ by less than this through rounding alone.


class NoCrossingError(ValueError):
    """The message says why a period's curves give no price, as a clause."""


@dataclass(frozen=True, eq=False)
class Curve:
    """The MW sold or bought at each price, as points in order of price, joined by straight lines.

    A step is two points at one price. Nothing is offered below the first point, and nothing is
    bid above the last.
    """

    side: Side
    price: Floats
    mw: Floats

    @classmethod
    def through(cls, side: Side, points: Iterable[tuple[float, float]]) -> Self:
        """From prices with their cumulative MW, in any order."""
        price, mw = np.array(list(points), float).reshape(-1, 2).T
        order = np.lexsort((mw if side == "sell" else -mw, price))
        return cls(side, price[order], mw[order])

    @classmethod
    def of_steps(cls, side: Side, steps: Iterable[tuple[float, float]]) -> Self:
        """From prices with the MW of each step alone, in any order."""
        way = 1 if side == "sell" else -1
        price, mw = np.array(sorted(steps)[::way], float).reshape(-1, 2).T
        totals = np.append(0, mw.cumsum()).round(9).repeat(2)[1:-1]
        return cls(side, price.repeat(2)[::way], totals[::way])

    def __len__(self) -> int:
        return self.price.size

    def around(self, prices: Floats) -> Floats:
        """Two rows: the MW just below each of these prices, and just above it."""
        if not self:
            return np.zeros((2, prices.size))
        ends = (0, self.mw[-1]) if self.side == "sell" else (self.mw[0], 0)
        price = np.concatenate([self.price[:1], self.price, self.price[-1:]])
        mw = np.concatenate([ends[:1], self.mw, ends[1:]])
        after = np.array([price.searchsorted(prices, "left"), price.searchsorted(prices, "right")])
        low, high = np.maximum(after - 1, 0), np.minimum(after, price.size - 1)
        width = price[high] - price[low]
        share = np.divide(prices - price[low], width, np.zeros_like(width), where=width > 0)
        values: Floats = mw[low] * (1 - share) + mw[high] * share
        return values

    def plus(self, other: "Curve") -> "Curve":
        prices = np.union1d(self.price, other.price)
        mw = (self.around(prices) + other.around(prices)).T.ravel()
        # Without the drop to nothing at its end, which `around` supplies.
        kept = slice(1, None) if self.side == "sell" else slice(-1)
        return Curve(self.side, prices.repeat(2)[kept], mw[kept])

    def outline(self, reach: Limits) -> "Curve":
        """As it is drawn: from 0 MW, and on to the cap or the floor."""
        if not self:
            return self
        price, mw = self.price, self.mw
        if self.side == "sell":
            top = max(reach.cap, price[-1])
            return Curve("sell", np.r_[price[0], price, top], np.r_[0, mw, mw[-1]])
        bottom = min(reach.floor, price[0])
        return Curve("buy", np.r_[bottom, price, price[-1]], np.r_[mw[0], mw, 0])

    def same_as(self, other: "Curve") -> bool:
        return np.array_equal(self.price, other.price) and np.array_equal(self.mw, other.mw)


class Crossing(NamedTuple):
    price_low: float
    price_high: float
    volume_mw: float
    # At the cap, the demand that goes unmet. At the floor, and negative, the supply left unsold.
    curtailed_mw: float = 0

    @property
    def price(self) -> float:
        return round((self.price_low + self.price_high) / 2, 9)


@dataclass(frozen=True, eq=False)
class Curves:
    supply: Curve
    demand: Curve
    minutes: int
    currency: str
    is_stepped: bool  # From a table of steps. SEMOpx's slope between their points.

    def same_as(self, other: "Curves") -> bool:
        return self.supply.same_as(other.supply) and self.demand.same_as(other.demand)

    @cached_property
    def fault(self) -> str:
        """What makes them no pair of curves at all, as a clause."""
        for curve, name, way in (self.supply, "supply", 1), (self.demand, "demand", -1):
            if not curve:
                return f"there is no {name} curve (the {curve.side} side is empty)"
            if (wrong := np.flatnonzero(way * np.diff(curve.mw) < -TINY_MW)).size:
                at = wrong.item(0)
                before, after = map(formats.mw, curve.mw[at : at + 2].tolist())
                turn = "falls where it should rise" if way > 0 else "rises where it should fall"
                where = self._amount(curve.price[at + 1])
                return f"the {name} curve {turn}, from {before} to {after} at {where}"
        return ""

    def spare_mw(self, price: float) -> tuple[float, float]:
        """Supply less demand, just below a price and just above it."""
        at = np.array([price], float)
        below, above = (self.supply.around(at) - self.demand.around(at)).ravel().round(6).tolist()
        return below + 0.0, above + 0.0

    def reach(self, limits: Limits) -> Limits:
        """The market's cap and floor. Where it has none, the ends of the curves stand in."""
        prices = np.append(self.supply.price, self.demand.price)
        return Limits(
            limits.cap if np.isfinite(limits.cap) else float(prices.max()),
            limits.floor if np.isfinite(limits.floor) else float(prices.min()),
        )

    def cross(self, limits: Limits, shift_mw: float = 0) -> Crossing:
        """With `shift_mw` more supply that takes any price, or less. Raises NoCrossingError."""
        if self.fault:
            raise NoCrossingError(self.fault)
        prices = np.union1d(self.supply.price, self.demand.price)
        spare = (self.supply.around(prices) - self.demand.around(prices)).T.ravel() + shift_mw
        spare[abs(spare) < TINY_MW] = 0
        prices, reach = prices.repeat(2), self.reach(limits)
        ends = min(reach.floor, prices[0]), max(reach.cap, prices[-1])
        low = _first_zero(prices, spare, *ends)
        high = _first_zero(prices[::-1], -spare[::-1], *ends[::-1])

        at = np.array([(low + high) / 2])
        offered, bid = self.supply.around(at).max() + shift_mw, self.demand.around(at).max()
        if min(offered, bid) < TINY_MW:
            raise NoCrossingError(self._why_nothing_trades(shift_mw))
        short_mw = float(bid - offered)
        if not (self.is_stepped or shift_mw):
            self._check_ends(at.item(), offered, bid, limits)
        is_curtailed = low >= reach.cap if short_mw > 0 else high <= reach.floor
        volume_mw, curtailed_mw = float(min(offered, bid)), short_mw * is_curtailed
        return Crossing(round(low, 9), round(high, 9), round(volume_mw, 6), round(curtailed_mw, 6))

    def _check_ends(self, price: float, offered_mw: float, bid_mw: float, limits: Limits) -> None:
        """Sloped curves that end before they meet have a price only at the cap or the floor."""
        short_mw, over_mw = self.demand.mw[-1] - offered_mw, self.supply.mw[0] - bid_mw
        if self.demand.price[-1] <= price < limits.cap and short_mw > TINY_MW:
            more = f"demand still exceeds supply by {formats.mw(short_mw)}"
        elif limits.floor < price <= self.supply.price[0] and over_mw > TINY_MW:
            more = f"supply still exceeds demand by {formats.mw(over_mw)}"
        else:
            return
        where = self._amount(price)
        raise NoCrossingError(f"they do not cross, as {more} where they end, at {where}")

    def _why_nothing_trades(self, shift_mw: float) -> str:
        if shift_mw < 0:
            return "they do not cross, as no supply is left at a price that anyone bid"
        offers = self.supply.price[self.supply.mw > TINY_MW]
        bids = self.demand.price[self.demand.mw > TINY_MW]
        if not (offers.size and bids.size):
            return f"they do not cross, as nothing is {'bid' if offers.size else 'offered'}"
        bid, offer = self._amount(bids.max()), self._amount(offers.min())
        return f"they do not cross, as bids end at {bid} and offers begin at {offer}"

    def _amount(self, price: float) -> str:
        return formats.amount(price, self.currency)


def _first_zero(prices: Floats, rising: Floats, before: float, after: float) -> float:
    """The price at which a line first reaches 0, which may be before or after all its points."""
    if not (reached := np.flatnonzero(rising >= 0)).size:
        return float(after)
    if not (at := reached.item(0)):
        return float(before)
    return float(np.interp(0, rising[at - 1 : at + 1], prices[at - 1 : at + 1]))
