"""What a solver is asked, and what it answers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats
from scheduler.dispatch.economic import Dispatcher
from scheduler.highs import Deadline, LinearProgramme
from scheduler.model.instance import Commitment
from scheduler.model.matrix import Matrix
from scheduler.schedule import Iteration
from scheduler.settings import Penalties, Progress, SlackName, no_progress
from scheduler.solvers.compiled_day import Models
from scheduler.solvers.mip import Enough

# Narrows a programme for a proof. It may change slack columns, and add rows after the last.
Restriction = Callable[[Matrix, LinearProgramme], LinearProgramme]


@dataclass(frozen=True)
class Task:
    models: Models
    penalties: Penalties
    gap: float
    deadline: Deadline
    progress: Progress = no_progress
    caps: Mapping[SlackName, float] = field(default_factory=dict)  # On a slack's total.
    starts: tuple[Commitment, ...] = ()  # Known commitments that may save work.
    multipliers: Floats | None = None
    known_bound: float = -np.inf
    enough: Enough | None = None
    thorough: bool = False  # Look for slack that pays even where it seems too dear.
    restriction: Restriction | None = None
    dead_end: float = -np.inf  # That of an earlier solve by this solver, at no wider a gap.

    def programme(self, matrix: Matrix) -> LinearProgramme:
        programme = matrix.capped(matrix.penalised(self.penalties), self.caps)
        return self.restriction(matrix, programme) if self.restriction else programme

    def dispatcher(self) -> Dispatcher:
        matrix = self.models.dispatch
        return Dispatcher(matrix, self.programme(matrix))


class Choice(NamedTuple):
    """A commitment, or None; and a bound, which is inf where none exists."""

    commitment: Commitment | None
    bound: float
    iterations: tuple[Iteration, ...] = ()
    multipliers: Floats | None = None
    dead_end: float = -np.inf  # How far above the Lagrangian bound the search ended.
