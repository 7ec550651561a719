import pytest
from hypothesis import given

import pricing
from pricing.regulation.recalculation import threshold_test
from tests.days import make_day, random_days, running, seeded, unit
from tests.support import reference_data

PUBLISHED = pricing.SolveOptions(solver="published")


def solved_with(demand, starts, **peaker):
    """As a solver might leave it: `starts` says who covers each period that is 10 MW short."""
    published = [
        {"unit": name, "period": t, "msq_mw": 10 * (starts.get(t) == name)}
        for name in ("Peaker", "Rival")
        for t in range(1, len(demand) + 1)
    ]
    day = make_day(
        demand,
        running("Base", 1000, 100, must_run=True),
        unit(
            "Peaker", **{"max_mw": 50, "price": 200, "min_mw": 10, "start_cost_cold": 3000} | peaker
        ),
        unit("Rival", 200, 100, min_mw=200, start_cost_cold=3600),
        published=published,
    )
    market = pricing.Market(day)
    return market, market.solve(PUBLISHED)


def compared(before, after):
    pooled = pricing.like_for_like([before, after])
    sides = before[0].day, before[1], after[0].day, after[1]
    return threshold_test(*sides, None, pricing.Rules(), pooled=pooled)


def test_a_decision_that_comes_from_the_solvers_choice_is_marked():
    test = compared(solved_with([900, 1010], {2: "Peaker"}), solved_with([901, 1010], {2: "Rival"}))
    assert test.reprice
    assert test.solver_dependent
    assert test.like_for_like.energy_payments.amount == pytest.approx(0.5 * 100, abs=0.01)
    assert test.like_for_like.recommitted == ()
    summary = test.summary()
    assert (summary["solver_dependent"], summary["like_for_like"]["reprice"]) == (True, False)


def test_a_forced_start_keeps_its_whole_effect_and_loses_the_noise_that_came_with_it():
    before = solved_with([1010, 900, 1000], {1: "Peaker"})
    test = compared(before, solved_with([1010, 900, 1010], {1: "Rival", 3: "Peaker"}))
    [start] = test.like_for_like.recommitted
    assert (start.unit, start.kind, start.first_period) == ("Peaker", "started", 3)
    # Period 3 goes from 500 MWh at 100 to 505 MWh at 200 + 3,000 / 5.
    assert test.like_for_like.energy_payments.amount == pytest.approx(505 * 800 - 50_000, abs=2)


def test_a_tie_goes_to_the_first_sides_commitment():
    equal = {"start_cost_cold": 3100}
    test = compared(
        solved_with([900, 1010], {2: "Rival"}, **equal),
        solved_with([901, 1010], {2: "Peaker"}, **equal),
    )
    assert test.like_for_like.energy_payments.before == test.energy_payments.before
    assert test.like_for_like.recommitted == ()


@seeded(15)
@given(random_days(max_units=3, max_periods=4), random_days(max_units=3, max_periods=4))
def test_any_two_days_pool_to_audited_schedules_that_cost_no_more(one, other):
    """Their units share names, but not rules, number or horizon."""
    markets = pricing.Market(one), pricing.Market(other)
    sides = [
        (market, market.solve(pricing.SolveOptions(solver="lr-classic"))) for market in markets
    ]
    for (_, plain), pooled in zip(sides, pricing.like_for_like(sides), strict=True):
        objective = plain.schedule.objective
        assert pooled.schedule.objective <= objective + 1e-6 * abs(objective) + 0.5


def test_two_solvers_of_a_real_day_agree_once_pooled():
    day = pricing.read_day(reference_data("pglib/rts_2020-03-05.json"))
    change = {"kind": "demand", "first_period": 9, "last_period": 9, "add_mw": 0.5}
    old, new = pricing.Market(day), pricing.Market(pricing.apply_changes(day, [change]))
    test = compared((old, old.solve()), (new, new.solve(pricing.SolveOptions(solver="lr-classic"))))
    assert test.recommitted
    assert abs(test.like_for_like.energy_payments.fraction) < 0.005


def test_a_sweep_gives_each_factor_the_cheapest_commitment_found_at_any(monkeypatch):
    market, dear = solved_with([900, 1010], {2: "Rival"})
    _, cheap = solved_with([900, 1010], {2: "Peaker"})
    plain = iter([dear, cheap])
    monkeypatch.setattr(market, "solve", lambda *_: next(plain))
    first, second = pricing.sweep(market, "under_generation", [100, 50])
    assert first.objective == pytest.approx(second.objective + 100)
    assert first.like_for_like.objective == second.like_for_like.objective == second.objective
