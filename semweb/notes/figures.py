"""What a note says of each market, read from the store."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from math import inf

from pricing.findings.finding import Finding
from pricing.findings.period_figures import Compared, market_tiles, note_finding
from pricing.markets import SEM
from pricing.published.auctions.day import auction_of
from pricing.published.date_range import DateRange
from pricing.published.market_prices import MarketPrices, market_prices
from pricing.published.period_figures import period_figures
from pricing.published.price_shapes import Sold, scheduled_sales
from semweb.events.episodes import Found
from semweb.events.event import Event
from semweb.events.selection import Selection
from semweb.prices.auction_store import trades_of
from semweb.prices.history import stored_prices
from semweb.prices.models import MsqDay, StoredAuction
from semweb.published.ledger import Ledger, uplift_ledger


@dataclass
class NoteFigures:
    days: DateRange
    synthetic: bool = False
    seconds: float = inf  # After which no more days of uplift are traced.

    @cached_property
    def markets(self) -> list["Market"]:
        ranges = [self.days, *self.days.earlier]
        prices = {
            days: {m.title: m for m in market_prices(stored_prices(days, synthetic=self.synthetic))}
            for days in ranges
        }
        markets = []
        events = {days: _episodes(days) for days in ranges if prices[days]}
        for title in prices[self.days]:
            own = {days: prices[days][title] for days in ranges if title in prices[days]}
            episodes = {days: _episodes_in(one, events[days]) for days, one in own.items()}
            # Counted as the page of events counts them, with the unusual prices.
            figures = {
                days: period_figures(one.parts, days).model_copy(
                    update={"episodes": len(episodes[days])}
                )
                for days, one in own.items()
            }
            compared = Compared(title, figures.pop(self.days), figures)
            markets.append(Market(self, own, compared, episodes[self.days]))
        return markets

    @cached_property
    def finding(self) -> Finding:
        return note_finding(self.days, [market.compared for market in self.markets])

    @property
    def with_tiles(self) -> Finding:
        """For a page. They are the first market's."""
        tiles = market_tiles(self.markets[0].compared) if self.markets else ()
        return self.finding.model_copy(update={"figures": tiles})

    @cached_property
    def ledger(self) -> Ledger:
        days = self.days
        return uplift_ledger(days.first, days.last, synthetic=self.synthetic, seconds=self.seconds)


def _episodes(days: DateRange) -> list[Event]:
    return Found(Selection(days.first, days.last, source="published", unusual=True)).episodes


def _episodes_in(market: MarketPrices, episodes: list[Event]) -> list[Event]:
    """Those of its main price, or of the five-minute prices behind that."""
    days_of: dict[object, set[date]] = defaultdict(set)
    for part in market.parts:
        for source in filter(None, (part.price, part.five_minute)):
            days_of[source.series].update(part.price.days)
    return [event for event in episodes if event.trading_day in days_of[event.series]]


@dataclass
class Market:
    note: NoteFigures
    by_range: dict[DateRange, MarketPrices]  # The note's own range first.
    compared: Compared
    episodes: list[Event]

    @property
    def prices(self) -> MarketPrices:
        return self.by_range[self.note.days]

    @cached_property
    def schedules(self) -> list[MsqDay]:
        """Each day's most final published MSQ."""
        if self.prices.title != SEM.title:
            return []
        days = self.note.days
        stored = MsqDay.objects.filter(trading_day__range=(days.first, days.last), market=SEM.name)
        found = stored.filter(synthetic=self.note.synthetic).defer("attribution")
        by_day = {day.trading_day: day for day in sorted(found, key=lambda day: day.finality)}
        return [by_day[day] for day in sorted(by_day.keys() & self.prices.trading_days)]

    @cached_property
    def scheduled(self) -> dict[str, Sold]:
        return scheduled_sales(self.prices, (day.unpacked() for day in self.schedules))

    @cached_property
    def auction(self) -> str | None:
        series = self.prices.parts[0].series
        return auction_of(series.role, series.detail)

    @cached_property
    def traded(self) -> tuple[int, dict[str, float]]:
        """The days with an auction's result, and the MWh that each member sold, the most first."""
        days, sold = self.note.days, defaultdict[str, float](float)
        stored = StoredAuction.objects.filter(
            trading_day__range=(days.first, days.last),
            auction=self.auction or "",
            area=self.prices.market.area,
            synthetic=self.note.synthetic,
        )
        results = list(filter(None, map(trades_of, stored.defer("curve_index", "packed_curves"))))
        for trades in results:
            mwh = -trades.traded_mw.clip(max=0).sum(axis=1) * trades.minutes / 60
            for unit, own in zip(trades.units, mwh.tolist(), strict=True):
                sold[unit.member] += own
        return len(results), {m: sold[m] for m in sorted(sold, key=lambda m: -sold[m]) if sold[m]}
