import pytest
from pytest import approx

import pricing
from pricing.regulation.impact import Impact, Outcome, also_optimal_under, outcome
from pricing.rules import Rules
from pricing.runs.repricing import reprice
from scheduler.settings import SolveOptions
from tests.days import make_day, running, unit

RULES = Rules(tie_breaking_adder=0)
# Period 3 is 20 MW short.
DAY = make_day([80, 120, 220], running("A", 100, 20), unit("B", 100, 50, min_mw=1))


def test_an_outcome_by_hand():
    day = make_day(
        [80, 120], running("A", 100, 20), unit("B", 100, 50, min_mw=10, no_load_cost=200)
    )
    found = outcome(day, pricing.solve(day, RULES), RULES)
    # B's 10 MWh must repay 100 of no-load cost: uplift 10, and SMP 20 then 60.
    assert found.weighted_smp == approx((80 * 20 + 120 * 60) / 200)
    assert (found.energy_payments, found.uplift_payments) == approx((4400, 600))
    assert found.unit_payments == approx({"A": 3800, "B": 600})
    assert found.unit_margins == approx({"A": 2000, "B": 0}, abs=1e-4)


def test_a_higher_cap_moves_payments_and_not_cost():
    run, higher = pricing.solve(DAY, RULES), RULES.changed({"price_cap": 3000})
    repriced = reprice(DAY, run, "mip", RULES, higher)
    day = Impact(outcome(DAY, run, RULES, "infeasible"), outcome(DAY, repriced, higher))
    twice = Impact.total([day, day])
    assert twice.change("energy_payments") == approx(2 * 100 * 2000)
    assert twice.change("weighted_smp") == approx(220 * 2000 / 420)
    assert twice.change("production_cost") == 0
    assert twice.changes("unit_margins") == approx({"A": 200_000, "B": 200_000})
    assert twice.baseline.slack_mwh == approx({"under_generation": 20})
    assert twice.baseline.events == {"price_cap": 2, "high_shadow_price": 2, "slack": 2}
    assert twice.changes("verdicts") == {"infeasible": -2}


@pytest.mark.parametrize(
    ("cost", "gap", "within"),
    [(1040, 50, True), (940, 50, False), (1000, 50, False), (999, None, False)],
)
def test_a_cost_difference_is_set_against_the_larger_gap(cost, gap, within):
    baseline = Outcome(production_cost=1000, gap_money=10)
    impact = Impact.total([Impact(baseline, Outcome(production_cost=cost, gap_money=gap))])
    assert impact.cost_within_gap is within


def test_an_unchanged_days_gap_excuses_no_change_on_another():
    same = Outcome(production_cost=1000, gap_money=500)
    moved = Impact(Outcome(production_cost=1000), Outcome(production_cost=1100, gap_money=20))
    total = Impact.total([Impact(same, same), moved])
    assert (total.gap_money, total.cost_within_gap) == (20, False)


def test_another_penalty_needs_a_solve():
    other = RULES.with_factors({"energy_limit": 147})
    assert reprice(DAY, pricing.solve(DAY, RULES), "mip", RULES, other) is None


@pytest.mark.parametrize(
    ("before", "after", "holds"),
    [
        ({}, {"over_generation": 500, "energy_limit": None}, True),
        ({}, {"over_generation": 72}, False),  # Cheaper, so it might now pay.
        ({"over_generation": None}, {"over_generation": 500}, False),
        ({"over_generation": 0.01}, {"over_generation": 500}, False),  # Among the offers.
        ({}, {"under_generation": 74}, False),  # In use.
    ],
)
def test_a_dearer_penalty_on_an_unused_slack_changes_nothing(before, after, holds):
    baseline = RULES.with_factors(before)
    proposed, run = baseline.with_factors(after), pricing.solve(DAY, baseline)
    assert (also_optimal_under(run, baseline, proposed) == proposed) is holds
    if holds:
        again = pricing.solve(DAY, proposed).schedule
        assert again.raw_shadow_price == approx(run.schedule.raw_shadow_price)
        assert again.objective == approx(run.schedule.objective)


def test_a_used_slack_or_an_unproven_schedule_needs_a_solve():
    # Period 1 is over-supplied. Period 2 is merely tight, so no penalty is in its price.
    day, dearer = make_day([-10, 100], running("A", 100, 20)), {"under_generation": 500}
    run = pricing.solve(day, RULES)
    assert set(run.schedule.slack_totals) == {"over_generation"}
    assert also_optimal_under(run, RULES, RULES.with_factors({"over_generation": 500})) == RULES
    proposed = RULES.with_factors(dearer)
    assert also_optimal_under(run, RULES, proposed) == proposed
    assert pricing.solve(day, proposed).schedule.raw_shadow_price == approx((-7300, 20), abs=0.01)
    unproven = run.model_copy(
        update={"schedule": run.schedule.model_copy(update={"status": "feasible"})}
    )
    assert also_optimal_under(unproven, RULES, RULES.with_factors({"energy_limit": 147})) == RULES


def test_under_the_policy_new_prices_decide_which_schedule_stands():
    day, policy = make_day([80, 120], running("A", 200, 600)), SolveOptions(solver="policy")
    calm = RULES.changed({"high_price": 700})
    twice, once = pricing.solve(day, RULES, policy), pricing.solve(day, calm, policy)
    assert reprice(day, twice, "policy", RULES, calm).schedule == twice.superseded.schedule
    assert reprice(day, twice, "policy", RULES, RULES) == twice
    assert reprice(day, once, "policy", calm, RULES) is None
    assert reprice(day, once, "policy", calm, calm.changed({"policy_first_solver": "lr"})) is None


def test_load_pays_only_for_energy_that_was_served():
    found = outcome(DAY, pricing.solve(DAY, RULES), RULES)
    assert found.load_payments == approx((80 * 20 + 120 * 50 + 200 * 1000) / 2)
    assert found.load_payments == approx(found.energy_payments)
    assert found.unserved_mwh == approx(10)
    assert found.weighted_smp == approx((80 * 20 + 120 * 50 + 220 * 1000) / 420)


def test_an_outcome_that_a_release_stored_keeps_its_weighted_smp():
    stored = Outcome.model_validate({"load_mwh": 10, "load_payments": 500})
    assert Outcome.total([stored, stored]).weighted_smp == 50
