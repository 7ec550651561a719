from collections import Counter
from datetime import date, timedelta
from itertools import groupby
from math import inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pricing.events.episodes import price_stretches
from pricing.events.kinds import Bounds, cause_of, kind_of
from pricing.events.usual import usual_ranges
from pricing.published.events import find_events
from pricing.readers.prices import read_history
from tests.support import reference_data

FIRST = date(2019, 1, 1)


def day(number):
    return FIRST + timedelta(days=number)


def test_the_usual_range_reaches_half_as_far_again_as_the_percentiles():
    # 0 to 100 once each: the median is 50, and the percentiles are 1 and 99.
    days = dict(zip(map(day, range(14)), np.array_split(np.arange(101.0), 14), strict=True))
    ranges = usual_ranges(days, [day(13), day(14), day(28), day(29)])
    assert ranges[day(14)] == ranges[day(28)] == pytest.approx((-23.5, 123.5))
    assert ranges[day(13)] == ranges[day(29)] == (-inf, inf)


def test_a_days_own_prices_are_no_part_of_its_range_and_a_flat_price_is_usual():
    days = {day(n): np.full(24, 40.1) for n in range(20)} | {day(20): np.array([900.0])}
    bounds = Bounds(inf, -inf, inf, *usual_ranges(days)[day(20)])
    assert (kind_of(40.1, *bounds), kind_of(900, *bounds)) == (None, "unusual_price")


@pytest.mark.parametrize(
    ("smp", "shadow", "cause"),
    [
        (600, 400, "uplift"),
        (600, 501, "shadow_price"),
        (1000, 600, "shadow_price"),
        (400, 250, "shadow_price"),
        (400, 150, "uplift"),
        (5, 0, "shadow_price"),
        (600, None, "unknown"),
    ],
)
def test_causes(smp, shadow, cause):
    assert cause_of(smp, shadow, Bounds(1000, -100, 500, 20, 200)) == cause


@given(st.lists(st.sampled_from([-150, -100, 0, 10, 50, 200, 300, 500, 501, 700, 1000, np.nan])))
def test_stretches_are_those_that_a_plain_loop_finds(prices):
    def told(place):
        price = prices[place]
        if price >= 1000 or price <= -100:
            return ("price_cap", False) if price > 0 else ("price_floor", True)
        if price > 200 or price < 10:
            return "high_price" if price > 500 else "unusual_price", price < 10
        return None

    expected = []
    for kind, group in groupby(range(len(prices)), told):
        if kind:
            places = list(group)
            peak = (min if kind[1] else max)(places, key=prices.__getitem__)
            expected.append((*kind, places[0], places[-1], peak))
    count, bounds = len(prices), [Bounds(1000, -100, 500, 10, 200)]
    found = price_stretches(
        np.array(prices, float), np.arange(count), 1, np.zeros(count, int), bounds
    )
    assert sorted(found, key=lambda stretch: stretch.first) == expected


def test_the_day_ahead_market_of_2019_has_unusual_hours_and_no_high_ones():
    history = read_history(reference_data("exports/isem_day_ahead.csv"))
    assert find_events(history) == []
    events = find_events(history, unusual=True)
    assert Counter(event.kind for event in events) == {"unusual_price": 81}
    assert len({event.trading_day for event in events}) == 36
