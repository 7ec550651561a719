import json

import pytest

from semweb.investigations.period import PeriodView
from tests.semweb.investigations.support import either_start, investigated, plain
from tests.support import CASES


def test_a_ramp_chain_reads_as_its_arithmetic(solved_case):
    view = PeriodView(solved_case("ramp_sets_price"), 1)
    assert plain(view.arithmetic) == "20 - (100 - 20) = -60"
    assert plain(view.finding.headline) == (
        "SMP at 06:00 is -€60.00/MWh, set by the offers of A and B, through a ramp limit."
    )


def test_the_cap_is_told_apart_from_the_penalty_behind_it(solved_case):
    view = PeriodView(solved_case("short_of_capacity"), 2)
    assert view.finding.headline == (
        "SMP at 06:30 is held at the cap of €1,000.00/MWh: the raw shadow price is "
        "€146,795.70/MWh, set by the under-generation penalty."
    )


def test_uplift_names_the_spell_and_what_it_had_to_recover(solved_case):
    [row] = PeriodView(solved_case("costly_start"), 2).uplift.rows
    assert (row[0], either_start(row[1])) == ("Peaker", "06:30 to 07:00")
    assert row[2:] == pytest.approx((3000, 1000, 1000, 3000, 0, 600, 100), abs=0.02)


def test_the_merit_order_marks_demand_inside_the_setter(solved_case):
    [panel] = PeriodView(solved_case("costly_start"), 2).merit_order.panels
    drawn = {one.name: (one.x, one.bar_widths, one.values) for one in panel.series}
    assert drawn == {"In use": ([0], [100], [20]), "Sets the price": ([100], [50], [200])}
    assert [mark.value for mark in panel.marks] == [110]


def test_a_period_with_slack_says_who_held_back_and_what_was_missed(solved_case, analyst_client):
    run = solved_case("missed_start", "published")
    view = PeriodView(run, 2)
    assert [(x.units, x.unused_mw, x.by_solver) for x in view.hindrances] == [
        ("Peaker", 50, True),
        ("A", 0, False),
    ]
    assert view.missed == []
    investigated(run)
    [(unit, action, when, relief_mw)] = PeriodView(run, 2).switches.rows
    assert (unit, action, either_start(when), relief_mw) == (
        "Peaker",
        "Start",
        "06:30 to 07:00",
        10,
    )
    answer = analyst_client.get(f"/api/v1/runs/{run.pk}/periods/2/").json()
    assert [switch["unit"] for switch in answer["missed_switches"]] == ["Peaker"]


@pytest.mark.parametrize(
    "name", sorted({path.stem for path in CASES.glob("*.json")} - {"expected"})
)
def test_every_period_of_every_case_has_a_page(name, solved_case, analyst_client):
    run = solved_case(name)
    periods = len(json.loads((CASES / f"{name}.json").read_text(encoding="utf-8"))["demand"])
    for period in range(periods + 2):
        response = analyst_client.get(f"/runs/{run.pk}/periods/{period}/")
        assert response.status_code == (200 if 1 <= period <= periods else 404)
