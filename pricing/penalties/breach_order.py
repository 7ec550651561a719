"""The order in which slacks give way: by arithmetic, and by experiment on a synthetic day."""

from typing import Any, Literal

from pricing.penalties.results import BreachOrder
from pricing.rules import Rules
from scheduler.day import Day
from scheduler.scheduling import Scheduler
from scheduler.settings import SlackName

Direction = Literal["shortage", "surplus"]

_RELIEFS: dict[Direction, tuple[SlackName, ...]] = {
    "shortage": ("under_generation", "energy_limit", "import_capacity", "interconnector_ramp"),
    "surplus": ("over_generation", "energy_limit", "export_capacity", "interconnector_ramp"),
}


def breach_order(
    rules: Rules | None = None,
    direction: Direction = "shortage",
    periods: int = 1,
    period_minutes: float = 30,
) -> BreachOrder:
    """The computed order is for one period's relief; the observed one for `periods` in a row.

    They can differ, since one ramp breach relieves every later period, and a reservoir pays in
    every period that it stays too full.
    """
    rules = rules or Rules()
    candidates = [name for name in _RELIEFS[direction] if rules.penalties[name].enabled]
    # An energy limit is breached by MWh, and 1 MW for a period is only TPD of them.
    relief_factor = {
        name: rules.penalties[name].factor * (period_minutes / 60 if name == "energy_limit" else 1)
        for name in candidates
    }
    scheduler = Scheduler(_trial_day(direction, periods, period_minutes), rules)
    observed: list[SlackName] = []
    while len(observed) < len(candidates):
        totals = scheduler.solve(factors=dict.fromkeys(observed)).slack_totals
        observed.append(max(totals, key=lambda name: totals[name]))
    return BreachOrder(
        direction=direction,
        periods=periods,
        relief_factor=relief_factor,
        computed=tuple(sorted(candidates, key=lambda name: relief_factor[name])),
        observed=tuple(observed),
    )


def _trial_day(direction: Direction, periods: int, period_minutes: float) -> Day:
    """10 MW out of balance throughout, with four ways out, each of which breaks one limit."""
    links = [
        {"interconnector": "Full", "max_import_mw": 0, "max_export_mw": 0},
        {"interconnector": "Stuck", "max_import_mw": 50, "max_export_mw": 50, "ramp_mw_per_min": 0},
    ]
    trader = {"kind": "interconnector", "min_mw": -50, "max_mw": 50}
    units: list[dict[str, Any]] = [
        {"unit": name, "interconnector": name, **trader} for name in ("Full", "Stuck")
    ]
    units.append({"unit": "Hydro", "max_mw": 50, "kind": "energy_limited", "energy_limit_mwh": 0})
    offers = [{"unit": unit["unit"], "quantity_mw": 50, "price": 100} for unit in units]
    reservoirs = []
    if direction == "surplus":
        pump = {"kind": "pumped_storage", "reservoir": "Lake", "pump_mw": 50}
        units.append({"unit": "Pump", "max_mw": 50, **pump})
        reservoirs.append({"reservoir": "Lake", "max_mwh": 0, "initial_mwh": 0})
    demand_mw = 10 if direction == "shortage" else -10
    day = {"period_minutes": period_minutes, "trading_periods": periods, "synthetic": True}
    return Day.model_validate(
        {
            "day": {"trading_day": None, **day},
            "demand": [{"period": t + 1, "schedule_demand_mw": demand_mw} for t in range(periods)],
            "units": units,
            "offers": offers,
            "reservoirs": reservoirs,
            "interconnectors": links,
        }
    )
