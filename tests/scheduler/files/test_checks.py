import pytest

from scheduler.files import day_from_tables
from tests.scheduler.files.samples import problems, tables

LAKE = {"reservoir": "Lake", "max_mwh": 100, "initial_mwh": 50}


def with_unit(**cells):
    day = tables()
    day["units"][1] |= cells
    return day


def with_rows(table, *rows):
    day = tables()
    day[table] = [*day.get(table, []), *rows]
    return day


@pytest.mark.parametrize(
    ("day", "place"),
    [
        (with_rows("demand", {"period": 4, "schedule_demand_mw": 1}), ("demand", None, "period")),
        (with_rows("demand", {"period": 2, "schedule_demand_mw": 1}), ("demand", 3, "period")),
        (with_rows("units", {"unit": "NA", "max_mw": 1}), ("units", 4, "unit")),
        (with_rows("units", {"unit": "Silent", "max_mw": 1}), ("units", 4, "unit")),
        (
            with_rows("offers", {"unit": "NA", "quantity_mw": 100, "price": 9}),
            ("offers", 5, "quantity_mw"),
        ),
        (with_rows("offers", {"unit": "NA", "quantity_mw": 5, "price": 9}), ("offers", 3, "price")),
        (
            with_rows("published", {"unit": "NA", "period": 3, "msq_mw": 1}),
            ("published", 1, "period"),
        ),
        (with_rows("availability", {"unit": "X", "period": 1}), ("availability", 1, "unit")),
        (
            with_rows("availability", {"unit": "NA", "period": 1, "max_mw": -1}),
            ("availability", 1, "max_mw"),
        ),
        (with_rows("reservoirs", LAKE | {"min_mwh": 101}), ("reservoirs", 1, "min_mwh")),
        (
            with_rows("transfer_capacity", {"interconnector": "X", "period": 1}),
            ("transfer_capacity", 1, "interconnector"),
        ),
        (
            with_rows("forbidden_regions", {"unit": "NA", "from_mw": 5, "to_mw": 5}),
            ("forbidden_regions", 1, "to_mw"),
        ),
        (with_unit(min_mw=-1), ("units", 2, "min_mw")),
        (with_unit(start_cost_hot=2, start_cost_cold=1), ("units", 2, "start_cost_hot")),
        (with_unit(block_load_warm_mw=1, block_load_cold_mw=2), ("units", 2, "block_load_warm_mw")),
        (with_unit(kind="pumped_storage"), ("units", 2, "reservoir")),
        (with_unit(kind="interconnector", interconnector="X"), ("units", 2, "interconnector")),
        (with_unit(initial_on=False, initial_mw=5), ("units", 2, "initial_mw")),
        (with_unit(kind="nuclear"), ("units", 2, "kind")),
        (with_unit(max_mw=True), ("units", 2, "max_mw")),
        (with_unit(max_mw=float("nan")), ("units", 2, "max_mw")),
        (with_unit(max_mw=10**400), ("units", 2, "max_mw")),
        (with_unit(min_on_hours=-1), ("units", 2, "min_on_hours")),
        (with_unit(fuel="a\0"), ("units", 2, "fuel")),
        (tables(units=[], offers=[]), ("units", None, None)),
        (tables(offers=[]), ("offers", None, None)),
    ],
)
def test_each_fault_gets_one_complaint_at_its_place(day, place):
    assert [(p.table, p.row, p.column) for p in problems(day_from_tables, day)] == [place]


@pytest.mark.parametrize(
    ("day", "warned"),
    [
        (with_unit(min_mw=200), ["min_mw"]),
        (with_unit(min_on_hours=4, max_on_hours=2), ["max_on_hours"]),
        (with_unit(initial_mw=900), []),
        (with_unit(kind="variable", min_mw=-50), []),
        (with_unit(min_mw=None, fuel=""), []),
        (with_rows("units", {"unit": "On outage", "max_mw": 0}), []),
        (with_rows("reservoirs", LAKE | {"initial_mwh": 500}), ["initial_mwh"]),
        (with_rows("offers", {"unit": "NA", "quantity_mw": 200, "price": 1001}), ["price"]),
    ],
)
def test_odd_but_valid_days_are_read(day, warned):
    warnings = []
    day_from_tables(day, warn=warnings.append)
    assert [warning.column for warning in warnings] == warned


def test_a_unit_needs_offers_only_while_it_is_available():
    day = tables()
    day["offers"][2]["period"] = 1
    assert "period 2" in problems(day_from_tables, day)[0].message
    day["availability"] = [{"unit": "NA", "period": 2, "max_mw": 0}]
    assert day_from_tables(day).periods == 2


@pytest.mark.parametrize(("limit", "value"), [("UNITS", 2), ("PERIODS", 1), ("UNIT_PERIODS", 5)])
def test_sizes_are_settings(monkeypatch, limit, value):
    monkeypatch.setenv(f"SEMWEB_MAX_{limit}", str(value))
    assert f"SEMWEB_MAX_{limit})" in problems(day_from_tables, tables())[0].message
    monkeypatch.setenv(f"SEMWEB_MAX_{limit}", str(value + 1))
    assert len(day_from_tables(tables()).units) == 3
