"""Each constraint, switched on and off, and each conflict between them."""

import pytest

from tests.days import running
from tests.pricing.mio.support import (
    CHEAP,
    PEAKER,
    SLOW,
    early_ramp,
    five_minute_day,
    limits,
    mio,
    region,
    relaxed,
)

SPARE = running("B", 100, 50, 0)


def output_of_a(demand, a, options=None, **tables):
    result = mio(five_minute_day(demand, a, SPARE, **tables), **options or {})
    return result.dispatch_mw["A"], relaxed(result)


def test_minimum_loading():
    a = running("A", 100, 90, 40, min_mw=40)
    assert output_of_a([70], a) == ((40,), [])
    assert output_of_a([70], a, {"minimum_loading": False}) == ((0,), [])


def test_de_rating():
    cut = limits("A", 1, max_mw=60) + limits("A", 2, max_mw=0)
    assert output_of_a([90, 90], CHEAP, availability=cut) == ((60, 0), [])
    assert output_of_a([90, 90], CHEAP, {"de_rating": False}, availability=cut) == ((90, 0), [])


def test_ramps():
    assert output_of_a([90, 90], running("A", 100, 20, 50, **SLOW)) == ((60, 70), [])
    assert mio(early_ramp(), ramps=False).dispatch_mw["B"] == (0, 18)


def test_output_rests_at_the_cheaper_edge_of_a_forbidden_region():
    assert output_of_a([50, 65], CHEAP, forbidden_regions=region("A", 40, 60)) == ((40, 65), [])
    off = {"forbidden_regions": False}
    assert output_of_a([50], CHEAP, off, forbidden_regions=region("A", 40, 60)) == ((50,), [])
    # 30 MW of B and 5 less of A cost 1,400, against 5,000 for 25 MW of C.
    day = five_minute_day([125], CHEAP, SPARE, PEAKER, forbidden_regions=region("B", 0, 30))
    assert mio(day).dispatch_mw == {"A": (95,), "B": (30,), "C": (0,)}


def test_a_slow_unit_crosses_at_full_ramp_and_does_not_turn_back():
    a, wide = running("A", 100, 20, 40, **SLOW), region("A", 40, 65)
    assert output_of_a([90] * 4, a, forbidden_regions=wide) == ((50, 60, 70, 80), [])
    assert output_of_a([90, 45, 90], a, {"window_intervals": 1}, forbidden_regions=wide) == (
        (50, 60, 70),
        [],
    )


def test_a_slow_unit_does_not_enter_a_region_that_it_has_no_reason_to_leave():
    a = running("A", 100, 20, 40, **SLOW)
    assert output_of_a([50, 50, 45], a, forbidden_regions=region("A", 40, 65))[0] == (40, 40, 40)


def test_a_unit_that_can_jump_a_region_goes_to_its_edge_first():
    a = running("A", 100, 20, 35, **SLOW)
    assert output_of_a([90, 90], a, forbidden_regions=region("A", 40, 48)) == (
        (40, 50),
        [(1, "A", "reach_pass_1", 5)],
    )


def test_steady_operation():
    a, demand = running("A", 100, 20, 90, steady_intervals=2), [70, 90, 90, 90]
    assert output_of_a(demand, a) == ((70, 70, 70, 90), [])
    assert output_of_a([70, 60, 90], a) == ((70, 60, 60), [])
    assert output_of_a(demand, a, {"steady_operation": False}) == ((70, 90, 90, 90), [])


@pytest.mark.parametrize(
    ("a", "demand", "tables", "output", "gave_way"),
    [
        (
            {"initial_mw": 90, **SLOW},
            [90],
            {"availability": limits("A", 1, max_mw=50)},
            (50,),
            (1, "ramp", 30),
        ),
        ({"initial_mw": 5, "min_mw": 40, **SLOW}, [90], {}, (15,), (1, "minimum_loading", 25)),
        (
            {"min_mw": 45},
            [90],
            {"availability": limits("A", 1, max_mw=52), "forbidden_regions": region("A", 40, 60)},
            (45,),
            (1, "forbidden_region", 5),
        ),
        (
            {"steady_intervals": 3},
            [65, 90],
            {"availability": limits("A", 2, max_mw=55), "forbidden_regions": region("A", 40, 60)},
            (65, 40),
            (2, "steady_operation", 25),
        ),
        ({"steady_intervals": 1, **SLOW}, [45, 90, 90], {}, (45, 45, 55), (2, "reach_pass_1", 10)),
    ],
)
def test_in_a_conflict_the_later_gives_way_by_the_least_amount(a, demand, tables, output, gave_way):
    interval, constraint, amount = gave_way
    found = output_of_a(demand, running("A", 100, 20, **a), **tables)
    assert found == (output, [(interval, "A", constraint, amount)])
