from datetime import UTC, date, datetime, timedelta

import numpy as np

from pricing.markets import SEM, market_at
from pricing.published.msq import PublishedMsq
from pricing.published.series import PricePoint, PriceSeries
from semweb.prices.msq_store import store_msq
from semweb.prices.store import store_prices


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


UPLIFT_DAY = date(2011, 1, 6)


def store_uplift_day(unit="Peaker", msq=True, start="2011-01-06 06:00", **more_mw):
    """Synthetic. The unit runs at 50 and 75 MW from 17:30, and uplift is 8 times that.

    Total MSQ is 4,000 MW, so the unit recovers 32,500 and the market pays 2,000,000.
    """
    output = np.zeros(48)
    output[23:25] = 50, 75
    shadow = series_of(start, *[50] * 48, name="Shadow price EP2")
    smp = series_of(start, *(50 + 8 * output), name="SMPEP2")
    stored = [store_prices(series, user=None)[0] for series in (smp, shadow)]
    if msq:
        units = {unit: output, "Base": 4000 - output} | more_mw
        store_msq([PublishedMsq(smp.points[0].trading_day, SEM, "", 30, units)], user=None)
    return stored[0]
