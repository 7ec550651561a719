import pytest

import pricing
from pricing.investigations.what_if import apply_changes
from scheduler.errors import InputError
from tests.support import CASES


def case(name):
    return pricing.read_day(CASES / f"{name}.json")


def shadow(day, *changes):
    return pricing.solve(apply_changes(day, changes)).schedule.raw_shadow_price


def test_demand_is_scaled_and_then_moved_in_the_chosen_periods():
    change = {"kind": "demand", "percent": 10, "add_mw": -1, "first_period": 2}
    changed = apply_changes(case("costly_start"), [change])
    assert [row.schedule_demand_mw for row in changed.demand] == [90, 120]


def test_offers_change_in_the_chosen_periods_alone_and_changes_add_up():
    day = apply_changes(case("costly_start"), [{"kind": "demand", "add_mw": -30}])
    second = {"kind": "offers", "unit": "A", "add_price": 5, "first_period": 2}
    always = {"kind": "offers", "unit": "A", "percent": 100}
    assert shadow(day, second) == pytest.approx([20, 25], abs=0.01)
    assert shadow(day, second, second, always) == pytest.approx([40, 60], abs=0.01)


def test_a_unit_that_is_out_neither_keeps_its_nomination_nor_exports():
    for name in ("import_capacity_cut", "export_capacity_cut"):
        day = case(name)
        [trader] = [unit.unit for unit in day.units if unit.kind == "interconnector"]
        out = apply_changes(day, [{"kind": "availability", "unit": trader, "max_mw": 0}])
        assert pricing.solve(out).schedule.msq_mw[trader] == (0,)


@pytest.mark.parametrize(
    ("change", "short_mw"),
    [
        ({"kind": "capacity", "interconnector": "Moyle", "max_import_mw": 270}, 10),
        ({"kind": "ramp", "interconnector": "Moyle", "ramp_mw_per_min": 5}, 130),
        ({"kind": "availability", "unit": "A", "max_mw": 225}, 5),
    ],
)
def test_limits_change_how_much_of_480_mw_is_served(change, short_mw):
    run = pricing.solve(apply_changes(case("import_capacity_holds"), [change]))
    assert run.schedule.slack_totals == {"under_generation": short_mw}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"kind": "availability", "unit": "Z", "max_mw": 0}, "no unit called 'Z'"),
        ({"kind": "ramp", "interconnector": "Z", "ramp_mw_per_min": 1}, "no interconnector"),
        ({"kind": "offers", "unit": "PS1", "percent": 5}, "makes no offers"),
        ({"kind": "demand", "add_mw": 1, "last_period": 2}, "horizon ends with period 1"),
        ({"kind": "demand", "mw": 1}, "mw"),
        ({"kind": "demand"}, "leave the day as it is"),
    ],
)
def test_a_change_that_cannot_be_made_is_named(change, message):
    with pytest.raises(InputError, match=message):
        apply_changes(case("full_reservoir"), [change])
