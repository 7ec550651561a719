from dataclasses import astuple

from scheduler.files import apply_tables, diff_days
from tests.scheduler.files.samples import clean_day, problems


def changes(tables, **kwargs):
    day = clean_day()
    return [astuple(change) for change in diff_days(day, apply_tables(day, tables, **kwargs))]


def test_new_offers_replace_only_the_units_they_name():
    assert changes({"offers": [{"unit": "Oileán", "quantity_mw": 1500, "price": 30}]}) == [
        (
            "offers",
            "Oileán",
            "changed",
            "steps",
            "1000 MW at 20.5; 1500 MW at 1000",
            "1500 MW at 30",
        )
    ]


def test_a_periods_offer_leaves_the_days():
    assert changes({"offers": [{"unit": "NA", "quantity_mw": 9, "price": 1, "period": 2}]}) == [
        ("offers", "NA, period 2", "added", "", "", "9 MW at 1")
    ]


def test_an_update_keeps_the_columns_it_omits():
    assert changes({"units": [{"unit": "Oileán", "max_mw": 1500, "min_mw": 40}]}) == [
        ("units", "Oileán", "changed", "min_mw", "0", "40")
    ]


def test_replacing_drops_the_other_rows():
    demand = [{"period": 1, "schedule_demand_mw": 1200.5}]
    assert changes({"demand": demand}) == []
    assert changes({"demand": demand}, replace=True) == [
        ("demand", "period 2", "removed", "", "schedule_demand_mw 1300", "")
    ]


def test_the_result_is_checked_as_a_whole_day():
    offers = [
        {"unit": "NA", "quantity_mw": 9, "price": 1},
        {"unit": "X", "quantity_mw": 9, "price": 1},
    ]
    assert [(p.row, p.unit) for p in problems(changes, {"offers": offers})] == [(2, "X")]
    found = problems(changes, {"offers": offers[:1]}, replace=True)
    assert {(p.file, p.unit) for p in found} == {
        ("the stored day", "007"),
        ("the stored day", "Oileán"),
    }
