"""Splitting a limited unit's commitments into cases tightens the bound and keeps it true."""

import numpy as np
import pytest

from scheduler.highs import Deadline
from scheduler.scheduling import Scheduler
from scheduler.settings import Penalties, SchedulingRules, SolveOptions
from scheduler.solvers import lr_stages
from scheduler.solvers.mip import branch_and_bound
from scheduler.solvers.standing import Standing
from scheduler.solvers.task import Task
from scheduler.solvers.tree.search import branch_and_price
from tests.days import make_day, running, unit

CURVED = {"factor": 0.4, "steps": [{"quantity": 1, "price": 15}]}


def limited(name, max_mw, price, limit_mwh, **fields):
    return unit(name, max_mw, price, kind="energy_limited", energy_limit_mwh=limit_mwh, **fields)


def opened(scheduler, gap):
    s = Standing(Task(scheduler.models, scheduler.rules.penalties, gap, Deadline(60)))
    lr_stages.subgradient(s)
    lr_stages.master_programme(s)
    return s


def test_half_the_energy_does_not_come_with_half_a_start():
    cheap = limited("Cheap", 100, 10, 200, min_mw=20, start_cost_cold=6000)
    s = opened(Scheduler(make_day([150] * 8, running("Dear", 200, 100), cheap)), gap=0)
    # Of 600 MWh, 200 come at 10 and 400 at 100. Flat out, the cheap unit would give 400.
    assert s.bound == pytest.approx(42_000 + 6000 / 2, rel=1e-4)
    lr_stages.energy_cases(s)
    assert s.bound == pytest.approx(42_000 + 6000, rel=1e-3)
    assert s.cost == pytest.approx(42_000 + 6000)


@pytest.mark.parametrize(
    ("seed", "penalty"),
    [(0, {"factor": 38}), (1, {"factor": 0.1}), (2, CURVED), (3, {"factor": 1, "enabled": False})],
)
@pytest.mark.slow
def test_the_tighter_bound_and_its_tree_agree_with_branching_on_the_whole_model(seed, penalty):
    draw = np.random.default_rng(seed)
    units = [
        limited(f"G{k}", mw, 20 + k, 1.7 * mw, min_mw=mw // 2, start_cost_cold=20 * mw)
        for k, mw in enumerate(draw.integers(40, 200, 3).tolist())
    ]
    demand = draw.integers(200, 400, 8).tolist()
    day = make_day(demand, *units, running("Flex", 400, 90), day={"trading_periods": 6})
    penalties = Penalties.model_validate({"energy_limit": penalty})
    scheduler = Scheduler(day, SchedulingRules(penalties=penalties))
    matrix = scheduler.models.commitment
    best = branch_and_bound(matrix, matrix.penalised(penalties), 0, Deadline(60)).objective
    s = opened(scheduler, gap=1e-3)
    plain_bound = s.bound
    lr_stages.energy_cases(s)
    assert s.tighter
    assert plain_bound < s.bound <= best + 1e-4
    branch_and_price(s)
    assert s.bound <= best + 1e-4
    assert s.cost == pytest.approx(best, rel=1e-3)
    assert scheduler.solve(SolveOptions(solver="lr")).bound <= best + 1e-4
