"""What findings say, against figures worked by hand."""

import pytest
from pytest import approx

import pricing
from tests.days import make_day, running, unit
from tests.support import CASES, CORRECTED

PEAKER = unit("Peaker", 50, 200, start_cost_cold=3000)
NO_TIME = pricing.SolveOptions(time_limit_seconds=1e-6)


def plain(found):
    return str(found).replace("\N{NO-BREAK SPACE}", " ").replace("\N{MINUS SIGN}", "-")


def solved(day, options=None):
    market = pricing.Market(day)
    return market, market.solve(options)


def what_if(*sides, options=None):
    pooled = pricing.like_for_like(sides, options)
    days = [market.day for market, _ in sides]
    plain_runs = [run for _, run in sides]
    return pricing.what_if_finding(
        *(list(zip(days, runs, strict=True)) for runs in (plain_runs, pooled))
    )


def test_a_unit_recovers_only_what_the_cap_lets_it():
    """1 MWh at the cap of 1,000, less its offer of 200, leaves 2,200 of a start of 3,000."""
    day = pricing.read_day(CORRECTED / "uplift_past_cap.json")
    run = pricing.solve(day)
    [spell] = pricing.uplift_spells(day, run)
    assert (spell.shortfall, spell.cost) == approx((800, 3200))
    for found in (
        pricing.run_finding(day, run),
        pricing.period_finding(day, run, 2),
        pricing.verdict_finding(day, pricing.investigate(day, run=run)),
    ):
        assert "recovering about €800 " in plain(found)
        assert "€2,200" in plain(found)
        assert "recover €3,000" not in plain(found)


def test_taking_a_unit_out_is_no_saving():
    """Peaker's start and 5 MWh cost 4,000. Without it, those 5 MWh go unserved."""
    day = pricing.read_day(CASES / "costly_start.json")
    out = pricing.apply_changes(day, [{"kind": "availability", "unit": "Peaker", "max_mw": 0}])
    before, after = solved(day), solved(out)
    found = what_if(before, after)
    assert plain(found.headline).endswith(
        "production cost changes by -€4,000. "
        "Unserved energy goes from 0 MWh to 5 MWh, so that is not a saving."
    )
    assert (found.tone, found.reasons[0]) == ("warning", "The change brings the price cap.")
    compared = pricing.comparison_finding([(day, before[1]), (out, after[1])])
    assert "Unserved energy is 0 MWh in run 1 and 5 MWh in run 2" in plain(compared)
    query = pricing.recalculation_finding(day, pricing.recalculate(day, out))
    assert "Unserved energy goes from 0 MWh to 5 MWh." in plain(query)


def test_a_change_gets_no_credit_for_an_event_that_was_the_solvers():
    missed = pricing.read_day(CASES / "missed_start.json")
    more = pricing.apply_changes(missed, [{"kind": "demand", "add_mw": 1, "last_period": 1}])
    found = what_if(solved(missed, pricing.SolveOptions(solver="published")), solved(more))
    assert "the change did not cure it" in found.reasons[0]
    assert found.figures[0].value == approx(800)
    assert found.figures[0].note == "from €800.00"


def test_a_decision_that_met_the_time_limit_is_provisional():
    days = [make_day([90, mw], running("A", 100, 20), PEAKER) for mw in (95, 110)]
    whole, cut = (pricing.recalculate(*days, options=options) for options in (None, NO_TIME))
    assert (whole.summary()["timed_out"], cut.summary()["timed_out"]) == (False, True)
    assert cut.summary()["like_for_like"]["timed_out"]
    assert pricing.recalculation_finding(days[0], cut).headline.startswith("Provisional. ")
    assert "rovisional" not in str(pricing.recalculation_finding(days[0], whole))


@pytest.mark.parametrize("stopped", ["the plain solve", "the pooling"])
def test_like_for_like_keeps_a_time_limit_in_its_status(stopped):
    day = pricing.read_day(CASES / "missed_start.json")
    market, missed = solved(day, pricing.SolveOptions(solver="published"))
    if stopped == "the plain solve":
        schedule = missed.schedule.model_copy(update={"status": "time_limit"})
        missed = missed.model_copy(update={"schedule": schedule})
    sides, options = [(market, missed), solved(day)], NO_TIME if stopped == "the pooling" else None
    pooled = pricing.like_for_like(sides, options)
    assert pooled[0].schedule.is_clean
    assert pooled[0].schedule.status == "time_limit"
    assert "provisional" in what_if(*sides, options=options).limits[0]


def test_a_least_violation_too_small_to_count_still_gets_its_proof():
    """Every schedule is 0.0005 MWh short, which is clean, and costs 0.25 at a price of 500.

    A costs 2,000. Then 5 MWh costs 4,000 from Peaker, or 2,500 in penalties.
    """
    away = [{"unit": "Peaker", "period": 1, "max_mw": 0}]
    day = make_day([100.001, 110], running("A", 100, 20), PEAKER, availability=away)
    rules = pricing.Rules().with_factors({"under_generation": 0.5})
    found = pricing.investigate(day, rules)
    assert found.verdict == "economic"
    assert 4500.25 < found.clean_cost.lower <= 6000.25 + 0.01
    assert found.clean_cost.upper == approx(6000.25, abs=0.01)
    assert found.clean_run.schedule.is_clean
    assert "saves at least" in pricing.verdict_finding(day, found, rules).headline


def test_sides_that_cannot_be_compared_are_refused():
    euro, dollars = (
        make_day([90], running("A", 100, 20), day={"currency": c}) for c in ("EUR", "USD")
    )
    sides = [(day, pricing.solve(day)) for day in (euro, dollars)]
    with pytest.raises(pricing.InputError, match="currency"):
        pricing.comparison_finding(sides)
    with pytest.raises(pricing.InputError, match="at least two"):
        pricing.comparison_finding(sides[:1])
