import json

import pytest

from scheduler.day import Day
from tests.support import CASES


def day_of(trading_day, periods):
    demand = [{"period": t + 1, "schedule_demand_mw": 1} for t in range(periods)]
    return Day.model_validate({"day": {"trading_day": trading_day}, "demand": demand, "units": []})


@pytest.mark.parametrize(
    ("trading_day", "periods", "expected"),
    [("2015-03-02", 60, 48), ("2015-03-28", 60, 46), ("2015-10-24", 62, 50), ("2015-03-02", 3, 3)],
)
def test_trading_day_runs_from_six_to_six(trading_day, periods, expected):
    assert day_of(trading_day, periods).trading_periods == expected


def test_periods_follow_the_clock_when_it_goes_forward():
    day = day_of("2015-03-28", 60)
    assert [f"{day.period_start(t):%H:%M}" for t in (1, 38, 39)] == ["06:00", "00:30", "02:00"]


def test_hash_ignores_row_order_but_not_content():
    tables = json.loads((CASES / "merit_order.json").read_text())
    original = Day.model_validate(tables).content_hash()
    tables["units"].reverse()
    assert Day.model_validate(tables).content_hash() == original
    tables["offers"][0]["price"] += 1
    assert Day.model_validate(tables).content_hash() != original
