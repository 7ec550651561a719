from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from pricing.rules import Rules
from scheduler.errors import InputError
from semweb.accounts.models import LogEntry
from semweb.days.store import store_day
from semweb.proposals import workflow
from semweb.proposals.evaluation import evidence_hash
from semweb.proposals.models import Proposal
from semweb.rulesets.models import RuleSet
from semweb.rulesets.store import create_rule_set
from semweb.runs.rules import rules_in_force
from tests.days import make_day, running
from tests.semweb.proposals.support import draft


@pytest.fixture
def under_review(stored_case, analyst, regulator):
    stored_case("merit_order")

    def make(changes, **fields):
        proposal = workflow.create(draft(changes, **fields), user=analyst)
        workflow.submit(proposal, user=analyst)
        workflow.start_review(proposal, user=regulator)
        return proposal

    return make


def test_approval_creates_the_rule_set_and_undoes_no_earlier_one(under_review, regulator, run_jobs):
    first = under_review({"price_cap": 3000}, title="Cap")
    second = under_review({"uplift_alpha": 0.1}, title="Alpha")
    run_jobs()
    workflow.decide(first, "approved", user=regulator, text="Yes.")
    workflow.decide(second, "approved", user=regulator, text="Yes.", applies_from=date(2017, 1, 1))
    days = date(2015, 12, 31), date(2016, 1, 1), date(2017, 1, 1)
    found = [(rules.price_cap, rules.uplift_alpha) for rules in map(rules_in_force, days)]
    assert found == [(1000, 0), (3000, 0), (3000, 0.1)]
    assert LogEntry.objects.filter(action="proposal.approved", user=regulator).count() == 2


def test_approval_warns_about_the_date_that_was_typed(under_review, regulator_client, run_jobs):
    proposal = under_review({"price_cap": 3000})
    run_jobs()
    create_rule_set("Earlier", Rules(uplift_alpha=0.1), date(2015, 1, 1), user=None)
    create_rule_set("Usual again", Rules(), date(2015, 6, 1), user=None)
    url = proposal.get_absolute_url()
    assert regulator_client.get(url).context["warnings"] == []
    sent = {
        "decide-decision": "approved",
        "decide-text": "Yes.",
        "decide-applies_from": "2015-02-01",
    }
    warnings = regulator_client.post(f"{url}decide/", sent).context["warnings"]
    assert warnings[0].startswith("“Earlier” is in force on 1 Feb 2015")
    assert warnings[1].startswith("“Usual again” takes over on 1 Jun 2015")
    assert not Proposal.objects.get().is_decided
    regulator_client.post(f"{url}decide/", sent | {"warned": warnings})
    assert Proposal.objects.get().rule_set.applies_from == date(2015, 2, 1)


def test_sending_back_needs_a_reason_and_withdrawing_does_not(
    under_review, regulator_client, analyst_client
):
    sent_back, withdrawn = (under_review({"price_cap": cap}) for cap in (3000, 4000))
    url = f"{sent_back.get_absolute_url()}return/"
    assert regulator_client.post(url, {"return-text": " "}).status_code == 400
    regulator_client.post(url, {"return-text": "Test a whole year."})
    analyst_client.post(f"{withdrawn.get_absolute_url()}return/")
    assert set(Proposal.objects.values_list("status", flat=True)) == {"draft"}
    assert sent_back.comments.last().text == "Test a whole year."


def test_a_regulator_never_decides_on_their_own(stored_case, regulator):
    stored_case("merit_order")
    proposal = workflow.create(draft({"price_cap": 3000}), user=regulator)
    workflow.submit(proposal, user=regulator)
    with pytest.raises(PermissionDenied, match="your own"):
        workflow.start_review(proposal, user=regulator)
    Proposal.objects.update(status="under_review")
    with pytest.raises(PermissionDenied, match="your own"):
        workflow.decide(proposal, "approved", user=regulator, text="Yes.")


def test_approval_waits_for_the_evidence_and_deferral_stops_it(under_review, regulator, run_jobs):
    proposal = under_review({"price_cap": 3000})
    with pytest.raises(InputError, match="0 of 1 cases"):
        workflow.decide(proposal, "approved", user=regulator, text="Yes.")
    workflow.decide(proposal, "deferred", user=regulator, text="Later.")
    assert run_jobs() == []
    assert not RuleSet.objects.exists()


def test_the_evidence_is_frozen_at_the_decision(
    under_review, analyst, regulator, run_jobs, api_for
):
    proposal = under_review({"price_cap": 30})
    run_jobs()
    workflow.decide(proposal, "rejected", user=regulator, text="No.")
    url, api = f"/api/v1/proposals/{proposal.pk}/", api_for(analyst)
    decided = api.get(url).json()
    store_day(make_day([1], running("A", 100, 999)), "merit_order", user=None)
    for deed in ("evaluate", "return", "submit"):
        assert "evidence is frozen" in api.post(f"{url}{deed}/").json()["detail"]
    with pytest.raises(InputError, match="frozen"):
        workflow.revise(proposal, draft({"price_cap": 40}), user=analyst)
    with pytest.raises(InputError, match="frozen"):
        workflow.decide(proposal, "approved", user=regulator, text="On second thoughts.")
    assert api.get(url).json() == decided
    assert evidence_hash(proposal) == decided["evidence_hash"]


def test_only_a_new_question_drops_a_drafts_evidence(stored_case, analyst, run_jobs):
    stored_case("merit_order")
    proposal = workflow.create(draft({"price_cap": 30}), user=analyst)
    workflow.evaluate(proposal, user=analyst)
    run_jobs()
    assert workflow.revise(
        proposal, draft({"price_cap": 30}, title="New"), user=analyst
    ).cases.get()
    assert not workflow.revise(proposal, draft({"price_cap": 40}), user=analyst).cases.exists()


def test_through_the_api(stored_case, analyst, regulator, api_for, run_jobs):
    stored_case("energy_limit_order")
    author, reviewer = api_for(analyst), api_for(regulator)
    body = {
        "title": "147",
        "justification": "Order.",
        "applies_from": "2016-01-01",
        "days": {"first_day": "2015-01-01", "last_day": "2015-12-31"},
    }
    same = author.post("/api/v1/proposals/", body | {"changes": {"price_cap": 1000}})
    assert "Nothing differs" in same.json()["detail"]
    made = author.post("/api/v1/proposals/", body | {"changes": {"penalties.energy_limit": 147}})
    assert made.json()["changes"] == {"penalties.energy_limit.factor": 147}
    url = f"/api/v1/proposals/{made.json()['id']}/"
    assert author.post(f"{url}evaluate/").status_code == 202
    run_jobs()
    assert author.get(f"{url}cases/").json()["results"][0]["state"] == "done"
    author.post(f"{url}submit/"), reviewer.post(f"{url}review/")
    decided = reviewer.post(f"{url}decide/", {"decision": "approved", "text": "Agreed."}).json()
    assert [c["moved_to"] for c in decided["comments"]] == ["submitted", "under_review", "approved"]
    rules = author.get(f"/api/v1/rule-sets/{decided['rule_set']}/").json()["rules"]
    assert rules["penalties"]["energy_limit"]["factor"] == 147
