"""What a note says of each market, read from the store."""

from collections import defaultdict
from dataclasses import dataclass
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
from semweb.rulesets.models import high_price_by_day


@dataclass
class NoteFigures:
    days: DateRange
    synthetic: bool = False
    seconds: float = inf  # After which no more days of uplift are traced.

    @cached_property
    def markets(self) -> list["Market"]:
        ranges, high_price_on = [self.days, *self.days.earlier], high_price_by_day()
        prices = {
            days: {m.title: m for m in market_prices(stored_prices(days, synthetic=self.synthetic))}
            for days in ranges
        }
        markets = []
        for title in prices[self.days]:
            own = {days: prices[days][title] for days in ranges if title in prices[days]}
            figures = {d: period_figures(one.parts, d, high_price_on) for d, one in own.items()}
            markets.append(Market(self, own, Compared(title, figures.pop(self.days), figures)))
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
    def episodes(self) -> list[Event]:
        days = self.days
        return Found(Selection(days.first, days.last, source="published", unusual=True)).episodes

    @cached_property
    def ledger(self) -> Ledger:
        days = self.days
        return uplift_ledger(days.first, days.last, synthetic=self.synthetic, seconds=self.seconds)


@dataclass
class Market:
    note: NoteFigures
    by_range: dict[DateRange, MarketPrices]  # The note's own range first.
    compared: Compared

    @property
    def prices(self) -> MarketPrices:
        return self.by_range[self.note.days]

    @cached_property
    def episodes(self) -> list[Event]:
        """In its main price, or in the five-minute prices behind it. The furthest out first."""
        days_of = {
            source.series: set(part.price.days)
            for part in self.prices.parts
            for source in filter(None, (part.price, part.five_minute))
        }
        own = [e for e in self.note.episodes if e.trading_day in days_of.get(e.series, ())]  # type: ignore[arg-type]
        return sorted(own, key=lambda event: -abs(event.value - (self.compared.figures.mean or 0)))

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
