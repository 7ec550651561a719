"""Where curves cross, against arithmetic by hand and against two methods that share no code."""

from fractions import Fraction
from itertools import accumulate, pairwise

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.optimize import linprog

from pricing.markets import Limits
from pricing.published.auctions.curves import Curve, Curves, NoCrossingError
from tests.days import seeded

LIMITS = Limits(4000, -500)


def stepped(offers, bids):
    return Curves(Curve.of_steps("sell", offers), Curve.of_steps("buy", bids), 60, "EUR", True)


def sloped(supply, demand):
    return Curves(Curve.through("sell", supply), Curve.through("buy", demand), 60, "EUR", False)


@pytest.mark.parametrize(
    ("shift_mw", "low", "high", "volume_mw"),
    [
        (0, 50, 50, 150),  # Half of the second offer.
        (50, 10, 50, 150),  # The first offer exactly, so any price up to the second.
        (100, 10, 10, 150),
        (-50, 50, 90, 150),
        (-75, 90, 90, 125),  # The lower bid gives way before the third offer is taken.
        (-150, 200, 200, 100),
        (-250, 4000, 4000, 50),
        (150, -500, 10, 150),
        (900, -500, -500, 150),
    ],
)
def test_steps_by_hand(shift_mw, low, high, volume_mw):
    curves = stepped([(50, 100), (10, 100), (200, 100)], [(4000, 100), (90, 50)])
    crossing = curves.cross(LIMITS, shift_mw)
    assert crossing[:3] == (low, high, volume_mw)
    assert crossing.price == (low + high) / 2


def test_quantities_that_meet_only_in_decimals_give_a_range():
    assert stepped([(10, 0.1), (20, 0.2), (90, 5)], [(80, 0.3)]).cross(LIMITS)[:2] == (20, 80)


def test_sloped_curves_are_interpolated():
    """Supply is 1,000 + 10p and demand 3,000 - 10p, between prices of 0 and 200."""
    curves = sloped([(200, 3000), (0, 1000), (4000, 3000)], [(0, 3000), (200, 1000), (4000, 1000)])
    assert curves.cross(LIMITS)[:3] == (100, 100, 2000)
    assert curves.cross(LIMITS, 400)[:3] == (80, 80, 2200)
    assert curves.spare_mw(150) == (1000, 1000)
    assert curves.spare_mw(4000) == (2000, 3000)


def test_curves_that_end_at_the_cap_or_floor_without_meeting_are_curtailed_there():
    short = sloped([(-500, 0), (4000, 900)], [(-500, 1200), (4000, 1000)])
    assert short.cross(LIMITS) == (4000, 4000, 900, 100)
    long = sloped([(-500, 1500), (4000, 2000)], [(-500, 1200), (4000, 1000)])
    assert long.cross(LIMITS) == (-500, -500, 1200, -300)


@pytest.mark.parametrize(
    ("curves", "said"),
    [
        (stepped([(60, 10)], [(50, 10)]), "do not cross, as bids end at €50.00 and offers begin"),
        (stepped([], [(50, 10)]), "no supply curve"),
        (stepped([(60, 10)], []), "no demand curve"),
        (stepped([(60, 0)], [(70, 5)]), "nothing is offered"),
        (stepped([(10, 50), (20, -5)], [(50, 10)]), "supply curve falls where it should rise"),
        (sloped([(0, 0), (9, 90)], [(0, 10), (9, 20)]), "demand curve rises where it should fall"),
        (sloped([(0, 0), (90, 90)], [(0, 200), (90, 100)]), r"demand still exceeds supply by 10\s"),
        (sloped([(0, 300), (90, 400)], [(0, 200), (90, 0)]), "supply still exceeds demand by 100"),
    ],
)
def test_curves_with_no_price_say_why(curves, said):
    with pytest.raises(NoCrossingError, match=said):
        curves.cross(LIMITS)


# Few prices and round quantities, so that ties and ranges are common.
STEPS = st.lists(st.tuples(st.integers(-3, 8), st.integers(1, 6)), min_size=1, max_size=7)


def welfare(offers, bids, free_mw):
    """The most that trade can be worth with this much more supply, by linear programming."""
    steps = [*offers, *bids, (LIMITS.cap, None), (LIMITS.floor, None)]
    signs = np.array([1] * len(offers) + [-1] * len(bids) + [1, -1])
    cost, bounds = signs * [price for price, _ in steps], [(0, mw) for _, mw in steps]
    return -linprog(cost, A_eq=[signs], b_eq=[-free_mw], bounds=bounds).fun


@seeded(150)
@given(STEPS, STEPS, st.integers(-8, 8))
def test_steps_cross_where_one_more_and_one_less_mw_change_welfare(offers, bids, shift_mw):
    tenths = [[(price, mw / 10) for price, mw in side] for side in (offers, bids)]
    on_offer = sum(mw for price, mw in offers if price <= max(bids)[0])
    if on_offer + shift_mw <= 0:
        with pytest.raises(NoCrossingError):
            stepped(*tenths).cross(LIMITS, shift_mw / 10)
        return
    less, same, more = (welfare(offers, bids, shift_mw + mw) for mw in (-1, 0, 1))
    crossing = stepped(*tenths).cross(LIMITS, shift_mw / 10)
    assert crossing[:2] == pytest.approx((more - same, same - less))


def line_through(points, price):
    """In exact fractions, at a price that is none of the points'."""
    for (p0, q0), (p1, q1) in pairwise(points):
        if p0 < price < p1:
            return q0 + (q1 - q0) * (price - p0) / (p1 - p0)
    raise AssertionError(price)


def bisected(is_above):
    low, high = Fraction(-500), Fraction(4000) - Fraction(1, 10**9 + 7)
    for _ in range(45):
        middle = (low + high) / 2
        low, high = (low, middle) if is_above(middle) else (middle, high)
    return float(low)


@st.composite
def published(draw, side):
    """Cumulative points from the floor to the cap, with slopes, flats and jumps."""
    prices = [-500, *sorted(draw(st.lists(st.sampled_from(range(0, 200, 25)), max_size=6))), 4000]
    sizes = draw(st.lists(st.sampled_from([0, 0, 100, 300]), min_size=8, max_size=8))
    mw = list(accumulate(sizes[: len(prices) - 1], initial=draw(st.sampled_from([100, 400]))))
    return list(zip(prices, mw if side == "sell" else mw[::-1], strict=True))


@seeded(150)
@given(published("sell"), published("buy"), st.sampled_from([0, 0, 50, 100, -100, 400]), st.data())
def test_sloped_curves_cross_where_exact_bisection_says(supply, demand, shift_mw, data):
    assume(supply[-1][1] + shift_mw > 0)

    def spare(price):
        return line_through(supply, price) + shift_mw - line_through(demand, price)

    curves = sloped(data.draw(st.permutations(supply)), data.draw(st.permutations(demand)))
    expected = bisected(lambda p: spare(p) >= 0), bisected(lambda p: spare(p) > 0)
    assert curves.cross(LIMITS, shift_mw)[:2] == pytest.approx(expected, abs=1e-6)


@seeded(60)
@given(published("sell"), published("buy"))
def test_the_mw_to_a_limit_is_the_shift_that_just_reaches_it(supply, demand):
    curves = sloped(supply, demand)
    to_cap, to_high, to_floor = (
        curves.spare_mw(4000)[0],
        *(curves.spare_mw(p)[1] for p in (90, -500)),
    )
    assume(to_high + 1 < supply[-1][1] and to_cap + 1 < supply[-1][1])
    assert curves.cross(LIMITS, -to_cap + 1).price < 4000 == curves.cross(LIMITS, -to_cap - 1).price
    assert curves.cross(LIMITS, -to_high + 1).price <= 90 < curves.cross(LIMITS, -to_high - 1).price
    assert (
        curves.cross(LIMITS, 1 - to_floor).price == -500 < curves.cross(LIMITS, -1 - to_floor).price
    )


@seeded(40)
@given(STEPS, STEPS, st.sampled_from(["buy", "sell"]))
def test_the_sum_of_two_curves_is_the_curve_of_all_their_steps(some, others, side):
    prices = np.arange(-4, 9.5, 0.5)
    total = Curve.of_steps(side, some).plus(Curve.of_steps(side, others))
    assert total.around(prices) == pytest.approx(Curve.of_steps(side, some + others).around(prices))
