"""Properties of random stacks, and agreement with the steps done one action at a time."""

from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from pricing.imbalance.prices import price_stacks
from pricing.rules.imbalance import ImbalanceRules
from tests.pricing.imbalance.support import period_records, stacks_of

prices = st.sampled_from([0, 50, 80]) | st.integers(-100_000, 1_000_000).map(lambda n: n / 100)
quantities = st.sampled_from([-2, 2]) | st.integers(-20_000, 20_000).map(lambda n: n / 1000)
qpars = st.sampled_from([0.5, 1, 10, 1000])
seeded = settings(max_examples=50, derandomize=True, deadline=None)


def days(flags):
    stack = st.lists(st.tuples(st.sampled_from("ABC"), prices, quantities, flags), min_size=1)
    return st.lists(stack, min_size=1, max_size=6).map(
        lambda stacks: {5 * n: stack for n, stack in enumerate(stacks)}
    )


def periods_of(day, qpar):
    return list(period_records(price_stacks(stacks_of(day), ImbalanceRules(qpar_mwh=qpar))))


def by_hand(stack, qpar):
    """A long period is priced as the mirror image of a short one, in exact fractions."""
    stack = [
        (Fraction(str(p)), Fraction(str(q)), flag) for _, p, q, flag in stack if abs(q) >= 0.17
    ]
    qniv = sum(q for _, q, _ in stack)
    if qniv == 0:
        return None
    sign = 1 if qniv > 0 else -1
    stack = [(sign * p, sign * q, flag) for p, q, flag in stack]
    pmea = 18_577 if sign > 0 else 1_000
    if any(flag and q > 0 for _, q, flag in stack):
        pmea = max(p for p, _, flag in stack if flag)
    offers = sorted([p, q * flag, q] for p, q, flag in stack if q > 0)
    missing = abs(qniv) - sum(kept for _, kept, _ in offers)
    for offer in offers if missing > 0 else reversed(offers):
        change = min(missing, offer[2] - offer[1]) if missing > 0 else max(missing, -offer[1])
        offer[1] += change
        missing -= change
    cost, left = 0, Fraction(str(qpar))
    for price, kept, _ in reversed(offers):
        cost += min(price, pmea) * min(kept, left)
        left -= min(kept, left)
    return float(sign * cost / (Fraction(str(qpar)) - left))


@seeded
@given(days(st.integers(0, 1)), qpars)
def test_tags_sum_to_qniv_and_the_price_lies_within_the_tagged_prices(day, qpar):
    for period in periods_of(day, qpar):
        actions = period["actions"]
        assert sum(a["quantity_mwh"] * a["tniv"] for a in actions) == approx(period["qniv"])
        kept = sum(abs(a["quantity_mwh"]) * a["tip"] for a in actions)
        assert kept == approx(min(qpar, abs(period["qniv"])))
        assert sum(0 < a["tniv"] < 1 for a in actions) <= 1
        assert all(a["tip"] == approx(a["tniv"] * a["tpar"]) for a in actions)
        if tagged := [a["prbo"] for a in actions if a["tip"] > 0]:
            assert min(tagged) <= period["piimb"] <= max(tagged)


@seeded
@given(days(st.just(0)), qpars)
def test_with_every_action_flagged_each_keeps_its_own_price(day, qpar):
    for period in periods_of(day, qpar):
        if period["qniv"]:
            assert period["pmea"] == (18_577 if period["qniv"] > 0 else -1_000)
            assert all(action["prbo"] == action["price"] for action in period["actions"])


@seeded
@given(days(st.integers(0, 1)), qpars)
def test_prices_match_the_steps_done_by_hand_in_any_row_order(day, qpar):
    periods = periods_of(day, qpar)
    assert [p["price"] for p in periods] == approx(
        [by_hand(s, qpar) for s in day.values()], abs=1e-7
    )
    assert periods == periods_of({time: day[time][::-1] for time in reversed(day)}, qpar)


def test_the_largest_quantities_stay_exact_over_many_periods():
    day = {5 * n: [("A", 50, 1e5, 1)] * 999 + [("B", 90, 1, 1)] for n in range(100)}
    assert set(price_stacks(stacks_of(day)).periods.price) == {(9 * 50 + 90) / 10}
