"""Branch and bound on the commitment model."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from scheduler.arrays import Flags, Floats
from scheduler.highs import Deadline, Highs, LinearProgramme
from scheduler.model.instance import Commitment, Instance
from scheduler.model.matrix import Matrix
from scheduler.settings import Progress, no_progress

# With so few decisions, the exact optimum costs no more time than a near one.
_FEW_DECISIONS = 100
_FEASIBLE = 2  # HiGHS's status of a solution.

# Told the best objective and the bound so far; says whether the caller's question is answered.
Enough = Callable[[float, float], bool]


class Search(NamedTuple):
    """The best solution found, if any, and a bound that is inf where there is none to find."""

    x: Floats | None
    objective: float
    bound: float


def within_gap(objective: float, bound: float, gap: float) -> bool:
    return objective - bound <= (gap + 1e-9) * abs(objective) + 1e-6 < np.inf


def is_small(instance: Instance, decisions: int = _FEW_DECISIONS) -> bool:
    units = instance.committed_units
    return not units or (units + len(instance.reservoirs)) * instance.periods <= decisions


def open_decisions(instance: Instance) -> tuple[Flags, Flags]:
    """Where each unit must and may be on, in a way that keeps some optimal schedule.

    A unit that can idle at 0 MW for nothing never gains by stopping, so it stays on.
    """
    fleet = instance.fleet
    idles_free = ((fleet.lower_mw == 0) & (instance.base_cost[: len(fleet.min_on)] <= 0)).all(
        axis=1
    )
    ramps_suffice = (fleet.start_limit_mw.max(axis=1) <= fleet.ramp_up_mw).all(axis=1)
    ramps_suffice &= (fleet.stop_limit_mw[:, :-1] <= fleet.ramp_down_mw[:, 1:]).all(axis=1)
    ramps_suffice &= fleet.must_be_on[:, 0] | (fleet.initial_mw <= fleet.ramp_down_mw[:, 0])
    unhindered = fleet.may_be_on.all(axis=1) & (fleet.max_on > instance.periods)
    unhindered &= np.where(
        fleet.initial_on,
        fleet.last_stop == instance.periods,
        fleet.start_cost.max(axis=1, initial=0) == 0,
    )
    return fleet.must_be_on | (idles_free & ramps_suffice & unhindered)[:, None], fleet.may_be_on


def branch_and_bound(
    matrix: Matrix,
    programme: LinearProgramme,
    gap: float,
    deadline: Deadline,
    start: Commitment | None = None,
    progress: Progress = no_progress,
    enough: Enough | None = None,
    **options: Any,
) -> Search:
    """The bound holds for `programme` as given, with whatever it has fixed."""
    highs = Highs(programme, matrix.integer, mip_rel_gap=gap, **options)
    if start is not None and (x := _completed(matrix, programme, start, deadline)) is not None:
        highs.core.setSolution(x.size, np.arange(x.size, dtype=np.int32), x)
    reported = np.inf

    def watch(objective: float, bound: float) -> bool:
        nonlocal reported
        if objective < reported:
            reported = objective
            progress(_describe(objective, bound))
        return bool(enough and enough(objective, bound))

    highs.run(deadline, watch)
    info = highs.core.getInfo()
    if highs.infeasible or info.primal_solution_status != _FEASIBLE:
        return Search(None, np.inf, highs.bound)
    x = np.array(highs.core.getSolution().col_value)
    return Search(x, info.objective_function_value, highs.bound)


def _completed(
    matrix: Matrix, programme: LinearProgramme, start: Commitment, deadline: Deadline
) -> Floats | None:
    """Left to complete a start, HiGHS would report that smaller problem's bounds as the day's."""
    columns, values = np.append(matrix.on, matrix.mode), np.append(*start)
    if ((values < programme.lower[columns]) | (values > programme.upper[columns])).any():
        return None
    found = Highs(programme.fixing(columns, values)).solve(deadline)
    return found.x if found else None


def _describe(objective: float, bound: float) -> str:
    gap = (objective - bound) / max(abs(objective), 1e-9)
    within = f", within {gap:.2%} of the best possible" if gap < 1 else ""
    return f"Branch and bound: found a schedule at {objective:,.0f}{within}"
