"""Branch and bound on only some decisions, with a bound that holds for them all.

A schedule that reverses a decision of the relaxed problem costs at least the Lagrangian bound plus
that decision's regret. So the bound for all schedules is the lower of the branching's own, and
that sum for the least regret among the decisions left fixed.
"""

from typing import Any

import numpy as np

from scheduler.arrays import Flags, Floats
from scheduler.solvers.lr.spells import FORCED_OFF, FORCED_ON, FREE
from scheduler.solvers.mip import branch_and_bound
from scheduler.solvers.standing import Standing

_NEAR_DECISIONS, _NEAR_NODES = 250, 50


def nearby_mip(s: Standing) -> None:
    """Branch briefly on the decisions that prices or earlier schedules leave in doubt."""
    s.task.progress("Searching around the best schedule")
    regret = _regret(s)
    free = regret <= np.sort(regret, axis=None)[:_NEAR_DECISIONS].max(initial=0)
    for on in s.seen:
        free |= on != s.points[-1].response.on
    _branch(s, free, -np.inf, mip_max_nodes=_NEAR_NODES)


def proof(s: Standing) -> None:
    """Branch on the decisions that could bring a schedule under the target."""
    s.task.progress("Branch and bound")
    regret, floor = _regret(s), s.points[-1].value
    target = s.cost - s.task.gap * abs(s.cost) if s.best else np.inf
    free = regret <= target - floor + 1e-9 * abs(floor)
    _branch(s, free, floor + regret[~free].min(initial=np.inf))


def _branch(s: Standing, free: Flags, bound_outside: float, **options: Any) -> None:
    task, centre = s.task, s.points[-1].response.on
    if s.best and task.deadline.passed():
        return
    if s.best:
        free = free | (s.best.commitment.on != centre)
    lowest, highest = (centre & ~free) | s.must_be_on, ((centre | free) & s.may_be_on)
    matrix = task.models.between(lowest, highest | lowest)
    found = branch_and_bound(
        matrix,
        task.programme(matrix),
        task.gap,
        task.deadline,
        start=s.best and s.best.commitment,
        progress=task.progress,
        enough=lambda cost, bound: s.settles(cost, max(min(bound, bound_outside), s.bound)),
        **options,
    )
    s.raise_bound(min(found.bound, bound_outside))
    if found.x is not None:
        s.consider(*matrix.commitment(found.x))


def _regret(s: Standing) -> Floats:
    """What reversing each decision adds to the relaxed problem; inf where a rule settles it."""
    point, responder = s.points[-1], s.dual.responder
    regret = np.full(s.forced.shape, np.inf)
    for t in range(s.instance.periods):
        if s.task.deadline.passed():
            return np.zeros_like(regret)
        units = np.flatnonzero(s.forced[:, t] == FREE)
        forced = s.forced[units]
        forced[:, t] = np.where(point.response.on[units, t], FORCED_OFF, FORCED_ON)
        cost = responder.respond(point.price, units, forced).cost
        regret[units, t] = cost - point.response.cost[units]
    return regret
