"""All-island days, against the results of a separate implementation."""

import json

import pytest

import pricing
from tests.support import reference_data

pytestmark = pytest.mark.slow


def reference(name):
    known = json.loads(reference_data("reference.json").read_text())[name]
    return pricing.read_day(reference_data("ireland") / name), known


def test_mip_is_within_0_6_percent_of_the_best_known():
    day, known = reference("2015-04-15.json")
    schedule = pricing.solve(day).schedule
    assert known["bound"] <= schedule.objective <= 1.006 * known["best"]
    assert schedule.bound <= known["best"]
    assert (schedule.status, schedule.is_clean) == ("optimal", True)


@pytest.mark.parametrize("name", ["2015-01-19_outages.json", "2015-06-02_surplus.json"])
def test_an_event_day_is_proven_infeasible(name):
    day, known = reference(name)
    found = pricing.investigate(day, options=pricing.SolveOptions(solver="lr-classic"))
    assert found.verdict == "infeasible"
    assert found.unavoidable_mwh == pytest.approx(known["unavoidable_mwh"][0], abs=0.02)
