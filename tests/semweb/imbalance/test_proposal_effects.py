import html
import re
from datetime import date

from pytest import approx

from semweb.prices.stack_store import store_stacks
from semweb.proposals import workflow
from semweb.proposals.evaluation import answers
from semweb.runs.selection import DaySelection
from tests.pricing.imbalance.support import ALL_FLAGGED, stacks_of
from tests.semweb.proposals.support import draft

JANUARY = DaySelection(first_day=date(2024, 1, 1), last_day=date(2024, 1, 31))


def test_mod_06_18_as_a_proposal(evening, analyst, analyst_client, run_jobs):
    store_stacks(stacks_of({24 * 60: ALL_FLAGGED}), user=None)  # It has no back-up price.
    changes = {"imbalance.all_flagged": "backup"}
    proposal = workflow.create(draft(changes, days=JANUARY), user=analyst)
    workflow.submit(proposal, user=analyst)
    run_jobs()
    (answer,) = answers(proposal)
    figures = answer.summary.figures
    assert (figures["changed"], figures["proposed"]["unpriced"]) == (6, 1)
    assert (figures["baseline"]["spikes"], figures["proposed"]["spikes"]) == (1, 0)
    assert figures["mean_settlement_change"] == approx(55 - (4 * 71 + 70 + 900) / 6)
    page = analyst_client.get(proposal.get_absolute_url()).text
    assert (
        "Every action was flagged in 2 of 7 periods" in page and "want of a back-up price" in page
    )


def test_the_list_of_days_drafts_a_proposal_for_them(evening, analyst_client):
    link = re.search(r'href="([^"]+)">Test a rule change', analyst_client.get("/imbalance/").text)
    page = analyst_client.get(html.unescape(link[1])).text
    assert page.count('value="2024-01-15"') == 2 and 'value="backup" selected' in page


def test_simple_niv_tagging_as_a_proposal(evening, analyst, analyst_client, run_jobs):
    link = re.search(r'href="([^"]+)">Test simple NIV', analyst_client.get("/imbalance/").text)
    assert 'value="simple_niv" selected' in analyst_client.get(html.unescape(link[1])).text
    changes = {"imbalance.tagging": "simple_niv"}
    proposal = workflow.create(draft(changes, days=JANUARY), user=analyst)
    workflow.submit(proposal, user=analyst)
    run_jobs()
    figures = answers(proposal)[0].summary.figures
    assert (figures["changed"], figures["mean_settlement_change"]) == (4, approx(4 * 66 / 6))
