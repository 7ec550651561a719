from dataclasses import replace
from math import isnan

import pytest
from pytest import approx

from pricing.imbalance.explain import explain
from pricing.imbalance.prices import price_stacks
from pricing.imbalance.stacks import Stacks
from pricing.imbalance.what_if import StackChanges
from pricing.rules.imbalance import ImbalanceRules
from scheduler.errors import InputError
from tests.pricing.imbalance.support import (
    ALL_FLAGGED,
    BALANCED,
    SHORT,
    at,
    period_records,
    priced,
    stacks_of,
)

BEFORE_MOD = ImbalanceRules(all_flagged="backup")
HALF_HOUR = dict.fromkeys(range(0, 30, 5), SHORT)


def test_flagged_offers_are_restored_cheapest_first():
    period, actions = priced([*SHORT, ("E", 400, 1, 0), ("F", 10, -1, 0)])
    assert (period.qniv, period.pmea, period.price) == (12, 80, 71)
    assert list(actions.unit) == list("FABCDE")
    assert list(actions.prbo) == [10, 30, 50, 80, 80, 80]
    assert list(actions.tniv) == [0, 0, 1, 1, 0.6, 0]
    assert list(actions.tpar) == list(actions.tip / actions.tniv.replace(0, 1))
    assert list(actions.tip) == [0, 0, 0.6, 1, 0.6, 0]


def test_flagged_bids_are_restored_dearest_first():
    stack = [("A", -50, -5, 0), ("B", 5, -5, 0), ("C", 20, -4, 1), ("D", 60, 7, 1)]
    period, actions = priced(stack)
    assert (period.qniv, period.pmea, period.price) == (-7, 20, 20)
    assert list(actions.tniv) == [0, 0.6, 1, 0]


def test_surplus_unflagged_offers_are_tagged_out_dearest_first():
    period, actions = priced([("A", 30, -6, 1), ("B", 50, 5, 1), ("C", 80, 4, 1), ("D", 90, 5, 1)])
    assert list(actions.tniv) == [0, 1, 0.75, 0]
    assert (period.pmea, period.price) == (90, (5 * 50 + 3 * 80) / 8)


def test_pmea_may_come_from_the_other_side_of_the_stack():
    period, _ = priced([("A", 107, -2, 1), ("B", 50, 1, 1), ("C", 300, 5, 0)], qpar_mwh=1)
    assert (period.pmea, period.price) == (107, 107)


def test_an_action_at_dmat_stays_and_a_smaller_one_goes():
    period, actions = priced([("A", 50, 0.17, 1), ("B", 900, 0.169, 1), ("C", 1, -0.169, 1)])
    assert (list(actions.unit), period.price) == (["A"], 50)


def test_a_given_rank_is_kept():
    stacks = stacks_of({0: [("A", 50, 5, 1), ("B", 50, 5, 1)]})
    stacks = replace(stacks, actions=stacks.actions.assign(rank=[7.0, 3.0]))
    actions = price_stacks(stacks, ImbalanceRules(qpar_mwh=1)).actions
    assert actions[["unit", "rank", "tip"]].to_numpy().tolist() == [["B", 3, 0], ["A", 7, 0.2]]


def test_qpar_is_the_published_one_unless_the_rules_set_it():
    stacks = stacks_of({0: SHORT}, published_qpar=1)
    assert price_stacks(stacks).periods.price.item() == 80
    assert price_stacks(stacks, ImbalanceRules(qpar_mwh=10)).periods.price.item() == 71


@pytest.mark.parametrize(
    ("scarcity", "price", "basis"), [(-1000, 71, "actions"), (2500, 2500, "scarcity")]
)
def test_the_scarcity_price_is_a_floor(scarcity, price, basis):
    period = price_stacks(stacks_of({0: SHORT}, scarcity_price=scarcity)).periods.iloc[0]
    assert (period.price, period.basis) == (price, basis)


@pytest.mark.parametrize(
    ("stack", "basis"), [(BALANCED, "zero_qniv"), ([("A", 50, 0.1, 1)], "empty_stack")]
)
def test_a_period_with_no_qniv_takes_the_backup_price_or_has_none(stack, basis):
    stacks = stacks_of(HALF_HOUR | {0: stack}, scarcity_price=-1000)
    prices = price_stacks(stacks, BEFORE_MOD)
    assert list(prices.periods.basis) == [basis] + ["actions"] * 5
    assert isnan(prices.periods.price.iloc[0]) and list(prices.periods.price[1:]) == [71] * 5
    assert prices.settlement.basis.item() == "no_backup_price"
    assert isnan(prices.settlement.price.item())
    assert price_stacks(stacks.with_backup_price(11)).settlement.price.item() == (5 * 71 + 11) / 6


def test_a_published_backup_price_serves_its_half_hour_and_no_other():
    stacks = stacks_of({0: SHORT, 25: BALANCED, 30: BALANCED}, backup_price=83)
    assert list(price_stacks(stacks.with_backup_price(5)).periods.price) == [71, 83, 5]


def test_without_mod_06_18_one_all_flagged_period_fails_its_whole_half_hour():
    stacks = stacks_of(HALF_HOUR | {10: ALL_FLAGGED, 30: SHORT}, backup_price=55)
    now, before = price_stacks(stacks), price_stacks(stacks, BEFORE_MOD)
    assert list(now.periods.price) == [71, 71, 70, 71, 71, 71, 71]
    assert now.periods.pmea[at(10)] == 18_577
    assert list(before.periods.price) == [55] * 6 + [71]
    assert list(before.periods.basis[1:3]) == ["half_hour_failed", "all_flagged"]
    assert now.settlement.price.iloc[0] == approx(425 / 6)
    assert (before.settlement.price.iloc[0], before.settlement.basis.iloc[0]) == (55, "backup")


def test_an_incomplete_half_hour_has_no_settlement_price():
    half = price_stacks(stacks_of(dict.fromkeys(range(0, 25, 5), SHORT))).settlement.iloc[0]
    assert (half.basis, half.period_count, isnan(half.price)) == ("incomplete", 5, True)


@pytest.mark.parametrize(("published", "marked"), [(71.005, False), (71.01, True), (None, False)])
def test_only_a_difference_beyond_rounding_is_marked(published, marked):
    prices = price_stacks(stacks_of({0: SHORT}, published_price=published))
    assert prices.periods.differs.item() == marked


def test_a_published_tag_that_differs_marks_its_action_and_its_period():
    stacks = stacks_of({0: SHORT})
    stacks = replace(stacks, actions=stacks.actions.assign(published_tniv=[0, 1, 1, 0.602]))
    prices = price_stacks(stacks)
    assert list(prices.actions.differs) == [False, False, False, True]
    assert prices.periods.differs.item()


def test_no_periods_give_no_prices():
    prices = price_stacks(Stacks.of({}))
    assert (len(prices.settlement), list(period_records(prices))) == (0, [])


@pytest.mark.parametrize(
    ("changes", "price"),
    [
        ({"flip_so_flag": [3]}, (3 * 300 + 4 * 80 + 3 * 50) / 10),
        ({"flip_non_marginal_flag": [2]}, 50),
        ({"remove": [3]}, (5 * 50 + 2 * 80) / 7),
        ({"remove": [0, 1, 2, 3], "backup_price": 9}, 9),
    ],
)
def test_what_if(changes, price):
    stacks = stacks_of({0: SHORT}, backup_price=55)
    assert price_stacks(StackChanges(**changes).apply(stacks)).periods.price.item() == approx(price)
    assert price_stacks(stacks).periods.price.item() == 71


def test_what_if_names_an_action_that_is_not_there():
    with pytest.raises(InputError, match="no action 4"):
        StackChanges(remove=[4]).apply(stacks_of({0: SHORT}))


def test_a_chosen_cap_holds_each_price_before_the_half_hours_mean():
    dear = [("A", 28_840, 5, 1)]
    stacks = stacks_of({0: dear} | dict.fromkeys(range(5, 30, 5), SHORT))
    held = price_stacks(stacks, ImbalanceRules(price_cap=5000))
    assert held.settlement.price.item() == approx((5000 + 5 * 71) / 6)
    assert priced([("A", -1500, -5, 1)])[0].price == -1000
    # The cap of a date is not known well enough to cut a price off.
    dated = price_stacks(stacks)
    assert dated.periods.price.iloc[0] == 28_840
    assert (
        "above €18,577.00, the cap that we know" in explain(dated, at(0), ImbalanceRules()).finding
    )
