import pytest

from scheduler.day import Day
from scheduler.files import day_from_tables, read_day
from scheduler.settings import SLACK_NAMES
from semweb.days.store import store_day
from semweb.days.supply import Supply
from semweb.prices.store import store_prices
from semweb.runs.comparison import compare_url
from semweb.runs.models import StoredRun
from tests.semweb.events.prices import series_of
from tests.support import CASES

SETTINGS = {"solver": "mip", "gap_percent": "1", "time_limit_seconds": "60"}
SETTINGS |= dict.fromkeys(SLACK_NAMES, "73")


def test_the_list_filters_by_event_and_date(solved_case, analyst_client):
    solved_case("merit_order")
    solved_case("short_of_capacity")

    def names(query):
        return [row.day.name for row in analyst_client.get(f"/days/?{query}").context["rows"]]

    assert names("") == ["merit_order", "short_of_capacity"]
    assert names("event=any") == names("name=SHORT") == ["short_of_capacity"]
    assert names("date_from=2015-03-03") == []
    assert "Price cap" in analyst_client.get("/days/?export=csv").text


def test_the_list_shows_an_event_that_only_one_solver_gives(solved_case, analyst_client):
    solved_case("missed_start")
    solved_case("missed_start", "published")
    assert "Price cap with Published" in analyst_client.get("/days/").text


def test_a_day_without_runs_leads_with_its_margin(stored_case, analyst_client):
    page = analyst_client.get(stored_case("short_of_capacity").get_absolute_url())
    assert "Demand is above availability from 06:30 to 07:00, by up to 30\xa0MW." in page.text
    assert "€146,795.70/MWh" in page.text


def test_the_form_queues_a_run_with_its_settings(stored_case, analyst_client):
    url = stored_case("merit_order").get_absolute_url()
    response = analyst_client.post(url, SETTINGS | {"energy_limit": ""})
    run = StoredRun.objects.get()
    assert response.url == run.get_absolute_url()
    assert (run.options.gap, run.rules.penalties.energy_limit.enabled) == (0.01, False)
    again = analyst_client.post(f"{url}&like={run.pk}", SETTINGS)
    assert again.url == compare_url([run, StoredRun.objects.first()])


@pytest.mark.parametrize("factor", ["0", "-1", "nan", "1e9", "many"])
def test_the_form_refuses_a_bad_factor(stored_case, analyst_client, factor):
    url = stored_case("merit_order").get_absolute_url()
    response = analyst_client.post(url, SETTINGS | {"energy_limit": factor})
    assert list(response.context["form"].errors) == ["energy_limit"]
    assert not StoredRun.objects.exists()


def test_the_merit_order_stops_at_availability_and_extends_the_last_step():
    tables = read_day(CASES / "merit_order.json").to_tables()
    tables["offers"] += [{"unit": "A", "quantity_mw": 40, "price": 5}]
    tables["availability"] = [
        {"unit": "A", "period": 2, "max_mw": 30},
        {"unit": "B", "period": 2, "max_mw": 120},
    ]
    supply = Supply(Day.model_validate(tables))
    assert [block[1:] for block in supply.merit_order(1)] == [(40, 5), (60, 20), (100, 50)]
    assert [block[1:] for block in supply.merit_order(2)] == [(30, 5), (120, 50)]


@pytest.mark.parametrize("text", ["2015-03-02", "2/3/2015", "2 March 2015", "Mar 2015", "MERIT_"])
def test_search_opens_the_one_day_that_matches(stored_case, analyst_client, text):
    day = stored_case("merit_order").day
    assert analyst_client.get("/search/", {"q": text}).url == day.get_absolute_url()


def test_search_finds_a_date_in_published_prices(stored_case, analyst_client):
    store_prices(series_of("2015-03-02 17:00", 60), user=None)
    assert analyst_client.get("/search/", {"q": "2/3/2015"}).url == "/events/2015-03-02/"
    day = stored_case("merit_order").day
    both = analyst_client.get("/search/", {"q": "2/3/2015"}).text
    assert "/events/2015-03-02/" in both and day.get_absolute_url() in both
    assert len(analyst_client.get("/api/v1/search/?q=2015-03-02").json()["series"]) == 1


def test_search_finds_a_run_and_a_unit(solved_case, analyst_client):
    run = solved_case("merit_order")
    assert analyst_client.get("/search/", {"q": f"run {run.pk}"}).url == run.get_absolute_url()
    unit = analyst_client.get("/search/", {"q": "b"}, follow=True)
    assert "B runs from 06:30 to 07:00, for a net output of 10\xa0MWh." in unit.text
    assert "Nothing found" in analyst_client.get("/search/", {"q": "Moneypoint"}).text


def test_the_api_gives_a_day_back_as_it_was_stored(api_for, analyst):
    day, api = read_day(CASES / "full_reservoir.json"), api_for(analyst)
    store_day(day, "full", user=None)
    (listed,) = api.get("/api/v1/days/").json()["results"]
    assert listed["lead_run"] is None
    tables = api.get(f"/api/v1/versions/{listed['current_version']['id']}/tables/").json()
    assert day_from_tables(tables) == day
    assert api.get("/api/v1/search/?q=full").json()["days"] == [listed]
