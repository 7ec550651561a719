import pytest

import pricing
from pricing.rules import Rules
from scheduler.errors import AuditError
from scheduler.settings import SolveOptions
from semweb.days.store import store_day, store_scenario
from semweb.jobs.claims import claim_next, finish
from semweb.jobs.queue import cancel, enqueue
from semweb.runs.models import LeadRun, StoredRun
from semweb.runs.running import queue_run, solve_inline
from semweb.runs.store import run_ended, settle
from semweb.ui import palette


def test_a_run_keeps_its_result_summary_and_events(solved_case):
    run = solved_case("short_of_capacity")
    assert run.result.schedule.raw_shadow_price == pytest.approx((402.18, 146_795.7), abs=0.01)
    assert (run.status, run.purpose, run.smp) == ("done", "market", [402.18, 1000])
    assert run.violation_mwh == pytest.approx(15)
    slack = run.events.get(kind="slack")
    assert (slack.slack, slack.first_period, slack.value) == ("under_generation", 2, 30)
    assert slack.start_time.isoformat() == "2015-03-02T06:30:00+00:00"
    assert list(StoredRun.objects.history()) == [run]


def test_consecutive_periods_are_one_event(stored_case, analyst, run_jobs):
    queue_run(stored_case("merit_order"), user=analyst, rules=Rules(high_price=10))
    run_jobs()
    event = StoredRun.objects.get().events.get()
    assert (event.first_period, event.last_period, event.peak_period) == (1, 2, 2)


def test_the_same_request_is_not_solved_twice(solved_case, stored_case, analyst):
    run = solved_case("merit_order")
    version = stored_case("merit_order")
    assert queue_run(version, user=analyst, options=SolveOptions(time_limit_seconds=9)) == run
    assert queue_run(version, user=analyst, study=True) == run
    tighter = queue_run(version, user=analyst, options=SolveOptions(gap=0))
    assert tighter.is_pending
    assert queue_run(version, user=analyst, options=SolveOptions(gap=0)) == tighter


def test_a_change_that_cannot_alter_the_schedule_is_only_priced(
    solved_case, analyst, run_jobs, monkeypatch
):
    version = solved_case("short_of_capacity").version
    monkeypatch.setattr(pricing, "solve", None)
    run = queue_run(version, user=analyst, rules=Rules(price_cap=3000))
    run_jobs()
    run.refresh_from_db()
    assert (run.peak_smp, run.variation) == (3000, "price cap 3,000")


def test_the_policy_keeps_both_runs(solved_case):
    second = solved_case("short_of_capacity", "policy")
    assert (second.first_run.solver, second.solver) == ("lr-classic", "mip")
    assert second.day.lead.run == second
    assert solved_case("short_of_capacity", "lr-classic") == second.first_run


def test_a_day_without_a_schedule_says_why(solved_case):
    run = solved_case("short_of_capacity", under_generation=None)
    assert (run.status, run.solver_status) == ("no_schedule", "infeasible")
    assert run.reason
    assert run.variation == "under-generation slack off"


def test_only_a_days_own_data_under_its_own_rules_is_history(solved_case, analyst, run_jobs):
    market = solved_case("costly_start")
    solved_case("costly_start", under_generation=0.5)
    other = solved_case("merit_order").version.inputs
    queue_run(store_scenario(market.version, other, "Other", user=analyst), user=analyst)
    run_jobs()
    assert list(market.day.runs.history()) == [market]
    store_day(other, "costly_start", user=None)
    assert not market.day.runs.history()


def test_a_settled_run_stays_the_lead(solved_case, regulator):
    settled = solved_case("merit_order")
    settle(settled, user=regulator)
    solved_case("merit_order", "lr-classic")
    assert LeadRun.objects.get().run == settled


def test_a_run_ends_once_with_its_job(stored_case, analyst):
    ended = []

    def note(run, **kwargs):
        ended.append((run.status, run.reason))

    run_ended.connect(note)
    cancel(queue_run(stored_case("merit_order"), user=analyst).job, user=analyst)
    queue_run(stored_case("merit_order"), user=analyst)
    finish(claim_next("test"), "The worker died.")
    assert ended == [("cancelled", ""), ("failed", "The worker died.")]


def test_a_schedule_that_fails_the_audit_is_not_stored(solved_case, monkeypatch):
    def fail(*args):
        raise AuditError("Unit A breaks its ramp.")

    monkeypatch.setattr(pricing, "solve", fail)
    with pytest.raises(AuditError):
        solved_case("merit_order")
    assert not StoredRun.objects.get().is_done


def study(context, run_id):
    version = StoredRun.objects.get(pk=run_id).version
    for factor in (73, 10_000, 10_000):
        solve_inline(context, version, rules=Rules().with_factors({"under_generation": factor}))


def test_a_study_reuses_runs_and_keeps_its_own_out_of_history(solved_case, run_jobs):
    run = solved_case("short_of_capacity")
    enqueue(study, user=None, args={"run_id": run.pk}, time_limit_seconds=60)
    run_jobs()
    assert [each.purpose for each in StoredRun.objects.all()] == ["study", "market"]


def test_a_solvers_first_run_has_its_colour_whatever_the_order(stored_case):
    version = stored_case("merit_order")
    asked = [SolveOptions(solver="mip", gap=gap) for gap in (0.01, 0.02)]
    asked.append(SolveOptions(solver="lr-classic"))
    colours = [queue_run(version, user=None, options=options).colour for options in asked]
    assert colours == [palette.ORANGE, palette.PINK, palette.BLUE]
