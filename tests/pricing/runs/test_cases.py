"""Small days whose answers were worked out by arithmetic or come from the operator's papers."""

import json

import pytest

import pricing
from tests.days import make_day, running
from tests.support import CASES, CORRECTED

EXPECTED = json.loads((CASES / "expected.json").read_text())


def inputs(case, solver="mip"):
    return (
        pricing.read_day(CASES / case["file"]),
        pricing.Rules().with_factors(case.get("penalties", {})),
        pricing.SolveOptions(solver=case.get("solver", solver)),
    )


@pytest.mark.parametrize("solver", ["mip", "lr"])
@pytest.mark.parametrize("name", EXPECTED)
def test_prices_costs_and_slacks(name, solver):
    case = EXPECTED[name]
    run = pricing.solve(*inputs(case, solver))
    totals = {slack: sum(series) for slack, series in run.schedule.slack.items() if any(series)}
    found = dict(run.schedule) | dict(run) | {"slack_total": totals}
    for key in case.keys() - {"file", "why", "penalties", "solver", "verdict", "binding_point"}:
        assert found[key] == pytest.approx(case[key], abs=1e-4), key


@pytest.mark.parametrize("name", [name for name in EXPECTED if "verdict" in EXPECTED[name]])
def test_verdicts_and_binding_points(name):
    case = EXPECTED[name]
    day, rules, options = inputs(case)
    assert pricing.investigate(day, rules, options).verdict == case["verdict"]
    wanted = case.get("binding_point", {})
    points = pricing.binding_points(pricing.Market(day, rules), wanted)
    assert {point.slack: point.factor for point in points} == pytest.approx(wanted, rel=1e-4)


def corrected(name):
    return pricing.solve(pricing.read_day(CORRECTED / f"{name}.json"))


def kinds(run, period):
    return {event.kind for event in run.events if event.period == period}


def test_slack_in_one_period_does_not_price_a_tight_one_at_the_penalty():
    run = corrected("tight_beside_surplus")
    assert (run.shadow_price, kinds(run, 1)) == ((50, 50, -100), set())


def test_a_period_at_the_floor_carries_uplift_and_is_still_a_floor_event():
    run = corrected("uplift_at_floor")
    assert run.uplift == pytest.approx((3000 * 40 / 2225, 3000 * 25 / 2225))
    assert run.smp[1] > -100
    assert "price_floor" in kinds(run, 2)


def test_what_the_cap_cuts_off_is_unrecovered():
    spells = {spell.unit: spell for spell in corrected("uplift_past_cap").spells}
    peaker = spells["Peaker"]
    assert (peaker.uplift_revenue, peaker.unrecovered_cost) == pytest.approx((800, 2200))
    assert spells["A"].unrecovered_cost == 0


def test_the_adder_does_not_hide_a_floor():
    assert "price_floor" in kinds(corrected("tie_at_floor"), 1)


@pytest.mark.parametrize("scaled", [False, True])
def test_the_adder_does_not_make_a_high_price(scaled):
    day = make_day([150], running("A", 100, 500), running("B", 100, 500))
    run = pricing.solve(day, pricing.Rules(scale_tie_breaking_adder=scaled))
    assert (run.smp[0] > 500, run.events) == (True, ())
