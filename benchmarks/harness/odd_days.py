"""Synthetic days of kinds that the solvers find hard, each made from a real day and a seed."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator

from scheduler.day import Day

Tables = dict[str, Any]


def _thermal(tables: Tables) -> list[Tables]:
    return [unit for unit in tables["units"] if unit["kind"] == "thermal" and not unit["must_run"]]


def _limit_energy(unit: Tables, share: float) -> None:
    unit.update(kind="energy_limited", energy_limit_mwh=round(share * 24 * unit["max_mw"], 1))


def all_energy_limited(tables: Tables, _: Generator) -> None:
    """Every thermal unit may give 55% of its maximum over 24 hours. It uses no seed."""
    for unit in _thermal(tables):
        _limit_energy(unit, 0.55)


def energy_limits(tables: Tables, random: Generator) -> None:
    most = random.uniform(0.6, 1)
    for unit in _thermal(tables):
        if random.random() < most:
            _limit_energy(unit, random.uniform(0.4, 0.8))


def long_minimum_times(tables: Tables, random: Generator) -> None:
    for unit in _thermal(tables):
        unit["min_on_hours"], unit["min_off_hours"] = random.integers(6, 20, 2).tolist()
        unit["min_mw"] = max(unit["min_mw"], round(random.uniform(0.4, 0.8) * unit["max_mw"]))


def tight_links(tables: Tables, random: Generator) -> None:
    """Slow interconnectors, whose capacity changes by the period faster than they can follow."""
    for link in tables["interconnectors"]:
        link["ramp_mw_per_min"] = round(random.uniform(0.3, 1.5), 2)
        tables["transfer_capacity"] += [
            {"interconnector": link["interconnector"], "period": row["period"]}
            | {k: round(random.random() * link[k]) for k in ("max_import_mw", "max_export_mw")}
            for row in tables["demand"]
        ]


def deep_surplus(tables: Tables, random: Generator) -> None:
    """Price takers meet nearly all the load for some hours, and more than all at the deepest."""
    rows = tables["demand"]
    middle, width = random.uniform(0.2, 0.8) * len(rows), random.uniform(0.06, 0.15) * len(rows)
    deepest = random.uniform(1, 1.25)
    for row in rows:
        share = deepest * np.exp(-(((row["period"] - middle) / width) ** 2))
        row["schedule_demand_mw"] = round(float(row["schedule_demand_mw"] * (1 - share)), 1)


def five_minutes(tables: Tables, random: Generator) -> None:
    """The first 24 hours in 288 periods, with a little noise in the demand."""
    parts = round(tables["day"]["period_minutes"] / 5)
    tables["day"].update(period_minutes=5, trading_periods=None)
    demand_mw = [row["schedule_demand_mw"] for row in tables["demand"]]
    smooth_mw = np.interp((np.arange(288) + 0.5) / parts - 0.5, range(len(demand_mw)), demand_mw)
    for name in "demand", "offers", "availability", "transfer_capacity":
        tables[name] = [row for row in tables[name] if row["period"] is None] + [
            row | {"period": period}
            for row in tables[name]
            if row["period"] is not None
            for period in range((row["period"] - 1) * parts + 1, row["period"] * parts + 1)
            if period <= 288
        ]
    for row, mw in zip(tables["demand"], smooth_mw * random.normal(1, 0.002, 288), strict=True):
        row["schedule_demand_mw"] = round(float(mw), 1)


KINDS: dict[str, Callable[[Tables, Generator], None]] = {
    change.__name__: change
    for change in (
        *(all_energy_limited, energy_limits, long_minimum_times),
        *(tight_links, deep_surplus, five_minutes),
    )
}


def odd_day(day: Day, kind: str, seed: int) -> Day:
    tables = day.model_dump(mode="json")
    tables["day"]["synthetic"] = True
    KINDS[kind](tables, np.random.default_rng(seed))
    return Day.model_validate(tables)
