"""Binding points, sweeps, scaling, breach order and the stress tests."""

import math

import pytest
from hypothesis import given
from pytest import approx

import pricing
from pricing import Market, Rules
from scheduler.settings import SLACK_NAMES
from tests.days import make_day, random_days, running, seeded, unit
from tests.support import CASES

COSTLY_START = pricing.read_day(CASES / "costly_start.json")
LINKED = make_day(
    [100, 100],
    running("A", 200, 50),
    unit("Trader", 80, 10, kind="interconnector", interconnector="Link", min_mw=-30),
    interconnectors=[{"interconnector": "Link", "max_import_mw": 60, "max_export_mw": 40}],
)


def test_a_binding_point_with_its_bracket_margin_and_cap_point():
    [point] = pricing.binding_points(Market(COSTLY_START), ["under_generation"])
    assert (point.factor, point.cap_point) == approx((0.8, 1000 / (5 * 200)))
    assert point.factor < point.upper_factor <= 1.0101 * point.factor
    assert (point.margin_orders, point.exact) == (approx(math.log10(73 / 0.8)), True)


def test_a_slack_that_never_pays_has_no_binding_point():
    found = {point.slack: point.factor for point in pricing.binding_points(Market(LINKED))}
    paying = {"under_generation": 50 / 250, "import_capacity": (50 - 10) / 250}
    assert found == approx(dict.fromkeys(SLACK_NAMES) | paying)


def test_an_energy_limit_binds_at_twice_the_saving_per_mwh():
    """Its penalty is multiplied by the period's half hour, although it is in MWh already."""
    hydro = unit("Hydro", 100, 10, kind="energy_limited", energy_limit_mwh=20)
    market = Market(make_day([100], hydro, running("A", 200, 50)))
    [point] = pricing.binding_points(market, ["energy_limit"])
    assert point.factor == approx(2 * (50 - 10) / 250)


@seeded(15)
@given(random_days(2, 4))
def test_a_binding_point_is_where_plain_solves_change(day):
    rules = Rules(tie_breaking_adder=0)
    usual = pricing.solve(day, rules).schedule
    if {breach.slack for breach in usual.breaches} - {"under_generation"}:
        return  # A plain solve cannot hold another slack to its use.

    def short_mw(factor):
        only = rules.with_factors(dict.fromkeys(SLACK_NAMES) | {"under_generation": factor})
        return sum(pricing.solve(day, only).schedule.slack["under_generation"])

    [point] = pricing.binding_points(Market(day, rules), ["under_generation"])
    least_mw = short_mw(10_000)
    assert short_mw((point.factor or 1e-4) * 1.01) <= least_mw + 1e-4
    assert not point.factor or short_mw(point.factor / 1.01) > least_mw + 1e-4


def test_a_sweep():
    points = pricing.sweep(Market(COSTLY_START), "under_generation", [0.01, 5, 0.5])
    assert [(p.factor, p.slack_total, p.peak_raw_shadow_price, p.objective) for p in points] == [
        approx((5, 0, 200, 5900)),
        approx((0.5, 10, 500, 4400)),
        approx((0.01, 200, 10, 1000)),
    ]


@pytest.mark.parametrize(
    ("points", "recommended", "held"),
    [([], 73, False), ([None, 0.2, 0.73], 73, False), ([0.2, 20], 2000, False), ([21], 2000, True)],
)
def test_the_recommendation_is_a_hundred_times_the_largest_point(points, recommended, held):
    found = pricing.scaling("under_generation", points)
    assert (found.recommended_factor, found.poorly_scaled) == (approx(recommended), False)
    assert (found.held_to_scale, found.recommendation_poorly_scaled) == (held, False)


LIMIT, SHORT, IMPORT, RAMP = (
    "energy_limit",
    "under_generation",
    "import_capacity",
    "interconnector_ramp",
)


@pytest.mark.parametrize(
    ("factors", "direction", "order"),
    [
        ({}, "shortage", (LIMIT, SHORT, IMPORT, RAMP)),
        ({LIMIT: 147}, "shortage", (SHORT, LIMIT, IMPORT, RAMP)),
        ({SHORT: None}, "shortage", (LIMIT, IMPORT, RAMP)),
        ({}, "surplus", (LIMIT, "over_generation", "export_capacity", RAMP)),
    ],
)
def test_breach_order_for_one_period(factors, direction, order):
    found = pricing.breach_order(Rules().with_factors(factors), direction)
    assert found.computed == found.observed == order


def test_past_four_periods_a_ramp_breach_beats_under_generation():
    assert pricing.breach_order(periods=3).observed == (LIMIT, SHORT, RAMP, IMPORT)
    assert pricing.breach_order(periods=5).observed == (LIMIT, RAMP, SHORT, IMPORT)


@pytest.mark.parametrize(
    ("name", "flow_mw", "slack"),
    [
        ("negative_demand", [-30, 60], {"over_generation": 100}),
        ("interconnector_ramp_1", [60, 60], {"interconnector_ramp": 59}),
        ("interconnector_ramp_100", [60, 60], {}),
        ("transfer_capacity_cut", [60, 60], {"import_capacity": 60}),
    ],
)
def test_stress_tests(name, flow_mw, slack):
    schedule = pricing.solve(
        *pricing.stressed(name, LINKED, Rules(), pricing.solve(LINKED))
    ).schedule
    assert (schedule.flow_mw["Link"], schedule.slack_totals) == (approx(flow_mw), slack)


def test_the_energy_limit_stress_test_changes_only_its_factor():
    day, rules = pricing.stressed("energy_limit_147", LINKED, Rules(), pricing.solve(LINKED))
    assert (day, rules) == (LINKED, Rules().with_factors({LIMIT: 147}))


def test_slack_that_only_replaces_another_does_not_pay():
    """Under-generation undercuts the broken energy limit below 38 / 2, but saves nothing there."""
    day = pricing.read_day(CASES / "energy_limit_order.json")
    [point] = pricing.binding_points(Market(day), ["under_generation"])
    assert point.factor == approx(100 / (5 * 100), rel=0.01)


def test_a_binding_point_has_the_energy_behind_it():
    [point] = pricing.binding_points(Market(COSTLY_START), ["under_generation"])
    assert point.extra_mwh == approx(10 * 0.5)


def test_at_the_energy_limit_s_cap_point_a_period_sees_the_cap():
    day = pricing.read_day(CASES / "energy_limit_order.json")
    [point] = pricing.binding_points(Market(day), ["energy_limit"])
    assert point.cap_point == approx(1000 / (5 * 100 * 0.5))
