"""Small days whose answers were worked out by arithmetic or come from the operator's papers."""

import json

import pytest

import pricing
from tests.support import CASES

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
