"""A stored auction with a shift in its supply, as its pages and endpoints both ask for it."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from django.db.models import QuerySet
from django.http import Http404

from pricing.events.usual import LEAST_DAYS
from pricing.findings.auctions import day_finding, explain_auction
from pricing.findings.finding import Finding
from pricing.published.auctions.day import AuctionDay
from pricing.published.auctions.periods import AuctionPeriod, auction_period, auction_periods
from pricing.published.auctions.trades import Departure, departures
from semweb.prices.auction_store import days_before, opened
from semweb.prices.models import StoredAuction
from semweb.rulesets.models import high_price_by_day


def listed_auctions() -> QuerySet[StoredAuction]:
    return StoredAuction.objects.defer(
        "curve_index", "packed_curves", "trade_index", "packed_trades"
    )


@dataclass
class Auction:
    row: StoredAuction
    shift_mw: float | None = None

    @cached_property
    def day(self) -> AuctionDay:
        return opened(self.row)

    @cached_property
    def earlier(self) -> list[AuctionDay]:
        return days_before(self.row)

    @cached_property
    def threshold(self) -> float:
        return high_price_by_day()(self.row.trading_day)

    @cached_property
    def periods(self) -> list[AuctionPeriod]:
        return auction_periods(self.day, self.shift_mw, self.threshold)

    @property
    def finding(self) -> Finding:
        return day_finding(self.day, self.periods, self.shift_mw)

    def start_at(self, seconds: int) -> datetime:
        """Of the period that starts at this Unix time."""
        for start in self.day.starts:
            if start.timestamp() == seconds:
                return start
        raise Http404("No period of this auction starts then.")

    def period(self, start: datetime) -> AuctionPeriod:
        return auction_period(self.day, start, self.shift_mw, self.threshold)

    def finding_at(self, start: datetime) -> Finding:
        return explain_auction(
            self.day, start, shift_mw=self.shift_mw, earlier=self.earlier, threshold=self.threshold
        )

    def departures_at(self, start: datetime) -> list[Departure] | None:
        """None without a result, or with too few before it."""
        sales, before = self.day.sales_at(start), self.day.sales_before(start, self.earlier)
        return departures(sales, before) if sales and len(before) >= LEAST_DAYS else None
