from datetime import UTC, datetime, timedelta

from pricing.history import PricePoint, PriceSeries
from pricing.history.markets import market_at


def series_of(start, *prices, name="SMPEP2", minutes=30):
    """Consecutive prices from a time in UTC. None leaves a gap."""
    first = datetime.fromisoformat(start).replace(tzinfo=UTC)
    market = market_at(first)
    times = (first + timedelta(minutes=minutes * n) for n in range(len(prices)))
    points = (
        PricePoint(time, market.trading_day(time), market, float(price))
        for time, price in zip(times, prices, strict=True)
        if price is not None
    )
    return PriceSeries(name, minutes, tuple(points))
