from datetime import date

import pytest

from semweb.events.episodes import Found
from semweb.events.selection import Selection
from semweb.prices.models import PriceDay
from semweb.prices.store import store_prices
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
