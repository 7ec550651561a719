"""The operator's test, and the verdict that it cannot give."""

from hypothesis import given
from pytest import approx

import pricing
from pricing import Rules, SolveOptions
from pricing.runs.reservoir_shortfalls import reservoir_breaches
from scheduler.scheduling import Scheduler
from scheduler.settings import SLACK_NAMES
from tests.days import make_day, pick, random_days, running, seeded, unit
from tests.support import CASES, CORRECTED

PUBLISHED = SolveOptions(solver="published")


def investigate(name, options=None, **factors):
    [day] = [
        pricing.read_day(file)
        for place in (CASES, CORRECTED)
        for file in place.glob(f"{name}.json")
    ]
    return pricing.investigate(day, Rules().with_factors(factors), options)


def test_slack_that_stays_is_an_infeasibility():
    found = investigate("short_of_capacity")
    [test] = found.operator_tests
    assert (test.outcome, test.before, test.after) == ("infeasibility", *[{test.slack: 30}] * 2)
    assert test.run.schedule.raw_shadow_price[1] == approx(10_000 * 5 * 402.18)
    assert (found.unavoidable_mwh, found.avoidable_mwh, found.disagreements) == (approx(15), 0, ())


def test_slack_that_another_replaces_is_displaced():
    [test] = investigate("energy_limit_order").operator_tests
    assert (test.outcome, test.after) == ("displaced", {"under_generation": 20})


def test_slack_that_goes_is_economic():
    found = investigate("costly_start", under_generation=0.5)
    assert (found.verdict, found.operator_tests[0].outcome) == ("economic", "economic")
    assert found.run.schedule.objective == approx(4400)
    assert 4400 < found.clean_cost.lower <= 5900 + 1e-6 <= found.clean_cost.upper + 2e-6
    assert found.unavoidable_mwh == 0


def test_the_operator_s_test_mistakes_a_missed_start_for_an_infeasibility():
    found = investigate("missed_start", PUBLISHED)
    assert found.verdict == "solver_artefact"
    assert [test.outcome for test in found.disagreements] == ["infeasibility"]


def test_a_tie_with_a_clean_schedule_is_not_economic():
    """At factor 0.8, the penalty on 10 MW equals the peaker's start and fuel."""
    assert investigate("missed_start", PUBLISHED, under_generation=0.8).verdict == "solver_artefact"
    assert investigate("missed_start", PUBLISHED, under_generation=0.79).verdict == "economic"


def test_part_of_an_infeasible_day_s_violation_can_be_avoidable():
    left_off = [{"unit": "B", "period": 1, "msq_mw": 0}]
    day = make_day([180], running("A", 100, 20), unit("B", 50, 90), published=left_off)
    found = pricing.investigate(day, options=PUBLISHED)
    assert found.verdict == "infeasible"
    assert (found.unavoidable_mwh, found.avoidable_mwh) == approx((15, 25))


def test_a_proof_without_time_is_undetermined_and_gives_its_bounds():
    day = pricing.read_day(CASES / "missed_start.json")
    run = pricing.solve(day, options=PUBLISHED)
    found = pricing.investigate(day, options=SolveOptions(time_limit_seconds=1e-9), run=run)
    assert (found.verdict, found.unavoidable_mwh, found.finished) == ("undetermined", 0, True)
    assert found.least_violation_mwh.lower == 0
    assert found.least_violation_mwh.upper <= run.schedule.violation_mwh


def test_the_verdict_is_told_before_the_operator_s_test():
    steps = []
    pricing.investigate(pricing.read_day(CASES / "short_of_capacity.json"), on_step=steps.append)
    first = next(step for step in steps if step.verdict)
    assert (first.verdict, first.operator_tests, first.finished) == ("infeasible", (), False)


def test_a_heuristic_that_a_hard_limit_defeats_does_not_end_the_study(monkeypatch):
    solve = Scheduler.solve

    def all_but_lr(self, options, *rest):
        if options.solver == "lr":
            raise pricing.NoScheduleError("lr found no commitment that keeps the hard limits.")
        return solve(self, options, *rest)

    monkeypatch.setattr(Scheduler, "solve", all_but_lr)
    assert investigate("missed_start", PUBLISHED, over_generation=None).verdict == "solver_artefact"


@seeded(15)
@given(random_days(3, 5), pick("mip", "lr-classic"), pick(73, 0.05))
def test_verdicts_agree_with_plain_solves(day, solver, factor):
    """With every slack at one very high price per MWh, the cheapest schedule violates least."""
    rules = Rules(tie_breaking_adder=0).with_factors(dict.fromkeys(SLACK_NAMES[:2], factor))
    found = pricing.investigate(day, rules, SolveOptions(solver=solver))
    alike = dict.fromkeys(SLACK_NAMES, 5e5) | {"energy_limit": 1e6}
    least = pricing.solve(day, rules.with_factors(alike)).schedule
    if found.run.schedule.is_clean:
        assert found.verdict == "none"
    elif not least.is_clean:
        assert found.verdict == "infeasible"
        assert found.unavoidable_mwh == approx(least.violation_mwh, rel=1e-3)
    elif not least.breaches:
        saving = least.objective - pricing.solve(day, rules).schedule.objective
        assert found.verdict == ("economic" if saving > 1e-3 else "solver_artefact")


def test_a_sliver_of_infeasibility_does_not_hide_economic_slack():
    found = investigate("economic_behind_infeasible", under_generation=0.5)
    assert (found.verdict, found.avoidable_verdict) == ("infeasible", "economic")
    assert (found.unavoidable_mwh, found.avoidable_mwh) == approx((0.005, 5))
    assert {test.outcome for test in found.operator_tests} == {"economic", "infeasibility"}
    assert found.disagreements == ()


def test_a_sliver_of_infeasibility_does_not_hide_a_missed_start():
    found = investigate("artefact_behind_infeasible", PUBLISHED)
    assert (found.verdict, found.avoidable_verdict) == ("infeasible", "solver_artefact")
    assert [test.slack for test in found.disagreements] == ["under_generation"]


def test_a_great_deal_of_infeasibility_does_not_hide_a_little_economic_slack():
    peaker = unit("Peaker", 50, 200, start_cost_cold=3000)
    day = make_day([100.1, 0, -9000], running("A", 100, 20), peaker)
    found = pricing.investigate(day, Rules().with_factors({"under_generation": 0.5}))
    assert (found.avoidable_verdict, found.avoidable_mwh) == ("economic", approx(0.05, abs=1e-4))


def test_only_an_infeasible_day_has_an_avoidable_verdict():
    assert investigate("short_of_capacity").avoidable_verdict == "none"
    assert investigate("costly_start", under_generation=0.5).avoidable_verdict is None


def test_the_run_that_the_policy_replaced_has_its_own_verdict():
    policy = SolveOptions(solver="policy")
    found = investigate("classic_finds_none", policy)
    assert (found.verdict, found.superseded_verdict) == ("none", "solver_artefact")
    found = investigate("short_of_capacity", policy)
    assert (found.superseded_verdict, found.superseded_avoidable_verdict) == ("infeasible", "none")
    assert investigate("merit_order", policy).superseded_verdict is None


def test_an_alarm_is_the_cause_of_the_price_events_that_go_with_its_target():
    found = investigate("alarm_sets_price")
    [cause] = found.alarm_causes
    assert (found.verdict, found.run.smp) == ("none", approx((600, 600)))
    assert (cause.reservoirs, cause.smp_without) == (("R",), approx((20, 20)))
    assert {event.kind for event in cause.events} == {"high_price", "high_shadow_price"}


def test_an_alarm_is_not_the_cause_of_an_event_that_stays_without_it():
    day = pricing.read_day(CORRECTED / "alarm_sets_price.json")
    day = pricing.apply_changes(day, [{"kind": "demand", "add_mw": 50, "first_period": 2}])
    [cause] = pricing.investigate(day).alarm_causes
    assert {event.period for event in cause.events} == {1}


def test_a_reservoir_that_is_low_all_day_is_one_shortfall():
    day = pricing.read_day(CORRECTED / "reservoir_low_all_day.json")
    [one] = reservoir_breaches(day, pricing.solve(day).schedule)
    assert (one.too_low, one.deepest_mwh, one.periods) == (True, approx(10), 48)
