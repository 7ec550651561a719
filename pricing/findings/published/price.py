"""What is known of one published price, and what is inferred."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any, Generic, NamedTuple

import numpy as np

from pricing.events.kinds import Bounds, Cause, cause_of, kind_of
from pricing.findings.finding import Figure
from pricing.findings.published.auction import AuctionAtPrice
from pricing.findings.published.day import PublishedDay, S
from pricing.imbalance.period import PricedPeriod
from pricing.imbalance.prices import ROUNDING, price_stacks
from pricing.imbalance.stacks import HALF_HOUR, PERIOD, half_hour
from pricing.markets import PriceMarket
from pricing.published.attribution import AttributedSpell, Attribution
from pricing.published.events import shadow_of
from pricing.published.msq import PublishedMsq
from pricing.published.roles import IMBALANCE_ROLES
from pricing.published.uplift_fit import TOLERANCE
from pricing.wording import formats, labels


class Balancing(NamedTuple):
    """What SEMO published of one period of the balancing market."""

    start_time: datetime
    price: float | None
    qniv_mwh: float | None
    pmea: float | None
    backup_price: float | None
    scarcity_price: float | None
    took_backup: bool


class Stack(NamedTuple):
    """The stored stack behind a price, or behind the most extreme five minutes of it."""

    period: PricedPeriod
    gives: float | None  # None where the stacks are too few to give the price.
    agrees: bool


@dataclass(frozen=True)
class PublishedPrice(Generic[S]):
    day: PublishedDay[S]
    series: S
    start_time: datetime  # In UTC, of a period in which the series has a price.
    threshold: float | None = None  # Of a high price, if not that of the rules.

    @property
    def market(self) -> PriceMarket:
        return self.day.rows[self.series].market

    def amount(self, price: float | None, decimals: int = 2) -> str:
        return formats.money(price, self.market.currency, decimals)

    def local(self, moment: datetime | None = None) -> datetime:
        return (moment or self.start_time).astimezone(self.market.clock)

    def clock(self, moment: datetime | None = None) -> str:
        return formats.clock(self.local(moment))

    @property
    def unit(self) -> str:
        return formats.price_unit(self.market.currency)

    def figure(self, name: str, price: float | None, note: str = "", term: str = "") -> Figure:
        return Figure(name=name, value=price, unit=self.unit, decimals=2, note=note, term=term)

    @property
    def title(self) -> str:
        """Such as "High price on 8 Apr 2011 at 08:00"."""
        what = labels.label(self.kind) if self.kind else "Price"
        return f"{what} on {formats.calendar_date(self.local())} at {self.clock()}"

    @property
    def minutes(self) -> int:
        return self.series.period_minutes

    @property
    def end_time(self) -> datetime:
        return self.start_time + timedelta(minutes=self.minutes)

    @property
    def place(self) -> int:
        """The period, counted from 0."""
        return self.day.place_of(self.start_time, self.minutes)

    @property
    def periods(self) -> int:
        return self.day.periods(self.minutes)

    def start_of(self, period: int) -> datetime:
        """Periods count from 1."""
        return self.day.start + timedelta(minutes=self.minutes * (period - 1))

    def value(self, series: S | None) -> float | None:
        return self.day.value(series, self.start_time, self.minutes)

    def context(self, role: str, minutes: int) -> S | None:
        """The series of a role, of that length of period if there is one."""
        return min(self.day.having(role), key=lambda s: s.period_minutes != minutes, default=None)

    @cached_property
    def price(self) -> float:
        price = self.value(self.series)
        assert price is not None
        return price

    @cached_property
    def limits(self) -> Bounds:
        return self.day.bounds(self.series)

    @property
    def high_price(self) -> float:
        return self.limits.high_price if self.threshold is None else self.threshold

    @property
    def kind(self) -> str:
        """Empty where the price is no event."""
        return kind_of(self.price, *self.limits._replace(high_price=self.high_price)) or ""

    @cached_property
    def smp_series(self) -> S | None:
        """The SMP and the shadow price of this price's market run, where it is one of them."""
        if self.series.role != "shadow_price":
            return self.series if self.shadow_series else None
        rows = self.day.rows
        return next((smp for smp in rows if shadow_of(smp, rows) == self.series), None)

    @cached_property
    def shadow_series(self) -> S | None:
        is_shadow = self.series.role == "shadow_price"
        return self.series if is_shadow else shadow_of(self.series, self.day.rows)

    @cached_property
    def smp(self) -> float | None:
        return self.value(self.smp_series)

    @cached_property
    def shadow(self) -> float | None:
        return self.value(self.shadow_series)

    @property
    def uplift(self) -> float | None:
        return None if self.smp is None or self.shadow is None else max(self.smp - self.shadow, 0)

    @property
    def cause(self) -> Cause:
        return cause_of(self.price, self.shadow, self.limits)

    @cached_property
    def attribution(self) -> Attribution | None:
        return self.day.attribution(self.smp_series) if self.smp_series else None

    @cached_property
    def msq(self) -> PublishedMsq | None:
        return self.day.msq(self.smp_series) if self.smp_series else None

    @cached_property
    def spells(self) -> list[AttributedSpell]:
        """Those behind this period's uplift, the largest share first."""
        spells = self.attribution.spells if self.attribution else ()
        behind = [spell for spell in spells if spell.uplift[self.place] > TOLERANCE]
        return sorted(behind, key=lambda spell: -spell.uplift[self.place])

    def span(self, spell: AttributedSpell) -> str:
        if (spell.first_period, spell.last_period) == (1, self.periods):
            return "all day"
        start, end = self.start_of(spell.first_period), self.start_of(spell.last_period + 1)
        return f"from {self.clock(start)} to {self.clock(end)}"

    @cached_property
    def finest_series(self) -> S:
        """The five-minute prices within a half hour's, or else its own."""
        finer = (s for s in self.day.having("imbalance_price") if s.period_minutes < self.minutes)
        return next((series for series in finer if self.value(series) is not None), self.series)

    @cached_property
    def balancing(self) -> list[Balancing]:
        """For an imbalance or settlement price: its five-minute periods, or else just its own."""
        if self.series.role not in IMBALANCE_ROLES:
            return []
        priced = self.finest_series
        points, minutes = self.day.rows[priced].points, priced.period_minutes
        roles = ("qniv", "pmea", "backup_price", "scarcity_price")
        context = [self.context(role, minutes) for role in roles]
        starts = [self.start_time + timedelta(minutes=m) for m in range(0, self.minutes, minutes)]
        return [
            Balancing._make(
                (
                    start,
                    *(self.day.value(series, start, minutes) for series in (priced, *context)),
                    start.timestamp() in points["start"][points["backup"]],
                )
            )
            for start in starts
        ]

    @property
    def decisive(self) -> Balancing | None:
        """The period of the balancing market with the most extreme price."""
        return max(self.balancing, key=lambda period: abs(period.price or 0), default=None)

    @cached_property
    def stack(self) -> Stack | None:
        if (decisive := self.decisive) is None or self.market.area:
            return None
        first = half_hour([self.start_time])[0].to_pydatetime()
        stacks = self.day.stacks(first, max(first + HALF_HOUR, self.end_time))
        if stacks is None:
            return None
        prices = price_stacks(stacks, self.day.rules.imbalance)
        ours: Any = prices.periods["price"]
        length = timedelta(minutes=self.finest_series.period_minutes)
        ours = ours[
            (ours.index >= decisive.start_time) & (ours.index < decisive.start_time + length)
        ]
        if ours.empty:
            return None
        peak = ours.abs().fillna(-1).idxmax().to_pydatetime()
        gives = float(ours.mean()) if ours.count() == length / PERIOD else None
        return Stack(PricedPeriod(stacks, peak, self.day.rules, prices), gives, self._is(gives))

    @cached_property
    def auction(self) -> AuctionAtPrice | None:
        """Where its curves or its sales by unit are known for this period."""
        if not (days := self.day.auctions(self.series)):
            return None
        own = replace(days[0], market=self.market, published={self.start_time: self.price})
        known = AuctionAtPrice(own, self.start_time, days[1:], self.high_price)
        return known if known.has_curves or known.sales else None

    def _is(self, ours: float | None) -> bool:
        """Whether the decisive price is ours, but for the operator's rounding."""
        if ours is None or self.decisive is None:
            return False
        # A half hour's six prices may have been rounded, and then their mean.
        rounding = ROUNDING["price"] * (1 if self.finest_series.period_minutes == 5 else 2)
        return abs(ours - (self.decisive.price or 0)) <= rounding + 1e-9

    @property
    def is_recomputed(self) -> bool:
        """Whether a stack gives this price, by the prices that were worked out before."""
        period, minutes = self.decisive, self.finest_series.period_minutes
        for series in self.day.rows:
            if series.is_ours and period:
                starts = int(period.start_time.timestamp()) + np.arange(0, 60 * minutes, 300)
                return self._is(float(self.day.rows[series].over(starts, 5).mean()))
        return False


Price = PublishedPrice[Any]
