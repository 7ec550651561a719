from datetime import UTC, date, datetime, timedelta

import pytest

import pricing
from pricing.markets import DAY_AHEAD, IMBALANCE, SEM
from pricing.published.date_range import DateRange
from pricing.published.market_prices import market_prices, prices_in
from pricing.published.named_readings import NamedReadings
from pricing.published.points import tidied
from pricing.published.series import PricePoint, PriceSeries
from scheduler.errors import InputError
from tests.support import reference_data

OLD, NEW = date(2011, 1, 6), date(2019, 1, 24)


def series(name, values, market=SEM, day=OLD, minutes=30):
    """A tuple gives one time several values, and None leaves it out."""
    start = market.day_start(day)
    times = [start + timedelta(minutes=minutes * n) for n in range(len(values))]
    points = [
        PricePoint(time, market.trading_day(time), market, value)
        for time, given in zip(times, values, strict=True)
        for value in (given if isinstance(given, tuple) else (given,))
        if value is not None
    ]
    return PriceSeries(name, minutes, tidied(points))


def figures(*history, day=OLD, **limits):
    return pricing.monitor(history, day, day, **limits).series[0]


def test_cost_is_price_by_load_by_hours_and_splits_into_its_parts():
    found = figures(
        series("SMP EP2", [600, 700, -10, None, 1000]),
        series("Shadow price EP2", [100, 100, -10, 5, 1000]),
        series("Load EA", [1, 1, 1, 1, 1]),
        series("Load EP2", [10, 20, 30, 40, 2]),
    )
    assert (found.periods, found.gaps, found.negative_periods, found.episodes) == (4, 44, 1, 2)
    assert (found.mean, found.lowest, found.highest) == (572.5, -10, 1000)
    assert found.cost == (6000 + 14_000 - 300 + 2000) / 2
    assert (found.shadow_cost, found.uplift_cost) == (2350, 8500)


def test_a_cost_says_what_it_lacks():
    alone = pricing.monitor([series("SMP", [50, 60]), series("NI load", [9, 9])], OLD, OLD, cap=55)
    assert (alone.series[0].cost, alone.series[0].repriced.cost_change) == (None, None)
    assert "no cost, because no load goes with it" in str(pricing.monitor_finding(alone))
    part = pricing.monitor([series("SMP", [50, 60]), series("Load", [10])], OLD, OLD)
    assert part.frame().loc["SMP", ["cost", "costed_periods"]].tolist() == [250, 1]
    assert "not costed in 1 period" in str(pricing.monitor_finding(part))
    with pytest.raises(InputError, match=r"no prices for 24 Jan 2019.*run from 6 Jan 2011"):
        figures(series("SMP", [50]), day=NEW)


def test_a_load_of_another_period_length_is_averaged_or_spread():
    hourly = series("Day-ahead price", [10, 20], DAY_AHEAD, NEW, 60)
    assert figures(hourly, series("Load", [1, 3, 5, 7], IMBALANCE, NEW), day=NEW).cost == 140
    assert figures(series("SMP", [10, 20, 30]), series("Load", [2, 4], minutes=60)).cost == 90


def test_a_time_with_two_prices_counts_once():
    found = figures(series("SMP", [(100, 900), 50]), series("Load", [2, 2]), cap=300)
    assert (found.periods, found.conflicts, found.mean, found.highest) == (2, 1, 275, 900)
    assert (found.repriced.periods, found.repriced.cost_change) == (1, -300)


def test_a_price_at_its_cap_cannot_be_raised():
    history = series("SMP", [1000, 999, -100]), series("Load", [2, 2, 2])
    found = pricing.monitor(history, OLD, OLD, cap=3000)
    assert (found.series[0].repriced.periods, found.series[0].repriced.at_old_limit) == (0, 1)
    assert "published prices cannot show" in str(pricing.monitor_finding(found))
    both = figures(*history, cap=500, floor=0).repriced
    assert (both.periods, both.at_old_limit, both.cost_change) == (3, 0, -500 - 499 + 100)


def test_a_settlement_price_is_worked_out_again_from_its_five_minute_prices():
    fine = series("Imbalance price", [1600, *[100] * 5, *[2000] * 5], IMBALANCE, NEW, 5)
    settled = series("Settlement price", [350, 2000], IMBALANCE, NEW)
    # A half hour's QNIV is published as the mean of its six periods' MWh.
    volume = series("Net imbalance volume", [10, -1], IMBALANCE, NEW)
    found = figures(settled, fine, volume, day=NEW, cap=1000)
    assert found.cost == 350 * 60 - 2000 * 6
    assert [(one.published, one.proposed) for one in found.repriced.largest] == [
        (2000, 1000),
        (350, 250),
    ]
    assert (found.repriced.cost_change, found.repriced.without_five_minute) == (-6000 + 6000, 1)
    assert found.repriced.largest[1].start_time == datetime(2019, 1, 23, 23, tzinfo=UTC)


def test_a_market_takes_its_most_final_price_on_each_day():
    history = series("SMP EA", [10] * 96), series("SMP EP2", [20] * 48), series("Shadow price", [1])
    named = [one for each in history for one in NamedReadings.of(each)]
    [market] = market_prices(prices_in(named, DateRange.named("2011-01")))
    assert [(part.series.name, part.price.days) for part in market.parts] == [
        ("SMP EP2", [OLD]),
        ("SMP EA", [date(2011, 1, 7)]),
    ]


@pytest.mark.parametrize(
    ("days", "names"),
    [
        (DateRange.named("2024-02"), ["February 2024", "February 2023", "January 2024"]),
        (DateRange.named("2011-q1"), ["Q1 2011", "Q1 2010", "Q4 2010"]),
        (DateRange.named("2011"), ["2011", "2010"]),
        (
            DateRange(date(2011, 2, 1), date(2011, 3, 31)),
            [
                "February and March 2011",
                "February and March 2010",
                "December 2010 and January 2011",
            ],
        ),
        (
            DateRange(date(2024, 2, 29), date(2024, 2, 29)),
            ["29 Feb 2024", "28 Feb 2023", "28 Feb 2024"],
        ),
    ],
)
def test_a_range_and_those_that_it_is_compared_with(days, names):
    assert [str(each) for each in (days, *days.earlier)] == names


def test_the_published_figures():
    def read(*names):
        paths = [reference_data(f"published/{name}.csv") for name in names]
        return pricing.read_history(*paths, options=pricing.HistoryOptions(context=True))

    history = read("sem_2010", "sem_2011")
    then, now = (
        pricing.monitor(history, date(year, 4, 1), date(year, 5, 31), cap=300).frame().loc["SMP"]
        for year in (2010, 2011)
    )
    assert (then.periods, round(then["mean"], 2), round(now["mean"], 2)) == (2928, 50.30, 64.75)
    assert (round(then.cost), round(then.uplift_cost)) == (289_030_928, 68_767_006)
    assert (round(now.cost), round(now.uplift_cost)) == (357_036_605, 88_768_027)
    assert (now.repriced_periods, round(now.repriced_cost_change)) == (15, -2_716_522)
    history = read("isem_half_hour_2023_2024")
    [found] = pricing.monitor(history, date(2023, 12, 1), date(2023, 12, 31)).series
    assert (found.periods, round(found.mean, 2), found.negative_periods) == (1488, 83.77, 76)
    assert (found.lowest, found.highest) == (-46.63, 257.87)
