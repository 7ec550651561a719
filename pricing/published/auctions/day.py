"""One auction on one trading day, with whatever is known of it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, date, datetime
from functools import cached_property

from pricing.events.usual import DAYS_BEFORE
from pricing.markets import DAY_AHEAD, INTRADAY, Limits, PriceMarket
from pricing.published.auctions.curves import Curves
from pricing.published.auctions.trades import Sales, Trades
from pricing.published.series import PricePoint

AUCTIONS = {
    "DA": "Day-ahead auction",
    "IDA1": "First intraday auction",
    "IDA2": "Second intraday auction",
    "IDA3": "Third intraday auction",
}
WHOLE = ""  # The jurisdiction of curves that are the whole market's, and not ROI's or NI's.
HALF_HOURS_SINCE = date(2025, 10, 1)  # In the day-ahead auction. The others always had them.


def auction_market(auction: str) -> PriceMarket:
    return DAY_AHEAD if auction == "DA" else INTRADAY


def auction_title(auction: str, area: str) -> str:
    return AUCTIONS[auction] + (f" ({area})" if area else "")


def auction_of(role: str, detail: str) -> str | None:
    """The auction that set the prices of a series with this role and detail."""
    if role == "intraday_price":
        return next((name for name in list(AUCTIONS)[1:] if name in detail.split()), None)
    return "DA" if role == "day_ahead_price" else None


@dataclass(frozen=True, eq=False)
class AuctionDay:
    """Its times are in UTC."""

    auction: str  # A key of `AUCTIONS`.
    market: PriceMarket
    trading_day: date
    curves: Mapping[tuple[datetime, str], Curves] = field(default_factory=dict)  # By jurisdiction.
    trades: Trades | None = None
    published: Mapping[datetime, float] = field(default_factory=dict)

    @property
    def key(self) -> tuple[date, str, str]:
        return self.trading_day, self.auction, self.market.area

    @property
    def title(self) -> str:
        return auction_title(self.auction, self.market.area)

    @property
    def limits(self) -> Limits:
        return self.market.limits_on(self.trading_day)

    @cached_property
    def starts(self) -> list[datetime]:
        traded = self.trades.starts if self.trades else self.published if not self.curves else ()
        return sorted({*(start for start, _ in self.curves), *traded})

    def local(self, moment: datetime) -> datetime:
        return moment.astimezone(self.market.clock)

    def curves_at(self, start: datetime) -> Curves | None:
        """The whole market's. Where only ROI's and NI's are known, their sum."""
        parts = [self.curves[start, name] for name in self.jurisdictions_at(start)]
        if faulty := [part for part in parts if part.fault]:
            return faulty[0]
        if len(parts) < 2 or parts[0].same_as(parts[1]):  # The island's may be printed for each.
            return parts[0] if parts else None
        one, other = parts
        return replace(
            one, supply=one.supply.plus(other.supply), demand=one.demand.plus(other.demand)
        )

    def jurisdictions_at(self, start: datetime) -> list[str]:
        """Those whose curves count in a period."""
        known = [name for name in (WHOLE, "ROI", "NI") if (start, name) in self.curves]
        return [WHOLE] if WHOLE in known else known

    def sales_at(self, start: datetime) -> Sales | None:
        return self.trades.at(start) if self.trades else None

    def same_time_on(self, other: "AuctionDay", start: datetime) -> datetime:
        """By the clock."""
        ago = self.trading_day - other.trading_day
        return (self.local(start) - ago).astimezone(UTC) if ago else start

    def earlier_in(self, days: Iterable["AuctionDay"]) -> list["AuctionDay"]:
        """The same auction on the 28 days before, by which a unit's usual sales are judged."""
        same = (day for day in days if day.key[1:] == self.key[1:])
        return [day for day in same if 0 < (self.trading_day - day.trading_day).days <= DAYS_BEFORE]

    def sales_before(self, start: datetime, days: Iterable["AuctionDay"]) -> list[Sales]:
        found = (day.sales_at(self.same_time_on(day, start)) for day in self.earlier_in(days))
        return list(filter(None, found))

    def with_prices(self, points: Iterable[PricePoint]) -> "AuctionDay":
        """With these as the published prices of the periods that have none."""
        starts = set(self.starts)
        sure = {p.start_time.astimezone(UTC): p.price for p in points if not p.conflict}
        published = {start: sure[start] for start in starts & sure.keys()}
        return replace(self, published={**published, **self.published})

    def laid_over(self, old: "AuctionDay") -> "AuctionDay":
        """What this one gives replaces what the other gave, a side of a period at a time."""
        curves = dict(old.curves)
        for key, new in self.curves.items():
            was = curves.get(key, new)
            curves[key] = replace(
                new, supply=new.supply or was.supply, demand=new.demand or was.demand
            )
        published = {**old.published, **self.published}
        return replace(self, curves=curves, trades=self.trades or old.trades, published=published)

    def replaces(self, old: "AuctionDay") -> bool:
        """Whether laying this over the other would change anything that the other gave."""
        for key in self.curves.keys() & old.curves.keys():
            new, was = self.curves[key], old.curves[key]
            sides = (new.supply, was.supply), (new.demand, was.demand)
            if any(one and other and not one.same_as(other) for one, other in sides):
                return True
        return bool(self.trades and old.trades and not self.trades.same_as(old.trades))
