"""HiGHS, loaded from arrays and changed in place between solves."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import highspy
import numpy as np

from scheduler.arrays import Flags, Floats, Ints, without
from scheduler.waiting import Errand, clock

_Status = highspy.HighsModelStatus
_DUAL, _PRIMAL, _NO_LIMIT = 1, 4, 2**31 - 1
# Branching that ended in any other way reports a bound too, but has not proven it.
_VOUCH_FOR_A_BOUND = (
    _Status.kOptimal,
    _Status.kTimeLimit,
    _Status.kSolutionLimit,
    _Status.kInterrupt,
)
_QUICK_ENTRIES = 30_000  # A linear programme with no more takes too short a time to interrupt.

# Told the best objective and the bound so far; says whether to stop branching.
Watch = Callable[[float, float], bool]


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

    def merging(self, columns: Ints) -> tuple["LinearProgramme", Ints]:
        """Those of `columns` that differ only in their limits become one, as wind farms do.

        Also gives the columns that stay as they are, which come first.
        """
        matrix = self.coefficients
        alone = columns[np.diff(matrix.indptr)[columns] == 1]
        entry, kept = matrix.indptr[alone], without(np.arange(self.cost.size), alone)
        alike = np.column_stack([matrix.indices[entry], matrix.data[entry], self.cost[alone]])
        _, first, group = np.unique(alike, axis=0, return_index=True, return_inverse=True)
        lower, upper = (
            np.append(limit[kept], np.bincount(group, limit[alone])).astype(float)
            for limit in (self.lower, self.upper)
        )
        left = np.append(kept, alone[first])
        merged = replace(self, cost=self.cost[left], coefficients=matrix[:, left])
        return replace(merged, lower=lower, upper=upper), kept

    def part(self, rows: Ints, columns: Ints, taken: Floats | float = 0) -> "LinearProgramme":
        """Only these rows and columns. What is left out has `taken` this much of each row."""
        return LinearProgramme(
            *(self.cost[columns], self.offset, self.lower[columns], self.upper[columns]),
            self.coefficients[:, columns].tocsr()[rows].tocsc(),
            *(self.row_lower[rows] - taken, self.row_upper[rows] - taken),
        )


class Solution(NamedTuple):
    objective: float
    x: Floats
    duals: Floats


class Deadline:
    """A time limit, which remembers whether it cut any work short."""

    def __init__(self, seconds: float) -> None:
        self._started = clock()
        self._seconds = seconds
        self.intervened = False

    @property
    def elapsed(self) -> float:
        return clock() - self._started

    @property
    def remaining(self) -> float:
        return max(self._seconds - self.elapsed, 0.0)

    def passed(self) -> bool:
        self.intervened |= self.remaining == 0
        return self.remaining == 0

    def with_grace(self) -> "Deadline":
        """For a step that the answer cannot do without: at least a tenth of the limit, from now."""
        return Deadline(max(self.remaining, self._seconds / 10))


def version() -> str:
    parts = highspy.HIGHS_VERSION_MAJOR, highspy.HIGHS_VERSION_MINOR, highspy.HIGHS_VERSION_PATCH
    return "HiGHS " + ".".join(map(str, parts))


def reset_threads() -> None:
    """HiGHS refuses to run on one thread if other code in the process left it a larger pool."""
    highspy.Highs.resetGlobalScheduler(True)


class _Checked:
    """HiGHS tells of a failed call only by its return value. Through this, such a call raises."""

    def __init__(self, highs: Any) -> None:
        self._highs = highs

    def __getattr__(self, name: str) -> Any:
        method = getattr(self._highs, name)

        def call(*arguments: Any) -> Any:
            answer = method(*arguments)
            status = answer[0] if isinstance(answer, tuple) else answer
            if isinstance(status, highspy.HighsStatus) and status == highspy.HighsStatus.kError:
                raise RuntimeError(f"HiGHS failed in {name}.")
            return answer

        setattr(self, name, call)
        return call


class Snapshot(NamedTuple):
    """A linear programme as it stood, in HiGHS's own form, to go on from."""

    model: Any
    basis: Any
    entries: int


class Highs:
    def __init__(
        self, programme: LinearProgramme | Snapshot, integer: Flags | None = None, **options: Any
    ) -> None:
        self._unchecked: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self.core: Any = _Checked(self._unchecked)
        self._branches = integer is not None and bool(integer.any())
        self._status = _Status.kNotset
        self.set(output_flag=False, threads=1, **options)
        if isinstance(programme, Snapshot):
            self.core.passModel(programme.model)
            self.core.setBasis(programme.basis)
            return
        self.programme, matrix = programme, programme.coefficients
        kinds = np.zeros(matrix.shape[1], np.int32) if integer is None else integer.astype(np.int32)
        self.core.passModel(
            *(matrix.shape[1], matrix.shape[0], matrix.nnz, 1, 1, programme.offset),
            *(programme.cost, programme.lower, programme.upper),
            *(programme.row_lower, programme.row_upper),
            *(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data, kinds),
        )

    def snapshot(self) -> Snapshot:
        return Snapshot(self.core.getLp(), self.core.getBasis(), self.core.getNumNz())

    def add_columns(self, cost: Floats, entries: Floats) -> None:
        """From 0 upward, with a row of `entries` for each."""
        column, row = np.nonzero(entries)
        starts = np.searchsorted(column, np.arange(cost.size)).astype(np.int32)
        self.core.addCols(
            *(cost.size, cost, np.zeros(cost.size), np.full(cost.size, np.inf)),
            *(row.size, starts, row.astype(np.int32), entries[column, row]),
        )

    def set(self, **options: Any) -> None:
        for name, value in options.items():
            if self._unchecked.setOptionValue(name, value) != highspy.HighsStatus.kOk:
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

    def run(self, deadline: Deadline | None = None, watch: Watch | None = None) -> None:
        """Ctrl-C, or an exception in `watch`, is raised at once. This object is then spent."""
        # The limit counts from the object's first solve.
        self.set(time_limit=self.core.getRunTime() + deadline.remaining if deadline else np.inf)
        is_quick = not self._branches and self.core.getNumNz() <= _QUICK_ENTRIES
        ended = self._unchecked.run() if is_quick else self._run_aside(watch)
        failed = ended == highspy.HighsStatus.kError
        self._status = _Status.kSolveError if failed else self.core.getModelStatus()
        if deadline and self._status == _Status.kTimeLimit:
            deadline.intervened = True

    def _run_aside(self, watch: Watch | None) -> Any:
        errand, highs = Errand(), self._unchecked
        last, stop = (np.inf, -np.inf), False

        def check(event: Any) -> None:
            nonlocal last, stop
            if watch and self._branches:
                now = event.data_out.mip_primal_bound, event.data_out.mip_dual_bound
                if now != last and not stop:
                    last, stop = now, bool(errand.call_back(lambda: watch(*now)))
            if stop or errand.abandoned:
                event.interrupt()

        def run() -> Any:
            events = highs.cbMipInterrupt if self._branches else highs.cbSimplexInterrupt
            events.subscribe(check)
            try:
                return highs.run()
            finally:
                events.unsubscribe(check)

        return errand.wait_for(run)

    def basic_variables(self) -> Ints:
        """Columns count up from 0, and rows down from -1. Empty if the last run left no basis."""
        status, basic = self._unchecked.getBasicVariables()
        return np.array([] if status == highspy.HighsStatus.kError else basic, np.int64)

    @property
    def iterations(self) -> int:
        """Of the simplex method, in the last run."""
        return int(self.core.getInfoValue("simplex_iteration_count")[1])

    @property
    def infeasible(self) -> bool:
        return self._status in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible)

    @property
    def bound(self) -> float:
        """What the last run proved of the objective: inf if there is no solution, or -inf."""
        info = self.core.getInfo()
        if self.infeasible:
            return np.inf
        if not self._branches:
            is_solved = self._status == _Status.kOptimal
            return float(info.objective_function_value) if is_solved else -np.inf
        began = info.valid and info.mip_node_count >= 0
        vouched = began and self._status in _VOUCH_FOR_A_BOUND
        return float(info.mip_dual_bound) if vouched else -np.inf

    def solve_if_below(self, objective: float) -> Solution | None:
        """A quick try from the basis in hand. None proves nothing, but costs little."""
        self.set(simplex_strategy=_DUAL, simplex_iteration_limit=_NO_LIMIT)
        self.set(objective_bound=objective)
        self.run()
        self.set(objective_bound=np.inf)
        if self.infeasible or self._status == _Status.kObjectiveBound:
            return None
        found = self._solution() if self._status == _Status.kOptimal else self.solve()
        return found if found and found.objective < objective else None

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
        if self._status not in (_Status.kOptimal, _Status.kTimeLimit):
            # A warm start can stall or misjudge where penalties dwarf the offers.
            self.core.clearSolver()
            self.set(simplex_strategy=_DUAL, simplex_iteration_limit=_NO_LIMIT)
            self.run(deadline)
        status = self._status
        if self.infeasible or status == _Status.kTimeLimit:
            return None
        if status != _Status.kOptimal:
            raise RuntimeError(f"HiGHS ended with: {self.core.modelStatusToString(status)}")
        return self._solution()

    def _solution(self) -> Solution:
        found = self.core.getSolution()
        # These come as lists, which `fromiter` reads fastest.
        x, duals = (np.fromiter(got, float, len(got)) for got in (found.col_value, found.row_dual))
        return Solution(self.core.getObjectiveValue(), x, duals)
