from datetime import date
from pathlib import Path

import pytest

from pricing.readers.prices import read_history
from semweb.events.episodes import Found
from semweb.events.selection import Selection
from semweb.prices.models import Series
from semweb.prices.store import store_prices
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
