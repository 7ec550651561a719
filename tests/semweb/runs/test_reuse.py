"""A result that was cut short, or made by another method, never stands in for a new one."""

import pytest

from scheduler.settings import SolveOptions
from semweb.days.store import store_day
from semweb.queries import workflow
from semweb.reports.planning import start_report
from semweb.runs.analyses.jobs import request_analysis
from semweb.runs.models import Analysis, StoredRun
from semweb.runs.running import queue_run
from tests.days import make_day, running, unit
from tests.semweb.papers import WordFile


def two_units(second_mw):
    return make_day(
        [90, second_mw], running("A", 100, 20), unit("B", 50, 200, start_cost_cold=3000)
    )


def as_by_method_2(run):
    StoredRun.objects.filter(pk=run.pk).update(solver_version="method 2, HiGHS 1.0.0")


def test_a_run_by_another_method_is_not_reused(solved_case):
    first = solved_case("costly_start")
    assert solved_case("costly_start") == first
    as_by_method_2(first)
    assert solved_case("costly_start") != first


def test_nor_is_its_failure_to_find_a_schedule(solved_case):
    first = solved_case("short_of_capacity", under_generation=None)
    assert first.status == "no_schedule"
    assert solved_case("short_of_capacity", under_generation=None) == first
    as_by_method_2(first)
    assert solved_case("short_of_capacity", under_generation=None) != first


@pytest.fixture
def query_on(analyst, run_jobs):
    def make(options, then=lambda run: None):
        version = store_day(two_units(95), "Day", user=None).version
        priced = queue_run(version, user=None, options=options)
        run_jobs()
        then(priced)
        corrected = store_day(two_units(110), "Day", user=None, current=False).version
        query = workflow.record_query(version.day, "", "Demand was low.", user=analyst)
        workflow.attach(query, corrected, user=analyst)
        run_jobs()
        query.refresh_from_db()
        return priced, query

    return make


def test_a_query_solves_both_sides_by_the_same_method(query_on):
    priced, query = query_on(SolveOptions(), as_by_method_2)
    assert query.original_run != priced
    assert query.original_run.solver_version == query.corrected_run.solver_version


def test_a_decision_that_was_cut_short_is_provisional_everywhere(query_on, analyst_client):
    _, query = query_on(SolveOptions(time_limit_seconds=1e-6))
    url = f"/api/v1/queries/{query.pk}/"
    assert analyst_client.get(url).json()["result"]["timed_out"] is True
    assert "Provisional. " in analyst_client.get(query.get_absolute_url()).text
    assert "Provisional. " in WordFile(analyst_client.get(f"{url}docx/").content).text
    assert "Provisional" in analyst_client.get("/queries/").text


@pytest.mark.parametrize("kind", ["like_for_like", "price_range"])
@pytest.mark.parametrize(("seconds", "jobs"), [(1e-6, 1), (60, 0)])
def test_an_analysis_is_repeated_only_if_it_was_cut_short(analyst, run_jobs, kind, seconds, jobs):
    options = SolveOptions(time_limit_seconds=seconds)
    versions = (store_day(two_units(mw), "Day", user=None).version for mw in (95, 110))
    base, run = (queue_run(version, user=None, options=options) for version in versions)
    run_jobs()
    asked = run, kind, base if kind == "like_for_like" else None
    request_analysis(*asked, user=analyst)
    run_jobs()
    request_analysis(*asked, user=analyst)
    assert len(run_jobs()) == jobs
    assert Analysis.objects.get().has_result


def test_the_annual_report_solves_again_and_owns_up_to_a_run_that_was_cut_short(
    solved_case, run_jobs, analyst_client
):
    old = solved_case("merit_order")
    as_by_method_2(old)
    queue_run(old.version, user=None, options=SolveOptions(solver="lr", time_limit_seconds=1e-6))
    run_jobs()
    day = old.day.trading_day
    report = start_report(day, day, user=None, sample_size=1, stress_days=0)
    assert [job.error for job in run_jobs() if job.error] == []
    assert old.version.runs.reusable().filter(solver="mip").exists()
    page = analyst_client.get(report.get_absolute_url()).text
    assert "The time limit cut short 1 market run" in page
