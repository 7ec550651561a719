"""A synthetic morning in five-minute intervals, steep enough that slow units must move early."""

import math
from collections.abc import Mapping
from typing import Any

from scheduler.day import Day
from scheduler.files import day_from_tables
from semweb.days.store import store_day
from semweb.mio.comparisons import start_comparison
from semweb.runs.running import queue_run

_NAME = "demo_2015-11-16_morning_ramp"
_INTERVALS = 42  # 06:00 to 09:30.

# Unit, fuel, lower and higher limit, initial MW, MW a minute, and the price of each half.
_UNITS = [
    ("Coal 1", "coal", 150, 570, 570, 5, (29, 33)),
    ("Gas 1", "gas", 200, 860, 790, 22, (38, 41)),
    ("Gas 2", "gas", 180, 800, 560, 24, (39, 44)),
    ("Gas 3", "gas", 150, 420, 150, 4, (56, 61)),
    ("Gas 4", "gas", 120, 400, 120, 3, (68, 74)),
    ("Oil 1", "oil", 30, 240, 30, 3, (96, 104)),
    ("Peaker 1", "distillate", 0, 180, 0, 15, (148, 162)),
    ("Peaker 2", "distillate", 0, 200, 0, 15, (210, 245)),
]
_QUIRKS: dict[str, dict[str, Any]] = {"Gas 4": {"steady_intervals": 2}}


def add_morning_ramp(days: Mapping[str, object]) -> None:
    note = "Synthetic demo: a morning ramp in five-minute intervals"
    version = store_day(morning_ramp(), _NAME, user=None, note=note).version
    start_comparison(version, user=None, extras=["ramp_12x"], batch=True)
    queue_run(version, user=None, batch=True)


def morning_ramp() -> Day:
    def demand_mw(t: float) -> float:
        rise = 950 / (1 + math.exp(-(t - 17) / 2.6))
        return 2215 + rise - 7 * max(t - 30, 0)

    tables = {
        "day": {"trading_day": "2015-11-16", "period_minutes": 5, "synthetic": True},
        "demand": [
            {
                "period": t + 1,
                "schedule_demand_mw": round(demand_mw(t) + 5 * math.sin(1.3 * t), 1),
                "forecast_demand_mw": round(demand_mw(t + 0.1), 1),
            }
            for t in range(_INTERVALS)
        ],
        "units": [
            {"unit": name, "fuel": fuel, "min_mw": low, "max_mw": high}
            | {"initial_on": True, "initial_mw": initial}
            | {"ramp_up_mw_per_min": ramp, "ramp_down_mw_per_min": 1.5 * ramp}
            | _QUIRKS.get(name, {})
            for name, fuel, low, high, initial, ramp, _ in _UNITS
        ],
        "offers": [
            {"unit": name, "quantity_mw": quantity, "price": price}
            for name, _, low, high, _, _, prices in _UNITS
            for quantity, price in zip(((low + high) / 2, high), prices, strict=True)
        ],
        "availability": [
            *({"unit": "Coal 1", "period": t, "max_mw": 550} for t in range(31, _INTERVALS + 1)),
            *({"unit": "Gas 1", "period": t, "non_compliant": True} for t in (7, 8, 9)),
        ],
        "forbidden_regions": [{"unit": "Gas 3", "from_mw": 250, "to_mw": 268}],
    }
    return day_from_tables(tables)
