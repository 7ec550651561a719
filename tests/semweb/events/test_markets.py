from datetime import date
from pathlib import Path

import pytest

from pricing.readers.prices import read_history
from semweb.events.episodes import Found
from semweb.events.selection import Selection
from semweb.prices.models import Series
from semweb.prices.store import store_prices
from tests.semweb.events.prices import series_of
from tests.support import reference_data

pytestmark = pytest.mark.django_db
FILES = Path(__file__).parents[2] / "pricing/readers/files"


def load(path):
    return [store_prices(series, user=None)[0] for series in read_history(path)]


def test_a_day_ahead_price_is_judged_by_its_auctions_limits_on_the_day():
    load(FILES / "day_ahead_at_limits.csv")
    events = Found(Selection(order="oldest")).events
    assert [(event.trading_day, f"{event.start_time:%H}", event.kind) for event in events] == [
        (date(2021, 12, 6), "03", "price_floor"),
        (date(2021, 12, 6), "17", "price_cap"),
        (date(2022, 12, 5), "17", "high_price"),
        (date(2022, 12, 5), "18", "price_cap"),
    ]


def test_finnish_prices_stay_apart_from_irish_ones():
    load(FILES / "day_ahead_at_limits.csv")
    [finnish] = load(reference_data("exports/entsoe_old.csv"))
    assert [series.area for series in Series.objects.all()] == ["", "FI"]
    assert finnish.days.first().price_market.limits_on(date(2022, 1, 1)).cap == float("inf")


def test_an_auctions_result_is_one_series_whose_events_count_once():
    load(reference_data("exports/semopx_result.csv"))
    [event] = Found(Selection(threshold=297)).events
    assert (Series.objects.prices().count(), event.value) == (1, 297.16)


def test_prices_from_abroad_keep_their_currency_and_clock_and_take_a_users_cap(admin_client):
    [series] = [one for one in load(reference_data("exports/ieso.csv")) if one.makes_events]
    page = admin_client.get("/?threshold=59").text
    assert "C$59.04/MWh at 01:00 on 1 Jan 2022" in page
    assert "Irish time" not in page
    url = f"/price-series/{series.pk}/limits/"
    assert "must be below" in admin_client.post(url, {"cap": 1, "floor": 2}, follow=True).text
    admin_client.post(url, {"cap": 59.04})
    assert [(e.kind, e.value) for e in Found(Selection()).events] == [("price_cap", 59.04)]


@pytest.mark.parametrize(
    ("price", "words"),
    [
        (28_840, "The price was €28,840.00/MWh, above the cap of €18,577.00/MWh, at 17:00"),
        (18_577, "The price reached the cap of €18,577.00/MWh at 17:00"),
        (-1500, "below the floor of \N{MINUS SIGN}€1,000.00/MWh"),
    ],
)
def test_a_price_beyond_its_cap_is_not_called_the_cap(analyst_client, price, words):
    store_prices(series_of("2024-01-15 17:00", price, name="ImbalancePrice", minutes=5), user=None)
    assert words in analyst_client.get("/").text


@pytest.mark.parametrize(
    ("day", "start"), [("2025-03-04", "from 23:00"), ("2015-03-04", "from 06:00")]
)
def test_an_empty_day_starts_when_the_market_of_its_date_did(analyst_client, day, start):
    assert start in analyst_client.get(f"/events/{day}/").text
