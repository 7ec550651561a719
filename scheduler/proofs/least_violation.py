"""The least violation that any commitment allows."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats
from scheduler.dispatch.economic import Dispatcher
from scheduler.highs import Highs, LinearProgramme
from scheduler.model.instance import Commitment
from scheduler.model.matrix import Matrix
from scheduler.schedule import CLEAN_MWH
from scheduler.solvers.mip import Enough, branch_and_bound
from scheduler.solvers.task import Task

# Far less than makes a schedule unclean, so that avoidable slack shows beside any other amount.
_PRECISION_MWH = CLEAN_MWH / 10


class LeastViolation(NamedTuple):
    lower_mwh: float
    upper_mwh: float
    commitment: Commitment | None  # It reaches the upper bound.


def least_violation(task: Task, proven: Enough) -> LeastViolation:
    """`proven` hears the bounds once the lower rules out clean, and says whether that is enough."""
    dispatch = task.models.dispatch
    dispatcher = Dispatcher(dispatch, _violation_only(dispatch, task))
    known = [found for start in task.starts if (found := dispatcher.dispatch(*start))]
    best = min(known, key=lambda found: dispatch.violation_mwh(found.x), default=None)
    lower, upper = 0.0, dispatch.violation_mwh(best.x) if best else np.inf
    commitment, told, enough = best and best.commitment, False, False

    def settled(found: float, bound: float) -> bool:
        nonlocal lower, upper, told, enough
        lower, upper = max(lower, bound), min(upper, found)
        if not told and CLEAN_MWH <= lower < np.inf:
            told, enough = True, proven(lower, upper)
        return enough or upper < CLEAN_MWH or (told and upper - lower <= _PRECISION_MWH)

    if not settled(upper, lower):
        matrix = task.models.commitment
        programme = _violation_only(matrix, task)
        relaxed = Highs(programme).solve(task.deadline)
        if not (relaxed and settled(upper, relaxed.objective)):
            search = branch_and_bound(
                matrix, programme, 0, task.deadline, commitment, enough=settled
            )
            settled(search.objective, search.bound)
            if search.x is not None and search.objective <= upper + 1e-6:
                commitment = matrix.commitment(search.x)
    return LeastViolation(min(lower, upper), max(upper, 0.0), commitment)


def _violation_only(matrix: Matrix, task: Task) -> LinearProgramme:
    cost: Floats = np.zeros_like(matrix.programme.cost)
    cost[matrix.slack] = matrix.violation_weight
    offset = -float(matrix.violation_weight @ matrix.slack_alarm)
    return replace(task.programme(matrix), cost=cost, offset=offset)
