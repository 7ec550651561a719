"""What the auction that set a published price adds to its answer."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime
from functools import cached_property

import numpy as np

from pricing.findings.auctions import curves_evidence, sellers_evidence
from pricing.findings.finding import Evidence
from pricing.markets import PriceMarket
from pricing.published.auctions.curves import Curve, Curves
from pricing.published.auctions.day import AuctionDay
from pricing.published.auctions.periods import AuctionPeriod, auction_period
from pricing.published.auctions.trades import Sales, Trades, Unit
from scheduler.immutable import Record

Points = list[tuple[float, float]]


@dataclass(frozen=True)
class AuctionAtPrice:
    day: AuctionDay
    start: datetime
    earlier: Sequence[AuctionDay]
    threshold: float

    @cached_property
    def period(self) -> AuctionPeriod:
        return auction_period(self.day, self.start, None, self.threshold)

    @cached_property
    def sales(self) -> Sales | None:
        return self.day.sales_at(self.start)

    @property
    def has_curves(self) -> bool:
        return bool(self.day.jurisdictions_at(self.start))

    @property
    def evidence(self) -> list[Evidence]:
        found = [curves_evidence(self.day, self.period, self.threshold)] if self.has_curves else []
        if self.sales:
            found += sellers_evidence(self.sales, self.day.sales_before(self.start, self.earlier))
        return found


class AuctionInputs(Record):
    """One period of an auction, as JSON: all that an answer reads of that day."""

    auction: str
    trading_day: date
    start: datetime
    # By jurisdiction: supply, demand, minutes, and whether they are steps.
    curves: dict[str, tuple[Points, Points, int, bool]]
    sold_mw: list[tuple[str, str, float]] | None  # With each member and unit.

    @classmethod
    def of(cls, known: AuctionAtPrice) -> list["AuctionInputs"]:
        own = known.day
        return [cls._of(day, own.same_time_on(day, known.start)) for day in (own, *known.earlier)]

    @classmethod
    def _of(cls, day: AuctionDay, start: datetime) -> "AuctionInputs":
        curves = {
            place: (_points(each.supply), _points(each.demand), each.minutes, each.is_stepped)
            for (at, place), each in day.curves.items()
            if at == start
        }
        sales = day.sales_at(start)
        sold_mw = [(*unit, mw) for unit, mw in sales.by_unit.items()] if sales else None
        named = {"auction": day.auction, "trading_day": day.trading_day}
        return cls.model_validate({**named, "start": start, "curves": curves, "sold_mw": sold_mw})

    def day(self, market: PriceMarket) -> AuctionDay:
        start, trades = self.start.astimezone(UTC), None
        curves = {
            (start, place): Curves(
                Curve("sell", *np.reshape(supply, (-1, 2)).T),
                Curve("buy", *np.reshape(demand, (-1, 2)).T),
                *(minutes, market.currency, is_stepped),
            )
            for place, (supply, demand, minutes, is_stepped) in self.curves.items()
        }
        if self.sold_mw is not None:
            units = tuple(Unit(member, unit) for member, unit, _ in self.sold_mw)
            trades = Trades(units, start, 1, -np.reshape([mw for *_, mw in self.sold_mw], (-1, 1)))
        return AuctionDay(self.auction, market, self.trading_day, curves, trades)


def _points(curve: Curve) -> Points:
    return list(zip(curve.price.tolist(), curve.mw.tolist(), strict=True))
