"""A synthetic month of the day-ahead auction, with two spikes.

The price follows net demand, so the forecasts explain the spike on a cold, still evening. The other
stands for an outage, of which nothing is stored.
"""

from datetime import date, timedelta

import numpy as np

from pricing.markets import DAY_AHEAD
from pricing.published.series import PriceSeries
from scheduler.arrays import Floats
from semweb.demo.history import day_points
from semweb.demo.stories import SEED

FIRST_DAY, DAYS = date(2026, 11, 1), 30
EXPLAINED_DAY, UNEXPLAINED_DAY = date(2026, 11, 24), date(2026, 11, 27)
# From which the estimate learns what such an evening costs.
_EARLIER_STILL_DAY = date(2026, 11, 10)
_HOURS = np.arange(48) / 2 - 1  # A trading day starts at 23:00.
_LOAD_MW = (-1, 4, 6, 9, 15, 17.5, 19.5, 23), (4500, 3800, 4100, 5500, 5600, 6400, 5800, 4600)
# The price of a net demand in MW.
_SUPPLY = (0, 1500, 3500, 5400, 6100, 6500, 6900), (20, 70, 105, 140, 190, 380, 470)


def _evening(width_hours: float) -> Floats:
    return np.exp(-(((_HOURS - 17.5) / width_hours) ** 2))


def _trading_day(day: date, random: np.random.Generator) -> dict[str, Floats]:
    load_mw = np.interp(_HOURS, *_LOAD_MW) * (0.92 if day.weekday() > 4 else 1)
    load_mw *= random.uniform(0.98, 1.02)
    wind_mw = np.interp(_HOURS, (-1, 11, 23), random.uniform(900, 3600, 3))
    if day in (_EARLIER_STILL_DAY, EXPLAINED_DAY):
        load_mw = np.interp(_HOURS, *_LOAD_MW) + (480 if day == EXPLAINED_DAY else 400) * _evening(
            2
        )
        wind_mw = np.interp(_HOURS, (-1, 13, 19, 23), (900, 260, 180, 500))
    price = np.interp(load_mw - wind_mw, *_SUPPLY) + random.normal(0, 4, 48)
    price += 310 * _evening(0.7) * (day == UNEXPLAINED_DAY)
    return {
        "Day-ahead price": price.round(2),
        "Load forecast": load_mw.round(),
        "Wind forecast": wind_mw.round(),
    }


def auction_month(seed: int = SEED) -> list[PriceSeries]:
    random = np.random.default_rng(seed)
    dates = (FIRST_DAY + timedelta(days=number) for number in range(DAYS))
    days = {day: _trading_day(day, random) for day in dates}
    return [
        PriceSeries(
            name,
            30,
            tuple(p for day in days for p in day_points(DAY_AHEAD, day, 30, days[day][name])),
        )
        for name in days[FIRST_DAY]
    ]
