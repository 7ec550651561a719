"""The ways to choose a commitment. LR is imported on use, since Numba is slow to import."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from scheduler.dispatch import Dispatcher
from scheduler.highs import Deadline
from scheduler.instance import Commitment
from scheduler.mip import branch_and_bound, is_small
from scheduler.models import Models
from scheduler.schedule import Iteration
from scheduler.settings import Penalties, Progress, SolverName


@dataclass(frozen=True)
class Task:
    models: Models
    penalties: Penalties
    gap: float
    deadline: Deadline
    progress: Progress

    def dispatcher(self) -> Dispatcher:
        matrix = self.models.dispatch
        return Dispatcher(matrix, matrix.penalised(self.penalties))


class Choice(NamedTuple):
    """A commitment, or None; and a bound, which is inf where none exists."""

    commitment: Commitment | None
    bound: float
    iterations: tuple[Iteration, ...] = ()


def _mip(task: Task) -> Choice:
    task.progress("Building the commitment model")
    matrix = task.models.commitment
    gap = 0 if is_small(matrix.instance) else task.gap
    found = branch_and_bound(
        matrix, matrix.penalised(task.penalties), gap, task.deadline, progress=task.progress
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
