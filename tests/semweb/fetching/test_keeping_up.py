from datetime import date, datetime, timedelta

import pytest
from playwright.sync_api import expect

from benchmarks.harness.semo import answer, report
from semweb.fetching import news
from semweb.fetching.keeping_up import set_keep_up
from semweb.fetching.models import Fetch, FetchedEvent
from semweb.prices.stack_store import store_stacks
from tests.pricing.imbalance.support import stacks_of
from tests.semweb.fetching.support import EVENING, fetch, publish, published_price, stack

pytestmark = pytest.mark.django_db


def test_an_admin_fetches_a_day_and_finds_its_spike_new_and_explained(
    service, page_for, admin, run_jobs, assert_accessible
):
    publish(service, [70] * 210 + [900, 650] + [70] * 76, EVENING - timedelta(hours=18))
    page = page_for(admin)
    page.goto("/")
    page.get_by_role("link", name="Fetch recent prices").click()
    for end in "From", "To":
        page.get_by_label(end, exact=True).fill("2024-01-15")
    page.get_by_role("button", name="Fetch", exact=True).click()
    expect(page.get_by_role("button", name="Cancel")).to_be_visible()
    run_jobs()
    expect(page.locator(".finding")).to_contain_text("Stored 576 files", timeout=30_000)
    with page.expect_response("**/news/seen/*"):
        page.goto("/")
    new = page.locator("#whats-new")
    expect(new).to_contain_text("1 event in SEMO's reports. Prices reach 15 Jan 2024, 23:00")
    expect(new).to_contain_text("12 MWh short and Oil's offer at €900.00 set it")
    assert_accessible(page)
    new.locator("td").get_by_role("link").click()
    page.get_by_role("link", name="Explain the price at").click()
    expect(page.locator("h1")).to_have_text("The imbalance price at 16:30")
    expect(page.locator(".walk")).to_contain_text("Oil at €900.00")
    page.goto("/")
    expect(new).to_contain_text("No new event since you last looked")


def test_reports_arrive_by_themselves_only_while_the_switch_is_on(
    service, wait, admin_client, api_for, admin
):
    publish(service, [70])
    assert (wait(), service.requests) == ([], [])
    admin_client.post("/fetch/keep-up/", {"what": ["stacks"]})
    assert [len(wait()), len(wait(minutes=14))] == [1, 0]
    publish(service, [80], EVENING + timedelta(hours=1))
    wait(minutes=1)
    wait(days=5)
    wait(minutes=15)
    assert [(f.first_day.day, f.last_day.day, f.fetched) for f in Fetch.objects.reverse()] == [
        (13, 15, 1),
        (13, 15, 1),
        (13, 20, 0),  # It looks back over the days when no worker ran.
        (18, 20, 0),
    ]
    set_keep_up(True, user=None)  # It queues a fetch, which switching off cancels.
    assert not api_for(admin).put("/api/v1/keep-up/", {"enabled": False}).json()["enabled"]
    assert wait(days=1) == []


def test_users_are_told_when_keeping_up_fails(service, wait, analyst_client):
    publish(service, [70])
    service.faults[service.items[0]["ResourceName"]] = [answer(403)]
    set_keep_up(True, user=None)
    wait()
    assert "The last automatic fetch failed" in analyst_client.get("/").text
    wait(minutes=15)
    assert "fetch failed" not in analyst_client.get("/").text


def test_an_event_is_new_to_each_user_once_unless_it_grows_graver(
    service, analyst, regulator, api_for
):
    def unseen(user):
        found = api_for(user).get("/api/v1/news/?unseen=true").json()["results"]
        return [(event["price"], event["has_stack"]) for event in found]

    publish(service, [900], makers=[published_price])
    fetch()
    assert "The system was short by 12" in FetchedEvent.objects.get().cause
    api_for(analyst).post("/api/v1/news/seen/", {"through": 10**20})
    publish(service, [900], makers=[stack])
    publish(service, [600], EVENING + timedelta(minutes=5))
    fetch()
    assert (unseen(analyst), unseen(regulator)) == ([], [(900, True)])
    publish(service, [950], EVENING + timedelta(minutes=10))
    fetch()
    assert (unseen(analyst), FetchedEvent.objects.get().minutes) == ([(950, True)], 15)
    publish(service, [70] * 3, published=datetime(2024, 1, 16))
    fetch()
    assert unseen(analyst) == []


def test_an_event_that_its_stack_does_not_explain_says_so(service):
    service.publish(*stack(EVENING, 70))
    service.publish(*published_price(EVENING, -1000))
    for hour in 17, 19:
        settled = ['ImbalanceSettlementPrice="700"']
        service.publish(*report("PUB_30MinAvgImbalPrc", EVENING.replace(hour=hour), settled))
    fetch()
    floor, _, alone = sorted(FetchedEvent.objects.all(), key=lambda e: (e.start_time, e.minutes))
    assert [(e.kind, e.minutes) for e in (floor, alone)] == [("price_floor", 5), ("high_price", 30)]
    assert "is unexplained" in floor.cause and "€70.00" in floor.cause
    assert (floor.has_stack, alone.has_stack) == (True, False)


def test_an_uploaded_stack_explains_a_fetched_event(service):
    publish(service, [900], makers=[published_price])
    fetch()
    store_stacks(stacks_of({0: [("Gas", 900, 12, 1)]}), user=None)
    assert "Gas's offer at €900.00 set it" in FetchedEvent.objects.get().cause


def test_a_digest_goes_once_a_morning_to_those_who_asked(
    service, wait, settings, analyst, analyst_client, regulator, mailoutbox
):
    assert analyst_client.post("/news/", {"email": "a@example.com"}).status_code == 400
    settings.MAIL_IS_SET_UP, settings.PUBLIC_URL = True, "https://semweb.example.com"
    assert "valid email" in analyst_client.post("/news/", {"email": "a\nBcc: b"}).text
    analyst_client.post("/news/", {"email": "a@example.com"})
    news.mark_seen(regulator, 0)
    publish(service, [900])
    fetch()
    assert wait(hours=12, minutes=59) == []
    for hours in 1, 1, 24:
        wait(hours=hours)
    (mail,) = mailoutbox
    assert (mail.to, mail.subject) == (
        ["a@example.com"],
        "semweb: 1 new price event, reaching €900.00/MWh",
    )
    assert "Oil's offer at €900.00 set it.\nhttps://semweb.example.com/events/" in mail.body
    assert news.reader_of(analyst).mailed_on == date(2024, 1, 17)
    analyst_client.post("/news/", {"email": "a@example.com", "stop": ""})
    assert wait(days=1) == []
