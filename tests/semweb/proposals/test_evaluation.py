from datetime import date, timedelta

import pytest
from pytest import approx

import pricing
from pricing.rules import Rules
from scheduler.errors import InputError
from scheduler.settings import SolveOptions
from semweb.days.store import store_day
from semweb.jobs.batches import Tally, tally
from semweb.jobs.claims import claim_next, finish
from semweb.jobs.execution import call_handler
from semweb.proposals import workflow
from semweb.proposals.evaluation import answers
from semweb.rulesets.store import create_rule_set
from semweb.runs.selection import Case, DaySelection, sample
from tests.days import make_day, running
from tests.semweb.proposals.support import YEAR, draft


@pytest.fixture
def evaluated(analyst, run_jobs):
    def make(changes, **fields):
        proposal = workflow.create(draft(changes, **fields), user=analyst)
        workflow.evaluate(proposal, user=analyst)
        assert all(job.batch for job in run_jobs())
        return proposal, next((answer.summary for answer in answers(proposal)), None)

    return make


def test_at_147_under_generation_takes_over_from_the_energy_limit(stored_case, evaluated):
    stored_case("energy_limit_order")
    _, summary = evaluated({"penalties": {"energy_limit": 147}})
    # Demand is 140 MW. A gives 100, and Hydro's 10 MWh give 20, so 10 MWh must come from a slack.
    assert summary.figures["baseline"]["slack_mwh"] == approx({"energy_limit": 10})
    assert summary.figures["proposed"]["slack_mwh"] == approx({"under_generation": 10})
    assert summary.figures["proposed"]["verdicts"] == {"infeasible": 1}
    assert summary.figures["change"]["energy_payments"] == approx(-10 * 1000)
    assert "energy payments fall by €10,000" in summary.finding.headline
    assert "Energy limit slack falls by 10\xa0MWh and under-generation" in summary.finding.headline


def test_a_day_that_never_uses_a_dearer_slack_keeps_its_schedule(stored_case, evaluated):
    stored_case("energy_limit_order"), stored_case("merit_order")
    proposal, summary = evaluated({"penalties": {"energy_limit": 147}})
    sources = {case.name: case.result["proposed"]["source"] for case in proposal.cases.all()}
    assert sources == {"energy_limit_order": "solved", "merit_order": "repriced"}
    assert summary.finding.reasons[0].startswith("All of the change is on energy_limit_order.")


@pytest.mark.parametrize("solver", ["mip", "lr-classic"])
def test_a_day_with_no_schedule_leads_the_answer(stored_case, evaluated, solver):
    stored_case("import_capacity_cut"), stored_case("merit_order")
    hard = Rules().with_factors({"import_capacity": None, "export_capacity": None})
    baseline = create_rule_set("Before Mod_15_12", hard, None, user=None)
    _, summary = evaluated(
        {"penalties.import_capacity": "on"}, baseline=baseline, options=SolveOptions(solver=solver)
    )
    assert summary.finding.headline.startswith(
        "The proposal gives a schedule to 1 day for which the"
    )
    assert (summary.figures["days"], summary.figures["days_compared"]) == (2, 1)
    by_day, no_schedule = summary.tables
    assert [row[0].text for row in by_day.rows] == ["import_capacity_cut", "merit_order"]
    assert "breaks import_capacity at Moyle" in no_schedule.rows[0][2]
    assert no_schedule.rows[0][2].startswith("No schedule keeps")


def test_a_schedule_that_the_solver_missed_is_a_failure_and_no_finding(stored_case, evaluated):
    stored_case("missed_start")
    changes, options = {"penalties.under_generation": "off"}, SolveOptions(solver="published")
    proposal, summary = evaluated(changes, options=options)
    assert summary is None
    assert "MIP finds a schedule" in proposal.cases.get().failure


@pytest.mark.parametrize("solver", ["mip", "policy"])
def test_a_pricing_change_reuses_the_run_and_solves_nothing(
    solved_case, evaluated, monkeypatch, solver
):
    run = solved_case("short_of_capacity", solver)
    monkeypatch.setattr(pricing, "solve", lambda *args: pytest.fail("It solved."))
    proposal, summary = evaluated({"price_cap": 3000}, options=SolveOptions(solver=solver))
    result = proposal.cases.get().result
    assert (result["baseline"]["run"], result["baseline"]["source"]) == (run.pk, "reused")
    assert result["proposed"]["source"] == "repriced"
    change = 50 * (3000 - 1000)  # A's 50 MWh in the period that is short.
    assert summary.figures["change"]["energy_payments"] == approx(change, abs=0.1)
    assert summary.figures["change"]["production_cost"] == 0


def store_days(count, **header):
    for n in range(count):
        when = {"trading_day": date(2015, 5, 1) + timedelta(n), **header}
        store_day(make_day([50], running("A", 100, 20), day=when), "".join(header), user=None)


def test_a_stopped_batch_resumes_with_what_is_left_and_lists_failures(
    analyst, analyst_client, run_jobs
):
    store_days(3)
    proposal = workflow.create(draft({"price_cap": 15}), user=analyst)
    workflow.evaluate(proposal, user=analyst)
    job = claim_next("test")
    finish(job, call_handler(job, print))
    finish(claim_next("test"), "The disk is full.")
    workflow.stop(proposal, user=analyst)
    assert tally(proposal.cases.all()) == Tally(done=1, failed=1, stopped=1)
    page = analyst_client.get(proposal.get_absolute_url()).text
    assert "The disk is full." in page and "only the 1 of 3" in page

    store_days(4)  # A day stored since is not taken in.
    workflow.evaluate(proposal, user=analyst)
    assert len(run_jobs()) == 2
    assert answers(proposal)[0].summary.figures["change"]["energy_payments"] == approx(
        -3 * 25 * 5, abs=0.1
    )


def test_currencies_are_never_added_together(db, evaluated):
    store_days(2), store_days(1, currency="USD")
    _, summary = evaluated({"price_cap": 15})
    assert (summary.figures["currency"], summary.figures["days_compared"]) == ("EUR", 2)
    assert len(summary.tables[0].rows) == 3


def test_event_days_are_those_whose_market_run_has_one(solved_case, evaluated):
    solved_case("merit_order"), solved_case("short_of_capacity")
    proposal, _ = evaluated({"price_cap": 2000}, days=DaySelection(which="events", **YEAR))
    assert [case.name for case in proposal.cases.all()] == ["short_of_capacity"]
    with pytest.raises(InputError, match="nothing to test"):
        evaluated({"price_cap": 2000}, days=DaySelection(run_type="EA1", **YEAR))


def test_a_sample_depends_on_its_seed_and_not_on_order():
    cases = [Case(str(n), f"day {n}", date(2015, 1, 1), False) for n in range(50)]
    assert sample(cases, 5, 1) == sample(cases[::-1], 5, 1) != sample(cases, 5, 2)
    assert len(set(sample(cases, 5, 1))) == 5
