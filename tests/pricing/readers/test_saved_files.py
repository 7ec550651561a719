"""Synthetic files as people save them, and publishers' own, against their known answers."""

from collections import Counter, defaultdict
from datetime import UTC
from pathlib import Path

import pytest

from pricing.published.events import find_events
from pricing.readers.prices import HistoryOptions, read_history
from tests.support import reference_data

FILES = Path(__file__).parent / "files"
TWINS = ["cents_per_kwh.csv", "clock_range.csv", "period_ending.csv", "periods_across.csv"]
TWINS += ["prices.csv.gz", "zone_in_header.csv"]
# Each file's events, as their start in UTC and their price.
EVENTS = {
    "doubled_rows_autumn.csv": [("2016-10-30 00:00", 640)],
    "hourly_periods.csv": [("2022-01-12 17:00", 700)],
    "local_then_utc.csv": [("2022-07-12 21:00", 700)],
    "not_yet_published.csv": [("2022-08-24 17:00", 650)],
    "period_length_changes.csv": [("2025-10-01 16:15", 700), ("2025-10-01 17:00", 650)],
    "repeated_hour_flag.csv": [("2016-10-30 01:00", 640)],
    "revised_with_run_time.csv": [("2023-02-06 16:30", 800)],
    "saved_api_reply.json": [("2021-07-14 16:15", 700)],
    "trade_date_utc_clock.csv": [("2021-07-13 22:30", 700)],
}
# The first series' count of prices, and its highest.
EXPORTS = {
    "entsoe_old.csv": (48, "2022-01-01 16:00", 149.97),
    "entsoe_new.csv": (100, "2025-10-26 17:30", 28.84),
    "semopx_result.csv": (48, "2026-04-20 07:00", 297.16),
    "semopx_result.json": (48, "2026-04-08 08:00", 307.63),
    "isem_day_ahead.csv": (13_391, "2019-01-02 17:00", 365.04),
    "energinet.csv": (24, "2018-07-20 17:00", 58.95),
    "ieso.csv": (48, "2022-01-01 06:00", 59.04),
}


def told(point):
    return f"{point.start_time.astimezone(UTC):%F %R}", round(point.price, 2)


@pytest.mark.parametrize("name", TWINS)
def test_a_twin_gives_the_clean_files_prices(name):
    [clean], [twin] = read_history(FILES / "clean_prices.csv"), read_history(FILES / name)
    assert (twin.period_minutes, twin.points) == (30, clean.points)
    assert len(clean.points) == 96


@pytest.mark.parametrize("name", EVENTS)
def test_events_fall_at_the_right_time(name):
    history = read_history(FILES / name)
    assert list(map(told, find_events(history))) == EVENTS[name]
    assert any(series.conflicts for series in history) == name.startswith("revised")


def test_a_change_of_period_length_is_no_gap():
    warnings = []
    history = read_history(FILES / "period_length_changes.csv", warn=warnings.append)
    assert ([(s.period_minutes, len(s.points)) for s in history], warnings) == (
        [(60, 240), (15, 96)],
        [],
    )


@pytest.mark.parametrize("name", EXPORTS)
def test_publishers_exports(name):
    points = read_history(reference_data(f"exports/{name}"))[0].points
    assert (len(points), *told(max(points, key=lambda point: point.price))) == EXPORTS[name]


def test_semos_results_of_2010_and_2011():
    paths, warnings = [reference_data(f"published/sem_{year}.csv") for year in (2010, 2011)], []
    history = read_history(*paths, options=HistoryOptions(context=True), warn=warnings.append)
    assert [series.label for series in history] == [
        *("Load, ex-post", "SMP, ex-post", "Shadow price, ex-post"),
        *("Load, ex-ante", "SMP, ex-ante", "Shadow price, ex-ante"),
        *("Wind forecast (SEMO)", "Wind (EirGrid)", "Wind forecast (EirGrid)"),
    ]
    events = find_events(history)
    assert Counter((e.trading_day.year, e.label, e.kind, e.cause) for e in events) == {
        (2010, "SMP, ex-post", "high_price", "uplift"): 3,
        (2011, "SMP, ex-post", "high_price", "uplift"): 4,
        (2010, "SMP, ex-ante", "high_price", "uplift"): 5,
        (2010, "Shadow price, ex-post", "price_floor", "shadow_price"): 1,
    }
    assert {("2010-11-13 17:30", 766.35), ("2011-04-08 07:00", 649.48)} < set(map(told, events))
    assert [str(e.trading_day) for e in events if e.kind == "price_floor"] == ["2010-09-20"]
    said = " ".join(warning.message for warning in warnings)
    assert all(day in said for day in ("2010-03-28", "2010-10-31", "2011-03-27"))


def test_with_back_up_prices_each_settlement_price_is_the_mean_of_six():
    names = "isem_five_minute_2023_2024.csv", "isem_half_hour_2023_2024.csv"
    five, half = history = read_history(*(reference_data(f"published/{name}") for name in names))
    assert list(map(told, find_events(history))) == [("2023-11-30 18:50", 577.55)]
    assert sum(point.backup for point in five.points) == 102
    within = defaultdict(list)
    for point in five.points:
        within[point.start_time.timestamp() // 1800].append(point.price)
    pairs = [(point.price, within[point.start_time.timestamp() // 1800]) for point in half.points]
    errors = [abs(price - sum(six) / 6) for price, six in pairs if len(six) == 6]
    assert len(errors) == 4411 and max(errors) < 0.011


def test_day_ahead_prices_are_judged_by_that_auctions_limits_on_their_date():
    events = find_events(read_history(FILES / "day_ahead_at_limits.csv"))
    assert [(f"{event.start_time:%Y-%m-%d %H:%M}", event.kind) for event in events] == [
        ("2021-12-06 03:00", "price_floor"),
        ("2021-12-06 17:00", "price_cap"),
        ("2022-12-05 17:00", "high_price"),
        ("2022-12-05 18:00", "price_cap"),
    ]
