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
from pricing.published.named_readings import Named, NamedReadings
from pricing.published.roles import PRICE_ROLES, jurisdiction_in, rank_of
from scheduler.arrays import Floats

VOLUME_ROLES = ("load", "load_forecast", "qniv")
_IMBALANCE_ROLES = ("imbalance_price", "settlement_price")


@dataclass(frozen=True, eq=False)
class Priced:
    """A price over some days. Each array has an entry for each of its rows, which may be NaN."""

    price: NamedReadings
    # In which its load, shadow price and five-minute prices are sought.
    history: Sequence[NamedReadings] = ()

    @property
    def series(self) -> Named:
        return self.price.series

    @property
    def label(self) -> str:
        """Tells a five-minute price from the half hour's, which files often name alike."""
        minutes = self.price.minutes
        return self.series.label + f" ({minutes} min)" * (minutes < 15)

    @property
    def market_title(self) -> str:
        market, series = self.price.market, self.series
        if market.area:
            return f"{market.title}: {series.label}"
        # The first does not say which market it is of, and the second is one of three auctions.
        return series.label if series.role in ("price", "intraday_price") else market.title

    @property
    def is_imbalance(self) -> bool:
        return self.series.role in _IMBALANCE_ROLES and self.price.market.key == IMBALANCE.key

    @property
    def is_settlement(self) -> bool:
        return self.is_imbalance and self.price.minutes > 5

    @property
    def needs(self) -> str:
        """What its cost cannot be worked out without."""
        return "net imbalance volume" if self.is_imbalance else "load"

    @cached_property
    def _alike(self) -> list[NamedReadings]:
        own = self.price.market.name, self.price.market.area
        return [other for other in self.history if (other.market.name, other.market.area) == own]

    @cached_property
    def _volume(self) -> tuple[Floats, list[str]]:
        price, roles = self.price, ("qniv",) if self.is_imbalance else ("load", "load_forecast")

        def precedence(volume: NamedReadings) -> tuple[object, ...]:
            role, run_type = volume.series.role, volume.series.run_type
            differs = run_type != self.series.run_type, volume.minutes != price.minutes
            return roles.index(role), *differs, rank_of(role, run_type)

        found = [each for each in self._alike if each.series.role in roles]
        found = [each for each in found if not jurisdiction_in(each.series.detail)]
        mwh, used = np.full(price.values.size, np.nan), []
        for volume in sorted(found, key=precedence):
            # QNIV is the MWh of five minutes, and a half hour's is published as the mean of six.
            own = volume.mean_in(price)[0] * price.minutes / (5 if self.is_imbalance else 60)
            if (fills := np.isnan(mwh) & ~np.isnan(own)).any():
                mwh[fills] = own[fills]
                used.append(volume.series.label)
            if not np.isnan(mwh).any():
                break
        return mwh, used

    @property
    def volume_mwh(self) -> Floats:
        """The island's load in the price's own run, else in another, else as forecast. Or QNIV."""
        return self._volume[0]

    @property
    def volume_labels(self) -> list[str]:
        return self._volume[1]

    @cached_property
    def shadow_price(self) -> Floats:
        shadow = shadow_of(self.series, [each.series for each in self._alike])
        found = (each.mean_in(self.price)[0] for each in self._alike if each.series is shadow)
        return next(found, np.full(self.price.values.size, np.nan))

    @cached_property
    def five_minute(self) -> NamedReadings | None:
        """The prices that a settlement price is the mean of."""
        finer = (v for v in self._alike if (v.series.role, v.minutes) == ("imbalance_price", 5))
        return next(finer, None) if self.is_settlement else None

    @cached_property
    def limits(self) -> Floats:
        """The cap and the floor that were in force."""
        by_day = [self.price.market.limits_on(day)[:2] for day in self.price.days]
        return np.array(by_day, float)[self.price.day_of].T


@dataclass(frozen=True, eq=False)
class MarketPrices:
    title: str
    parts: list[Priced]  # No two share a trading day.

    @property
    def market(self) -> PriceMarket:
        return self.parts[0].price.market

    @cached_property
    def trading_days(self) -> set[date]:
        return {day for part in self.parts for day in part.price.days}


def prices_in(history: Iterable[NamedReadings], days: DateRange) -> list[Priced]:
    """Every price that the history has on those days, cut to them."""
    cut = [replace(one, readings=one.readings.during([(days.first, days.last)])) for one in history]
    cut = [one for one in cut if one.readings]
    return [Priced(one, cut) for one in cut if one.series.role in PRICE_ROLES]


def _precedence(part: Priced) -> tuple[object, ...]:
    """Imbalances are paid at the half hour's price, so it comes before the five-minute one."""
    role = part.series.role
    return role == "price", part.price.minutes < 15, rank_of(role, part.series.run_type)


def market_prices(prices: Iterable[Priced]) -> list[MarketPrices]:
    """On each day a market takes its most final price, so that no money is counted twice."""
    parts: dict[str, list[Priced]] = defaultdict(list)
    taken: dict[str, set[date]] = defaultdict(set)
    for part in sorted((p for p in prices if p.series.role != "shadow_price"), key=_precedence):
        if left := set(part.price.days) - taken[title := part.market_title]:
            price = part.price.on_days(left)
            parts[title].append(part if price is part.price else replace(part, price=price))
            taken[title] |= left
    places = {market.key: place for place, market in enumerate(IRISH_MARKETS)}

    def order(one: MarketPrices) -> tuple[object, ...]:
        is_unknown = one.parts[0].series.role == "price"
        return bool(one.market.area), is_unknown, places.get(one.market.key, 0), one.title

    return sorted(map(MarketPrices, parts, parts.values()), key=order)
