from pricing import Rules
from pricing.explanation.outages import max_offer_units, outages
from scheduler.model.instance import Instance
from tests.days import make_day, running, unit


def instance_of(limits, *units):
    rows = [
        {"unit": name, "period": period, "max_mw": mw}
        for name, series in limits.items()
        for period, mw in enumerate(series, 1)
    ]
    return Instance(make_day([10] * 3, *units, availability=rows), Rules())


def test_what_was_lost_during_the_day_is_told_from_what_was_out_at_its_start():
    limits = {
        "Trips": [100, 0, 0],
        "Trips at once": [0, 0, 0],
        "Out": [0, 0, 100],
        "Comes back in part": [0, 70, 70],
        "De-rated": [100, 100, 60],
        "Wind": [100, 0, 0],
    }
    units = [unit(name, 100, 20) for name in limits if name not in ("Trips at once", "Wind")]
    units += running("Trips at once", 100, 20, initial_mw=50), unit("Wind", 100, 0, kind="variable")
    found = outages(instance_of(limits, *units))
    assert [(o.name, o.first_period, o.last_period, o.lost_mw, o.standing) for o in found] == [
        ("Trips", 2, 3, 100, False),
        ("Trips at once", 1, 3, 100, False),
        ("De-rated", 3, 3, 40, False),
        ("Comes back in part", 1, 1, 100, True),
        ("Out", 1, 2, 100, True),
        ("Comes back in part", 2, 3, 30, True),
    ]
    assert [one.name for one in found if one.is_trip] == ["Trips", "Trips at once"]


def test_the_max_offer_is_never_that_of_a_unit_that_is_out():
    units = unit("Out", 100, 900), unit("Also out", 100, 50), unit("A", 100, 50), unit("B", 9, 20)
    assert max_offer_units(instance_of({"Out": [0] * 3, "Also out": [0] * 3}, *units)) == ["A"]
