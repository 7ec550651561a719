import pytest

import pricing
from scheduler.errors import InputError, OutOfTimeError
from scheduler.proofs.least_violation import LeastViolation
from scheduler.scheduling import Scheduler
from scheduler.settings import SolveOptions
from semweb.investigations import studying
from semweb.investigations.models import StoredInvestigation
from semweb.investigations.steps import steps_of
from semweb.investigations.studying import investigate_inline, start_investigation
from semweb.jobs.models import Job
from semweb.jobs.queue import cancel, enqueue
from semweb.runs.models import StoredRun
from semweb.runs.running import queue_run
from tests.semweb.investigations.support import investigated, plain


def test_what_is_stored_is_what_the_engine_found(solved_case, monkeypatch):
    found, investigate = [], pricing.investigate
    monkeypatch.setattr(
        pricing, "investigate", lambda *given, **named: found.append(investigate(*given, **named))
    )
    study = investigated(solved_case("missed_start", "published"))
    assert [study.findings] == found
    assert study.step_runs["under_generation"].rules.penalties.under_generation.factor == 10_000
    assert study.step_runs["clean_run"] == study.step_runs["mip_run"]
    assert StoredRun.objects.get(pk=study.run_id).verdict == "solver_artefact"


def test_the_verdict_is_stored_before_the_other_steps(solved_case, monkeypatch):
    seen, store = [], studying._Recorder.store

    def watch(recorder, found):
        store(recorder, found)
        study = StoredInvestigation.objects.get()
        seen.append((study.verdict, [step.state for step in steps_of(study)]))

    monkeypatch.setattr(studying._Recorder, "store", watch)
    investigated(solved_case("short_of_capacity", "lr-classic"))
    assert seen[0] == ("", ["done", "waiting", "waiting", "waiting"])
    assert ("infeasible", ["done", "done", "waiting", "waiting"]) in seen
    assert seen[-1] == ("infeasible", ["done"] * 4)


def test_a_run_has_one_investigation_however_often_it_is_asked_for(solved_case, analyst, admin):
    run = solved_case("short_of_capacity")
    first = start_investigation(run, user=analyst)
    assert start_investigation(run, user=admin).job == first.job
    assert investigated(run).job == first.job
    assert start_investigation(run, user=admin, time_limit_seconds=900).job == first.job


def test_a_click_takes_a_waiting_investigation_out_of_its_batch(solved_case, analyst):
    run = solved_case("short_of_capacity")
    job = start_investigation(run, user=None, batch=True).job
    assert start_investigation(run, user=analyst).job == job
    assert not Job.objects.get(pk=job.pk).batch


def test_a_cancelled_investigation_can_be_started_again(solved_case, analyst):
    run = solved_case("short_of_capacity")
    cancel(start_investigation(run, user=analyst).job, user=analyst)
    study = StoredInvestigation.objects.get()
    assert study.may_retry
    assert [step.figure for step in steps_of(study)][1:] == ["Not run"] * 3
    assert investigated(run).verdict == "infeasible"


def test_out_of_time_is_undetermined_until_more_time_proves_it(solved_case, monkeypatch):
    def out_of_time(*_, **__):
        raise OutOfTimeError

    run = solved_case("short_of_capacity", "lr-classic")
    with monkeypatch.context() as slow:
        slow.setattr(Scheduler, "least_violation", lambda *_: LeastViolation(0.0, 15.0, None))
        slow.setattr(Scheduler, "solve", out_of_time)
        study = investigated(run)
    verdict = study.verdict_finding
    assert (study.verdict, study.unavoidable_mwh) == ("undetermined", 0)
    assert "came before the proof" in verdict.headline
    assert "between 0 MWh and 15 MWh" in plain(verdict.reasons[0])
    assert [step.figure for step in steps_of(study)][1:] == ["Not proven", *["Out of time"] * 2]

    assert investigated(run).verdict == "undetermined"
    again = investigated(run, time_limit_seconds=900)
    assert (again.verdict, again.options.time_limit_seconds) == ("infeasible", 900)
    assert not again.may_retry


def test_its_steps_are_neither_history_nor_reused_as_runs(solved_case, analyst):
    run = solved_case("missed_start", "published")
    step = investigated(run).step_runs["mip_run"]
    assert list(StoredRun.objects.history()) == [run]
    assert queue_run(run.version, user=analyst, options=step.options, study=True).is_pending


def test_a_run_without_a_schedule_is_refused(solved_case, analyst):
    run = solved_case("short_of_capacity", under_generation=None)
    with pytest.raises(InputError, match="no schedule to investigate"):
        start_investigation(run, user=analyst)


def investigate_twice(context, run_id):
    for _ in range(2):
        assert investigate_inline(context, StoredRun.objects.get(pk=run_id)).finished


def test_another_job_can_investigate_a_run_that_is_also_queued(stored_case, analyst, run_jobs):
    options = SolveOptions(solver="published")
    run = queue_run(stored_case("missed_start"), user=analyst, options=options)
    run_jobs()
    enqueue(investigate_twice, user=analyst, args={"run_id": run.pk}, time_limit_seconds=60)
    start_investigation(StoredRun.objects.get(), user=analyst)
    assert [job.status for job in run_jobs()] == ["done", "done"]
    assert StoredRun.objects.count() == 3  # The run, the MIP re-run and the operator's test.


def test_an_economic_verdict_that_was_stored_without_its_proof_can_be_tried_again(
    solved_case, analyst_client, run_jobs
):
    study = investigated(solved_case("costly_start", under_generation=0.5))
    unproven = study.evidence | {"clean_cost": {"lower": None, "upper": None}, "clean_run": None}
    StoredInvestigation.objects.update(evidence=unproven)
    page = analyst_client.get(study.get_absolute_url()).text
    assert "Verdict: Not proven" in page and "Try again" in page
    start_investigation(study.run, user=None, time_limit_seconds=60)
    run_jobs()
    assert "saves at least €1,500" in analyst_client.get(study.get_absolute_url()).text
