import json

import pytest

from scheduler.day import Day
from tests.support import CASES


def day_of(trading_day, periods, **clock):
    demand = [{"period": t + 1, "schedule_demand_mw": 1} for t in range(periods)]
    header = {"trading_day": trading_day, **clock}
    return Day.model_validate({"day": header, "demand": demand, "units": []})


@pytest.mark.parametrize(
    ("trading_day", "periods", "expected"),
    [("2015-03-02", 60, 48), ("2015-03-28", 60, 46), ("2015-10-24", 62, 50), ("2015-03-02", 3, 3)],
)
def test_trading_day_runs_from_six_to_six(trading_day, periods, expected):
    assert day_of(trading_day, periods).trading_periods == expected


def test_periods_follow_the_clock_when_it_goes_forward():
    day = day_of("2015-03-28", 60)
    assert [f"{day.period_start(t):%H:%M}" for t in (1, 38, 39)] == ["06:00", "00:30", "02:00"]


def test_a_day_keeps_its_own_clock_through_its_own_clock_change():
    day = day_of("2025-03-09", 60, start_time="00:00", timezone="america/new york")
    assert day.trading_periods == 46
    starts = [day.period_start(t).isoformat(timespec="minutes") for t in (1, 5)]
    assert starts == ["2025-03-09T00:00-05:00", "2025-03-09T03:00-04:00"]
    assert day.to_tables()["day"]["timezone"] == "America/New_York"


def test_the_irish_clock_is_no_part_of_a_days_content():
    stated = day_of("2015-03-02", 2, start_time="06:00", timezone="Europe/Dublin")
    assert stated.to_tables()["day"] == {"trading_day": "2015-03-02"}


@pytest.mark.parametrize("zone", ["Mars/Olympus", "../../etc/passwd", "localtime"])
def test_an_unknown_zone_is_refused(zone):
    with pytest.raises(ValueError, match="is no time zone"):
        day_of("2015-03-02", 2, timezone=zone)


def test_hash_ignores_row_order_but_not_content():
    tables = json.loads((CASES / "merit_order.json").read_text())
    original = Day.model_validate(tables).content_hash()
    tables["units"].reverse()
    assert Day.model_validate(tables).content_hash() == original
    tables["offers"][0]["price"] += 1
    assert Day.model_validate(tables).content_hash() != original
