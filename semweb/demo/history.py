"""Four weeks of synthetic published results, as SEMO would have given them: without offers.

A priority list schedules the demo's fleet, and uplift follows the market's rule. What is stored
is only SMP, shadow price, MSQ, load and wind, so the pages have to infer the rest.
"""

from collections.abc import Iterator
from datetime import date, timedelta
from random import Random
from typing import NamedTuple

import numpy as np

from pricing.markets import IMBALANCE, SEM, PriceMarket
from pricing.published.msq import PublishedMsq
from pricing.published.series import PricePoint, PriceSeries
from pricing.runs.active_set import nearest_point
from scheduler.arrays import Floats
from semweb.demo import fleet
from semweb.demo.conditions import ordinary, through
from semweb.demo.stories import SEED

FIRST_DAY, DAYS = date(2015, 9, 17), 28
SPIKE_DAY, SHORT_DAY, UNEXPLAINED_DAY = date(2015, 10, 13), date(2015, 9, 29), date(2015, 9, 22)
BALANCING_DAY = date(2019, 1, 10)
_PERIODS, _EVENING = 48, 23
_DEAR_START = "Fuchsia GT"
_PLANTS = sorted(
    (plant for plant in fleet.PLANTS if "kind" not in plant.row), key=lambda p: p.full_load_price
)


class _Result(NamedTuple):
    msq_mw: dict[str, Floats]
    shadow_price: Floats
    smp: Floats


def _schedule(demand_mw: Floats, out: set[str]) -> tuple[Floats, Floats]:
    """Each plant's output, and the shadow price. Slow plant stays on between its peaks."""
    on, room_mw = np.zeros((len(_PLANTS), _PERIODS), bool), np.zeros(_PERIODS)
    for u, plant in enumerate(_PLANTS):
        needed = np.flatnonzero((room_mw < demand_mw) & (plant.name not in out))
        if "hot_hours" in plant.row and needed.size:
            needed = np.arange(needed[0], needed[-1] + 1)
        on[u, needed] = True
        room_mw += on[u] * plant.row["max_mw"]
    output_mw = on * np.array([[float(plant.row["min_mw"])] for plant in _PLANTS])
    shadow_price = np.full(_PERIODS, _PLANTS[0].price)
    for u, plant in sorted(enumerate(_PLANTS), key=lambda item: item[1].price):
        spare_mw = on[u] * plant.row["max_mw"] - output_mw[u]
        more_mw = np.clip(demand_mw - output_mw.sum(axis=0), 0, spare_mw)
        output_mw[u] += more_mw
        shadow_price[more_mw > 0] = plant.price
    return output_mw.round(3), np.where(room_mw < demand_mw, SEM.price_cap, shadow_price)


def _priced(demand_mw: Floats, out: set[str]) -> _Result:
    output_mw, shadow_price = _schedule(demand_mw, out)
    profiles, shortfalls = [], []
    for plant, mw in zip(_PLANTS, output_mw, strict=True):
        for first, end in np.flatnonzero(np.diff(mw > 0, prepend=False, append=False)).reshape(
            -1, 2
        ):
            energy_mwh = np.zeros(_PERIODS)
            energy_mwh[first:end] = mw[first:end] / 2
            start_cost = plant.row.get("start_cost_hot", plant.row.get("start_cost_cold", 0))
            cost = start_cost * (first > 0) + plant.row.get("no_load_cost", 0) * (end - first) / 2
            carrying_mwh = energy_mwh * (shadow_price < SEM.price_cap)
            if length := np.linalg.norm(carrying_mwh):
                profiles.append(carrying_mwh / length)
                shortfalls.append((cost + energy_mwh @ (plant.price - shadow_price)) / length)
    uplift, _ = nearest_point(np.zeros(_PERIODS), np.array(profiles), np.array(shortfalls))
    smp = np.minimum(shadow_price + np.maximum(uplift, 0), SEM.price_cap)
    msq_mw = {plant.name: mw for plant, mw in zip(_PLANTS, output_mw, strict=True)}
    return _Result(msq_mw, shadow_price.round(2), smp.round(2))


def _trading_day(trading_day: date, random: Random) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """The day's published series by name, and its MSQ."""
    is_tight = trading_day in (SPIKE_DAY, SHORT_DAY)
    wind = (0.2, 0.15) if is_tight else (random.uniform(0.1, 0.5), random.uniform(0.1, 0.5))
    expected = ordinary(trading_day, wind, random)
    foreseen_mw = (0.93 * expected.load_mw)[:_PERIODS].round()
    forecast_mw = expected.price_taker_mw[:_PERIODS]
    load_mw = (foreseen_mw + expected.forecast_error_mw[:_PERIODS]).round()
    miss = through(
        {6: 1, 13: 0.95, 17: 0.45, 19: 0.5, 30: 0.9}
        if is_tight
        else {6: 1, 30: random.uniform(0.85, 1.15)}
    )
    wind_mw = (forecast_mw * miss[:_PERIODS]).round()
    out = {plant.name for plant in random.sample(_PLANTS[2:10], 1)}
    if is_tight:
        out = {"Cherry CCGT", "Elder CCGT", "Yew 1", "Yew 2"}
        # The last unit is needed for one hour. On the short day, even that is not enough.
        fleet_mw = sum(plant.row["max_mw"] for plant in _PLANTS if plant.name not in out)
        demand_mw = np.minimum(load_mw - wind_mw, fleet_mw - 130)
        demand_mw[_EVENING : _EVENING + 2] = fleet_mw + np.array(
            (-75, -55) if trading_day == SPIKE_DAY else (40, -30)
        )
        load_mw = demand_mw + wind_mw
        foreseen_mw = np.minimum(foreseen_mw, load_mw - 40)
    ahead, final = _priced(foreseen_mw - forecast_mw, out), _priced(load_mw - wind_mw, out)
    msq_mw = final.msq_mw | {fleet.WIND_FARM: wind_mw}
    if trading_day == UNEXPLAINED_DAY:  # The wrong run's schedule was published.
        msq_mw |= ahead.msq_mw
    return {
        **{"SMP EP2": final.smp, "Shadow price EP2": final.shadow_price, "Load EP2": load_mw},
        **{"SMP EA": ahead.smp, "Shadow price EA": ahead.shadow_price, "Load EA": foreseen_mw},
        **{"Wind": wind_mw, "Wind forecast": forecast_mw},
    }, msq_mw


def day_points(
    market: PriceMarket, trading_day: date, minutes: int, values: Floats
) -> Iterator[PricePoint]:
    start = market.day_start(trading_day)
    for period, value in enumerate(values.tolist()):
        if not np.isnan(value):
            yield PricePoint(
                start + timedelta(minutes=minutes * period), trading_day, market, value
            )


def published_history(seed: int = SEED) -> tuple[list[PriceSeries], list[PublishedMsq]]:
    points: dict[str, list[PricePoint]] = {}
    schedules = []
    for number in range(DAYS):
        trading_day = FIRST_DAY + timedelta(days=number)
        series, msq_mw = _trading_day(trading_day, Random(seed * 1000 + number))
        for name, values in series.items():
            points.setdefault(name, []).extend(day_points(SEM, trading_day, 30, values))
        schedules.append(PublishedMsq(trading_day, SEM, "EP2", 30, msq_mw))
    return [PriceSeries(name, 30, tuple(found)) for name, found in points.items()], schedules


def balancing_history(seed: int = SEED) -> list[PriceSeries]:
    """A day of the later market with no stack: a short evening, and ten minutes unpriced."""
    random, hours = np.random.default_rng(seed), np.arange(288) / 12 - 1
    evening = np.exp(-(((hours - 17.6) / 0.35) ** 2))
    qniv_mwh = (np.convolve(random.normal(0, 4, 288), np.ones(9), "same") + 55 * evening).round(3)
    backup_price = np.repeat(62 + 25 * np.sin((hours[::6] - 9) / 24 * 2 * np.pi), 6).round(2)
    pmea = (backup_price + 1.4 * qniv_mwh + 520 * evening**3).round(2)
    unpriced = np.isin(np.arange(288), (130, 131))
    price = np.where(unpriced, backup_price, pmea)
    qniv_mwh[unpriced] = pmea[unpriced] = np.nan
    columns = {
        "Imbalance price": price,
        "QNIV": qniv_mwh,
        "PMEA": pmea,
        "Back-up price": backup_price,
    }
    found = {
        name: list(day_points(IMBALANCE, BALANCING_DAY, 5, values))
        for name, values in columns.items()
    }
    for period in np.flatnonzero(unpriced).tolist():
        found["Imbalance price"][period] = found["Imbalance price"][period]._replace(backup=True)
    return [PriceSeries(name, 5, tuple(points)) for name, points in found.items()]
