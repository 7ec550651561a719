"""Small days written in a line or two, and random ones."""

import os
from itertools import product

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from scheduler.audit.units import check_unit, unit_views
from scheduler.day import Day


def make_day(demand, *units, day=None, **tables):
    """Each unit is a dict with `price` (one step) or `steps` (quantity and price pairs)."""
    offers, rows = list(tables.pop("offers", [])), []
    for unit in map(dict, units):
        steps = unit.pop("steps", [])
        if "price" in unit:
            steps = [(unit["max_mw"], unit.pop("price"))]
        offers += [{"unit": unit["unit"], "quantity_mw": q, "price": p} for q, p in steps]
        rows.append(unit)
    return Day.model_validate(
        {
            "day": {"trading_day": "2015-03-02", **(day or {})},
            "demand": [{"period": t, "schedule_demand_mw": mw} for t, mw in enumerate(demand, 1)],
            "units": rows,
            "offers": offers,
            **tables,
        }
    )


def unit(name, max_mw=100, price=None, **fields):
    return {"unit": name, "max_mw": max_mw, **({} if price is None else {"price": price}), **fields}


def running(name, max_mw=100, price=None, initial_mw=50, **fields):
    return unit(name, max_mw, price, initial_on=True, initial_mw=initial_mw, **fields)


def seeded(examples):
    """SEMWEB_FUZZ multiplies the examples, and lets them vary."""
    more = int(os.environ.get("SEMWEB_FUZZ", 0))
    return settings(
        max_examples=examples * max(more, 1),
        derandomize=not more,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


def lawful_patterns(day, name):
    """Every on-off pattern that the audit accepts at the lowest output that ramps allow."""
    view = unit_views(day)[name]
    for on in product([0, 1], repeat=day.periods):
        output, before, was_on, faults = [], view.unit.initial_mw, view.unit.starts_on, []
        for t, now in enumerate(on):
            before = now * max(view.low[t], before - view.ramp_down_into(t) if was_on else 0)
            output.append(before)
            was_on = now
        check_unit(view, output, on, faults)
        if not faults:
            yield on


def pick(*values):
    return st.sampled_from(values)


@st.composite
def _steps(draw, low=0):
    prices = sorted(draw(st.lists(pick(-20, 0, 20, 20, 35, 50, 80, 300), min_size=1, max_size=3)))
    return [(low + 35 * (k + 1), price) for k, price in enumerate(prices)]


@st.composite
def _committed_unit(draw, name):
    hours = pick(0, 0, 0.5, 0.75, 1, 1.5, 9)
    ramp = pick(None, None, 0, 0.3, 0.7, 1.5)
    costs = sorted(draw(st.lists(pick(0, 100, 900, 4000), min_size=3, max_size=3)))
    blocks = sorted(draw(st.lists(pick(0, 0, 15, 60), min_size=3, max_size=3)))
    on, limited = draw(st.booleans()), draw(pick(False, False, True))
    return unit(
        name,
        draw(pick(40, 100)),
        steps=draw(_steps()),
        kind="energy_limited" if limited else "thermal",
        energy_limit_mwh=draw(pick(10, 45)) if limited else None,
        min_mw=draw(pick(0, 0, 10, 35)),
        ramp_up_mw_per_min=draw(ramp),
        ramp_down_mw_per_min=draw(ramp),
        min_on_hours=draw(hours),
        min_off_hours=draw(hours),
        max_on_hours=draw(pick(None, None, None, 0.5, 1.2, 2)),
        must_run=draw(pick(*[False] * 7, True)),
        no_load_cost=draw(pick(0, 0, 300, -100)),
        start_cost_hot=costs[0],
        start_cost_warm=costs[1],
        start_cost_cold=costs[2],
        block_load_hot_mw=blocks[2],
        block_load_warm_mw=blocks[1],
        block_load_cold_mw=blocks[0],
        hot_hours=draw(pick(0, 0.75, 1, 1.5)),
        warm_hours=draw(pick(0, 1.5, 2, 30)),
        start_limit_mw=draw(pick(None, None, None, 20)),
        stop_limit_mw=draw(pick(None, None, None, 20, 70)),
        initial_on=on,
        initial_mw=draw(pick(0, 10, 40, 110)) if on else 0,
        initial_hours=draw(pick(None, 0, 0.25, 0.5, 1)),
        carried_start_cost=draw(pick(0, 500)) if on else 0,
    )


@st.composite
def random_days(draw, max_units=4, max_periods=8, min_periods=1):
    """Synthetic days on a coarse grid, so that ties and corners are common."""
    periods = draw(st.integers(min_periods, max_periods))
    units = [draw(_committed_unit(f"G{k}")) for k in range(draw(st.integers(1, max_units)))]
    tables = {}
    if draw(st.booleans()):
        units.append(
            unit("Wind", 30, draw(pick(0, -20)), kind="variable", min_mw=draw(pick(0, 10)))
        )
    if draw(pick(False, False, True)):
        pumps = {"kind": "pumped_storage", "reservoir": "Lake", "pump_mw": 20}
        units += [unit(f"PS{k}", 25, cycle_efficiency=0.7 + k / 10, **pumps) for k in range(2)]
        levels = {"initial_mwh": draw(pick(5, 30, 60)), "target_mwh": draw(pick(0, 30, 60))}
        tables["reservoirs"] = [{"reservoir": "Lake", "min_mwh": 5, "max_mwh": 60, **levels}]
    if draw(pick(False, False, True)):
        link = {"kind": "interconnector", "interconnector": "Link", "steps": draw(_steps(-50))}
        units.append(unit("Trader", 60, min_mw=draw(pick(-60, 0, 60)), **link))
        limits = {"max_import_mw": draw(pick(30, 80)), "max_export_mw": draw(pick(0, 40))}
        ramp = {"ramp_mw_per_min": draw(pick(None, 0.5)), "initial_flow_mw": draw(pick(0, 45))}
        tables["interconnectors"] = [{"interconnector": "Link", **limits, **ramp}]
    cells = st.tuples(pick(*(u["unit"] for u in units)), st.integers(1, periods))
    limits = st.tuples(pick(0, 0, 25, None), pick(None, None, 5, 70))
    tables["availability"] = [
        {"unit": name, "period": period, "max_mw": high, "min_mw": low}
        for (name, period), (high, low) in draw(st.dictionaries(cells, limits, max_size=5)).items()
    ]
    demand = st.lists(pick(-10, 0, 20, 35, 60, 70, 100, 140), min_size=periods, max_size=periods)
    day = {"trading_periods": draw(st.integers(1, periods))}
    return make_day(draw(demand), *units, day=day, **tables)
