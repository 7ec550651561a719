"""A day's compiled models, each built when first needed and then kept."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from scheduler.arrays import Flags
from scheduler.highs import LinearProgramme
from scheduler.model.constraints.build import build_matrix
from scheduler.model.instance import Instance
from scheduler.model.matrix import Matrix
from scheduler.settings import Penalties, Progress, no_progress
from scheduler.solvers.mip import open_decisions
from scheduler.waiting import clock_stopped

if TYPE_CHECKING:
    from scheduler.solvers.lr.response import Responder


class Models:
    """`penalties` gives the curves their quantities; prices are set at each solve."""

    def __init__(self, instance: Instance, penalties: Penalties) -> None:
        self.instance = instance
        self._penalties = penalties
        self._responder: Responder | None = None

    @cached_property
    def dispatch(self) -> Matrix:
        return build_matrix(self.instance, self._penalties)

    @cached_property
    def commitment(self) -> Matrix:
        return self.between(*open_decisions(self.instance))

    @property
    def responder(self) -> "Responder":
        return self.load_responder()

    def load_responder(self, progress: Progress = no_progress) -> "Responder":
        """`progress` hears if its code must be compiled, which no time limit counts."""
        if self._responder is None:
            with clock_stopped():  # Numba is slow to import, and small days never need it.
                from scheduler.solvers.lr.response import Responder
            self._responder = Responder(self.instance, progress)
        return self._responder

    def between(self, must_be_on: Flags, may_be_on: Flags) -> Matrix:
        """The commitment model over what lies between two commitments."""
        free = np.flatnonzero((must_be_on != may_be_on).any(axis=1))
        matrix = build_matrix(self.instance, self._penalties, free.tolist())
        programme: LinearProgramme = matrix.committed(matrix.programme, must_be_on)
        programme.lower[matrix.on], programme.upper[matrix.on] = must_be_on, may_be_on
        return replace(matrix, programme=programme)
