"""The least violation that any commitment allows."""

from dataclasses import replace

import numpy as np

from scheduler.arrays import Floats
from scheduler.dispatch.economic import Dispatcher
from scheduler.highs import Highs, LinearProgramme
from scheduler.model.matrix import Matrix
from scheduler.schedule import CLEAN_MWH
from scheduler.solvers.mip import Enough, branch_and_bound
from scheduler.solvers.request import Task

_PRECISION = 1e-4


def least_violation(task: Task, proven: Enough) -> tuple[float, float]:
    """Lower and upper bounds in MWh.

    `proven` hears them once the lower one rules out clean, and says whether that is enough.
    """
    dispatch = task.models.dispatch
    dispatcher = Dispatcher(dispatch, _violation_only(dispatch, task))
    known = [found for start in task.starts if (found := dispatcher.dispatch(*start))]
    best = min(known, key=lambda found: dispatch.violation_mwh(found.x), default=None)
    lower, upper = 0.0, dispatch.violation_mwh(best.x) if best else np.inf
    told = enough = False

    def settled(found: float, bound: float) -> bool:
        nonlocal lower, upper, told, enough
        lower, upper = max(lower, bound), min(upper, found)
        if not told and CLEAN_MWH <= lower < np.inf:
            told, enough = True, proven(lower, upper)
        return enough or upper < CLEAN_MWH or (told and upper - lower <= _PRECISION * lower)

    if not settled(upper, lower):
        matrix = task.models.commitment
        programme = _violation_only(matrix, task)
        relaxed = Highs(programme).solve(task.deadline)
        if not (relaxed and settled(upper, relaxed.objective)):
            start = best and best.commitment
            search = branch_and_bound(matrix, programme, 0, task.deadline, start, enough=settled)
            settled(search.objective, search.bound)
    return min(lower, upper), max(upper, 0.0)


def _violation_only(matrix: Matrix, task: Task) -> LinearProgramme:
    cost: Floats = np.zeros_like(matrix.programme.cost)
    cost[matrix.slack] = matrix.violation_weight
    offset = -float(matrix.violation_weight @ matrix.slack_alarm)
    return replace(task.programme(matrix), cost=cost, offset=offset)
