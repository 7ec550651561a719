"""The figures of "MSP Software Penalty Cost Parameters: Proposed Values for 2016"."""

import pytest
from pytest import approx

import pricing
from pricing.penalties.annual_review import (
    adder_check,
    day_points,
    energy_limit_turning_point,
    price_check,
    reaches_energy_limit,
    stress_outcome,
)
from pricing.penalties.studies import cap_point
from pricing.rules import Rules
from scheduler.settings import SolveOptions
from tests.days import make_day, running, unit
from tests.support import CASES

MIP, RULES = SolveOptions(), Rules()
SHORT = make_day([90, 130], running("A", 100, 402.18))


def test_the_penalty_price_of_section_2():
    run = pricing.solve(make_day([130], running("A", 100, 547.68)))
    assert run.schedule.raw_shadow_price[0] == approx(199_903.20, abs=0.005)


def test_the_cap_stays_down_to_0_4973_and_0_2487_gives_500_11():
    assert round(cap_point(402.18), 4) == 0.4973
    market = pricing.Market(SHORT)
    checks = [price_check(market, "under_generation", f, MIP) for f in (0.4973, 0.4972, 0.2487)]
    assert [round(check.shadow_price, 2) for check in checks] == [1000, 999.82, 500.11]


def test_replacing_another_slack_is_no_saving():
    day = pricing.read_day(CASES / "energy_limit_order.json")
    points = {p.slack: p.factor for p in day_points(day, RULES, pricing.solve(day), MIP).points}
    # It undercuts the broken energy limit below 38 / 2, but A's offer only below 100 / (5 x 100).
    assert points["under_generation"] == approx(0.2, rel=0.01)


def test_over_generation_at_0_001_sets_2_5662():
    day = make_day([-20], running("A", 100, 513.24))
    [check] = day_points(day, RULES, pricing.solve(day), MIP).price_checks
    assert (check.factor, check.penalty_price) == (0.001, approx(2.5662))
    assert check.shadow_price == approx(-2.5662)


@pytest.mark.parametrize(
    ("factor", "slack"),
    [(38, "energy_limit"), (145.99, "energy_limit"), (146.01, "under_generation")],
)
def test_146_is_the_turning_point(factor, slack):
    assert energy_limit_turning_point(RULES) == 146
    day = pricing.read_day(CASES / "energy_limit_order.json")
    run = pricing.solve(day, RULES.with_factors({"energy_limit": factor}), SolveOptions(gap=0))
    assert list(run.schedule.slack_totals) == [slack]


@pytest.mark.parametrize(
    ("changes", "resolved_below", "recommended"),
    [
        ({}, 10_000, 0.001),
        ({"price_cap": 9_999.99}, 10_000, 0.001),
        ({"price_cap": 10_000}, 10_000, 0.01),
        ({"tie_breaking_adder": 0.0001}, 1000, 0.001),
        ({"tie_breaking_adder": 0}, 0, 0.001),
        ({"scale_tie_breaking_adder": True}, 10_000_000, 0.001),  # It is then 2 on the lower day.
    ],
)
def test_the_adder_at_seven_significant_figures(changes, resolved_below, recommended):
    check = adder_check(RULES.changed(changes), [400, 550])
    assert (check.resolved_below, check.recommended) == approx((resolved_below, recommended))


def test_stress_tests_by_hand():
    link = {"interconnector": "Link", "max_import_mw": 80, "max_export_mw": 0}
    trader = unit("Trader", 80, 10, kind="interconnector", interconnector="Link")
    day = make_day([100, 100], running("A", 100, 50), trader, interconnectors=[link])
    base = pricing.solve(day)

    def outcome(name, on=day):
        return stress_outcome(name, on, RULES, base, MIP)

    negative = outcome("negative_demand")
    assert negative.slack_mwh == approx({"over_generation": 50})
    assert (negative.stays_at_10_000, negative.lowest_shadow_price) == (True, -100)
    slow = outcome("interconnector_ramp_1")
    # The nominated 80 MW is 79 MW too steep a rise from 0, for half an hour.
    assert slow.slack_mwh == approx({"interconnector_ramp": 39.5})
    assert (slow.stays_at_10_000, slow.ramp_bound_periods, slow.cost_change) == (True, 1, 0)
    assert outcome("interconnector_ramp_1_raised").slack_mwh == slow.slack_mwh
    assert outcome("interconnector_ramp_100").slack_mwh == {}
    assert outcome("transfer_capacity_cut").slack_mwh == approx({"import_capacity": 40})
    assert "has none" in outcome("interconnector_ramp_1", on=SHORT).remark


@pytest.mark.parametrize(("limit_mwh", "reached"), [(20, True), (50, True), (51, False)])
def test_an_energy_limit_is_in_play_once_it_is_used_up(limit_mwh, reached):
    hydro = unit("Hydro", 100, 10, kind="energy_limited", energy_limit_mwh=limit_mwh)
    day = make_day([100], hydro, running("A", 200, 50))
    assert reaches_energy_limit(day, RULES, pricing.solve(day)) == reached
