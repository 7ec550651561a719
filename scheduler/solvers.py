"""The ways to choose a commitment. LR is imported on use, since Numba is slow to import."""

from collections.abc import Callable

import numpy as np

from scheduler.instance import Commitment
from scheduler.mip import branch_and_bound, is_small
from scheduler.settings import SolverName
from scheduler.task import Choice, Task


def _mip(task: Task) -> Choice:
    task.progress("Building the commitment model")
    matrix = task.models.commitment
    gap = 0 if is_small(matrix.instance) else task.gap
    found = branch_and_bound(
        matrix,
        task.programme(matrix),
        gap,
        task.deadline,
        task.starts[-1] if task.starts else None,
        task.progress,
        task.enough,
    )
    return Choice(None if found.x is None else matrix.commitment(found.x), found.bound)


def _lr_classic(task: Task) -> Choice:
    from scheduler.lr.classic import solve_classic

    task.progress("Adjusting the Lagrange multipliers")
    best, _, iterations = solve_classic(task.dispatcher(), task.models.responder, task.deadline)
    bound = iterations[-1].best_dual if iterations else np.inf
    return Choice(best and best.commitment, bound, iterations)


def _published(task: Task) -> Choice:
    from scheduler import published

    instance = task.models.instance
    msq_mw = published.published_msq(instance)
    must_be_on, may_be_on = published.commitment_range(instance, msq_mw)
    modes = published.storage_modes(instance, msq_mw)
    given = ~np.isnan(modes)
    if given.all() and (must_be_on == may_be_on).all():
        return Choice(Commitment(must_be_on, modes == 1), -np.inf)
    task.progress("Committing what the published schedule omits")
    matrix = task.models.between(must_be_on, may_be_on)
    programme = matrix.penalised(task.penalties).fixing(matrix.mode[given], modes[given])
    found = branch_and_bound(
        matrix, programme, 0 if is_small(instance) else task.gap, task.deadline
    )
    # Its bound holds for this table only, so it is no bound for the day.
    return Choice(None if found.x is None else matrix.commitment(found.x), -np.inf)


SOLVERS: dict[SolverName, Callable[[Task], Choice]] = {
    "mip": _mip,
    "lr": _lr_classic,
    "lr-classic": _lr_classic,
    "published": _published,
}
