import io
from datetime import UTC, date, datetime

import numpy as np
import pytest
from openpyxl import load_workbook

from pricing.markets import DAY_AHEAD, SEM
from pricing.published.auctions.day import AuctionDay
from pricing.published.auctions.trades import Trades, Unit
from pricing.published.date_range import DateRange
from pricing.published.msq import PublishedMsq
from pricing.published.price_shapes import DURATIONS, by_time_of_day, duration_curve
from semweb.accounts.users import add_user
from semweb.notes.figures import NoteFigures
from semweb.prices.auction_store import store_auctions
from semweb.prices.msq_store import store_msq
from semweb.units.register import edit_units, owners_of
from tests.pricing.published.test_monitoring import NEW, OLD, series
from tests.semweb.proposals.test_published import store

pytestmark = pytest.mark.django_db
DAY = {"first": "2011-01-06", "last": "2011-01-06"}


def store_a_day():
    """Uplift of 560 in the first half hour, in which only GU_1 starts."""
    store(
        series("SMP", [600, *[40] * 47]),
        series("Shadow price", [40] * 48),
        series("Load", [100] * 48),
    )
    msq_mw = {"GU_1": np.array([10.0, *[0] * 47]), "GU_2": np.array([90.0, *[100] * 47])}
    store_msq([PublishedMsq(OLD, SEM, "", 30, msq_mw)], user=None)


def sheets(content):
    return {sheet.title: list(sheet.values) for sheet in load_workbook(io.BytesIO(content))}


def test_who_sold_and_who_received_uplift_by_unit_and_owner(analyst_client):
    store_a_day()
    edit_units({"GU_1": {"name": "Peaker", "owner": "X"}, "GU_2": {"owner": "X"}}, user=None)
    book = sheets(analyst_client.get("/notes/note.xlsx", DAY).content)
    assert [(row[0], row[1], row[3]) for row in book["Sales"][1:]] == [
        ("GU_2", 2395, 45 * 560),
        ("GU_1", 5, 5 * 560),
    ]
    assert book["Sales, by owner"][1] == ("X", 2, 2400, pytest.approx(100), 28_000)
    assert book["Uplift caused"][1][:3] == ("GU_1", 28_000, 2800)
    page = analyst_client.get("/notes/", DAY).text
    assert "Uplift: Peaker (GU_1)" in page and "Not opened" in page
    assert "Nothing is stored of 6 Jan 2010" in page


def test_the_duration_curve_and_the_heat_map():
    store(series("SMP", [*range(48), 100]))
    prices = NoteFigures(DateRange.named("2011-01")).markets[0].prices
    curve = dict(zip(DURATIONS, duration_curve(prices), strict=True))
    assert (curve[0], curve[2], curve[2.5], curve[50], curve[100]) == (100, 100, 47, 24, 0)
    step, rows = by_time_of_day(prices, lambda day: day.replace(day=1))
    assert (step, rows[date(2011, 1, 1)][:2].tolist()) == (30, [50, 1])


def test_a_cost_is_not_compared_with_that_of_a_period_with_gaps():
    store_a_day()
    store(*(series(name, [10] * 24, day=date(2011, 1, 5)) for name in ("SMP", "Load")))
    store(series("SMP", [900] * 48, day=date(2010, 1, 6)), synthetic=True)
    found = NoteFigures(DateRange(OLD, OLD)).finding
    assert found.headline.endswith("416.7% above €10.00/MWh in 5 Jan 2011 (50.0% covered).")
    assert found.reasons[0].startswith(
        "The load cost €124,000 at that price, of which €28,000 was uplift. The price ran"
    )


def test_an_auctions_sellers_by_member():
    store(series("Day-ahead price", [50] * 24, DAY_AHEAD, NEW, 60))
    units = Unit("M", "GU_1"), Unit("M", "GU_2"), Unit("N", "GU_3")
    traded_mw = np.array([[-10.0, -10], [-10, 5], [20, -10]])
    trades = Trades(units, datetime(2019, 1, 23, 23, tzinfo=UTC), 60, traded_mw)
    store_auctions([AuctionDay("DA", DAY_AHEAD, NEW, trades=trades)], user=None)
    [market] = NoteFigures(DateRange.named("2019")).markets
    assert market.traded == (1, {"M": 30, "N": 10})
    assert owners_of(["GU_1", "GU_3"]) == {"GU_1": "M", "GU_3": "N"}


def test_a_range_with_no_prices_says_what_is_stored(analyst_client):
    assert "No published prices yet" in analyst_client.get("/notes/").text
    store_a_day()
    said = "No published price is stored for Q2 2012. The first that is stored is on 6 Jan 2011"
    assert said in analyst_client.get("/notes/?period=2012-Q2").text
    assert "Name a year" in analyst_client.get("/notes/?period=2012-Q5").text
    refused = analyst_client.get("/api/v1/period-figures/?first=2012-04-01&last=2012-06-30")
    assert refused.status_code == 400 and said in refused.text
    [smp, _] = analyst_client.get("/api/v1/period-figures/", DAY | {"cap": 500}).json()["series"]
    assert (smp["cost"], smp["repriced"]["cost_change"]) == (124_000, -5000)


@pytest.mark.slow
def test_a_finished_note_is_frozen(api_for, analyst):
    store_a_day()
    api, other = api_for(analyst), api_for(add_user("other", "analyst", by=None))
    made = api.post("/api/v1/market-notes/", {"first_day": "2011-01-01", "last_day": "2011-01-31"})
    url = f"/api/v1/market-notes/{made.json()['id']}/"
    assert other.post(f"{url}text/", {"text": "Mine"}).status_code == 403
    assert api.post(f"{url}text/", {"text": "A cold week."}).json()["text"] == "A cold week."
    assert api.post(f"{url}finish/").json()["markets"][0]["periods"] == 48
    files = [api.get(f"{url}{kind}/").content for kind in ("docx", "workbook", "html")]
    assert b"A cold week." in files[2]

    store(series("SMP", [70] * 48, day=date(2011, 1, 7)))
    assert api.get(url).json()["markets"][0]["periods"] == 48
    assert [api.get(f"{url}{kind}/").content for kind in ("docx", "workbook", "html")] == files
    assert api.get(f"{url}revisions/").json()["differences"]
    assert api.post(f"{url}text/", {"text": "Later"}).status_code == 400
