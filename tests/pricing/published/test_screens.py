import pytest

import pricing
from tests.support import reference_data


def day(units, demand=(100, 200), date="2015-01-19", **more):
    """`units` gives each unit's MW, price and owner."""
    tables = {
        "day": {"trading_day": date},
        "demand": [{"period": p, "schedule_demand_mw": mw} for p, mw in enumerate(demand, 1)],
        "units": [{"unit": u, "max_mw": mw, "owner": owner} for u, (mw, _, owner) in units.items()],
        "offers": [{"unit": u, "quantity_mw": mw, "price": p} for u, (mw, p, _) in units.items()],
    }
    return pricing.day_from_tables(tables | more)


FLEET = {"A": (100, 10, "X"), "B": (50, 20, "X"), "C": (120, 40, None), "D": (30, 50, None)}


def test_residual_supply_leaves_out_the_largest_owner_of_each_period():
    today = day(FLEET, (100, 200, 0), availability=[{"unit": "A", "period": 2, "max_mw": 10}])
    screens = pricing.screen(today)
    assert screens.residual_supply_index == (1.5, 0.45, None)
    assert (screens.largest_owner[:2], screens.pivotal_periods) == (("X", "C"), [2])
    assert pricing.screen(today, owners={"D": "X"}).residual_supply_index[0] == 1.2
    said = str(pricing.screens_finding(today, screens))
    assert "C was pivotal from 06:30 to 07:00" in said and "not findings of abuse" in said
    assert "No owner is known for 2 of 4 units" in said


def test_changes_are_ranked_over_the_mw_that_both_days_offer():
    today = day({"A": (60, 11, "X"), "B": (50, 200, "X"), "C": (150, 44, None), "E": (9, 9, None)})
    screens = pricing.screen(today, [day(FLEET)])
    assert [(c.unit, c.kind, round(c.amount, 6), c.absent) for c in screens.changes] == [
        ("A", "availability", 40, False),
        ("D", "availability", 30, True),
        ("B", "offer", 9000, False),
        ("C", "offer", 480, False),
        ("A", "offer", 60, False),
    ]
    assert screens.changes[2].fleet_share == pytest.approx(0.1)
    assert {(jump.unit, jump.before, jump.after) for jump in screens.jumps} == {("B", 20, 200)}
    assert screens.frames()[1].unit.tolist() == list("ADBCA")


def test_several_days_give_their_median():
    earlier = [day(FLEET | {"A": (mw, price, "X")}) for mw, price in ((500, 1), (110, 8), (0.1, 9))]
    withdrawn, dearer = pricing.screen(day(FLEET), earlier).changes
    assert (withdrawn.amount, withdrawn.like, dearer.amount) == (10, 1, 200)


def test_a_day_of_clock_change_is_compared_by_the_time_of_day():
    def with_outage(date, periods, period):
        out = [{"unit": "A", "period": period, "max_mw": 0}]
        return day(FLEET, [100] * periods, date, availability=out)

    # 03:00 is period 41 when the clocks go forward, and period 43 on other days.
    spring, usual = with_outage("2015-03-28", 46, 41), with_outage("2015-03-27", 48, 43)
    assert pricing.screen(spring, [usual]).changes == ()


@pytest.mark.parametrize("units", [FLEET | {"B": (5, 900, "X")}, {u: FLEET[u] for u in "ACD"}])
def test_a_unit_is_put_back_as_it_was(units):
    today, earlier = day(units), day(FLEET, date="2015-01-18")
    assert pricing.apply_changes(today, [pricing.put_back(today, earlier, "B")]) == day(FLEET)


def test_new_england():
    folder = reference_data("new_england")
    owners = {unit.unit: unit.owner for unit in pricing.read_units(folder / "owners.csv")}
    days = [pricing.read_day(folder / f"ne_2025-06-{date}.json") for date in (22, 24, 25)]
    found = [pricing.screen(each, days[:1], owners) for each in days]
    assert {(s.tightest_period, s.largest_owner[18]) for s in found} == {(19, "PT_591975")}
    assert [(round(s.residual_supply_index[18], 4), len(s.pivotal_periods)) for s in found] == [
        (1.0896, 0),
        (0.8541, 10),
        (0.9421, 6),
    ]
    assert (found[0].changes, found[1].changes[0].unit) == ((), "NE_29055")


@pytest.mark.parametrize(
    ("rows", "said"),
    [('A,"X\tY"\nB,Z', "row 2"), ("A,X\nA,Y", "An earlier row"), ("", "list no units")],
)
def test_a_faulty_table_of_owners_is_refused(tmp_path, rows, said):
    (tmp_path / "owners.csv").write_text(f"unit,owner\n{rows}\n", encoding="utf-8")
    with pytest.raises(pricing.InputError, match=said):
        pricing.read_units(tmp_path / "owners.csv")
