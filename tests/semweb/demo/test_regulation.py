import pytest
from pytest import approx

from semweb.days.store import store_day
from semweb.demo.loading import AS_OPERATED
from semweb.demo.regulation import add_regulation
from semweb.demo.stories import demo_day
from semweb.proposals.evaluation import answers
from semweb.proposals.models import Proposal
from semweb.queries.models import DataQuery
from semweb.reports.models import Report
from semweb.runs.running import queue_run

pytestmark = pytest.mark.slow


def test_each_proposal_and_the_query_show_what_they_are_there_for(db, run_jobs):
    days = {}
    for demo in map(demo_day, (0, 3, 7)):
        version = store_day(demo.day, demo.name, user=None).version
        days[demo.story or str(demo.day.trading_day)] = version
        queue_run(version, user=None, options=AS_OPERATED)
    run_jobs()
    add_regulation(days)
    add_regulation(days)
    report = Report.objects.get()
    assert report.steps.count() == 3
    report.cancel_work()  # Minutes of studies, which the report's own tests cover.
    assert [job.error for job in run_jobs() if job.error] == []

    proposals = Proposal.objects.filter(status="submitted").order_by("pk")
    uplift, mod_15_12, energy_limit = (answers(one)[0].summary for one in proposals)
    assert uplift.figures["change"]["production_cost"] == 0
    assert uplift.figures["change"]["uplift_payments"] < 0
    assert mod_15_12.finding.headline.startswith("The proposal gives a schedule to 1 day")
    before, after = (energy_limit.figures[side]["slack_mwh"] for side in ("baseline", "proposed"))
    assert "under_generation" not in before and "energy_limit" not in after
    assert after["under_generation"] == approx(before["energy_limit"], rel=0.05)
    assert DataQuery.objects.get().result.reason == "unit_msq"
