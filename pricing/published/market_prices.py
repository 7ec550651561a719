"""Each price with what it was paid on, and each market's main price on every trading day."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from pricing.markets import IMBALANCE, IRISH_MARKETS, PriceMarket
from pricing.published.date_range import DateRange
from pricing.published.events import shadow_of
from pricing.published.roles import PRICE_ROLES, jurisdiction_in, rank_of
from pricing.published.values import Values
from scheduler.arrays import Floats

VOLUME_ROLES = ("load", "load_forecast", "qniv")
_IMBALANCE_ROLES = ("imbalance_price", "settlement_price")


@dataclass(frozen=True, eq=False)
class Priced:
    """A price over some days. Each array has an entry for each of its rows, or NaN."""

    price: Values
    history: Sequence[Values]  # In which its load, shadow price and five-minute prices are sought.

    @property
    def is_imbalance(self) -> bool:
        return self.price.role in _IMBALANCE_ROLES and self.price.market.key == IMBALANCE.key

    @property
    def needs(self) -> str:
        """What its cost cannot be worked out without."""
        return "net imbalance volume" if self.is_imbalance else "load"

    @cached_property
    def _alike(self) -> list[Values]:
        area = self.price.market.area
        return [other for other in self.history if other.days and other.market.area == area]

    @cached_property
    def _volume(self) -> tuple[Floats, list[str]]:
        price, roles = self.price, ("qniv",) if self.is_imbalance else ("load", "load_forecast")
        found = [v for v in self._alike if v.role in roles and not jurisdiction_in(v.detail)]
        found.sort(
            key=lambda v: (
                *(roles.index(v.role), v.run_type != price.run_type),
                *(v.period_minutes != price.period_minutes, rank_of(v.role, v.run_type)),
            )
        )
        mwh, used = np.full(price.values.size, np.nan), []
        for volume in found:
            # QNIV is the MWh of five minutes, and a half hour's is published as the mean of six.
            own = volume.during(price)[0] * price.period_minutes / (5 if self.is_imbalance else 60)
            if (fills := np.isnan(mwh) & ~np.isnan(own)).any():
                mwh[fills] = own[fills]
                used.append(volume.label)
            if not np.isnan(mwh).any():
                break
        return mwh, used

    @property
    def volume_mwh(self) -> Floats:
        """The load of the price's own run, else of another, else its forecast. Or QNIV."""
        return self._volume[0]

    @property
    def volume_labels(self) -> list[str]:
        return self._volume[1]

    @cached_property
    def shadow_price(self) -> Floats:
        shadow = shadow_of(self.price, self._alike)
        return shadow.during(self.price)[0] if shadow else np.full(self.price.values.size, np.nan)

    @cached_property
    def five_minute(self) -> Values | None:
        """The prices that a settlement price is the mean of."""
        finer = (v for v in self._alike if v.role == "imbalance_price" and v.period_minutes == 5)
        return next(finer, None) if self.is_settled else None

    @property
    def is_settled(self) -> bool:
        return self.is_imbalance and self.price.period_minutes > 5

    @cached_property
    def limits(self) -> Floats:
        """The cap and the floor that were in force."""
        by_day = [market.limits_on(day)[:2] for day, market in self.price.days]
        return np.array(by_day, float).reshape(-1, 2)[self.price.day_of].T


@dataclass(frozen=True, eq=False)
class MarketPrices:
    title: str
    market: PriceMarket
    parts: list[Priced]  # No two share a trading day.

    @cached_property
    def trading_days(self) -> set[date]:
        return {day for part in self.parts for day, _ in part.price.days}


def prices_in(history: Sequence[Values], days: DateRange) -> list[Priced]:
    """Every price of the history, cut to those days. Some may be left with no rows."""
    cut = [values.on_days(lambda day, _: day in days) for values in history]
    return [Priced(values, cut) for values in cut if values.role in PRICE_ROLES]


def _precedence(part: Priced) -> tuple[object, ...]:
    """Imbalances are paid at the half hour's price, so it comes before the five-minute one."""
    price = part.price
    return price.role == "price", price.period_minutes < 15, rank_of(price.role, price.run_type)


def _title(price: Values, market: PriceMarket) -> str:
    if market.area:
        return f"{market.title}: {price.label}"
    if price.role == "price":  # Its name does not say which market it is of.
        return price.label
    return price.label if price.role == "intraday_price" else market.title


def market_prices(prices: Iterable[Priced]) -> list[MarketPrices]:
    """On each day a market takes its most final price, so that no money is counted twice."""
    parts: dict[str, list[Priced]] = defaultdict(list)
    taken: dict[str, set[date]] = defaultdict(set)
    for part in sorted((p for p in prices if p.price.role != "shadow_price"), key=_precedence):
        for market in {market.key: market for _, market in part.price.days}.values():
            title = _title(part.price, market)
            left = {day for day, own in part.price.days if own.key == market.key} - taken[title]
            if left:
                price = part.price.on_days(lambda day, _, left=left: day in left)  # type: ignore[misc]
                parts[title].append(part if price is part.price else replace(part, price=price))
                taken[title] |= left
    found = [MarketPrices(title, own[0].price.market, own) for title, own in parts.items()]
    places = {market.key: place for place, market in enumerate(IRISH_MARKETS)}
    return sorted(
        found,
        key=lambda one: (
            one.parts[0].price.role == "price",
            places.get(one.market.key, len(places)),
            one.title,
        ),
    )
