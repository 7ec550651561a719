"""The stages of a search that work by Lagrangian relaxation. `search` gives their order."""

from dataclasses import replace

import numpy as np

from scheduler.dispatch.economic import Dispatch
from scheduler.highs import Highs
from scheduler.solvers.lr import polish as polishing
from scheduler.solvers.lr.classic import repair_capacity, solve_classic
from scheduler.solvers.lr.dive import Dive
from scheduler.solvers.lr.master import OPENING_STEPS, open_master
from scheduler.solvers.lr.subgradient import climb
from scheduler.solvers.lr.windows import recommit, windows
from scheduler.solvers.standing import Standing

_DIVE_STEPS = 50
_POLISH_TRIES = 25


def recall(s: Standing) -> None:
    """Start from what earlier solves of the day found."""
    for start in s.task.starts:
        s.consider(*start)
    if s.task.multipliers is not None:
        point = s.dual.at(np.clip(s.task.multipliers, s.dual.lowest, s.dual.highest))
        s.add_points([point] if point else [])


def classic(s: Standing) -> None:
    """All of `lr-classic`: its subgradient steps and its capacity repair."""
    if not s.points:
        s.task.progress("Adjusting the Lagrange multipliers")
        best, points, s.iterations = solve_classic(s.dual, s.dispatcher, s.task.deadline)
        s.add_points(points)
        if best:
            s.consider(*best.commitment)


def subgradient(s: Standing) -> None:
    if not s.points:
        s.task.progress("Finding a bound by Lagrangian relaxation")
        s.add_points(climb(s.dual, OPENING_STEPS, s.task.deadline)[0])


def master_programme(s: Standing) -> None:
    master, found = open_master(s.dual, s.points, s.forced, s.task.deadline)
    if found:
        s.add_points([found[0]])
        s.diver = Dive(master, *found, s.forced)
    s.consider(repair_capacity(s.dual.responder, s.points[-1]))
    if s.best is None and not (found and found[1].balances):
        _rule_out(s)


def dive(s: Standing) -> None:
    """Go on with the dive until it gives a schedule that is not far off, and better."""
    if s.diver is None:
        return
    before = s.cost
    for on in s.diver.commitments(_DIVE_STEPS, s.to_beat, s.task.deadline):
        s.consider(on)
        if s.cost < before and not s.is_rough():
            return


def dive_by_window(s: Standing) -> None:
    if s.has_run_windows:
        return
    deadline, multipliers, s.has_run_windows = s.task.deadline, s.points[-1].multipliers, True
    for window in windows(s.instance.periods):
        if s.best and not deadline.passed():
            for on in recommit(s.dual, s.best, multipliers, s.forced, window, deadline):
                s.consider(on)


def polish(s: Standing) -> None:
    """Of the schedule tried last, which may end cheaper than the best although it began dearer."""
    _polish(s, s.latest or s.best)


def polish_best(s: Standing) -> None:
    _polish(s, s.best)


def _polish(s: Standing, start: Dispatch | None) -> None:
    if start:
        deadline = s.task.deadline
        s.keep(polishing.polish(s.dual, s.dispatcher, start, s.forced, _POLISH_TRIES, deadline))


def weigh_slack(s: Standing) -> None:
    """What a cheap slack saves, such as one start, fits inside the gap. Look for it anyway."""
    matrix, programme = s.dispatcher.matrix, s.dispatcher.programme
    prices = programme.cost[matrix.slack][programme.upper[matrix.slack] > 0]
    if s.task.thorough or (prices <= s.dear_cost).any():
        polish_best(s)


def _rule_out(s: Standing) -> None:
    """A hard limit that not even a fractional commitment keeps would only mislead the dive."""
    programme = s.task.programme(s.task.models.commitment)
    highs = Highs(replace(programme, cost=np.zeros_like(programme.cost)))
    highs.run(s.task.deadline)
    if highs.infeasible:
        s.raise_bound(np.inf)
