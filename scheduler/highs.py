"""HiGHS, loaded from arrays and changed in place between solves."""

import time
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import highspy
import numpy as np

from scheduler.arrays import Flags, Floats, Ints

_Status = highspy.HighsModelStatus
_DUAL, _PRIMAL, _NO_LIMIT = 1, 4, 2**31 - 1
_threads_in_use = 1


@dataclass(frozen=True)
class LinearProgramme:
    cost: Floats
    offset: float
    lower: Floats
    upper: Floats
    coefficients: Any  # A SciPy matrix in compressed columns.
    row_lower: Floats
    row_upper: Floats

    def fixing(self, columns: Ints, values: Floats | Flags) -> "LinearProgramme":
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[columns] = upper[columns] = values
        return replace(self, lower=lower, upper=upper)


class Solution(NamedTuple):
    objective: float
    x: Floats
    duals: Floats


class Deadline:
    """A time limit, which remembers whether it cut any work short."""

    def __init__(self, seconds: float) -> None:
        self._started = time.monotonic()
        self._seconds = seconds
        self.intervened = False

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def remaining(self) -> float:
        return max(self._seconds - self.elapsed, 0.0)

    def passed(self) -> bool:
        self.intervened |= self.remaining == 0
        return self.remaining == 0


def version() -> str:
    parts = highspy.HIGHS_VERSION_MAJOR, highspy.HIGHS_VERSION_MINOR, highspy.HIGHS_VERSION_PATCH
    return "HiGHS " + ".".join(map(str, parts))


def use_threads(threads: int) -> None:
    """HiGHS keeps one pool of threads for the whole process."""
    global _threads_in_use
    _threads_in_use = threads
    highspy.Highs.resetGlobalScheduler(True)


class Highs:
    def __init__(self, programme: LinearProgramme, integer: Flags | None = None, **options: Any):
        self.programme = programme
        self.core: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self.set(output_flag=False, threads=_threads_in_use, **options)
        matrix = programme.coefficients
        kinds = np.zeros(matrix.shape[1], np.int32) if integer is None else integer.astype(np.int32)
        self.core.passModel(
            *(matrix.shape[1], matrix.shape[0], matrix.nnz, 1, 1, programme.offset),
            *(programme.cost, programme.lower, programme.upper),
            *(programme.row_lower, programme.row_upper),
            *(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data, kinds),
        )

    def set(self, **options: Any) -> None:
        for name, value in options.items():
            if self.core.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise ValueError(f"HiGHS refuses {name}={value!r}")

    def change_to(self, new: LinearProgramme) -> None:
        """Load other costs and bounds for the same matrix, keeping the basis."""
        old, self.programme = self.programme, new
        columns = np.flatnonzero(new.cost != old.cost)
        self.core.changeColsCost(columns.size, columns.astype(np.int32), new.cost[columns])
        self.core.changeObjectiveOffset(new.offset)
        columns = np.flatnonzero((new.lower != old.lower) | (new.upper != old.upper))
        self.core.changeColsBounds(
            columns.size, columns.astype(np.int32), new.lower[columns], new.upper[columns]
        )
        for i in np.flatnonzero(
            (new.row_lower != old.row_lower) | (new.row_upper != old.row_upper)
        ):
            self.core.changeRowBounds(i, new.row_lower[i], new.row_upper[i])

    def run(self, deadline: Deadline | None = None) -> None:
        # The limit counts from the object's first solve.
        self.set(time_limit=self.core.getRunTime() + deadline.remaining if deadline else np.inf)
        self.core.run()
        if deadline and self.core.getModelStatus() == _Status.kTimeLimit:
            deadline.intervened = True

    @property
    def infeasible(self) -> bool:
        return self.core.getModelStatus() in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible)

    def solve(
        self, deadline: Deadline | None = None, primal_first: bool = False
    ) -> Solution | None:
        """The optimum of a continuous programme, or None if it has none or time runs out.

        The primal simplex method suits a change that leaves the last solution feasible.
        """
        # It can cycle, so its iterations are limited.
        limit = 2000 + 10 * self.core.getNumRow() if primal_first else _NO_LIMIT
        self.set(simplex_strategy=_PRIMAL if primal_first else _DUAL, simplex_iteration_limit=limit)
        self.run(deadline)
        if self.core.getModelStatus() not in (_Status.kOptimal, _Status.kTimeLimit):
            # A warm start can stall or misjudge where penalties dwarf the offers.
            self.core.clearSolver()
            self.set(simplex_strategy=_DUAL, simplex_iteration_limit=_NO_LIMIT)
            self.run(deadline)
        status = self.core.getModelStatus()
        if self.infeasible or status == _Status.kTimeLimit:
            return None
        if status != _Status.kOptimal:
            raise RuntimeError(f"HiGHS ended with: {self.core.modelStatusToString(status)}")
        found = self.core.getSolution()
        objective = self.core.getInfo().objective_function_value
        return Solution(objective, np.array(found.col_value), np.array(found.row_dual))
