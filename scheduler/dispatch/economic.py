"""Economic dispatch (N.18): the cheapest outputs for a given commitment."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scheduler.arrays import TINY_MW, Flags, Floats
from scheduler.highs import Highs, LinearProgramme, Solution
from scheduler.model.instance import Commitment
from scheduler.model.matrix import Matrix


class Dispatch(NamedTuple):
    commitment: Commitment
    objective: float
    x: Floats
    duals: Floats


class Dispatcher:
    """Dispatches one commitment after another, each from the basis of the last."""

    def __init__(self, matrix: Matrix, programme: LinearProgramme) -> None:
        self.matrix = matrix
        self.programme = programme
        self.highs = Highs(programme)

    def dispatch(
        self, on: Flags, pumping: Flags | None = None, below: float = np.inf
    ) -> Dispatch | None:
        """None if a hard limit cannot be kept. Without `pumping`, the modes are chosen too.

        It may also give up, with None, on a dispatch that will not cost less than `below`.
        """
        matrix = self.matrix
        programme = matrix.committed(self.programme, on)
        if pumping is None and (pumping := self._modes(programme, below)) is None:
            return None
        found = self._solve(programme.fixing(matrix.mode, pumping), below)
        return found and Dispatch(Commitment(on.copy(), pumping), *found)

    def _solve(self, programme: LinearProgramme, below: float) -> Solution | None:
        self.highs.change_to(programme)
        return self.highs.solve_if_below(below) if below < np.inf else self.highs.solve()

    def _modes(self, programme: LinearProgramme, below: float) -> Flags | None:
        """Let the modes be fractional, then settle those that pump and generate at once."""
        matrix = self.matrix
        pumping = np.zeros(matrix.mode.shape, bool)
        for _ in range(matrix.mode.size):
            if (found := self._solve(programme, below)) is None:
                return None if below < np.inf else pumping
            generated, pumped = matrix.by_reservoir(
                found.x[matrix.generation], found.x[matrix.pumping]
            )
            pumping = pumped > generated + TINY_MW
            both = np.flatnonzero(np.minimum(generated, pumped) > TINY_MW)
            if not both.size:
                break
            # The clearest half first: the rest then make up for what that costs.
            clearest = both[np.argsort(-abs(pumped - generated).ravel()[both], kind="stable")]
            chosen = clearest[: (both.size + 1) // 2]
            programme = programme.fixing(matrix.mode.ravel()[chosen], pumping.ravel()[chosen])
        return pumping


def with_tie_breaks(matrix: Matrix, programme: LinearProgramme) -> LinearProgramme:
    cost = programme.cost.copy()
    cost[matrix.step] += matrix.instance.tpd * matrix.instance.tie_break
    return replace(programme, cost=cost)
