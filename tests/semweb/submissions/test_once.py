"""A button acts once, and on what its page showed."""

import html
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from semweb.accounts.models import Token
from semweb.accounts.tokens import find_token
from semweb.accounts.users import change_rights
from semweb.investigations import review
from semweb.investigations.studying import start_investigation
from semweb.proposals import workflow
from semweb.proposals.models import Proposal
from semweb.queries import workflow as queries
from semweb.rulesets.models import RuleSet
from semweb.submissions import once
from tests.semweb.proposals.support import draft
from tests.semweb.queries.support import version
from tests.semweb.submissions.support import form_in, forms_in, strict


@pytest.fixture
def case(solved_case, analyst, run_jobs):
    case = start_investigation(solved_case("merit_order"), user=analyst)
    run_jobs()
    return case


def test_a_note_sent_twice_is_one_note_and_the_same_words_from_a_new_page_are_another(
    case, analyst_client
):
    url = case.get_absolute_url()
    for notes in (1, 2):
        note = form_in(analyst_client.get(url), "notes/") | {"text": "Seen."}
        first, second = (analyst_client.post(f"{url}notes/", note) for _ in range(2))
        assert (second.url, case.notes.count()) == (first.url, notes)


def test_a_second_click_waits_for_the_first(
    transactional_db, case, analyst, client_for, monkeypatch
):
    url, add_note = case.get_absolute_url(), review.add_note
    first, second = client_for(analyst), client_for(analyst)
    note = form_in(first.get(url), "notes/") | {"text": "Seen."}
    acting, waiting = threading.Event(), threading.Event()

    def slowly(*args, **kwargs):
        acting.set()
        assert waiting.wait(20)
        return add_note(*args, **kwargs)

    def send(client):
        try:
            return client.post(f"{url}notes/", note).url
        finally:
            connection.close()

    monkeypatch.setattr(review, "add_note", slowly)
    monkeypatch.setattr(once, "sleep", lambda seconds: waiting.set())
    with ThreadPoolExecutor() as threads:
        one = threads.submit(send, first)
        assert acting.wait(20)
        assert threads.submit(send, second).result() == one.result()
    assert case.notes.count() == 1


def test_a_double_click_shows_the_one_token_that_it_made(page_for, admin):
    page, held = page_for(admin), []
    page.goto(admin.get_absolute_url())
    page.route("**/tokens/", lambda route: held.append(route))
    page.get_by_label("What it is for").fill("A script")
    page.evaluate("""() => { const button = document.querySelector("form.filters button");
        button.click(); setTimeout(() => button.click(), 100); }""")
    while not held:
        time.sleep(0.05)
        page.context.cookies()  # Lets Playwright deliver the request.
    time.sleep(0.4)
    page.context.cookies()
    [request] = held
    request.continue_()
    assert find_token(page.locator("#secret").inner_text()) == Token.objects.get()


def test_a_second_click_at_sign_in_goes_where_the_first_did(client, analyst):
    analyst.set_password("a long enough phrase")
    analyst.save()
    browser = strict(client)
    sent = form_in(browser.get("/sign-in/?next=/runs/")) | {
        "username": "analyst",
        "password": "a long enough phrase",
    }
    assert [browser.post("/sign-in/", sent).url for _ in range(2)] == ["/runs/", "/runs/"]


def test_a_stale_conclusion_shows_both_texts(case, analyst_client, regulator):
    url = case.get_absolute_url()
    mine = form_in(analyst_client.get(url), "review/") | {"conclusion": "It was wind."}
    review.conclude(case, "closed", "It was a trip.", user=regulator)

    refusal = analyst_client.post(f"{url}review/", mine)
    case.refresh_from_db()
    assert (refusal.status_code, case.status, case.conclusion) == (
        409,
        "closed",
        "It was a trip.",
    )
    assert "It was a trip." in refusal.text
    assert "may reopen it" in refusal.text
    again = form_in(refusal, "review/")
    assert again["conclusion"] == "It was wind."

    analyst_client.post(f"{url}review/", again)
    case.refresh_from_db()
    assert case.conclusion == "It was wind."


def under_review(proposal, analyst, regulator, run_jobs):
    workflow.submit(proposal, user=analyst)
    run_jobs()
    workflow.start_review(proposal, user=regulator)


def test_approval_is_of_the_cap_that_was_shown(
    stored_case, analyst, regulator, regulator_client, api_for, run_jobs
):
    stored_case("merit_order")
    proposal = workflow.create(draft({"price_cap": 550}), user=analyst)
    under_review(proposal, analyst, regulator, run_jobs)
    url, api = proposal.get_absolute_url(), api_for(regulator)
    decision = {"decide-decision": "approved", "decide-text": "Sound."}
    approval = form_in(regulator_client.get(url), "decide/") | decision
    etag = api.get(f"/api/v1{url}")["ETag"]

    workflow.return_to_draft(proposal, user=regulator, text="Lower.")
    workflow.revise(proposal, draft({"price_cap": 55}), user=analyst)
    under_review(proposal, analyst, regulator, run_jobs)

    refusal = regulator_client.post(f"{url}decide/", approval)
    assert refusal.status_code == 409
    assert Proposal.objects.get().changes_in_words in html.unescape(refusal.text)
    assert "Sound." in refusal.text
    assert "Save mine" not in refusal.text

    def decide(tag):
        body = {"decision": "approved", "text": "Sound."}
        return api.post(f"/api/v1{url}decide/", body, headers={"If-Match": tag})

    refused = decide(etag)
    assert (refused.status_code, RuleSet.objects.count()) == (412, 0)
    assert "changes" in refused.json()["detail"]
    decided = decide(api.get(f"/api/v1{url}")["ETag"])
    assert RuleSet.objects.get().rules.price_cap == 55
    assert decided["ETag"] == api.get(f"/api/v1{url}")["ETag"]


def test_accepting_is_of_the_correction_that_was_shown(analyst, regulator_client, run_jobs):
    query = queries.record_query(version(400).day, "Dear", "Too high.", user=analyst)
    queries.attach(query, version(110, current=False), user=analyst)
    run_jobs()
    acceptance = form_in(regulator_client.get(url := query.get_absolute_url()), "accept/")
    queries.attach(query, version(90, current=False), user=analyst)
    run_jobs()

    refusal = regulator_client.post(f"{url}accept/", acceptance)
    query.refresh_from_db()
    assert (refusal.status_code, query.status) == (409, "open")
    assert "Version 3" in refusal.text
    regulator_client.post(f"{url}accept/", form_in(regulator_client.get(url), "accept/"))
    query.refresh_from_db()
    assert query.status == "repriced"


def test_a_stale_page_does_not_reactivate_a_user(analyst, admin, admin_client):
    rights = form_in(admin_client.get(url := analyst.get_absolute_url()), url)
    change_rights(analyst, role="analyst", is_active=False, by=admin)
    assert admin_client.post(url, rights | {"role": "regulator"}).status_code == 409
    analyst.refresh_from_db()
    assert not analyst.is_active


@pytest.mark.parametrize(
    ("sent", "status"),
    [("{}", 200), ("W/{}", 200), ('"0", {}', 200), ("*", 200), ('"0"', 412), (None, 200)],
)
def test_if_match(analyst, admin, api_for, sent, status):
    api, url = api_for(admin), f"/api/v1/users/{analyst.pk}/"
    headers = {"If-Match": sent.format(api.get(url)["ETag"])} if sent else {}
    assert api.patch(url, {"role": "regulator"}, headers=headers).status_code == status
    analyst.refresh_from_db()
    assert analyst.is_regulator == (status == 200)


def test_a_day_is_run_in_the_version_that_its_page_showed(analyst_client):
    shown = version(150)
    page = analyst_client.get(shown.day.get_absolute_url())
    version(160)
    [form] = [form for form in forms_in(page) if "solver" in form["values"]]
    analyst_client.post(form["actions"][0], form["values"])
    assert shown.day.runs.get().version == shown
