"""The stages of `lr` and `mip` that only days of some size reach."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pricing
from scheduler.highs import Deadline, Highs
from scheduler.scheduling import Scheduler
from scheduler.settings import SchedulingRules, SolveOptions
from scheduler.solvers import lr_stages, search
from scheduler.solvers.lr.window_dual import Stretch
from scheduler.solvers.lr.windows import windows
from scheduler.solvers.mip import branch_and_bound
from scheduler.solvers.standing import Standing
from scheduler.solvers.task import Task
from tests.days import make_day, pick, random_days, running, seeded, unit

NO_ADDER = SchedulingRules(tie_breaking_adder=0)


@seeded(15)
@given(random_days(max_units=6, min_periods=20, max_periods=34), pick(73, 0.1))
def test_bounds_hold_for_the_whole_model_on_first_and_later_solves(day, factor):
    scheduler = Scheduler(day, NO_ADDER)
    fleet = scheduler.instance.fleet
    matrix = scheduler.models.between(fleet.must_be_on, fleet.may_be_on)
    for factors in {}, {"under_generation": factor, "energy_limit": 147}:
        programme = matrix.penalised(NO_ADDER.with_factors(factors).penalties)
        plain = branch_and_bound(matrix, programme, 1e-3, Deadline(5))
        noise = 1e-6 * abs(plain.objective) + 1e-3
        for solver in "lr", "mip":
            found = scheduler.solve(SolveOptions(solver=solver), factors)
            assert found.bound <= plain.objective + noise
            assert found.objective >= plain.bound - noise
        assert found.status == "optimal"


@pytest.mark.parametrize("periods", [1, 4, 28, 29, 48, 60, 480])
def test_windows_cover_the_horizon(periods):
    covered = {t for window in windows(periods) for t in range(periods)[window]}
    assert covered == set(range(periods))


def small_peaks():
    """Large is cheaper per MWh at full load, so prices alone favour it. The peaks need 10 MW."""
    return make_day(
        ([90] * 11 + [110]) * 10,
        running("Base", 100, 10, initial_mw=90),
        unit("Large", 200, 20, start_cost_cold=1000, no_load_cost=400),
        unit("Small", 15, 60, start_cost_cold=50, no_load_cost=100),
        day={"trading_periods": 120},
    )


def test_the_windows_prices_give_a_long_horizon_its_best_lagrangian_bound():
    scheduler = Scheduler(small_peaks(), NO_ADDER)
    s = Standing(Task(scheduler.models, NO_ADDER.penalties, 0.005, Deadline(60)))
    lr_stages.classic(s)
    by_steps = s.bound
    lr_stages.sweep_long_horizon(s)
    # The relaxation meets each peak with a twentieth of Large at full load.
    base, large = 0.5 * 10 * (11 * 90 + 100), 1000 + 0.5 * (400 + 200 * 20)
    assert by_steps < s.bound <= 10 * (base + large / 20) + 1e-6
    assert s.bound == pytest.approx(10 * (base + large / 20), rel=5e-4)


@pytest.mark.parametrize("solver", ["lr", "mip"])
def test_a_long_horizon_gets_the_small_unit_for_each_small_peak(solver):
    schedule = Scheduler(small_peaks(), NO_ADDER).solve(SolveOptions(solver=solver))
    base, small = 0.5 * 10 * (11 * 90 + 100), 50 + 0.5 * (100 + 10 * 60)
    assert schedule.objective == pytest.approx(10 * (base + small))


def test_the_parts_of_scipy_that_are_not_imported_at_the_start_still_work():
    code = """
import sys, scheduler.model.constraints.build
assert "scipy.stats" not in sys.modules
from pyomo.common.dependencies import scipy
from pyomo.common.dependencies.scipy.stats import norm
import scipy.stats
assert scipy.stats.norm is norm and norm.cdf(0) == 0.5
"""
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("solver", ["lr", "mip"])
def test_a_sliver_of_avoidable_slack_is_not_left_inside_the_gap(solver):
    """Base cannot ramp the last 0.1 MW. That costs 1,095 as slack, and 500 with the peaker on."""
    day = make_day(
        [9000] * 30 + [9300.1] + [9300] * 29,
        running("Base", 20_000, 50, initial_mw=9000, ramp_up_mw_per_min=10),
        unit("Peaker", 100, 60, start_cost_cold=500),
    )
    rules = NO_ADDER.with_factors({"over_generation": 10_000})
    assert Scheduler(day, rules).solve(SolveOptions(solver=solver)).is_clean


def test_what_cheap_slack_saves_is_found_inside_the_gap():
    """The peak's 5 MWh cost 3,000 + 5 x 60 to serve, so slack pays below 660 = 2.2 x 5 x 60."""
    day = make_day(
        [9000] * 30 + [10_010] + [9000] * 29,
        *(running(f"Base {k}", 1250, 50, initial_mw=1125, must_run=True) for k in range(8)),
        unit("Peaker", 100, 60, start_cost_cold=3000),
    )
    market = pricing.Market(day)
    [point] = pricing.binding_points(market, ["under_generation"])
    assert not point.exact
    assert point.factor == pytest.approx(2.2, rel=1e-4)
    [below] = pricing.sweep(market, "under_generation", [1.5])
    assert below.slack_total == pytest.approx(10)


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["lr", "mip"])
def test_a_hard_limit_that_no_commitment_keeps_is_proven_so(solver):
    units = [unit(f"G{k}", 100, 20 + k, min_mw=40, start_cost_cold=500) for k in range(8)]
    day = make_day([300] * 30 + [810] + [300] * 29, *units)
    with pytest.raises(pricing.NoScheduleError, match=r"No schedule keeps .* period 31 by 10 MW"):
        Scheduler(day).solve(SolveOptions(solver=solver), {"under_generation": None})


@seeded(25)
@given(random_days(min_periods=6, max_periods=10), st.data())
def test_a_stretch_is_the_day_with_its_other_periods_held(day, data):
    """So it admits the schedule's own commitment, with no more slack."""
    scheduler = Scheduler(day, NO_ADDER)
    s = Standing(Task(scheduler.models, NO_ADDER.penalties, 0, Deadline(60)))
    lr_stages.subgradient(s)
    s.consider(s.points[-1].response.on)
    first = data.draw(st.integers(0, day.periods - 3))
    span = slice(first, data.draw(st.integers(first + 3, day.periods)))
    stretch, on = Stretch(s.dual, s.best, span), s.best.commitment.on
    assert (np.where(on[:, span], 1, -1) * stretch.responder.forced >= 0).all()
    prices = (s.best.duals[s.dual.rows] / s.dual.to_dual)[stretch.places]
    point = stretch.at(prices, np.where(on[:, span], 1, -1))
    assert np.isfinite(point.value)
    # The schedule's own outputs and flows keep the stretch's rows.
    output_mw = s.dispatcher.matrix.output_mw(s.best.x)[: len(on), span]
    energies_mwh = stretch.energies_mwh(np.arange(len(on)), on[:, span], output_mw).sum(axis=0)
    used = np.zeros(stretch.programme.row_lower.size)
    used[stretch.rows] = np.append(output_mw.sum(axis=0), energies_mwh)
    programme = stretch.programme
    rest = Highs(programme.part(np.arange(used.size), np.arange(programme.cost.size), used)).solve()
    matrix, cost = s.dispatcher.matrix, s.dispatcher.programme.cost
    slack = programme.cost >= cost[matrix.slack].min()
    assert programme.cost[slack] @ rest.x[slack] <= cost[matrix.slack] @ s.best.x[matrix.slack] + 1


def test_a_search_that_ended_with_its_gap_open_is_not_retraced_at_other_penalties(monkeypatch):
    """Three of the twelve must start where the relaxation starts two and a half."""
    twins = [unit(f"G{k}", 100, 20, min_mw=10, start_cost_cold=1000) for k in range(12)]
    scheduler, lr = Scheduler(make_day([250] * 10, *twins), NO_ADDER), SolveOptions(solver="lr")
    first = scheduler.solve(lr)
    assert (first.status, first.objective) == ("feasible", pytest.approx(28_000))
    with monkeypatch.context() as patch:
        patch.setattr(search, "master_programme", None)
        assert scheduler.solve(lr, {"under_generation": 730}).objective == first.objective
    # At 0.23 x 5 x 20 = 23 a MWh, the last 250 MWh cost 250 less unserved than with a third unit.
    assert scheduler.solve(lr, {"under_generation": 0.23}).objective == pytest.approx(27_750)
