"""A synthetic market, whose prices can be worked out by hand.

Load is 4,000 MW, and 5,000 at 17:00. Wind goes round 500, 1,000 and 1,500 MW from day to day. The
price is a fiftieth of net demand, so at 17:00 it is 90, 80 or 70, and usually 80.
"""

from datetime import date, timedelta

from pricing.markets import DAY_AHEAD, irish_market
from pricing.published.series import PricePoint, PriceSeries

TODAY = date(2024, 1, 15)
PEAK = DAY_AHEAD.day_start(TODAY) + timedelta(hours=18)  # 17:00.


def series(name, value, days=28, minutes=60, market=None, last=TODAY, **described):
    """`value` takes the days before the last, and the hour by the clock. None leaves a gap."""
    role = PriceSeries(name, minutes, (), **described).role
    market = market or irish_market("isem", role)
    time, end = (market.day_start(last + timedelta(n)) for n in (-days, 1))
    points = []
    while time < end:
        day = market.trading_day(time)
        if (found := value((last - day).days, time.astimezone(market.clock).hour)) is not None:
            points.append(PricePoint(time, day, market, float(found)))
        time += timedelta(minutes=minutes)
    return PriceSeries(name, minutes, tuple(points), **described)


def load_mw(ago, hour):
    return 5000 if hour == 17 else 4000


def wind_mw(ago, hour):
    return 500 * (1 + ago % 3)


def price(ago, hour):
    return (load_mw(ago, hour) - wind_mw(ago, hour)) / 50


def but(value, peak):
    """The same, except at 17:00 today."""
    return lambda ago, hour: peak if (ago, hour) == (0, 17) else value(ago, hour)


def day_ahead(peak=90, load=5000, wind=500, days=28):
    return [
        series("Day-ahead price", but(price, peak), days),
        series("Load forecast", but(load_mw, load), days),
        series("Wind forecast", but(wind_mw, wind), days),
    ]


def qniv_mwh(ago, hour):
    return (0, 20, -20)[ago % 3]


def imbalance(peak, qniv):
    """The day-ahead price is 80, and the imbalance price is that plus twice QNIV."""
    return [
        series("Imbalance price", but(lambda *at: 80 + 2 * qniv_mwh(*at), peak), minutes=30),
        series("QNIV", but(qniv_mwh, qniv), minutes=30),
        series("Day-ahead price", lambda *at: 80),
    ]
