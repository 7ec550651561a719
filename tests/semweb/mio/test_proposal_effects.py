from pytest import approx

from semweb.days.store import store_day
from semweb.proposals import workflow
from semweb.proposals.evaluation import answers
from tests.days import make_day, running
from tests.semweb.proposals.support import draft


def test_the_price_rule_as_a_proposal_over_days_of_both_kinds(
    ramp, analyst, analyst_client, run_jobs
):
    store_day(make_day([60], running("A", 100, 20)), "flat half hour", user=None)
    proposal = workflow.create(draft({"mio.rule": "highest_slice"}), user=analyst)
    workflow.submit(proposal, user=analyst)
    run_jobs()
    (answer,) = answers(proposal)
    figures = answer.summary.figures
    assert figures["proposed"]["loads_pay"] == approx(60 * 20 / 2 + (90 * 50 + 118 * 20) / 12)
    assert (figures["change"]["loads_pay"], figures["change"]["compensation"]) == approx(
        (-1565, -20)
    )
    page = analyst_client.get(proposal.get_absolute_url()).text
    assert "Over 2 days, loads would pay €1,565 less" in page and "is interpolated" in page


def test_intervals_priced_by_a_penalty_are_counted(analyst, run_jobs):
    # The second half hour's six intervals run from 108 MW up to 130, against 100 MW of plant.
    store_day(make_day([78, 130], running("A", 100, 20)), "short", user=None)
    proposal = workflow.create(draft({"mio.rule": "highest_slice"}), user=analyst)
    workflow.submit(proposal, user=analyst)
    run_jobs()
    notes = " ".join(answers(proposal)[0].summary.finding.reasons)
    assert "a penalty sets the price in 6 intervals" in notes and "no reserve" in notes
