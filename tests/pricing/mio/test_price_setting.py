"""Each bar on setting the price, and the fallbacks."""

import pytest

from tests.days import running, unit
from tests.pricing.mio.support import CHEAP, PEAKER, SLOW, five_minute_day, limits, mio, region


@pytest.mark.parametrize(
    ("bar", "b", "demand", "tables", "incremental"),
    [
        ("minimum_loading", {"min_mw": 40}, [120], {}, 20),
        ("ramp", SLOW, [120], {}, 20),
        ("ramp", SLOW, [160], {}, 200),
        ("de_rating", {}, [130], {"availability": limits("B", 1, max_mw=30)}, 200),
        ("forbidden_region", {}, [125], {"forbidden_regions": region("B", 0, 30)}, 20),
        ("forbidden_region", {}, [130], {"forbidden_regions": region("B", 30, 90)}, 200),
        ("steady_operation", {"steady_intervals": 1}, [155, 120], {}, 20),
        ("non_compliant", {}, [130], {"availability": limits("B", 1, non_compliant=True)}, 200),
    ],
)
def test_a_barred_unit_runs_and_sets_no_price(bar, b, demand, tables, incremental):
    """B, at 50, is the dearest unit with any output."""
    day = five_minute_day(demand, CHEAP, running("B", 100, 50, **b), PEAKER, **tables)
    result = mio(day, rule="highest_slice")
    assert (result.price[-1], result.setter[-1], result.barred["B"][-1]) == (20, "A", bar)
    assert mio(day).price[-1] == incremental
    unbarred = mio(day, rule="highest_slice", bar_held_units=False, bar_non_compliant=False)
    assert unbarred.price[-1] == 50


def test_a_fixed_nomination_sets_no_price():
    day = five_minute_day([120], CHEAP, unit("B", 40, 50, kind="variable", min_mw=40))
    result = mio(day, rule="highest_slice")
    assert (result.price, result.barred) == ((20,), {"B": ("fixed",)})


def test_an_interconnector_at_its_capacity_sets_no_price():
    trader = unit("B", 100, 50, kind="interconnector", interconnector="Link")
    link = {"interconnector": "Link", "max_import_mw": 30, "max_export_mw": 0}
    day = five_minute_day([130], CHEAP, trader, PEAKER, interconnectors=[link])
    result = mio(day, rule="highest_slice")
    assert (result.price, result.barred) == ((20,), {"B": ("transfer_capacity",)})


def test_a_unit_at_full_output_or_free_to_leave_its_minimum_is_not_held():
    day = five_minute_day([140], CHEAP, running("B", 100, 50, min_mw=40), PEAKER)
    assert (mio(day).price, mio(day).barred) == ((50,), {})


def test_where_no_unit_may_set_the_price_the_interval_is_marked():
    flagged = limits("A", 1, 3, non_compliant=True)
    a = running("A", steps=[(50, 20), (100, 35)])
    result = mio(five_minute_day([30, 100, 30], a, availability=flagged))
    assert result.basis == ("dearest_offer", "other_rule", "last_price")
    assert (result.price, result.setter) == ((0, 35, 35), (None, "A", None))
    assert result.totals.fallback_intervals == 3
    held = mio(five_minute_day([60], running("A", 100, 20, 50, **SLOW)))
    assert (held.price, held.basis, held.setter) == ((20,), ("dearest_offer",), (None,))
