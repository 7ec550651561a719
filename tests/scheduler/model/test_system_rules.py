"""Storage, interconnectors, penalties and ties, on days that can be solved by hand."""

import pytest
from pytest import approx

from scheduler.errors import NoScheduleError
from scheduler.scheduling import Scheduler
from scheduler.settings import SchedulingRules, SolveOptions
from tests.days import make_day, running, unit

GAS = unit("Gas", 200, kind="variable", steps=[(100, 10), (200, 100)])
PUMP = unit("Pump", 50, kind="pumped_storage", reservoir="Lake", pump_mw=40, cycle_efficiency=0.75)


def solve(day, **rules):
    return Scheduler(day, SchedulingRules.model_validate(rules)).solve()


def with_lake(demand_mw, day=None, availability=(), **lake):
    reservoirs = [{"reservoir": "Lake", "max_mwh": 100, "initial_mwh": 0, **lake}]
    return make_day(demand_mw, GAS, PUMP, day=day, reservoirs=reservoirs, availability=availability)


def with_link(demand_mw, price, trader=None, transfer_capacity=(), **link):
    fields = {"kind": "interconnector", "interconnector": "Link", "min_mw": -50, **(trader or {})}
    return make_day(
        *(demand_mw, GAS, unit("T1", 50, price, **fields), unit("T2", 50, price, **fields)),
        interconnectors=[
            {"interconnector": "Link", "max_import_mw": 70, "max_export_mw": 30} | link
        ],
        transfer_capacity=transfer_capacity,
    )


def breaches(schedule):
    return [(b.slack, b.period, round(b.amount, 6)) for b in schedule.breaches]


@pytest.mark.parametrize(
    ("lake", "output_mw", "level_mwh"),
    [
        ({}, [-40, 30], [15, 0]),
        ({"max_mwh": 6}, [-16, 12], [6, 0]),
        ({"initial_mwh": 5, "min_mwh": 5}, [-40, 30], [20, 5]),
        ({"target_mwh": 10}, [-40, 10], [15, 10]),
        ({"availability": [{"unit": "Pump", "period": 1, "max_mw": 0}]}, [0, 0], [0, 0]),
        ({"target_mwh": 10, "day": {"trading_periods": 1}}, [-40, 20], [15, 5]),
        ({"end_target_mwh": 12, "day": {"trading_periods": 1}}, [-40, 6], [15, 12]),
        ({"end_target_mwh": 12}, [-40, 30], [15, 0]),  # There is no overlap for it to end.
    ],
)
def test_storage_moves_cheap_energy_within_its_levels(lake, output_mw, level_mwh):
    schedule = solve(with_lake([50, 180], **lake))
    assert schedule.msq_mw["Pump"] == approx(output_mw)
    assert schedule.reservoir_mwh["Lake"] == approx(level_mwh)
    assert not schedule.breaches


def test_the_end_target_share_is_a_setting():
    day = with_lake([50, 180], target_mwh=10, day={"trading_periods": 1})
    assert solve(day, end_target_share=1).reservoir_mwh["Lake"] == approx([15, 10])


def test_a_reservoir_pays_in_each_period_that_it_is_too_full():
    schedule = solve(with_lake([-40, 0], max_mwh=5))
    assert breaches(schedule) == [("energy_limit", 1, 10), ("energy_limit", 2, 10)]
    assert schedule.penalty_cost == approx(38 * 5 * 100 * 20 * 0.5)
    assert schedule.violation_mwh == approx(20)


def test_an_energy_limit_is_breached_in_the_last_period_of_its_window():
    hydro = unit("Hydro", 100, 10, kind="energy_limited", energy_limit_mwh=40)
    schedule = solve(make_day([100, 0, 60, 0], hydro, day={"trading_periods": 2}))
    assert breaches(schedule) == [("energy_limit", 2, 10), ("energy_limit", 4, 20)]


def test_capacity_limits_the_sum_of_an_interconnector_s_units():
    cut = [{"interconnector": "Link", "period": 2, "max_import_mw": 25}]
    assert solve(with_link([90, 90], 5, transfer_capacity=cut)).flow_mw["Link"] == approx([70, 25])


def test_an_export_has_a_negative_cost():
    schedule = solve(with_link([50], 40))
    assert schedule.flow_mw["Link"] == approx([-30])
    assert schedule.production_cost == approx((80 * 10 - 30 * 40) / 2)


def test_the_aggregate_ramp_starts_from_the_initial_flow():
    day = with_link([90] * 3, 5, ramp_mw_per_min=1, initial_flow_mw=-20)
    assert solve(day).flow_mw["Link"] == approx([10, 40, 70])


def test_a_nomination_breaks_ramp_and_capacity_at_their_own_prices():
    schedule = solve(with_link([150, 150], 5, {"min_mw": 50}, ramp_mw_per_min=2))
    assert breaches(schedule) == [
        ("import_capacity", 1, 30),
        ("interconnector_ramp", 1, 40),
        ("import_capacity", 2, 30),
    ]
    assert schedule.penalty_cost == approx((100 * 60 + 292 * 40) * 5 * 100 * 0.5)
    assert schedule.violation_mwh == approx(50)


@pytest.mark.parametrize(
    ("units", "max_offer"),
    [
        ([unit("A", 50, steps=[(50, 10), (90, 70)])], 70),  # A step that it cannot reach counts.
        ([unit("A", 50, 10), unit("Out", 0, 900)], 10),
        ([unit("A", 50, 10), unit("Buyer", 0, 30, kind="variable", min_mw=-5)], 30),
        ([unit("A", 50, -20)], 0.1),
    ],
)
def test_max_offer(units, max_offer):
    schedule = solve(make_day([60], *units))
    assert schedule.max_offer == max_offer
    assert schedule.raw_shadow_price == approx([73 * 5 * max_offer])


@pytest.mark.parametrize(
    ("factor", "cost_per_hour", "shadow_price"),
    [
        (73, [4 * 300, 10 * 300 + 5 * 800, 10 * 300 + 10 * 800 + 30 * 36_500], [300, 800, 36_500]),
        (1, [4 * 300, 10 * 300 + 5 * 500, 10 * 300 + 40 * 500], [300, 500, 500]),
    ],
)
def test_only_a_curve_s_last_price_is_multiplied(factor, cost_per_hour, shadow_price):
    steps = [{"quantity": 10, "price": 300}, {"quantity": 20, "price": 800}]
    curve = {"under_generation": {"factor": factor, "steps": steps}}
    schedule = solve(make_day([204, 215, 250], GAS), penalties=curve)
    assert schedule.penalty_cost == approx(sum(cost_per_hour) / 2)
    assert schedule.raw_shadow_price == approx(shadow_price)


@pytest.mark.parametrize(("quantities", "prices"), [((1, 1), (1, 2)), ((1, 2), (2, 2))])
def test_a_curve_rises_strictly(quantities, prices):
    steps = [{"quantity": q, "price": p} for q, p in zip(quantities, prices, strict=True)]
    with pytest.raises(ValueError, match="rise strictly"):
        SchedulingRules(penalties={"energy_limit": {"factor": 1, "steps": steps}})


TWINS = [running(name, 50, 20) for name in "ABC"]


@pytest.mark.parametrize("units", [TWINS, TWINS[::-1]])
def test_ties_load_in_name_order_and_the_adder_is_in_prices_only(units):
    schedule = solve(make_day([30, 80, 130], *units))
    assert [schedule.msq_mw[name][1] for name in "ABC"] == approx([50, 30, 0])
    first, second, third = schedule.raw_shadow_price
    assert 20 <= first < second < third <= 20.001
    assert (schedule.objective, schedule.bound) == approx((2400, 2400), abs=1e-8)


def test_the_adder_never_passes_the_next_price():
    schedule = solve(make_day([130], *TWINS, running("0", 50, 20.0001)))
    assert schedule.msq_mw["0"] == (0,)
    assert schedule.raw_shadow_price[0] < 20.0001


def test_the_adder_can_be_scaled_by_five_max_offers():
    day = make_day([130], *TWINS)
    [plain] = solve(day).raw_shadow_price
    [scaled] = solve(day, scale_tie_breaking_adder=True).raw_shadow_price
    assert scaled - 20 == approx(5 * 20 * (plain - 20), rel=1e-4)


FIXED = unit("Fixed", 100, kind="variable", min_mw=100, steps=[(60, 5), (100, 7), (120, 9)])


@pytest.mark.parametrize(
    ("units", "demand_mw", "price", "basis"),
    [
        ([GAS], [100], 100, "more"),  # On the corner between two steps.
        ([GAS], [0], 10, "more"),
        ([GAS], [200], 100, "less"),
        ([GAS], [210, 200], 73 * 5 * 100, "more"),  # This period uses a slack already.
        ([GAS], [200, 210], 100, "less"),  # Only another period does.
        ([FIXED], [100], 7, "dearest_offer"),
        ([unit("Off", 100, 30, min_mw=10)], [0], 0, "dearest_offer"),
    ],
)
def test_the_shadow_price_where_the_dual_is_not_unique(units, demand_mw, price, basis):
    schedule = solve(make_day(demand_mw, *units))
    assert (schedule.raw_shadow_price[0], schedule.price_basis[0]) == (approx(price), basis)


NOMINATED = with_link([150], 5, {"min_mw": 50}, ramp_mw_per_min=2)


@pytest.mark.parametrize("solver", ["mip", "lr", "lr-classic", "published"])
@pytest.mark.parametrize(
    ("day", "slack", "reason"),
    [
        (make_day([50, 230], GAS), "under_generation", "under_generation in period 2 by 30 MW"),
        (make_day([-5], GAS), "over_generation", "over_generation in period 1 by 5 MW"),
        (NOMINATED, "import_capacity", "import_capacity at Link in period 1 by 30 MW"),
        (NOMINATED, "interconnector_ramp", "interconnector_ramp at Link in period 1 by 40 MW"),
        (with_lake([50], target_mwh=20), "energy_limit", "at Lake .* by 5 MWh.* offer data alarm"),
    ],
)
def test_a_hard_limit_that_cannot_be_kept_is_named(day, slack, reason, solver):
    with pytest.raises(NoScheduleError, match=reason) as raised:
        Scheduler(day).solve(SolveOptions(solver=solver), {slack: None})
    assert raised.value.status == "infeasible"


def test_a_hard_limit_moves_the_breach_to_another():
    day = make_day([100], unit("Hydro", 100, 10, kind="energy_limited", energy_limit_mwh=40))
    schedule = Scheduler(day).solve(factors={"energy_limit": None})
    assert breaches(schedule) == [("under_generation", 1, 20)]


@pytest.mark.parametrize("solver", ["mip", "lr", "lr-classic", "published"])
def test_a_day_has_a_schedule_however_short_the_time_limit(solver):
    peaker = unit("Peaker", 50, 200, min_mw=10, start_cost_cold=3000)
    day = make_day([90, 110], running("A", 100, 20), peaker)
    schedule = Scheduler(day).solve(SolveOptions(solver=solver, time_limit_seconds=1e-9))
    assert schedule.status == "time_limit"
    assert (schedule.bound or 0) <= 5900 + 1e-6
    assert schedule.objective >= 5900 - 1e-6
