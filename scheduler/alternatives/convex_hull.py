"""Convex-hull prices: the multipliers that maximise the Lagrangian dual of the balance alone.

The solvers' master programme gets near them, but it also relaxes energy limits and storage modes.
From there, a second programme blends whole commitments of each owner, each with its own dispatch.
Its cost is an upper bound on the dual, and the owners' best replies to its prices give a lower one.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from scheduler.alternatives.self_scheduling import (
    NO_SCHEDULE,
    SYSTEM,
    Owners,
    Replies,
    SelfScheduler,
    owner_of_slack,
    owner_of_units,
)
from scheduler.arrays import TINY_MW, Flags, Floats
from scheduler.dispatch.to_schedule import commitment_of, output_of
from scheduler.errors import NoScheduleError
from scheduler.highs import Deadline, Highs, LinearProgramme
from scheduler.model.fleet import start_costs
from scheduler.model.instance import Instance
from scheduler.model.matrix import Matrix
from scheduler.schedule import Schedule
from scheduler.settings import Penalties, Progress
from scheduler.solvers.lr.dual import Dual
from scheduler.solvers.lr.master import OPENING_STEPS, open_master
from scheduler.solvers.lr.subgradient import climb

TOLERANCE = 1e-6  # How far the dual value may be from its maximum, as a share of it.
_ROUNDS = 200


class Hull(NamedTuple):
    price: Floats
    dual_value: float
    upper_bound: float  # No prices give a higher dual value. It is inf until a blend is solved.
    best_profit: Floats  # By owner, at these prices.

    def tolerance(self, known_cost: float = np.inf) -> float:
        """The cost of any schedule is an upper bound too."""
        gap = min(self.upper_bound, known_cost) - self.dual_value
        return max(gap, 0) / max(abs(self.dual_value), 1)


def hull_prices(owners: SelfScheduler, deadline: Deadline, progress: Progress) -> Hull:
    """They start from nothing that a solve has found, so every run of a day gets the same.

    At the deadline, they are the best found so far.
    """
    models, penalties = owners.models, owners.penalties
    instance, matrix = models.instance, models.dispatch
    progress("Convex-hull prices: finding the multipliers")
    dual = Dual(matrix, matrix.penalised(penalties), models.responder)
    price, patterns = _opening(dual, deadline)
    lowest, highest = dual.lowest[: instance.periods], dual.highest[: instance.periods]

    def at(price: Floats) -> tuple[Hull, Replies]:
        replies = owners.replies(price, deadline.with_grace())
        value = instance.tpd * price @ instance.demand_mw - replies.profit.sum()
        return Hull(price, float(value), np.inf, replies.profit), replies

    best, replies = at(price)
    if deadline.passed():
        return best
    blender = _Blender(matrix, dual.programme, replies.pattern, lowest, highest)
    for owner, pattern in patterns:
        if not deadline.passed():
            blender.add(owner, pattern)
    for _ in range(_ROUNDS):
        if (blended := blender.solve(deadline)) is None:
            break
        upper_bound, price = blended
        best = best._replace(upper_bound=upper_bound)
        found, replies = at(np.clip(price, lowest, highest))
        # On a tie, the programme's own prices are the exact ones.
        if found.dual_value >= best.dual_value - 1e-12 * abs(best.dual_value):
            best = found._replace(upper_bound=upper_bound)
        progress(f"Convex-hull prices: within {best.tolerance():.4%} of the best")
        if best.tolerance() <= TOLERANCE or deadline.passed() or not blender.add_gainful(replies):
            break
    return best


def _opening(dual: Dual, deadline: Deadline) -> tuple[Floats, list[tuple[int, Flags]]]:
    points = climb(dual, OPENING_STEPS, deadline)[0]
    if not points:
        raise NoScheduleError(NO_SCHEDULE)
    periods = dual.matrix.instance.periods
    _, found = open_master(dual, points, dual.responder.forced, deadline)
    if found is None:
        return points[-1].multipliers[:periods], []
    point, blend = found
    return point.multipliers[:periods], list(zip(blend.unit.tolist(), blend.on, strict=True))


class _Blender:
    """The dispatch, in which an owner with several patterns has a scaled copy for each.

    A reservoir's mode stays fractional for as long as it does not pump and generate at once.
    """

    def __init__(
        self,
        matrix: Matrix,
        programme: LinearProgramme,
        patterns: dict[int, Flags],
        lowest: Floats,
        highest: Floats,
    ) -> None:
        self._matrix, self._programme, self._owners = matrix, programme, Owners(matrix)
        instance = matrix.instance
        self._first = patterns
        self._on = np.array([patterns[u] for u in range(instance.committed_units)], bool)
        self._on = self._on.reshape(-1, instance.periods)
        self._highs = Highs(matrix.committed(programme, self._on))
        self._balance = matrix.rows("balance").row
        self._weight_row: dict[int, int] = {}  # Where a blended owner's weights add up to 1.
        self._known: set[tuple[int, bytes]] = set()
        # A hard balance gives way at the highest price there can be, so that a blend exists.
        periods, each = instance.periods, np.arange(instance.periods, dtype=np.int32)
        for sign, price in (1, highest), (-1, lowest):
            self._highs.core.addCols(
                *(periods, sign * instance.tpd * price, np.zeros(periods)),
                *(np.full(periods, np.inf), periods, each),
                *(self._balance.astype(np.int32), np.full(periods, float(sign))),
            )

    def solve(self, deadline: Deadline) -> tuple[float, Floats] | None:
        """The least cost of a blend, and its prices. None if time runs out."""
        while True:
            if deadline.passed():
                return None
            if (found := self._highs.solve(deadline)) is None:
                if self._highs.infeasible:
                    raise NoScheduleError(NO_SCHEDULE)
                return None
            if not self._separate_modes(found.x):
                break
        self._found, tpd = found, self._matrix.instance.tpd
        return found.objective, found.duals[self._balance] / tpd

    def add_gainful(self, replies: Replies) -> bool:
        """Add the patterns that earn more at the last prices than the blend does. Any?"""
        owners, found, instance = self._owners, self._found, self._matrix.instance
        cost = self._programme.cost - owners.supply.T @ found.duals[self._balance]
        profit = np.zeros(replies.profit.size)
        np.subtract.at(profit, owners.of_column, cost * found.x[: cost.size])
        profit[: len(self._on)] -= start_costs(instance.fleet, self._on).sum(axis=1)
        for owner, row in self._weight_row.items():
            profit[owner] = -found.duals[row]
        gains = replies.profit - profit > 1e-10 * max(abs(found.objective), 1)
        added = [
            self.add(owner, pattern)
            for owner, pattern in replies.pattern.items()
            if gains[owner] and (owner < len(self._on) or owner in self._weight_row)
        ]
        return any(added)

    def add(self, owner: int, pattern: Flags) -> bool:
        """Whether the pattern is new."""
        if owner not in self._weight_row:
            if owner < len(self._on) and (pattern == self._first[owner]).all():
                return False
            self._blend(owner)
        if (owner, pattern.tobytes()) in self._known:
            return False
        self._known.add((owner, pattern.tobytes()))
        self._add_copy(owner, pattern)
        return True

    def _separate_modes(self, x: Floats) -> bool:
        changed = False
        for owner in self._owners.switches.keys() - self._weight_row.keys():
            if owner >= len(self._on):
                generated, pumped = self._owners.flows_mw(owner, x)
                both = np.minimum(generated, pumped) > TINY_MW
                if both.any():
                    changed = True
                    # Where it is idle, the mode of its neighbours is the likelier to be of use.
                    pumping = x[self._owners.switches[owner]] > 0.5
                    pumping = (pumping | (pumped > TINY_MW)) & (generated <= TINY_MW)
                    turns = np.cumsum(both) % 2 == 0
                    for chosen in both, both & turns, both & ~turns, np.zeros_like(both):
                        self.add(owner, pumping | chosen)
        return changed

    def _blend(self, owner: int) -> None:
        """Take the owner out of the plain dispatch, and put its first pattern back as a copy."""
        core, owners = self._highs.core, self._owners
        columns = np.flatnonzero(owners.of_column == owner).astype(np.int32)
        core.changeColsBounds(columns.size, columns, *np.zeros((2, columns.size)))
        for row in np.flatnonzero(owners.of_row == owner):
            core.changeRowBounds(row, -np.inf, np.inf)
        core.changeObjectiveOffset(
            core.getObjectiveOffset()[1] - self._start_cost(owner, self._first[owner])
        )
        self._weight_row[owner] = core.getNumRow()
        core.addRow(1, 1, 0, np.empty(0, np.int32), np.empty(0))
        self.add(owner, self._first[owner])

    def _start_cost(self, owner: int, pattern: Flags) -> float:
        if owner >= len(self._on):
            return 0.0
        on = np.broadcast_to(pattern, self._on.shape)
        return float(start_costs(self._matrix.instance.fleet, on)[owner].sum())

    def _add_copy(self, owner: int, pattern: Flags) -> None:
        matrix, owners, core = self._matrix, self._owners, self._highs.core
        if owner < len(self._on):
            programme = matrix.committed(self._programme, np.broadcast_to(pattern, self._on.shape))
        else:
            programme = self._programme.fixing(owners.switches[owner], pattern)
        part, columns = owners.part(programme, owner)
        spread, copy = _scaled(part)
        copy.cost[-1] += self._start_cost(owner, pattern)
        first_row, count = core.getNumRow(), copy.row_lower.size
        core.addRows(count, copy.row_lower, copy.row_upper, 0, np.zeros(count, np.int32), [], [])
        weight = sparse.csr_array(([1.0], ([0], [copy.cost.size - 1])))
        entries = sparse.vstack([owners.supply[:, columns] @ spread, weight, copy.coefficients])
        entries = entries.tocsc()
        rows = np.r_[self._balance, self._weight_row[owner], first_row + np.arange(count)]
        core.addCols(
            *(copy.cost.size, copy.cost, copy.lower, copy.upper, entries.nnz),
            entries.indptr[:-1].astype(np.int32),
            *(rows[entries.indices].astype(np.int32), entries.data),
        )


def _scaled(part: LinearProgramme) -> tuple[sparse.csc_array, LinearProgramme]:
    """The programme with every limit multiplied by a weight, which is its last column.

    The matrix that comes with it turns its columns back into those of `part`.
    """
    loose = np.flatnonzero(part.lower < part.upper)
    floor = np.where(np.isfinite(part.lower), part.lower, 0)
    picked = sparse.eye_array(floor.size, format="csc")[:, loose]
    spread = sparse.hstack([picked, sparse.csc_array(floor[:, None])], format="csc")
    limited = sparse.vstack([part.coefficients, picked.T], format="csr") @ spread
    lower = np.append(part.row_lower, np.full(loose.size, -np.inf))
    upper = np.append(part.row_upper, part.upper[loose])
    above, below = np.flatnonzero(np.isfinite(upper)), np.flatnonzero(np.isfinite(lower))
    limit = np.append(upper[above], lower[below])
    weights = sparse.csr_array(
        (limit, (np.arange(limit.size), np.full(limit.size, loose.size))),
        shape=(limit.size, loose.size + 1),
    )
    return spread, LinearProgramme(
        cost=spread.T @ part.cost,
        offset=0.0,
        lower=np.append(np.where(np.isfinite(part.lower[loose]), 0, -np.inf), 0),
        upper=np.full(loose.size + 1, np.inf),
        coefficients=limited[np.append(above, below)] - weights,
        row_lower=np.repeat([-np.inf, 0.0], [above.size, below.size]),
        row_upper=np.repeat([0.0, np.inf], [above.size, below.size]),
    )


def lost_opportunity(
    instance: Instance, penalties: Penalties, price: Floats, best_profit: Floats, schedule: Schedule
) -> tuple[Floats, float]:
    """Best profit less profit on the schedule: by unit, and that of the system's slacks.

    The units of a reservoir or an interconnector share its amount by their capacity.
    """
    on, output_mw = commitment_of(instance, schedule).on, output_of(instance, schedule)
    earned = instance.tpd * output_mw @ price - instance.energy_costs(output_mw, on).sum(1)
    earned[: len(on)] -= start_costs(instance.fleet, on).sum(axis=1)
    owner, lost = owner_of_units(instance), best_profit.copy()
    np.subtract.at(lost, owner, earned)
    supplied = {"under_generation": 1, "over_generation": -1}
    for breach in schedule.breaches:
        penalty = penalties[breach.slack]
        tops = np.minimum([0, *(step.quantity for step in penalty.steps), np.inf], breach.amount)
        cost = np.diff(tops) @ penalty.step_prices(instance.max_offer)
        worth = supplied.get(breach.slack, 0) * breach.amount * price[breach.period - 1]
        lost[owner_of_slack(instance, breach.slack, breach.source)] += instance.tpd * (cost - worth)
    size_mw = np.maximum(instance.upper_mw, -instance.lower_mw).max(axis=1) + TINY_MW
    share = size_mw / np.bincount(owner, size_mw)[owner]
    return lost[owner] * share, float(lost[SYSTEM])
