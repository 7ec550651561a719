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
    start: Commitment | Floats | None = None,
    progress: Progress = no_progress,
    enough: Enough | None = None,
    **options: Any,
) -> Search:
    """The bound holds for `programme` as given, with whatever it has fixed."""
    highs = Highs(programme, matrix.integer, mip_rel_gap=gap, **options)
    if isinstance(start, Commitment):
        columns = np.append(matrix.on, matrix.mode).astype(np.int32)
        highs.core.setSolution(columns.size, columns, np.append(*start).astype(float))
    elif start is not None:
        highs.core.setSolution(start.size, np.arange(start.size, dtype=np.int32), start)
    if progress is not no_progress:
        highs.core.cbMipImprovingSolution.subscribe(
            lambda event: progress(_describe(event.data_out))
        )
    if enough:
        highs.core.cbMipInterrupt.subscribe(
            lambda event: event.interrupt(
                bool(enough(event.data_out.mip_primal_bound, event.data_out.mip_dual_bound))
            )
        )
    highs.run(deadline)
    if highs.infeasible:
        return Search(None, np.inf, np.inf)
    info, found = highs.core.getInfo(), highs.core.getSolution()
    bound = info.mip_dual_bound if matrix.integer.any() else -np.inf
    if info.primal_solution_status != 2:
        return Search(None, np.inf, bound)
    if not matrix.integer.any() and not deadline.intervened:
        bound = info.objective_function_value
    return Search(np.array(found.col_value), info.objective_function_value, bound)


def _describe(state: Any) -> str:
    gap = f", within {state.mip_gap:.2%} of the best possible" if state.mip_gap < 1 else ""
    return f"Branch and bound: found a schedule at {state.objective_function_value:,.0f}{gap}"
