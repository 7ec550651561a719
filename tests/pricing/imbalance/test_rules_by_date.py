"""The rules of each date, on stacks that are priced by hand."""

from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx

from pricing import ImbalanceRules, InputError, Rules, price_materiality, price_stacks, read_stacks
from pricing.imbalance.stacks import Stacks
from pricing.imbalance.what_if import StackChanges
from tests.pricing.imbalance.support import (
    ALL_FLAGGED,
    PRICE_XML,
    SHORT,
    actions_xml,
    at,
    stacks_of,
)

# Short by 21. Before Mod_01_20 the bid sets PMEA; since, (1 x 150 + 9 x 200) / 10.
NO_ENERGY_ACTION = [("A", 5, -1, 1), ("B", 150, 12, 0), ("C", 200, 10, 0)]
HALF_HOUR = dict.fromkeys(range(0, 30, 5), SHORT)
STORED = {"qpar_mwh": None, "dmat_mwh": 0.17, "price_floor": -1000.0, "all_flagged": "tag"}


def period_at(time, stack, rules=None, **columns):
    actions = stacks_of({0: stack}).actions.assign(start_time=pd.Timestamp(time), **columns)
    return price_stacks(Stacks.of(actions), ImbalanceRules(**rules or {})).periods.iloc[0]


@pytest.mark.parametrize(
    ("time", "rules", "price"),
    [
        ("2020-12-31 22:55", {}, 5),
        ("2020-12-31 23:00", {}, 195),
        ("2019-01-01", {"mod_01_20": "on"}, 195),
        ("2024-03-01", {"mod_01_20": "off"}, 5),
    ],
)
def test_mod_01_20_applies_from_its_date_unless_chosen(time, rules, price):
    assert period_at(time, NO_ENERGY_ACTION, rules).price == price


def test_mod_01_20_takes_the_floor_when_long():
    period = period_at("2024-03-01", [("A", 90, 1, 1), ("B", 10, -5, 0)])
    assert (period.pmea, period.price) == (-1000, 10)


@pytest.mark.parametrize(
    ("time", "switch", "flag", "constraints", "price"),
    [
        ("2019-05-02 05:55", "by_date", 0, "S_MWR_NI", 71),
        ("2019-05-02 06:00", "by_date", 0, "S_MWR_NI, S_MWMAX_CRK_MW", 137),
        ("2019-05-02 06:00", "by_date", 0, "S_MWR_NI, S_SEC_NI", 71),
        ("2019-05-02 06:00", "by_date", 0, "", 71),
        ("2019-01-24 13:00", "on", 0, "S_MWR_ROI", 137),
        ("2024-01-24 13:00", "off", 1, "S_MWR_ROI", 71),
    ],
)
def test_under_mod_09_19_locational_constraints_set_no_flag(time, switch, flag, constraints, price):
    """Unflagged, D sets PMEA: (3 x 300 + 4 x 80 + 3 x 50) / 10."""
    columns = {"constraints": ["", "", "", constraints], "so_flag": [1, 1, 1, flag]}
    assert period_at(time, SHORT, {"mod_09_19": switch}, **columns).price == price


def test_a_flag_flipped_by_hand_outlasts_mod_09_19():
    stacks = stacks_of({0: [*SHORT[:3], ("D", 300, 5, 1)]})
    stacks = replace(stacks, actions=stacks.actions.assign(constraints="S_MWR_NI"))
    assert price_stacks(StackChanges(flip_so_flag=[3]).apply(stacks)).periods.price.item() == 71


def test_an_action_is_flagged_if_any_of_its_constraints_flags_it(tmp_path):
    report = actions_xml({0: SHORT})
    row = next(line for line in report.splitlines() if '"D"' in line)
    cleared = row.replace('SoFlag="0"', 'SoFlag="1" ConstraintId="S_MWR_NI"')
    flagged = row.replace('SoFlag="0"', 'SoFlag="0" ConstraintId="S_SEC_NI"')
    (tmp_path / "stack.xml").write_text(report.replace(row, cleared + flagged))
    assert price_stacks(read_stacks(tmp_path / "stack.xml")).periods.price.item() == 71


@pytest.mark.parametrize(
    ("time", "rules", "cap"),
    [
        ("2023-10-31 22:55", {}, 10_000),
        ("2023-10-31 23:00", {}, 18_577),
        ("2024-01-15", {"price_cap": 10_000}, 10_000),
        ("2024-01-15", STORED | {"price_cap": 12_000}, 12_000),
        ("2024-01-15", STORED | {"price_cap": 10_000}, 18_577),
    ],
)
def test_the_cap_is_that_of_the_date_unless_chosen(time, rules, cap):
    assert period_at(time, [("A", 20_000, 5, 0)], rules).price == cap


def test_a_published_pmea_shows_a_cap_that_we_do_not_know():
    stacks = stacks_of({0: ALL_FLAGGED}, published_pmea=19_000)
    period = price_stacks(stacks).periods.iloc[0]
    assert (period.pmea, period.price_cap, period.differs) == (19_000, 19_000, False)
    assert price_stacks(stacks, ImbalanceRules(price_cap=10_000)).periods.differs.item()
    assert price_stacks(stacks_of({0: ALL_FLAGGED}, published_pmea=90)).periods.differs.item()


def test_rules_that_choose_nothing_new_are_stored_as_before():
    assert ImbalanceRules().model_dump() == STORED | {"price_cap": 10_000}
    chosen = Rules(imbalance=ImbalanceRules(price_cap=10_000, tagging="simple_niv"))
    assert Rules.model_validate_json(chosen.model_dump_json()) == chosen
    assert Rules().changed(Rules().model_dump()) == Rules()
    assert not Rules().changed({"imbalance.price_cap": 10_000}).imbalance.cap_follows_date


def test_simple_niv_tagging_ignores_every_flag():
    assert period_at("2024-01-15", SHORT, {"tagging": "simple_niv"}).price == 137


def test_a_period_that_the_operator_left_on_the_backup_price_takes_it_alone(tmp_path):
    (tmp_path / "stacks.xml").write_text(actions_xml(dict.fromkeys(range(5, 30, 5), SHORT)))
    report = PRICE_XML.replace('ImbalancePrice="80" PMEA="80"', 'DefaultPriceUsage="Y"')
    (tmp_path / "price.xml").write_text(report)
    prices = price_stacks(read_stacks(tmp_path))
    assert list(prices.periods.price) == [55] + [71] * 5
    assert prices.periods.basis[at(0)] == "backup_used"
    assert prices.settlement.price.item() == approx((55 + 5 * 71) / 6)


def test_an_all_flagged_period_can_take_the_backup_price_alone():
    stacks = stacks_of(HALF_HOUR | {10: ALL_FLAGGED}, backup_price=55)
    prices = price_stacks(stacks, ImbalanceRules(all_flagged="backup_period"))
    assert list(prices.periods.price) == [71, 71, 55, 71, 71, 71]
    assert prices.settlement.basis.item() == "mean"


@pytest.mark.parametrize(
    ("usual", "corrected", "change", "reprice"),
    [(100, 130, 0.05, False), (100, 131, 31 / 600, True), (-100, -160, -0.1, True)],
)
def test_a_correction_re_prices_a_half_hour_only_beyond_the_threshold(
    usual, corrected, change, reprice
):
    original = stacks_of({minute: [("A", usual, 5, 1)] for minute in range(0, 60, 5)})
    (half,) = price_materiality(original, stacks_of({35: [("A", corrected, 5, 1)]})).itertuples()
    assert (half.Index, half.change, half.reprice) == (at(30), approx(change), reprice)


def test_materiality_from_a_price_of_zero_from_none_and_from_another_day():
    original = stacks_of({minute: [("A", 0, 5, 1)] for minute in range(0, 35, 5)})
    tested = price_materiality(original, stacks_of({0: SHORT, 30: SHORT}))
    assert list(tested.reprice) == [True, pd.NA] and tested.change.isna().all()
    with pytest.raises(InputError, match="no half hour of the original"):
        price_materiality(original, stacks_of({600: SHORT}))
