"""All prices here are synthetic."""

import html
from dataclasses import replace
from datetime import UTC, date, datetime

import numpy as np
import pytest

from pricing.findings.causes import run_lead
from semweb.events.episodes import Found
from semweb.events.rows import answers_to
from semweb.events.selection import Selection
from semweb.investigations.models import StoredInvestigation
from semweb.prices.store import remove_series, store_prices
from semweb.published.ledger import uplift_ledger
from semweb.published.stored import answer_at
from tests.semweb.events.prices import series_of, store_uplift_day
from tests.semweb.papers import WordFile

pytestmark = pytest.mark.django_db
HEADLINE = (
    "€600 of this €650 is uplift. It fits Peaker recovering about €32,500 for an hour's run, "
    "which cost the market €2.0m."
)


def store(start, *prices, **more):
    return store_prices(series_of(start, *prices, **more), user=None)[0]


def events(**filters):
    return Found(Selection(order="oldest", **filters)).events


def answer(series, time):
    return answer_at(series.pk, datetime.fromisoformat(time).replace(tzinfo=UTC).timestamp())


def text_of(client, url):
    return html.unescape(client.get(url).text)


def test_the_answer_improves_as_data_arrives(analyst_client):
    store("2011-01-06 18:00", 650)
    assert "Without the shadow price" in text_of(analyst_client, events()[0].url)
    store_uplift_day(msq=False)
    text = text_of(analyst_client, events()[0].url)
    assert "€600 of this €650 is uplift" in text and "Published MSQ would name the unit" in text
    store_uplift_day()
    assert HEADLINE in text_of(analyst_client, events()[0].url)
    store_uplift_day(Peaker=np.r_[np.zeros(23), 50, 60, np.zeros(23)])
    text = text_of(analyst_client, events()[0].url)
    assert "It is unexplained" in text and "Peaker" not in text


def test_units_that_fit_as_well_are_named():
    series = store_uplift_day(Twin=np.r_[np.zeros(23), 10, 15, np.zeros(23)])
    found = answer(series, "2011-01-06 18:00")
    assert found.lead.details[0].startswith("Twin fits as well")
    assert "It fits Peaker (or 1 other) recovering" in found.lead.headline
    assert found.cause_in_table == ("Uplift", "Peaker or 1 other")


def test_msq_of_an_unnamed_run_explains_only_the_final_price():
    store_uplift_day()
    store("2011-01-06 18:00", 50, name="Shadow price EA")
    ahead = answer(store("2011-01-06 18:00", 700, name="SMP EA"), "2011-01-06 18:00")
    assert (ahead.cause, ahead.attribution, ahead.next_steps[0].need) == (
        "uplift",
        None,
        "msq",
    )


def test_causes_and_their_filter(solved_case):
    store("2011-03-01 12:00", 600, 40, 1000, 40, -88, 40, 700, name="SMP EP2")
    store("2011-03-01 12:00", 80, 40, 1000, 40, -100, 40, None, name="Shadow price EP2")
    store("2011-03-01 12:00", 5000, name="Load")
    solved_case("costly_start")  # SMP 800, on a shadow price of 200.
    assert [(event.value, event.cause) for event in events()] == [
        *((600, "uplift"), (1000, "shadow_price"), (-100, "shadow_price"), (700, "unknown")),
        (800, "uplift"),
    ]
    assert [event.value for event in events(cause="uplift")] == [600, 800]
    assert [event.value for event in events(cause="uplift", threshold=150)] == [600, 800]
    _, cap, floor, *_ = answers_to(events())
    assert "mark of a penalty" in cap.lead.headline
    assert cap.next_steps[0].need == "offers"
    assert floor.lead.details == ("Uplift of €12.00 took SMP to \N{MINUS SIGN}€88.00.",)


def test_only_the_main_price_of_each_market_is_drawn():
    for name in "SMP EA", "Shadow price EP2", "SMP EP2", "Wind":
        store("2011-03-01 12:00", 50, name=name)
    for name in "Settlement price", "Imbalance price":
        store("2023-03-01 12:00", 50, name=name)

    def drawn(**filters):
        return [str(prices.series) for prices in Found(Selection(**filters)).drawn]

    assert drawn() == ["SMP, ex-post", "Imbalance price"]
    assert drawn(run_type="EA1") == ["SMP, ex-ante"]
    assert len(drawn(draw="all")) == 5


def test_what_was_different():
    series = store_uplift_day()
    others = {"SMP EA": 90, "Load EP2": 5200, "Load EA": 5000, "EirGrid wind": 300}
    others |= {"SEMO wind forecast": 100, "EirGrid wind forecast": 450}
    for name, value in others.items():
        store("2011-01-06 18:00", value, name=name)
    for day in range(1, 21):
        store(f"2009-12-{day:02} 18:00", 700 if day < 3 else 100)
        store(f"2010-07-{day:02} 17:00", 900)  # Another season.
    assert list(answer(series, "2011-01-06 18:00").comparisons.sentences()) == [
        "SMP was €90.00 in the ex-ante run, and €650.00 ex-post.",
        "Load was 5,200\xa0MW, 200\xa0MW above that of the ex-ante run.",
        "Wind was 300\xa0MW, 150\xa0MW below EirGrid's forecast.",
        "For this time of day and season it is the 3rd highest price in 21 stored days. "
        "The median is €100.00.",
    ]


def test_an_imbalance_price_with_no_stack(analyst_client):
    start = "2023-11-30 18:00"
    prices = series_of(start, 600, 204, 90, -20, 300, 86, name="ImbalancePrice", minutes=5)
    points = [point._replace(backup=point.price == 204) for point in prices.points]
    series, _ = store_prices(replace(prices, points=tuple(points)), user=None)
    store(start, 31, None, 5, -8, 2, 2, name="QNIV", minutes=5)
    store(start, 600, None, 18577, -45, 300, 86, name="PMEA", minutes=5)
    store(start, *[204] * 6, name="MarketBackupPrice", minutes=5)
    said = [answer(series, f"2023-11-30 18:{5 * n:02}").lead for n in range(4)]
    assert [one.cause for one in said] == [
        "System short",
        "Back-up price",
        "Unexplained",  # A short system does not explain a price below the back-up price.
        "System long",
    ]
    assert "short by 31\xa0MWh" in said[0].headline and "it equals PMEA" in said[0].headline
    assert said[0].details == ("It is not the back-up price, which was €204.00.",)
    assert "PMEA stood at its limit" in said[2].headline
    assert "cheapest unflagged action (PMEA) was at \N{MINUS SIGN}€45.00" in said[3].headline

    settled = answer(store(start, 210, name="ImbalanceSettlementPrice"), start)
    text = text_of(analyst_client, settled.url)
    assert "set the €600.00 at 18:00" in text and "of which 1 took the back-up price" in text
    listed = text_of(analyst_client, "/imbalance/")
    assert answer(series, start).url in listed and "1 at the back-up price" in listed
    assert "30 Nov 2023" not in text_of(analyst_client, "/imbalance/?first=2023-12-01")


@pytest.mark.parametrize("minutes", [1, 45, 1440])
def test_periods_of_any_length_on_a_day_of_23_hours(analyst_client, minutes):
    series = store("2011-03-10 06:00", *[600] * (20 * 1440 // minutes), minutes=minutes)
    url = answer(series, "2011-03-26 12:07").url
    assert "The price was €600.00" in text_of(analyst_client, url)


def test_our_own_spike_names_its_offer(solved_case):
    run = solved_case("costly_start")
    lead = run_lead(run.version.inputs, run.result, run.rules.changed({"high_price": 150}), 2)
    assert lead.headline.startswith("The shadow price of €200.00 comes from Peaker's offer")
    assert "cost the market €33,000" in lead.details[0]


def test_uplift_by_unit_and_month(analyst, analyst_client, api_for):
    for day in "2011-01-06", "2011-01-07", "2011-02-01":
        store_uplift_day(start=f"{day} 06:00")
    store_uplift_day("Other", start="2011-02-02 06:00")
    store_uplift_day(start="2011-02-03 06:00", Peaker=np.ones(48))
    assert uplift_ledger(seconds=-1).pending == 5
    rows = api_for(analyst).get("/api/v1/uplift/").json()
    assert [tuple(row.values())[:5] for row in rows] == [
        ("2011-01", "Peaker", 2, 65_000, 4e6),
        ("2011-02", "Peaker", 1, 32_500, 2e6),
        ("2011-02", "Other", 1, 32_500, 2e6),
    ]
    ledger = uplift_ledger(date(2011, 1, 7), seconds=-1)
    assert (ledger.pending, len(ledger.days), len(ledger.unexplained)) == (0, 4, 1)
    text = text_of(analyst_client, "/uplift/?last=2011-02-02&unit=Peaker")
    assert "paid €6.0m of uplift, so that Peaker could recover €97,500" in text
    days = api_for(analyst).get("/api/v1/attributions/?first=2011-02-02").json()["results"]
    assert [day["explained"] for day in days] == [True, False]


def test_an_admin_removes_only_the_msq_of_the_dates_shown(admin_client):
    for day in "2011-01-06", "2011-01-07":
        store_uplift_day(start=f"{day} 06:00")
    assert admin_client.post("/uplift/remove-msq/?last=soon").status_code == 400
    assert "Remove the MSQ of 1 trading day?" in text_of(admin_client, "/uplift/?last=2011-01-06")
    admin_client.post("/uplift/remove-msq/?last=2011-01-06")
    assert [day.trading_day for day in uplift_ledger().days] == [date(2011, 1, 7)]
    assert len(events()) == 2


def test_a_batch_is_investigated_once_and_outlives_its_series(analyst, analyst_client, api_for):
    series = store_uplift_day()
    store("2013-02-26 05:30", 1000, name="SMP EA")
    for _ in range(2):
        page = analyst_client.post("/events/investigate/", {"all": ""}, follow=True)
    assert StoredInvestigation.objects.count() == 2 and HEADLINE in html.unescape(page.text)
    study, api = StoredInvestigation.objects.get(series=series), api_for(analyst)
    url, api_url = study.get_absolute_url(), f"/api/v1/published-investigations/{study.pk}/"
    refused = analyst_client.post(f"{url}review/", {"status": "closed", "conclusion": " "})
    assert refused.status_code == 400 and "Write a conclusion" in refused.text
    api.post(f"{api_url}notes/", {"text": "Asked <SEMO>."})
    done = api.patch(api_url, {"status": "closed", "conclusion": "As designed."}).json()
    assert (done["status"], done["answer"]["headline"]) == ("closed", HEADLINE)
    report = WordFile(api.get(f"{api_url}docx/").content).text
    assert all(words in report for words in (HEADLINE, "As designed.", "Asked <SEMO>."))

    remove_series(series, user=None)
    text = text_of(analyst_client, url)
    assert HEADLINE in text and "Asked <SEMO>." in text
    assert api.get(api_url).json()["answer"]["headline"] == HEADLINE  # As it was closed.
    gone = {"targets": [f"published:{study.series_id}:1294336800"]}
    assert api.post("/api/v1/events/investigate/", gone).status_code == 400
