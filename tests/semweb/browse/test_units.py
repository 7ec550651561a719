from datetime import UTC, datetime

import numpy as np
import pytest

from pricing.markets import DAY_AHEAD
from pricing.published.auctions.day import AuctionDay
from pricing.published.auctions.trades import Trades
from pricing.published.auctions.trades import Unit as Trader
from semweb.days.store import store_day
from semweb.prices.auction_store import store_auctions
from semweb.ui.tables import Column, Table
from semweb.ui.unit_names import by_owner, named, naming_units, with_names
from semweb.units.models import Unit
from semweb.units.register import edit_units
from tests.pricing.published.test_monitoring import NEW
from tests.pricing.published.test_screens import day
from tests.semweb.notes.test_notes import store_a_day
from tests.semweb.uploads.test_msq import load

pytestmark = pytest.mark.django_db


def test_a_units_history_gathers_all_that_is_stored(analyst_client):
    store_a_day()
    for date, price in ("2015-01-18", 10), ("2015-01-19", 12):
        store_day(day({"GU_1": (300, price, "X"), "GU_11": (5, 1, None)}, date=date), user=None)
    start = datetime(2019, 1, 23, 23, tzinfo=UTC)
    trades = Trades((Trader("M", "GU_1"),), start, 60, np.array([[-10.0, 4]]))
    store_auctions([AuctionDay("DA", DAY_AHEAD, NEW, trades=trades)], user=None)
    load(
        "stack.csv",
        b"unit,start_time,price,quantity_mwh,so_flag,non_marginal_flag\n"
        b"GU_1,2019-01-24 13:00,3000,20,1,1\nGU_11,2019-01-24 13:00,50,1,1,1\n",
    )
    unit = Unit.objects.get(unit="GU_1")
    found = analyst_client.get(f"/api/v1/units/{unit.pk}/history/").json()
    tables = {table["title"]: table["rows"] for table in found["tables"]}
    assert [row[:2] for row in tables["Prices that are put down to it"]] == [
        ["24 Jan 2019, 13:00", 3000],
        ["6 Jan 2011, 06:00", 600],
    ]
    assert tables["Uplift"] == [["Jan 2011", 1, 2800, 28_000]]
    assert [row[:3] for row in tables["Offers, day by day"]] == [
        ["2015-01-18", 300, 10],
        ["2015-01-19", 300, 12],
    ]
    assert tables["Trades"][0][1:] == ["M", 10, 4]
    assert tables["Imbalance actions"] == [["24 Jan 2019, 13:00", 20, 3000, False]]
    assert tables["Published schedules"] == [["2011-01-06", 5]]
    assert "2 price events are put down to GU_1" in analyst_client.get(unit.get_absolute_url()).text


def test_search_finds_an_id_a_name_and_an_owner(analyst_client, admin_client):
    edit_units({"GU_1": {"owner": "Power Ltd"}, "GU_11": {"owner": "Power Ltd"}}, user=None)
    unit = Unit.objects.get(unit="GU_1")
    admin_client.post(f"/units/{unit.pk}/", {"name": "Tarbert", "owner": "Power Ltd"})
    for text in "gu_1", "tarb":
        assert analyst_client.get("/search/", {"q": text}).url == unit.get_absolute_url()
    assert "GU_11" in analyst_client.get("/search/", {"q": "power"}).text


def test_the_register_downloads_and_uploads_again(analyst_client):
    edit_units({"GU_1": {"name": "=Tarbert", "owner": "X"}, "GU_2": {}}, user=None)
    content = analyst_client.get("/units/?export=csv").content
    assert load("units.csv", content) == {"Unit register": "The register has all of this already."}


def test_names_go_beside_whole_ids_once_and_tables_group_by_owner():
    edit_units(
        {"GU_1": {"name": "Aghada", "owner": "X"}, "Coal": {"name": "Moneypoint"}}, user=None
    )
    rows = [("GU_1", 1, 9), ("Coal", 5, 9), ("GU_11", None, 9)]
    table = Table("Sales", [Column("Unit"), Column("Sold", adds_up=True), Column("Price")], rows)
    with naming_units():
        said = named(named("GU_1's offer, GU_11 and Coal"))
        assert said == "Aghada (GU_1)'s offer, GU_11 and Coal"
        units = [row[0] for row in with_names(with_names(table)).rows]
        assert units == ["Aghada (GU_1)", "Moneypoint (Coal)", "GU_11"]
        assert by_owner(table).rows == [("Owner not known", 2, 5), ("X", 1, 1)]
