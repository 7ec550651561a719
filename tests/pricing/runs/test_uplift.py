"""Uplift by hand, and against the conditions for an optimum, checked with SciPy."""

from itertools import groupby

import numpy as np
import pytest
from hypothesis import given
from pytest import approx
from scipy.optimize import linprog, nnls

import pricing
from pricing import Rules
from pricing.runs.uplift import _least_uplift
from tests.days import make_day, pick, random_days, running, seeded, unit

BASE = unit("Base", 100, 20, kind="variable")


def peaker_day(demand_mw, day=None, **fields):
    """The peaker sets the price at 50, so that only its start and no-load cost go unpaid."""
    peaker = unit("Peaker", 100, 50, **{"min_mw": 10, "start_cost_cold": 3000} | fields)
    return make_day(demand_mw, BASE, peaker, day=day)


def test_each_spell_recovers_its_own_start_and_no_load_cost():
    run = pricing.solve(peaker_day([120, 0, 140], no_load_cost=400))
    assert run.uplift == approx([3200 / 10, 0, 3200 / 20])
    assert [(s.first_period, s.last_period, s.to_recover) for s in run.spells] == [
        (1, 1, approx(3200)),
        (3, 3, approx(3200)),
    ]


@pytest.mark.parametrize(
    ("settings", "uplift"),
    [
        ({}, [60, 120]),
        ({"uplift_delta": 0}, [0, 150]),
        ({"uplift_alpha": 1, "uplift_beta": 0}, [0, 150]),
        # The least revenue is 50 x 130 + 150 x 70 = 17,000, and U1 adds 60 - 70 / 2 = 25 a unit.
        ({"uplift_delta": 500 / 17_000}, [20, 140]),
        # Along U2 = 150 - U1 / 2: 0.1 x 25 + 0.9 x (2.5 U1 - 150) = 0.
        ({"uplift_alpha": 0.1, "uplift_beta": 0.9}, [530 / 9, 150 - 265 / 9]),
    ],
)
def test_alpha_beta_and_delta(settings, uplift):
    peaker = unit("Peaker", 100, 50, min_mw=10, start_cost_cold=3000)
    day = make_day([120, 140], running("Base", 100, 20), peaker)
    assert pricing.solve(day, Rules(**settings)).uplift == approx(uplift, abs=1e-5)


def test_a_period_at_the_cap_carries_none():
    run = pricing.solve(peaker_day([120, 210], start_cost_cold=50_000))
    assert run.uplift == approx([(50_000 - 50 * 950) / 10, 0])


def test_a_spell_wholly_at_the_cap_is_left_out():
    run = pricing.solve(peaker_day([210], start_cost_cold=50_000))
    assert (run.uplift, run.smp, run.spells[0].left_out) == ((0,), (1000,), True)


def test_a_spell_wholly_at_the_floor_recovers_its_cost():
    run = pricing.solve(make_day([5], running("A", 100, 20, min_mw=10, must_run=True)))
    assert (run.uplift, run.smp, run.spells[0].left_out) == (approx([120]), approx([20]), False)


def test_the_smp_is_capped_and_the_uplift_is_not():
    run = pricing.solve(peaker_day([120], start_cost_cold=20_000))
    assert (run.uplift, run.smp) == (approx([2000]), (1000,))


def test_the_overlap_s_share_of_a_start_is_carried_forward():
    run = pricing.solve(peaker_day([120, 120, 120], day={"trading_periods": 1}))
    [spell] = run.spells
    assert (spell.start_cost, spell.carried_forward) == approx((1000, 2000))
    assert run.uplift == approx([100])


def test_a_carried_start_cost_is_recovered_but_is_no_production_cost():
    run = pricing.solve(peaker_day([120], initial_mw=20, carried_start_cost=2000))
    assert (run.uplift, run.schedule.production_cost) == (approx([200]), approx(1500))


def test_a_need_below_the_solver_s_tolerance_leaves_room_at_a_delta_of_zero():
    day = make_day([50], running("A", 100, 1, no_load_cost=2e-6))
    assert pricing.solve(day, Rules(uplift_delta=0)).uplift == approx([4e-8], abs=1e-7)


def assert_optimal(uplift, energy_mwh, unpaid, total_mwh, shadow, rules):
    """It is feasible, and its gradient is a non-negative sum of the constraints that it touches."""
    least = linprog(total_mwh, -energy_mwh, -unpaid).fun
    allowed = least + rules.uplift_delta * abs(least + total_mwh @ shadow)
    rows = np.vstack([energy_mwh, -total_mwh, np.eye(uplift.size)])
    length = np.maximum(np.linalg.norm(rows, axis=1), 1e-12)
    spare = (rows @ uplift - np.r_[unpaid, -allowed, 0 * uplift]) / length
    noise = 1e-6 * max(uplift.max(), 1)
    assert spare.min() > -noise
    gradient = rules.uplift_alpha * total_mwh + 2 * rules.uplift_beta * uplift
    touched = (rows / length[:, None])[spare < noise]
    assert nnls(touched.T, gradient)[1] < 1e-5 * max(np.linalg.norm(gradient), 1)


WEIGHTS = [(0, 1, 5), (0, 1, 0), (0, 1, 0.01), (0.1, 0.9, 5), (0.999, 0.001, 0.1), (1, 0, 5)]


def weighted(alpha, beta, delta):
    return Rules(uplift_alpha=alpha, uplift_beta=beta, uplift_delta=delta)


@seeded(50)
@given(random_days(), pick(*WEIGHTS))
def test_random_days(day, weights):
    """Over the whole horizon, so that the spells' costs must add up to the audited cost."""
    committed = {row.unit for row in day.units if row.is_committed}
    tables = day.to_tables() | {"day": {"trading_day": None}, "reservoirs": []}
    for name in "units", "offers", "availability":
        tables[name] = [row for row in tables.get(name, []) if row["unit"] in committed]
    day, rules = pricing.Day.model_validate(tables | {"interconnectors": []}), weighted(*weights)
    run = pricing.solve(day, rules)
    schedule, shadow, uplift = run.schedule, np.array(run.shadow_price), np.array(run.uplift)
    spells, carried = [], 0
    for row in day.units:
        on = schedule.committed[row.unit]
        carried += row.carried_start_cost * on[0]
        for is_on, periods in groupby(range(day.periods), on.__getitem__):
            inside = np.isin(range(day.periods), list(periods))
            spells += [0.5 * inside * schedule.msq_mw[row.unit]] * is_on
    energy_mwh = np.reshape(spells, (-1, day.periods))
    cost = np.array([spell.start_cost + spell.running_cost for spell in run.spells])
    assert cost.sum() == approx(schedule.production_cost + carried, abs=1e-4)
    free = shadow < 1000
    kept = energy_mwh[:, free].sum(axis=1) > 1e-6
    assert [spell.left_out for spell in run.spells] == list(~kept)
    assert not uplift[~free].any()
    if kept.any():
        total_mwh, unpaid = energy_mwh.sum(axis=0), (cost - energy_mwh @ shadow)[kept]
        assert_optimal(uplift, energy_mwh[kept] * free, unpaid, total_mwh, shadow, rules)
    caused = [spell.uplift_caused or 0 * uplift for spell in run.spells]
    assert sum(caused, 0 * uplift) == approx(uplift, abs=1e-5)


@seeded(40)
@given(pick(*range(10_000)), pick(*WEIGHTS))
def test_large_badly_scaled_and_degenerate_programmes(seed, weights):
    random, rules = np.random.default_rng(seed), weighted(*weights)
    periods, spells = random.choice([4, 48, 288]), random.choice([3, 40, 300])
    ends = np.sort(random.integers(periods, size=(spells, 2)))
    inside = (ends[:, :1] <= np.arange(periods)) & (np.arange(periods) <= ends[:, 1:])
    shape = random.choice([1, 1, 1, 0.4, 2], (spells, periods)) ** random.integers(2)
    energy_mwh = inside * shape * 10.0 ** random.integers(-3, 3, (spells, 1))
    unpaid = 10.0 ** random.integers(-2, 6, spells)
    energy_mwh[-1], unpaid[-1] = energy_mwh[0], unpaid[0]  # Twin units are common.
    given = (
        energy_mwh,
        unpaid,
        energy_mwh.sum(axis=0) + random.choice([0, 2000]),
        np.full(periods, 50),
    )
    uplift, _ = _least_uplift(*given, rules)
    assert (energy_mwh @ uplift > unpaid - 0.005).all()
    assert_optimal(uplift, *given, rules)
