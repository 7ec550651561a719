"""A form never loses what was typed, and its errors are in the words of its labels."""

import html
import re

import pytest
from axes.models import AccessAttempt
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import OperationalError
from playwright.sync_api import expect

from semweb.investigations import review
from semweb.investigations.studying import start_investigation
from semweb.jobs.caps import QueueFullError
from semweb.prices.models import Series
from semweb.rulesets.models import RuleSet
from semweb.runs.analyses.jobs import request_analysis
from semweb.uploads.drafts import hand_in
from tests.semweb.submissions.support import form_in, forms_in, strict

PASSWORD = "a long enough phrase"


@pytest.fixture
def case(solved_case, analyst, run_jobs):
    case = start_investigation(solved_case("short_of_capacity"), user=analyst)
    run_jobs()
    return case


def test_a_conclusion_outlasts_a_note_a_reload_and_its_session(
    page, case, analyst, regulator, run_jobs
):
    analyst.set_password(PASSWORD)
    analyst.save()
    request_analysis(case.run, "price_range", user=analyst)
    page.route("**/charts.js", lambda route: route.fulfill(body="", content_type="text/javascript"))
    page.goto(f"/sign-in/?next={case.get_absolute_url()}")
    sign_in(page, "Sign in")
    conclusion = page.get_by_role("textbox", name="Conclusion")
    conclusion.fill("It was wind.")
    page.get_by_label("New note").fill("Asked the operator.")
    with page.expect_navigation():
        page.get_by_role("button", name="Add note").click()
    expect(conclusion).to_have_value("It was wind.")
    expect(page.get_by_label("New note")).to_have_value("")

    conclusion.focus()
    with page.expect_navigation(timeout=120_000):
        run_jobs()  # The price range ends, and reloads the page.
    expect(conclusion).to_have_value("It was wind.")
    expect(conclusion).to_be_focused()

    # The kept text was begun before a colleague's, and so does not silently replace it.
    review.conclude(case, "open", "It was a trip.", user=regulator)
    page.reload()
    page.context.clear_cookies(name="sessionid")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_label("What you wrote")).to_have_value("It was wind.")
    sign_in(page, "Sign in and send it")
    expect(page.get_by_text("It was a trip.")).to_be_visible()
    with page.expect_navigation():
        page.get_by_role("button", name="Save mine instead").click()
    case.refresh_from_db()
    assert (case.conclusion, case.notes.count()) == ("It was wind.", 1)
    expect(page.get_by_text("is not saved yet")).to_have_count(0)

    conclusion.fill("A slip.")
    page.reload()
    page.get_by_role("button", name="Discard it").click()
    page.reload()
    expect(conclusion).to_have_value("It was wind.")
    page.errors[:] = [error for error in page.errors if not re.search("of 40[39]", error)]


def sign_in(page, button):
    page.get_by_label("Username").fill("analyst")
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name=button).click()


@pytest.mark.parametrize(
    ("error", "status"),
    [(OperationalError("database is locked"), 503), (QueueFullError("Full."), 429)],
)
def test_a_form_that_may_work_later_can_be_sent_again(
    case, analyst_client, monkeypatch, error, status
):
    def refuse(*args, **kwargs):
        raise error

    browser, url = strict(analyst_client), case.get_absolute_url()
    note = form_in(browser.get(url), "notes/") | {"text": "\n</textarea> & more"}
    with monkeypatch.context() as patch:
        patch.setattr(review, "add_note", refuse)
        refusal = browser.post(f"{url}notes/", note)
    assert refusal.status_code == status
    assert "Send it again" in refusal.text
    browser.post(f"{url}notes/", form_in(refusal, "notes/"))
    assert case.notes.get().text == "</textarea> & more"


def test_a_wrong_password_keeps_the_form_and_is_never_shown(case, analyst_client):
    browser, url = strict(analyst_client), case.get_absolute_url()
    note = form_in(browser.get(url), "notes/") | {"text": "Seen."}
    del browser.cookies["sessionid"]
    kept = form_in(browser.post(f"{url}notes/", note), "notes/")
    again = browser.post(
        f"{url}notes/", kept | {"sign_in-username": "analyst", "sign_in-password": "mistyped"}
    )
    assert (form_in(again, "notes/")["text"], case.notes.count()) == ("Seen.", 0)
    assert "mistyped" not in again.text
    assert "mistyped" not in AccessAttempt.objects.get(username="analyst").post_data


@pytest.mark.parametrize(
    ("origin", "offered"),
    [("http://testserver", True), ("http://elsewhere.invalid", False), (None, False)],
)
def test_an_out_of_date_form_is_offered_again_only_if_it_was_ours(
    case, analyst_client, origin, offered
):
    browser, url = strict(analyst_client), case.get_absolute_url()
    note = form_in(browser.get(url), "notes/") | {"text": "Kept words."}
    browser.cookies["csrftoken"] = "a" * 32  # As signing in from another tab changes it.
    refusal = browser.post(f"{url}notes/", note, headers={"Origin": origin} if origin else {})
    assert (refusal.status_code, "Kept words." in refusal.text) == (403, offered)
    if offered:
        browser.post(f"{url}notes/", form_in(refusal, "notes/"))
    assert case.notes.count() == offered


def test_a_rules_file_stays_chosen_after_an_error(admin_client):
    url, file = "/rule-sets/new/", SimpleUploadedFile("new.json", b'{"price_cap": 555}')
    refused = admin_client.post(url, form_in(admin_client.get(url), url) | {"file": file})
    assert "Use new.json" in refused.text
    admin_client.post(url, form_in(refused, url) | {"name": "From the file"})
    assert RuleSet.objects.get().rules.price_cap == 555


def prices_file(price):
    rows = [f"2015-03-02 {hour:02}:{minute:02},{price}" for hour in (6, 7) for minute in (0, 30)]
    return SimpleUploadedFile("prices.csv", "\n".join(["time,SMP", *rows]).encode())


def test_confirming_heeds_choices_that_were_not_applied(page_for, admin):
    page = page_for(admin)

    def confirm():
        with page.expect_navigation():
            page.get_by_role("button", name="Confirm and store").click()

    page.goto(hand_in([prices_file(40)], user=admin).get_absolute_url())
    page.locator("#roles select").first.select_option("shadow_price")
    confirm()
    assert not Series.objects.exists()  # That is not what the preview showed.
    expect(page.get_by_text("Nothing was stored")).to_be_visible()
    confirm()
    assert Series.objects.get().role == "shadow_price"

    page.goto(hand_in([prices_file(45)], user=admin).get_absolute_url())
    page.locator(".understood > details").evaluate("details => details.open = true")
    page.get_by_label("Replace stored prices").check()
    confirm()
    if page.get_by_text("Nothing was stored").count():
        expect(page.get_by_label("Replace stored prices")).to_be_checked()
        confirm()
    assert [point.price for point in Series.objects.get().days.get().points] == [45] * 4


def errors_in(response):
    found = re.findall(
        r'class="(?:errorlist|notice bad)[^>]*>(.*?)</(?:ul|p)>', response.text, re.S
    )
    return html.unescape(re.sub("<[^>]*>", "", " ".join(found)))


@pytest.mark.parametrize(
    ("url", "typed", "words"),
    [
        (
            "/rule-sets/new/",
            {"name": "A", "price_floor": 2000},
            "“Price floor” must be below “Price cap”",
        ),
        ("/rule-sets/new/", {"name": "A", "uplift_alpha": 0, "uplift_beta": 0}, "cannot both be 0"),
        (
            "/proposals/new/",
            {"imbalance.price_floor": 1e6, "imbalance.price_cap": 1},
            "must be below",
        ),
        (
            "/proposals/new/",
            {"penalties.energy_limit.steps": "9 at 5; 1 at 2"},
            "must rise strictly",
        ),
        ("/mio/new/?version={version}", {"window_intervals": -1}, "should be"),
        (
            "/days/{day}/what-if/",
            {"demand_add_mw": 1, "demand_first_period": 2, "demand_last_period": 1},
            "must end after it starts",
        ),
    ],
)
def test_errors_use_labels(admin_client, stored_case, url, typed, words):
    version = stored_case("merit_order")
    url = url.format(version=version.pk, day=version.day_id)
    form = forms_in(admin_client.get(url))[-1]
    said = errors_in(admin_client.post(form["actions"][0], form["values"] | typed))
    assert words in said
    assert not re.search(r"[a-z][_.][a-z]|Value error|settings:", said)
