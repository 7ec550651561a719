"""When the review proposes another factor. Under-generation's is 73, and 2,000 is the most."""

import pytest

import pricing
from pricing.penalties.results import BindingPoint


def point(factor, mwh, slack="under_generation"):
    rest = dict.fromkeys(("upper_factor", "margin_orders"))
    return BindingPoint(
        slack=slack,
        current_factor=73,
        factor=factor,
        extra_mwh=mwh,
        exact=True,
        cap_point=1,
        **rest,
    )


@pytest.mark.parametrize(
    ("points", "factor", "flags"),
    [
        ([(0.2, 50), (None, None)], 73, set()),
        ([(0.8, 5)], 73, {"marginal"}),  # 1.96 orders.
        ([(0.7, 5)], 73, {"marginal"}),  # 2.02 orders.
        ([(0.83, 5)], 83, set()),  # 1.94 orders.
        ([(1.234, 5), (0.2, 50)], 130, set()),
        ([(1.234, None)], 130, set()),  # Release 1.0.0 did not store the energy.
        ([(40, 0.1), (0.2, 50)], 73, {"slivers"}),
        ([(40, 1)], 2000, {"held_to_scale"}),
        ([(90, 0.1), (0.2, 50)], 2000, {"economic", "held_to_scale"}),
    ],
)
def test_the_factor_proposed(points, factor, flags):
    found = pricing.recommend([point(*each) for each in points], [400])
    one = found.penalties["under_generation"]
    names = ("marginal", "slivers", "economic", "held_to_scale", "recommendation_poorly_scaled")
    assert (one.recommended_factor, {name for name in names if getattr(one, name)}) == (
        factor,
        flags,
    )
    assert found.changes == ({} if factor == 73 else {"penalties.under_generation.factor": factor})


def test_a_margin_of_1_98_orders_changes_nothing():
    found = pricing.recommend([point(0.3983, 20, "energy_limit")], [400])
    assert found.changes == {} and found.penalties["energy_limit"].marginal


def test_what_counts_as_a_sliver_is_a_setting_that_old_rules_do_not_hold():
    rules = pricing.Rules().changed({"sliver_mwh": 0.01})
    assert pricing.scaling("under_generation", [point(2, 0.1)], rules).recommended_factor == 200
    assert "sliver_mwh" not in pricing.Rules().model_dump()
