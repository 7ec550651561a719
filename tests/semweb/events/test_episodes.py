from copy import copy
from datetime import date, time, timedelta

import pytest

from pricing.rules import Rules
from semweb.days.models import DayVersion, StoredDay
from semweb.events.episodes import Found
from semweb.events.selection import Selection
from semweb.prices.models import PriceDay, Series
from semweb.prices.store import store_our_prices, store_prices
from semweb.rulesets.models import RuleSet
from semweb.runs.models import StoredRun
from semweb.runs.store import set_verdict
from tests.semweb.events.prices import series_of

pytestmark = pytest.mark.django_db


def store(*args, replace=False, **kwargs):
    return store_prices(series_of(*args, **kwargs), user=None, replace=replace)[1]


def found(**filters):
    events = Found(Selection(**{"order": "oldest"} | filters)).events
    return [(e.kind, f"{e.start_time:%H:%M}", e.periods, e.value) for e in events]


def test_consecutive_periods_of_one_kind_are_one_event():
    store("2013-02-25 17:00", 500, 600, 700, 1000, 1000, 650, None, 510, -100, -150)
    assert found() == [
        ("high_price", "17:30", 2, 700),
        ("price_cap", "18:30", 2, 1000),
        ("high_price", "19:30", 1, 650),
        ("high_price", "20:30", 1, 510),
        ("price_floor", "21:00", 2, -150),
    ]
    assert found(threshold=499)[0] == ("high_price", "17:00", 3, 700)
    assert found(threshold=660, kind="high_price") == [("high_price", "18:00", 1, 700)]
    assert [value for *_, value in found(order="highest")] == [1000, 700, 650, 510, -150]


def test_an_event_belongs_to_one_trading_day():
    store("2013-02-26 05:30", 1000, 1000)
    assert found(last=date(2013, 2, 25)) == [("price_cap", "05:30", 1, 1000)]
    assert found(first=date(2013, 2, 26)) == [("price_cap", "06:00", 1, 1000)]


def test_the_later_market_has_its_own_cap_and_five_minute_periods():
    store("2019-01-24 13:00", 1000, 3773.69, 10_000, minutes=5)
    assert found() == [("high_price", "13:00", 2, 3773.69), ("price_cap", "13:10", 1, 10_000)]


def test_the_cap_is_that_of_the_trading_day():
    store("2024-01-24 13:00", 10_000, 18_577, minutes=5)
    assert found() == [("high_price", "13:00", 1, 10_000), ("price_cap", "13:05", 1, 18_577)]


def test_a_differing_price_is_kept_beside_the_stored_one_unless_it_replaces_it():
    assert store("2013-02-25 17:00", 600, 40).added == 2
    assert store("2013-02-25 17:00", 600, 40).days == []
    merge = store("2013-02-25 17:00", 50)
    assert (merge.added, merge.differing, PriceDay.objects.get().conflicts) == (1, 1, 1)
    [event] = Found(Selection()).events
    assert event.conflict and event.periods == 1
    store("2013-02-25 17:00", 50, replace=True)
    assert [(p.price, p.conflict) for p in PriceDay.objects.get().points] == [
        (50, False),
        (40, False),
    ]


def test_filters_tell_published_prices_and_runs_apart(solved_case):
    store("2015-03-02 06:00", 900, name="SMPEA")
    run = solved_case("short_of_capacity", "mip")
    solved_case("short_of_capacity", "mip", under_generation=100)

    def owners(**filters):
        events = Found(Selection(**filters)).events
        return {event.run.id if event.run else event.series.name for event in events}

    assert owners() == {"SMPEA", run.pk}
    assert owners(source="published") == owners(run_type="EA1") == {"SMPEA"}
    assert owners(source="runs") == owners(run_type="EP2") == owners(solver="mip") == {run.pk}
    assert owners(source="analysis") == {run.pk + 1}
    assert (owners(solver="lr"), owners(verdict="infeasible")) == (set(), set())
    assert owners(verdict="not_investigated") == {run.pk}
    set_verdict(run, "infeasible")
    assert (owners(verdict="infeasible"), owners(verdict="not_investigated")) == ({run.pk}, set())


def test_a_lower_threshold_applies_to_runs_and_leaves_their_caps_alone(solved_case):
    ordinary, cap = solved_case("short_of_capacity", "mip").smp
    assert cap == 1000
    assert found(kind="high_price") == []
    assert found(kind="high_price", threshold=ordinary - 1) == [
        ("high_price", "06:00", 1, ordinary)
    ]
    assert found(kind="price_cap", threshold=0) == [("price_cap", "06:30", 1, 1000)]


def test_a_shadow_price_that_only_repeats_the_cap_is_listed_when_asked_for(solved_case):
    solved_case("short_of_capacity", "mip")
    assert [kind for kind, *_ in found()] == ["price_cap", "slack"]
    assert found(kind="high_shadow_price") == [("high_shadow_price", "06:30", 1, 1000)]


def episodes(**filters):
    listed = Found(Selection(**{"order": "oldest"} | filters)).episodes
    return [(e.kinds, f"{e.start_time:%H:%M}", e.periods, e.value) for e in listed]


def test_an_episode_joins_kinds_and_trading_days_but_not_a_rise_and_a_fall():
    store("2013-02-26 05:00", 600, 1000, 700, -100, 40, 510)
    assert episodes() == [
        (("price_cap", "high_price"), "05:00", 3, 1000),
        (("price_floor",), "06:30", 1, -100),
        (("high_price",), "07:30", 1, 510),
    ]


def test_a_five_minute_price_its_half_hour_and_our_own_figure_are_one_spike():
    five_minutes = 50, 4000, 50, 50, 600, 50
    store("2023-11-30 18:30", *five_minutes, name="ImbalancePrice", minutes=5)
    store("2023-11-30 18:30", 800, 50, 650, name="ImbalanceSettlementPrice")
    ours = series_of(
        "2023-11-30 18:30", *five_minutes, name="Imbalance, recomputed price", minutes=5
    )
    store_our_prices(ours, date(2023, 11, 30), synthetic=False)
    assert episodes() == [(("high_price",), "18:35", 4, 4000), (("high_price",), "19:30", 1, 650)]
    assert [value for *_, value in found()] == [4000, 600, 650]
    assert all(event.is_published for event in Found(Selection()).events)


def test_an_auction_that_an_earlier_release_stored_for_each_jurisdiction_counts_once():
    for place in "NI", "ROI":
        Series.objects.update(detail="NI DA")
        store_prices(series_of("2022-03-09 18:00", 700, name=f"DA price {place}x"), user=None)
    Series.objects.exclude(detail="NI DA").update(detail="ROI DA")
    assert (Series.objects.count(), len(found())) == (2, 1)


def test_the_threshold_is_that_of_the_rule_set_in_force_on_each_day():
    rules = Rules().changed({"high_price": 300}).model_dump(mode="json")
    RuleSet.objects.create(name="Lower", applies_from=date(2013, 2, 26), rules_json=rules)
    store("2013-02-25 17:00", 400)
    store("2013-02-26 18:00", 400)
    assert found() == [("high_price", "18:00", 1, 400)]


@pytest.mark.parametrize("threshold", [None, 100, 300, 550])
def test_a_cause_does_not_depend_on_the_threshold_asked_for(threshold, analyst_client):
    store("2013-02-25 17:00", 600, name="SMPEP2")
    store("2013-02-25 17:00", 400, name="Shadow price EP2")
    [event] = Found(Selection(threshold=threshold)).events
    assert event.cause == "uplift"
    assert "Cause: Uplift" in analyst_client.get(event.url).text


def test_pages_show_unusual_prices_and_the_api_gives_them_when_asked(analyst_client):
    store("2013-02-20 06:00", 50, 300, 50, 2)
    assert found(unusual=True) == []
    store("2013-02-01 06:00", *[40, 60] * 24 * 14)  # Earlier days may arrive later.
    assert found(unusual=True) == [
        ("unusual_price", "06:30", 1, 300),
        ("unusual_price", "07:30", 1, 2),
    ]
    assert "The price was unusually high, at €300.00" in analyst_client.get("/").text
    assert "No events" in analyst_client.get("/?unusual=no").text
    for query, count in ("", 0), ("unusual=true", 2), ("kind=unusual_price", 2):
        assert analyst_client.get(f"/api/v1/events/?{query}").json()["count"] == count


def test_a_run_is_unusual_by_the_runs_of_the_days_before(solved_case):
    run = solved_case("short_of_capacity", "mip")
    ordinary, _ = run.smp
    for days in range(1, 15):
        version = copy(run.version)
        day = StoredDay.objects.create(
            name=days, trading_day=run.day.trading_day - timedelta(days), run_type=run.day.run_type
        )
        version.pk, version.day = None, day
        [version] = DayVersion.objects.bulk_create([version])
        StoredDay.objects.filter(pk=day.pk).update(current_version=version)
        earlier = copy(run)
        earlier.pk, earlier.day, earlier.version, earlier.job = None, day, version, None
        earlier.smp = [ordinary / 4, ordinary / 3]
        StoredRun.objects.bulk_create([earlier])
    assert found(unusual=True, kind="unusual_price") == [("unusual_price", "06:00", 1, ordinary)]
    assert episodes(unusual=True)[0] == (("price_cap",), "06:00", 2, 1000)


def test_a_run_of_a_day_that_starts_the_evening_before_has_its_events_then(solved_case):
    run = solved_case("short_of_capacity", "mip")
    DayVersion.objects.update(start_time=time(23), starts_day_before=True)
    [event] = Found(Selection(kind="price_cap")).events
    assert (event.start_time.date(), event.start_time.time()) == (
        run.day.trading_day - timedelta(1),
        time(23, 30),
    )
