"""Each rule of a unit, on a day that can be solved by hand. Periods are half an hour.

Unit A is the one under test. Backup, at 100 per MWh, serves whatever A does not.
"""

import pytest
from pytest import approx

from scheduler.scheduling import Scheduler
from scheduler.settings import SchedulingRules
from tests.days import make_day, running, unit

BACKUP = unit("Backup", 1000, 100, kind="variable")
CHEAP, DEAR = 10, 150


def limits(column, *values):
    cells = enumerate(values, 1)
    return [{"unit": "A", "period": t, column: mw} for t, mw in cells if mw is not None]


def prices(*values):
    cells = enumerate(values, 1)
    return [{"unit": "A", "period": t, "quantity_mw": 100, "price": p} for t, p in cells]


def case(a, output_mw, demand_mw=None, **tables):
    return make_day(demand_mw or [100] * len(output_mw), a, BACKUP, **tables), output_mw


def cheap(**fields):
    return unit("A", 100, CHEAP, **fields)


def dear(**fields):
    return running("A", 100, DEAR, **fields)


OUTPUTS = {
    "off below the lower limit": case(cheap(min_mw=40), [0, 40, 100], [39, 40, 120]),
    "a lower limit is cut to the higher": case(
        cheap(min_mw=40), [30, 0], [100, 29], availability=limits("max_mw", 30, 30)
    ),
    "minimum on rounds up": case(
        unit("A", min_mw=10, min_on_hours=1.1), [100, 10, 10, 0], offers=prices(CHEAP, *[DEAR] * 3)
    ),
    "minimum on counts from before the day": case(
        dear(min_mw=10, min_on_hours=2, initial_hours=1), [10, 10, 0]
    ),
    "what remains of minimum on rounds up": case(
        dear(min_mw=10, min_on_hours=2, initial_hours=1.25), [10, 10, 0]
    ),
    "minimum on beyond the horizon": case(
        dear(min_mw=10, min_on_hours=99, initial_hours=1), [10, 10, 10]
    ),
    "minimum off": case(
        running("A", 100, CHEAP, min_mw=10, min_off_hours=1.5), [0, 0, 0, 100], [0, 100, 100, 100]
    ),
    "minimum off counts from before the day": case(
        cheap(min_off_hours=2, initial_hours=1), [0, 0, 100]
    ),
    "maximum on rounds down": case(cheap(max_on_hours=1.4), [100, 100, 0, 100, 100]),
    "maximum on is at least minimum on": case(
        cheap(max_on_hours=0.5, min_on_hours=1), [100, 100, 0, 100, 100]
    ),
    "maximum on counts from before the day": case(
        running("A", 100, CHEAP, max_on_hours=2, initial_hours=1.5), [100, 0, 100], [100, 90, 100]
    ),
    "maximum on stretches until the unit can stop": case(
        running("A", 100, CHEAP, 100, max_on_hours=2, initial_hours=2, ramp_down_mw_per_min=1),
        [75, 45, 15, 0, 100],
    ),
    "a start reaches block load and half a ramp": case(
        cheap(block_load_cold_mw=20, ramp_up_mw_per_min=1), [35, 65, 95, 100]
    ),
    "a start reaches the lower limit": case(cheap(min_mw=50, ramp_up_mw_per_min=1), [50, 80]),
    "a given start limit": case(cheap(start_limit_mw=25, block_load_cold_mw=60), [25, 100]),
    "a stop is from half a ramp": case(
        cheap(min_mw=10, ramp_down_mw_per_min=1), [45, 15, 0], [100, 100, 0]
    ),
    "a stop is from the lower limit": case(
        cheap(min_mw=40, ramp_down_mw_per_min=1), [70, 40, 0], [100, 100, 0]
    ),
    "a given stop limit": case(cheap(min_mw=10, stop_limit_mw=25), [100, 25, 0], [100, 100, 0]),
    "the stop limit binds the initial output": case(dear(min_mw=10, stop_limit_mw=49), [10, 0]),
    "a stop from the initial output": case(dear(min_mw=10, stop_limit_mw=50), [0, 0]),
    "ramp up from the initial output": case(
        running("A", 100, CHEAP, 20, ramp_up_mw_per_min=1), [50, 80, 100]
    ),
    "ramp down from the initial output": case(
        dear(initial_mw=100, min_mw=5, ramp_down_mw_per_min=1), [70, 40, 10, 0]
    ),
    "an outage overrides ramp and stop limit, and ends minimum on": case(
        dear(initial_mw=100, min_mw=10, ramp_down_mw_per_min=1, min_on_hours=9, initial_hours=0),
        [70, 0, 0],
        availability=limits("max_mw", None, 0),
    ),
    "minimum off follows an outage": case(
        cheap(min_off_hours=1),
        [100, 0, 0, 100],
        [100, 100, 90, 100],
        availability=limits("max_mw", None, 0),
    ),
    "ramp down follows the higher limit": case(
        running("A", 100, CHEAP, 100, ramp_down_mw_per_min=0.1),
        [60, 20],
        availability=limits("max_mw", 60, 20),
    ),
    "ramp up follows the lower limit": case(
        dear(initial_mw=10, must_run=True, ramp_up_mw_per_min=0.1),
        [40, 90],
        availability=limits("min_mw", 40, 90),
    ),
    "must run ignores minimum off and maximum on": case(
        dear(min_mw=10, must_run=True, min_off_hours=9, max_on_hours=0.5),
        [10, 10, 0, 10],
        availability=limits("max_mw", None, None, 0),
    ),
    "the overlap has a quarter of the energy limit": case(
        cheap(kind="energy_limited", energy_limit_mwh=40), [80, 20], day={"trading_periods": 1}
    ),
    "the overlap has its own energy limit": case(
        cheap(kind="energy_limited", energy_limit_mwh=10, overlap_energy_limit_mwh=45),
        [20, 90],
        day={"trading_periods": 1},
    ),
    "a demand-side unit is committed": case(
        cheap(kind="demand_side", min_mw=40), [0, 50], [30, 50]
    ),
    "a variable unit has no commitment and no ramp": case(
        cheap(kind="variable", ramp_up_mw_per_min=0, start_cost_cold=1e6), [0, 100], [0, 100]
    ),
    "a period's own offer replaces the day's": case(cheap(), [0, 100], offers=prices(DEAR)),
}


@pytest.mark.parametrize("rule", OUTPUTS)
def test_output(rule):
    day, output_mw = OUTPUTS[rule]
    schedule = Scheduler(day).solve()
    assert schedule.msq_mw["A"] == approx(output_mw)
    assert schedule.is_clean


WARMTH = {
    **{"hot_hours": 1, "start_cost_hot": 100, "block_load_hot_mw": 60},
    **{"warm_hours": 2, "start_cost_warm": 200, "block_load_warm_mw": 40},
    **{"start_cost_cold": 300, "block_load_cold_mw": 20, "ramp_up_mw_per_min": 0},
}


@pytest.mark.parametrize("stops_in_the_day", [False, True])
@pytest.mark.parametrize(
    ("hours_off", "start_cost", "block_mw"),
    [(0.5, 100, 60), (1, 200, 40), (1.5, 200, 40), (2, 300, 20)],
)
def test_warmth_selects_start_cost_and_block_load(
    hours_off, start_cost, block_mw, stops_in_the_day
):
    idle = [0] * int(2 * hours_off * stops_in_the_day)
    state = {"initial_on": True, "initial_mw": 10} if idle else {"initial_hours": hours_off}
    schedule = Scheduler(
        make_day([*idle, 100], cheap(min_mw=10, **state, **WARMTH), BACKUP)
    ).solve()
    assert schedule.msq_mw["A"] == approx([*idle, block_mw])
    assert schedule.production_cost == approx(start_cost + 5 * block_mw + 50 * (100 - block_mw))


def test_production_cost_integrates_the_offer_from_zero():
    a = unit("A", min_mw=30, steps=[(20, -10), (50, 30), (60, 40)], no_load_cost=200)
    schedule = Scheduler(make_day([30, 80], a)).solve()
    hourly = (200 - 20 * 10 + 10 * 30) + (200 - 20 * 10 + 30 * 30 + 30 * 40)
    assert schedule.production_cost == approx(hourly / 2)


def test_the_overlap_share_is_a_setting():
    day, _ = OUTPUTS["the overlap has a quarter of the energy limit"]
    schedule = Scheduler(day, SchedulingRules(overlap_energy_limit_share=0.5)).solve()
    assert schedule.msq_mw["A"] == approx([80, 40])
