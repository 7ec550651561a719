from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import pricing
from pricing.published.uplift_fit import TOLERANCE
from tests.days import make_day, running, seeded, unit
from tests.support import CASES, reference_data

DAY = date(2011, 1, 6)
nan = float("nan")


def traced(uplift, shadow=50, **msq_mw):
    shadow = np.broadcast_to(shadow, len(uplift))
    return pricing.attribute_day(DAY, shadow + uplift, shadow, msq_mw)


def names(day):
    return [(spell.unit, spell.first_period, spell.last_period) for spell in day.spells]


def test_two_spells_by_hand():
    """Uplift is 2 x Peaker and 0.1 x Mid, and total MSQ is 1,000 MW."""
    day = traced(
        [0, 10, 52, 75, 11, 0],
        Peaker=[0, 0, 20, 30, 0, 0],
        Mid=[0, 100, 120, 150, 110, 0],
        Base=[1000, 900, 860, 820, 890, 1000],
    )
    assert day.explained and day.tested and names(day) == [("Peaker", 3, 4), ("Mid", 2, 5)]
    peaker, mid = day.spells
    assert peaker.uplift == approx([0, 0, 40, 60, 0, 0]) and peaker.alternatives == ()
    assert peaker.shortfall == (52 * 20 + 75 * 30) / 2
    assert peaker.cost == peaker.shortfall + 50 * 50 / 2
    assert (peaker.market_paid, mid.market_paid, day.market_paid) == (50_000, 24_000, 74_000)


def test_a_unit_has_a_spell_for_each_start():
    assert names(traced([10, 20, 0, 0, 0], A=[1, 2, 0, 5, 7])) == [("A", 1, 2)]


def test_any_unit_that_ran_in_just_the_period_of_a_spike_fits():
    day = traced([0, 400, 0], Small=[0, 1, 0], Large=[0, 50, 0], Longer=[0, 50, 50])
    assert [(spell.unit, spell.alternatives) for spell in day.spells] == [("Large", ("Small",))]
    assert day.explained and not day.tested


@pytest.mark.parametrize(("error", "explained"), [(0.029, True), (0.031, False)])
def test_the_worst_period_decides(error, explained):
    """The best fit splits the error, where least squares would leave most of it in one period."""
    day = traced([10] * 7 + [10 + error], A=[5] * 8)
    assert (day.explained, day.residual) == (explained, approx(error / 2))
    assert bool(day.spells) == explained


@pytest.mark.parametrize(("count", "explained"), [(6, True), (7, False)])
def test_six_spells_at_most(count, explained):
    units = {f"U{n}": row for n, row in enumerate(np.eye(count))}
    assert traced(10.0 + np.arange(count), **units).explained == explained


def test_no_weight_is_negative():
    assert not traced([10, 4], A=[10, 10], B=[0, 6]).explained


def test_a_day_without_uplift_needs_no_spell():
    day = traced([0, 0], A=[1, 2])
    assert (day.explained, day.spells, day.market_paid) == (True, (), 0)


def test_a_shadow_price_at_the_cap_carries_none_and_one_at_the_floor_does():
    day = traced([20, 0, 30, 11], shadow=[50, 1000, 50, -100], A=[20, 40, 30, 11])
    assert names(day) == [("A", 1, 4)] and day.spells[0].uplift == approx([20, 0, 30, 11])


def test_the_cap_hides_how_much_uplift_there_was():
    assert names(traced([100, 950, 200], A=[10, 150, 20])) == [("A", 1, 3)]
    day = traced([10, 950, 20], A=[10, 15, 20], Peaker=[0, 40, 0])
    assert names(day) == [("Peaker", 2, 2), ("A", 1, 3)]
    assert not traced([10, 950, 20], A=[10, 15, 20]).explained


def test_gaps_test_nothing_and_break_no_spell():
    assert names(traced([10, nan, 30, 99, 20], A=[1, 2, 3, nan, 2])) == [("A", 1, 5)]
    # A table may leave out the rows of a unit that is off.
    assert names(traced([10, 0, 0], A=[1, nan, 3], B=[5, 5, 5])) == [("A", 1, 1)]


@st.composite
def days_with_starts(draw):
    """Synthetic. Every unit has a lower limit, so that its MSQ shows when it is on."""
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    units = [running("Base", 200, 20, min_mw=10)]
    for n in range(draw(st.integers(2, 5))):
        limits = {
            "min_mw": random.integers(5, 30).item(),
            "min_on_hours": random.integers(3).item(),
        }
        costs = {
            "start_cost_cold": random.uniform(100, 3000),
            "no_load_cost": random.uniform(0, 400),
        }
        units.append(unit(f"G{n}", 60, round(random.uniform(25, 120), 2), **limits, **costs))
    demand = random.uniform(120, 140 + 60 * len(units), 10).round(1).tolist()
    return make_day(demand, *units, day={"trading_periods": draw(st.integers(8, 10))})


@seeded(30)
@given(days_with_starts())
def test_on_our_own_runs_it_finds_the_binding_spells(day):
    run = pricing.solve(day)
    smp, shadow = np.round(run.smp, 2), np.round(run.shadow_price[: len(run.smp)], 2)
    msq_mw = {name: np.round(mw, 3) for name, mw in run.schedule.msq_mw.items()}
    found = pricing.attribute_day(DAY, smp, shadow, msq_mw)
    # A share within the rounding of prices cannot be seen.
    binding = [s for s in pricing.uplift_spells(day, run) if max(s.uplift) > 4 * TOLERANCE]
    assert found.explained or len(binding) > 6
    for spell in binding if found.explained else ():
        same = [one for one in found.spells if names_it(one, spell)]
        assert same or any(spell.unit in one.alternatives for one in found.spells)
        if same and smp.max() < 1000:
            assert same[0].shortfall == approx(spell.shortfall, abs=0.01 * 60 * 5)


def names_it(found, spell):
    return all(
        getattr(found, key) == getattr(spell, key)
        for key in ("unit", "first_period", "last_period")
    )


def test_our_own_run_says_what_the_market_paid():
    day = pricing.read_day(CASES / "costly_start.json")
    run = pricing.solve(day)
    [spell] = pricing.uplift_spells(day, run)
    paid = sum(u * row.schedule_demand_mw for u, row in zip(run.uplift, day.demand, strict=False))
    assert spell.market_paid == approx(paid * day.period_hours)
    assert spell.market_paid > spell.shortfall > 0


def test_the_published_results_of_2011():
    history = pricing.read_history(reference_data("published/sem_2011.csv"))
    msq = {
        one.trading_day: one
        for one in pricing.read_msq(reference_data("published/sem_2011_msq.csv"))
    }
    days = {day.trading_day: day for day in pricing.attribute(history, msq.values())}
    assert len(days) == 120 and sum(day.explained for day in days.values()) >= 117
    [spell] = days[DAY].spells
    assert names(days[DAY]) == [("GU_500280", 24, 25)]
    assert spell.shortfall == approx((276.09 * 54 + 362.34 * 70.87) / 2, abs=0.01)

    week = timedelta(days=7)
    others = [replace(msq.get(day - week) or msq[day + week], trading_day=day) for day in msq]
    assert sum(day.explained for day in pricing.attribute(history, others)) <= 6
