"""The weather, load and markets of one demo day, and the trading day that they make."""

import math
from dataclasses import dataclass, field
from datetime import date
from random import Random

import numpy as np

from scheduler.arrays import Floats
from scheduler.day import Day
from scheduler.files import day_from_tables
from semweb.demo import fleet
from semweb.demo.fleet import Plant, Row

PERIODS = 60
# The clock time at which each period starts, running on past 24 into the next morning.
HOURS = 6 + np.arange(PERIODS) / 2

# A November weekday, by hour of the clock.
_LOAD_MW: dict[float, float] = {
    **{0: 3450, 2: 2950, 4: 2760, 5: 2780, 6: 3050, 7: 3800, 8: 4480, 9: 4720, 12: 4830},
    **{14: 4760, 16: 5120, 17: 5760, 17.5: 5900, 18: 5790, 19: 5420, 21: 4760, 23: 3900},
}
_ABROAD_PRICE: dict[float, float] = {0: 36, 4: 31, 6: 36, 8: 46, 12: 44, 15: 44, 17.5: 68, 20: 49}


def between(first_hour: float, last_hour: float) -> list[int]:
    """The periods, from 0, that start at or after one hour and before another."""
    return [t for t, hour in enumerate(HOURS) if first_hour <= hour < last_hour]


def through(points: dict[float, float]) -> Floats:
    """A value for each period, on straight lines between some hours' values."""
    return np.interp(HOURS, list(points), list(points.values()))


@dataclass
class Conditions:
    """What a story may change. Series have one value per period."""

    trading_day: date
    load_mw: Floats
    wind_share: Floats
    forecast_error_mw: Floats
    abroad_price: Floats
    offer_scale: dict[str, float]
    target_mwh: float = 1_300
    water_share: float = 1  # Of the hydro units' usual energy limits.
    limits_mw: dict[tuple[str, int], tuple[float | None, float]] = field(default_factory=dict)
    transfer_capacity: list[Row] = field(default_factory=list)

    def take_out(self, unit: str, first_hour: float = 0, last_hour: float = math.inf) -> None:
        self.limits_mw |= {(unit, t): (None, 0) for t in between(first_hour, last_hour)}

    def nominate(self, link: str, flow_mw: Floats) -> None:
        """Fix the flow on a link, as a Modified Interconnector Unit Nomination does."""
        for t, mw in enumerate(flow_mw.round().tolist()):
            self.limits_mw[fleet.trader(link), t] = (mw, mw)

    @property
    def price_taker_mw(self) -> Floats:
        return (fleet.PRICE_TAKING_WIND_MW * self.wind_share + 160).round()

    @property
    def demand_mw(self) -> Floats:
        return self.load_mw.round() - self.price_taker_mw


def ordinary(trading_day: date, wind: tuple[float, float], random: Random) -> Conditions:
    """A day whose wind moves from one share of its capacity to another."""

    def drift(size: float) -> Floats:
        return through({hour: random.uniform(-size, size) for hour in range(6, 39, 3)})

    def daily(shape: dict[float, float]) -> Floats:
        return np.interp(HOURS, list(shape), list(shape.values()), period=24)

    load_mw = daily(_LOAD_MW)
    if trading_day.weekday() >= 5:
        load_mw -= 0.22 * (load_mw - load_mw.min())
    fuel_scale = {plant.row["fuel"]: random.uniform(0.96, 1.04) for plant in fleet.PLANTS}
    return Conditions(
        trading_day,
        load_mw=load_mw * (1 + drift(0.015)),
        wind_share=np.clip(through({6: wind[0], 30: wind[1]}) + drift(0.04), 0.01, 1),
        forecast_error_mw=drift(45),
        abroad_price=daily(_ABROAD_PRICE) + drift(3),
        offer_scale={
            plant.name: fuel_scale[plant.row["fuel"]] * random.uniform(0.99, 1.01)
            for plant in fleet.PLANTS
        },
    )


def to_day(conditions: Conditions) -> Day:
    """The tables of the day, through the same checks as an upload."""
    flows = {link: _opening_flow(conditions, link) for link in fleet.LINKS}
    wind_mw = (fleet.WIND_FARM_MW * conditions.wind_share).round().tolist()
    limits = {(fleet.WIND_FARM, t): (None, mw) for t, mw in enumerate(wind_mw)}
    left_mw = conditions.demand_mw[0] - 150 - sum(flows.values()) - wind_mw[0]
    tables = {
        "day": {"trading_day": conditions.trading_day.isoformat(), "synthetic": True},
        "demand": _demand(conditions),
        "units": [*_plants(conditions, left_mw), *_other_units()],
        "offers": _offers(conditions),
        "availability": [
            {"unit": unit, "period": t + 1, "min_mw": lower, "max_mw": upper}
            for (unit, t), (lower, upper) in (limits | conditions.limits_mw).items()
        ],
        "reservoirs": [
            {"reservoir": fleet.RESERVOIR, "min_mwh": 250, "max_mwh": 1_700}
            | {"initial_mwh": 1_300, "target_mwh": conditions.target_mwh}
        ],
        "interconnectors": [
            {"interconnector": link, "max_import_mw": imports, "max_export_mw": exports}
            | {"ramp_mw_per_min": fleet.LINK_RAMP_MW_PER_MIN, "initial_flow_mw": flows[link]}
            for link, (imports, exports) in fleet.LINKS.items()
        ],
        "transfer_capacity": conditions.transfer_capacity,
        "forbidden_regions": [{"unit": "Birch CCGT", "from_mw": 260, "to_mw": 290}],
    }
    return day_from_tables(tables)


def _demand(conditions: Conditions) -> list[Row]:
    demand_mw = conditions.demand_mw
    columns = {
        "schedule_demand_mw": demand_mw.tolist(),
        "price_taker_mw": conditions.price_taker_mw.tolist(),
        "forecast_demand_mw": (demand_mw + conditions.forecast_error_mw).round().tolist(),
    }
    return [
        {"period": t + 1} | {name: values[t] for name, values in columns.items()}
        for t in range(PERIODS)
    ]


def _opening_flow(conditions: Conditions, link: str) -> float:
    return conditions.limits_mw.get((fleet.trader(link), 0), (None, 0))[1]


def _plants(conditions: Conditions, left_mw: float) -> list[Row]:
    """The night before ran the cheapest slow units, each with a little room to spare."""
    rows = []
    for plant in sorted(fleet.PLANTS, key=lambda plant: plant.full_load_price):
        row = plant.row | {"initial_hours": 12}
        if "energy_limit_mwh" in row:
            row["energy_limit_mwh"] = round(row["energy_limit_mwh"] * conditions.water_share)
        available = conditions.limits_mw.get((plant.name, 0), (None, 1))[1] > 0
        if available and (row.get("must_run") or ("hot_hours" in row and left_mw > 0)):
            row["initial_mw"] = round(0.8 * row["max_mw"])
            left_mw -= row["initial_mw"]
        else:
            row["initial_hours"] = 7 if plant.price < 45 else 60
        rows.append(row)
    return rows


def _other_units() -> list[Row]:
    wind = {"unit": fleet.WIND_FARM, "kind": "variable", "fuel": "wind"}
    return [
        wind | {"max_mw": fleet.WIND_FARM_MW},
        *({"unit": name} | fleet.PUMP for name in fleet.PUMPS),
        *(
            {"unit": fleet.trader(link), "kind": "interconnector", "fuel": "interconnector"}
            | {"interconnector": link, "max_mw": imports, "min_mw": -exports}
            for link, (imports, exports) in fleet.LINKS.items()
        ),
    ]


def _offers(conditions: Conditions) -> list[Row]:
    rows = [{"unit": fleet.WIND_FARM, "quantity_mw": fleet.WIND_FARM_MW, "price": 0}]
    for plant in fleet.PLANTS:
        rows += _steps(plant, conditions.offer_scale[plant.name])
    for spread, (link, (imports, _)) in enumerate(fleet.LINKS.items(), 3):
        for t, price in enumerate(conditions.abroad_price.tolist()):
            rows += [
                {"unit": fleet.trader(link), "period": t + 1}
                | {"quantity_mw": mw, "price": round(price + margin, 2)}
                for mw, margin in ((0, -spread), (imports, spread))
            ]
    return rows


def _steps(plant: Plant, scale: float) -> list[Row]:
    curve = ((0.6, 1), (0.88, 1.07), (1, 1.22)) if "hot_hours" in plant.row else ((1, 1),)
    return [
        {
            "unit": plant.name,
            "quantity_mw": round(share * plant.row["max_mw"]),
            "price": round(plant.price * scale * rise, 2),
        }
        for share, rise in curve
    ]
