import json
import re
from datetime import date, datetime
from html import unescape

import pytest

from benchmarks.harness.semo import answer, report
from semweb.cli import main
from semweb.days.models import StoredDay
from semweb.fetching.fetches import start_fetch
from semweb.fetching.models import FetchedReport
from semweb.fetching.store import Database
from semweb.jobs.queue import cancel
from semweb.prices.models import ImbalanceDay, Series, StoredPeriod
from semweb.prices.priced_stacks import PricedDay
from tests.pricing.readers.offer_reports import reports, xml
from tests.semweb.fetching.support import DAY, EVENING, fetch, publish, published_price, stack
from tests.support import reference_data

pytestmark = pytest.mark.django_db
LATER = datetime(2024, 1, 16, 9)


def prices():
    periods = PricedDay(ImbalanceDay.objects.get()).periods
    return [(period["price"], period["published_price"]) for period in periods]


def test_semos_own_samples_are_stored(service):
    for path in reference_data("imbalance").glob("PUB_*.xml"):
        service.publish(f"{path.stem}_1.xml", path.read_bytes())
    made = [fetch(day=date(2026, 4, day)) for day in (23, 27)]
    assert [(each.status, each.fetched) for each in made] == [("done", 2), ("done", 1)]
    stored = {s.name: s.days.get().points[0].price for s in Series.objects.prices()}
    assert (stored["ImbalancePrice"], stored["ImbalanceSettlementPrice"]) == (6.24, -22.6)
    assert ImbalanceDay.objects.first().peak_price == pytest.approx(50.475, abs=5e-4)


def test_a_repeat_skips_what_is_held_and_a_later_publication_replaces_it(service):
    publish(service, [70, 80])
    assert (fetch().fetched, fetch().skipped, len(service.downloads)) == (4, 4, 4)
    publish(service, [75], published=LATER)
    assert (fetch().fetched, prices()) == (2, [(75, 75), (80, 80)])
    points = Series.objects.get(name="ImbalancePrice").days.get().points
    assert [point.price for point in points] == [75, 80]


def test_an_earlier_publication_that_arrives_last_replaces_nothing(service):
    early, content = stack(EVENING, 70)
    service.publish(early, content)
    service.publish(early.replace(".xml", "_2.xml"), stack(EVENING, 75, published=LATER)[1])
    service.faults[early] = [answer(403)]
    assert [fetch().status, fetch().status, fetch().skipped] == ["failed", "done", 2]
    assert prices() == [(75, None)]


def test_a_file_that_cannot_be_read_is_a_failure_and_costs_no_other(service, admin_client):
    publish(service, [70, "dear", 80, 90], makers=[stack])
    service.publish("PUB_5MinImbalPrcSuppInfo_9.xml", published_price(EVENING, 1)[1])
    made = fetch()
    assert (made.status, made.fetched, len(made.failures), len(prices())) == ("failed", 3, 2, 3)
    for url in made.get_absolute_url(), "/status/":
        page = admin_client.get(url).text
        assert "_202401151705.xml" in page and "is not a number" in page
        assert "It does not hold PUB_5MinImbalPrcSuppInfo" in page


def test_offers_make_a_day_and_only_a_new_report_makes_a_new_version(service):
    def fetch_offers(**tables):
        published = f"2025-06-11T13:{len(service.items):02}:00"
        for name, rows in tables.items():
            service.publish(f"{name}_20250612.xml", xml(name, rows, published).encode())
        return fetch(["offers"], date(2025, 6, 12))

    tables = reports()
    load = tables.pop("PUB_DailyLoadFcst")
    assert "needs SEMO's PUB_DailyLoadFcst" in fetch_offers(**tables).failures[0]["reason"]
    assert (fetch_offers(PUB_DailyLoadFcst=load).status, fetch_offers().fetched) == ("done", 0)
    day = StoredDay.objects.get(trading_day=date(2025, 6, 12))
    assert day.versions.count() == 1
    fetch_offers(PUB_DailyLoadFcst=[row | {"AggregatedForecast": 320} for row in load])
    demands = {version.inputs.demand[0].schedule_demand_mw for version in day.versions.all()}
    assert demands == {300 - 100, 320 - 100}


def test_a_cancelled_fetch_stops_and_the_next_resumes(service, monkeypatch, run_jobs):
    publish(service, [70] * 6, makers=[stack])
    made, keep = start_fetch(DAY, DAY, ["stacks"], user=None), Database.keep

    def keep_and_cancel(database, downloads):
        refused = keep(database, downloads)
        cancel(made.job, user=None)
        return refused

    monkeypatch.setattr(Database, "batch_size", 2)
    with monkeypatch.context() as patch:
        patch.setattr(Database, "keep", keep_and_cancel)
        run_jobs()
    assert (made.status, len(service.downloads)) == ("cancelled", 2)
    assert (fetch().fetched, StoredPeriod.objects.count(), len(service.downloads)) == (4, 6, 6)


def test_the_api_fetches_and_takes_no_address(service, api_for, admin, run_jobs):
    publish(service, [70])
    api, asked = api_for(admin), {"first_day": "2024-01-15", "last_day": "2024-01-15"}
    assert api.post("/api/v1/fetches/", asked | {"base_url": service.url}).status_code == 400
    assert api.post("/api/v1/fetches/", asked | {"last_day": "2024-01-01"}).status_code == 400
    url = api.post("/api/v1/fetches/", asked | {"what": ["stacks"]}).json()["url"]
    assert service.requests == []
    run_jobs()
    found = api.get(url).json()
    assert (found["status"], found["fetched"]) == ("done", 1)
    assert [gap["reason"] for gap in found["missing"]] == ["Only 1 of 288 files are listed."]


def test_the_command_fetches_into_a_folder_or_the_database(service, tmp_path, capsys):
    publish(service, [70])
    words = ["fetch", "--from", "2024-01-15", "--to", "2024-01-15", "--base-url", service.url]
    assert main([*words, "--what", "prices", "--output", str(tmp_path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["fetched"] == [p.name for p in tmp_path.iterdir()]
    assert not FetchedReport.objects.exists()
    service.faults[service.items[0]["ResourceName"]] = [answer(403)]
    assert main(words) == 1
    printed = capsys.readouterr().out
    assert "Files fetched: 1." in printed and "Failed: PUB_5MinImbalPrcSuppInfo_" in printed
    assert "Missing: PUB_DailyTechnicalOfferData, 2024-01-15: No file is listed." in printed
    assert (main(words), prices()) == (0, [(70, 70)])


def test_a_fetched_spike_counts_once_and_its_page_and_report_use_its_stack(service, analyst_client):
    publish(service, [50, 4000, 50, 50, 50, 50])
    service.publish(*report("PUB_30MinAvgImbalPrc", EVENING, ['ImbalanceSettlementPrice="708.33"']))
    fetch()
    [event] = analyst_client.get("/api/v1/events/").json()["results"]
    [news] = analyst_client.get("/api/v1/news/").json()["results"]
    assert (event["value"], event["origin"], news["url"]) == (4000, "published", event["url"])
    assert "1 event on 1 of 1 trading day" in analyst_client.get("/").text
    for url in event["url"], event["url"].replace("?", "report.html?"):
        text = unescape(analyst_client.get(url).text)
        assert "Oil's offer at €4,000.00" in text and "Oil's offer" in news["cause"]
        assert "stack is stored" not in text and "is not stored" not in text


def test_a_spikes_own_button_fetches_the_stack_that_then_explains_it(
    service, admin_client, run_jobs
):
    publish(service, [70, 900])
    fetch(["prices"])
    url = f"/events/{DAY}/"
    [form] = re.findall(
        r'(?s)action="/fetch/">(.*?)Fetch this day&#x27;s stacks', admin_client.get(url).text
    )
    admin_client.post("/fetch/", dict(re.findall(r'name="(\w+)" value="([^"]*)"', form)))
    run_jobs()
    for address in url, f"{url}report.html":
        text = admin_client.get(address).text
        assert "Oil&#x27;s offer at €900.00 set it" in text and "would name the units" not in text
