"""The ways to choose a commitment. LR is imported on use, since Numba is slow to import."""

from collections.abc import Callable

import numpy as np

from scheduler.highs import Deadline, LinearProgramme
from scheduler.model.instance import Commitment
from scheduler.model.matrix import Matrix
from scheduler.settings import SolverName
from scheduler.solvers.mip import branch_and_bound, is_small
from scheduler.solvers.task import Choice, Task

_OVERRUN_SECONDS = 15


def _mip(task: Task) -> Choice:
    if not is_small(task.models.instance):
        task.models.load_responder(task.progress)
        from scheduler.solvers.search import search_mip

        return search_mip(task)
    task.progress("Branch and bound")
    matrix, start = task.models.commitment, task.starts[-1] if task.starts else None
    return _branch(task, matrix, task.programme(matrix), 0, start)


def _branch(
    task: Task,
    matrix: Matrix,
    programme: LinearProgramme,
    gap: float,
    start: Commitment | None = None,
) -> Choice:
    found = branch_and_bound(matrix, programme, gap, task.deadline, start)
    if found.x is None and not task.caps and all(p.enabled for _, p in task.penalties):
        # With every slack on a schedule exists, and is worth overrunning the time limit for.
        first = Deadline(_OVERRUN_SECONDS)
        found = branch_and_bound(matrix, programme, gap, first, mip_max_improving_sols=1)
    return Choice(None if found.x is None else matrix.commitment(found.x), found.bound)


def _lr(task: Task) -> Choice:
    task.models.load_responder(task.progress)
    from scheduler.solvers.search import search_lr

    return search_lr(task)


def _lr_classic(task: Task) -> Choice:
    responder = task.models.load_responder(task.progress)
    from scheduler.solvers.lr.classic import solve_classic
    from scheduler.solvers.lr.dual import Dual

    task.progress("Adjusting the Lagrange multipliers")
    dispatcher = task.dispatcher()
    dual = Dual(dispatcher.matrix, dispatcher.programme, responder)
    best, points, iterations = solve_classic(dual, dispatcher, task.deadline)
    if not points:
        return Choice(None, np.inf)
    return Choice(best and best.commitment, points[-1].value, iterations, points[-1].multipliers)


def _published(task: Task) -> Choice:
    responder = task.models.load_responder(task.progress)
    from scheduler.solvers import published

    instance = task.models.instance
    msq_mw = published.published_msq(instance)
    must_be_on, may_be_on = published.commitment_range(responder, msq_mw)
    modes = published.storage_modes(instance, msq_mw)
    given = ~np.isnan(modes)
    if given.all() and (must_be_on == may_be_on).all():
        return Choice(Commitment(must_be_on, modes == 1), -np.inf)
    task.progress("Committing what the published schedule omits")
    matrix = task.models.between(must_be_on, may_be_on)
    programme = matrix.penalised(task.penalties).fixing(matrix.mode[given], modes[given])
    found = _branch(task, matrix, programme, 0 if is_small(instance) else task.gap)
    # Its bound holds for this table only, so it is no bound for the day.
    return Choice(found.commitment, -np.inf)


SOLVERS: dict[SolverName, Callable[[Task], Choice]] = {
    "mip": _mip,
    "lr": _lr,
    "lr-classic": _lr_classic,
    "published": _published,
}
