import csv
import io
from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from openpyxl import load_workbook

from scheduler.files import read_day
from semweb.days.store import store_day
from semweb.events.overlay import overlay
from semweb.investigations.models import StoredInvestigation
from semweb.prices.store import store_prices
from tests.semweb.events.prices import series_of
from tests.support import CASES

pytestmark = pytest.mark.django_db


def store(*args, **kwargs):
    return store_prices(series_of(*args, **kwargs), user=None)[0]


def test_an_empty_site_says_what_to_do(analyst_client):
    assert "Ask an admin to upload" in analyst_client.get("/").text


def test_the_number_of_queries_does_not_grow(analyst_client, solved_case):
    def queries(url):
        with CaptureQueriesContext(connection) as made:
            assert analyst_client.get(url).status_code == 200
        return len(made)

    store("2015-03-02 06:00", 600, *[40] * 48)  # Two days, so that every chart is drawn.
    solved_case("short_of_capacity", "mip")
    urls = ("/", "/api/v1/events/", "/price-series/", "/events/2015-03-02/")
    few = list(map(queries, urls))
    store("2015-03-02 06:00", *[40, 600] * 2000, name="SMPEA")
    solved_case("negative_demand", "mip")
    assert list(map(queries, urls)) == few


def test_bad_filters_are_named_and_odd_ones_do_no_harm(analyst_client):
    store("2015-03-02 06:00", 600)
    assert "before the first date" in analyst_client.get("/?first=2015-03-03&last=2015-03-01").text
    for query in (
        "threshold=nan",
        "series=" + "9" * 30,
        "year=0&page=x",
        "first=0001-01-01&kind=x",
    ):
        assert analyst_client.get(f"/?{query}").status_code == 200
    assert analyst_client.get("/events/0001-01-01/").status_code == 404
    assert analyst_client.get("/events/2015-02-30/").status_code == 404


def test_exports_follow_the_filters_and_keep_text_as_text(analyst_client):
    store("2015-03-02 06:00", 600, 40, 1000, name="=SMP")
    text = analyst_client.get("/?kind=price_cap&export=csv").content.decode("utf-8-sig")
    assert [(row["Series"], row["Value"]) for row in csv.DictReader(io.StringIO(text))] == [
        ("'=SMP", "1000.0")
    ]
    sheet = load_workbook(io.BytesIO(analyst_client.get("/?export=xlsx").content)).active
    assert [cell.data_type for row in sheet for cell in row if cell.value == "=SMP"] == ["s", "s"]


def test_with_only_smp_an_event_says_what_to_upload(analyst_client):
    store("2013-02-26 05:30", 1000)
    url = analyst_client.get("/api/v1/events/").json()["results"][0]["url"]
    text = analyst_client.get(url).text
    assert "cap of €1,000.00/MWh at 05:30 on 26 Feb 2013" in text
    assert "Upload the ex-post shadow price of trading day 25 Feb 2013" in text


def test_an_event_found_at_a_lower_threshold_opens_as_itself(analyst_client):
    store("2013-02-25 17:00", 300, 40, 1000)
    url = analyst_client.get("/api/v1/events/?threshold=200&order=oldest").json()["results"][0][
        "url"
    ]
    assert "rose to €300.00/MWh at 17:00" in analyst_client.get(url).text


@pytest.mark.parametrize(("start", "periods"), [("2015-03-28 06:00", 46), ("2015-10-24 05:00", 50)])
def test_clock_change_days_are_drawn_whole(start, periods):
    store(start, *range(60))
    drawn = overlay(date.fromisoformat(start[:10]), None)
    assert list(drawn.published[0].values) == list(range(periods))
    assert drawn.axis.spec()["clock"][::periods] == ["06:00", "06:00"]


def test_one_click_runs_the_day_and_investigates_it(analyst_client, run_jobs):
    store("2015-03-02 06:00", 45, 1000)
    store_day(read_day(CASES / "short_of_capacity.json"), user=None)
    for _ in range(2):
        answer = analyst_client.post("/events/investigate/", {"event": "day:2015-03-02:EP2"})
    assert len(run_jobs()) == 2  # One run, however often it was asked for, and one investigation.
    assert StoredInvestigation.objects.get().verdict == "infeasible"
    page = analyst_client.get(answer.url)
    published, *runs = page.context["chart"].panels[0].series
    assert published.values == [45, 1000] and {run.values[1] for run in runs} == {1000}


def test_a_batch_investigates_each_run_once(analyst, api_for, analyst_client, solved_case):
    store("2013-02-26 05:30", 1000)
    runs = {solved_case(case, "mip").pk for case in ("short_of_capacity", "negative_demand")}
    api = api_for(analyst)
    targets = [event["target"] for event in api.get("/api/v1/events/").json()["results"]]
    answer = api.post("/api/v1/events/investigate/", {"targets": targets})
    assert (answer.status_code, answer.json()["without_offers"]) == (202, ["2013-02-25"])
    assert {(s.run_id, s.job.batch) for s in StoredInvestigation.objects.of_runs()} == {
        (pk, True) for pk in runs
    }
    page = analyst_client.post("/events/investigate/?kind=slack", {"all": ""}, follow=True)
    assert "belong to 2 runs" in page.text and StoredInvestigation.objects.of_runs().count() == 2
    assert api.post("/api/v1/events/investigate/", {"targets": ["run:999"]}).status_code == 400


def test_api_gives_counts_and_prices_and_an_admin_can_remove_a_series(admin, api_for):
    series, api = store("2013-02-28 17:00", 600, *[40] * 47, 700, 1000), api_for(admin)
    assert [tuple(row.values()) for row in api.get("/api/v1/events/counts/").json()] == [
        ("2013-02", "high_price", None, 1),
        ("2013-03", "high_price", None, 1),
        ("2013-03", "price_cap", None, 1),
    ]
    [day] = api.get("/api/v1/prices/?first=2013-03-01").json()["results"]
    assert [point["price"] for point in day["prices"][-2:]] == [700, 1000]
    assert api.delete(f"/api/v1/price-series/{series.pk}/").status_code == 204
    assert api.get("/api/v1/events/").json()["count"] == 0
