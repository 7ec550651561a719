"""Branch and price, against enumeration."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from scheduler.highs import Deadline
from scheduler.proofs.restrictions import violation_at_most
from scheduler.scheduling import Scheduler
from scheduler.settings import SchedulingRules, SolveOptions
from scheduler.solvers import lr_stages, search
from scheduler.solvers.mip import branch_and_bound
from scheduler.solvers.standing import Standing
from scheduler.solvers.task import Task
from scheduler.solvers.tree.node import Count, Effort, Node
from scheduler.solvers.tree.search import branch_and_price
from tests.days import lawful_patterns, make_day, pick, random_days, running, seeded, unit

pytestmark = pytest.mark.slow

NO_ADDER = SchedulingRules(tie_breaking_adder=0)


def opened(day, gap=0, **changes):
    """A search that has a first bound and, if the limits allow one, a first schedule."""
    task = Task(Scheduler(day, NO_ADDER).models, NO_ADDER.penalties, gap, Deadline(60))
    s = Standing(replace(task, **changes))
    lr_stages.subgradient(s)
    assume(s.points)
    s.consider(s.points[-1].response.on)
    return s


def every_schedule(s):
    """The cost of each lawful commitment, with its reservoirs' modes as its last rows."""
    day, units = s.instance.day, s.instance.committed_units
    patterns = [list(lawful_patterns(day, name)) for name in s.instance.names[:units]]
    patterns += [list(product([0, 1], repeat=day.periods))] * len(day.reservoirs)
    assume(np.prod([len(each) for each in patterns]) <= 300)
    decisions = np.array(list(product(*patterns)), bool)
    found = [s.dispatcher.dispatch(rows[:units], rows[units:]) for rows in decisions]
    return decisions, np.array([each.objective if each else np.inf for each in found])


@seeded(40)
@given(random_days(max_units=3, max_periods=3), st.data())
def test_a_nodes_bound_holds_for_every_schedule_that_obeys_its_branches(day, data):
    s = opened(day)
    decisions, costs = every_schedule(s)
    units, own = s.instance.committed_units, s.dual.responder.forced
    effort = Effort(1e12, data.draw(pick(1e-4, 500)), Deadline(60))
    node, obeys = Node(s.dual, s.points[-1], own).solve(effort), np.ones(costs.size, bool)
    groups = st.sets(st.integers(0, units - 1), min_size=1).map(sorted)
    for _ in range(4):
        least = costs[obeys].min(initial=np.inf)
        assert node.bound <= least + 1e-6 * abs(least) + 1e-3
        if not node.is_open:
            break
        members = data.draw(groups | st.just([units]) if day.reservoirs else groups)
        t, sign = data.draw(st.integers(0, day.periods - 1)), data.draw(pick(-1, 1))
        counts = decisions[:, members, t].sum(axis=1)
        if (lowest := counts[obeys].min(initial=9)) < (highest := counts[obeys].max(initial=0)):
            limit = data.draw(st.integers(lowest, highest - 1)) + (sign > 0)
            node = node.where(Count(tuple(members), t), sign, limit).solve(effort)
            obeys &= sign * counts >= sign * limit


@seeded(30)
@given(random_days(max_units=3, max_periods=3))
def test_the_tree_alone_finds_and_proves_what_enumeration_does(day):
    s = opened(day, gap=1e-4)
    optimum = every_schedule(s)[1].min()
    branch_and_price(s)
    assert s.bound <= optimum + 1e-6 * abs(optimum) + 1e-3
    assert s.cost - s.bound <= 2e-4 * abs(optimum) + 1e-2


@seeded(25)
@given(
    random_days(min_periods=4),
    pick({}, {"caps": {"under_generation": 40}}, {"restriction": violation_at_most(60)}),
)
def test_the_trees_bound_holds_under_a_studys_limits(day, limits):
    s = opened(day, gap=1e-3, **limits)
    assume(s.best)
    matrix = s.task.models.between(s.instance.fleet.must_be_on, s.instance.fleet.may_be_on)
    optimum = branch_and_bound(matrix, s.task.programme(matrix), 0, Deadline(60)).objective
    branch_and_price(s)
    assert s.bound <= optimum + 1e-6 * abs(optimum) + 1e-3


def test_a_count_closes_at_once_what_identical_units_would_each_take_up(monkeypatch):
    """250 MW needs three of the twelve. The relaxation starts two and a half, and saves 2,500."""
    monkeypatch.setattr(search, "proof", None)
    monkeypatch.setattr(search, "nearby_mip", None)
    twins = [unit(f"G{k}", 100, 20, min_mw=10, start_cost_cold=5000) for k in range(12)]
    schedule = Scheduler(make_day([250] * 10, *twins), NO_ADDER).solve(SolveOptions(gap=1e-4))
    assert schedule.objective == pytest.approx(3 * 5000 + 0.5 * 10 * 250 * 20)
    assert schedule.status == "optimal"


def test_the_tree_repeats_itself_and_threads_change_nothing():
    draw = np.random.default_rng(1)
    units = [
        unit(f"G{k}", mw, 20 + k, min_mw=mw // 2, start_cost_cold=30 * mw, no_load_cost=4 * mw)
        for k, mw in enumerate(draw.integers(40, 200, 9).tolist())
    ]
    day = make_day(draw.integers(300, 800, 12).tolist(), *units, running("Flex", 80, 90))
    runs = []
    for threads in 1, 2:
        heard, options = [], SolveOptions(gap=1e-3, threads=threads)
        schedule = Scheduler(day).solve(options, progress=heard.append)
        runs.append(schedule.model_copy(update={"seconds": 0}))
        assert "Branch and price" in heard
    assert runs[0] == runs[1]
