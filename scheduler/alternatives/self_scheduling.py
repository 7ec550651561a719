"""A day without its balance falls apart into owners: units, reservoirs and interconnectors.

An owner is known by the index of its first unit.
"""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from scheduler.arrays import TINY_MW, Flags, Floats, Ints, without
from scheduler.errors import NoScheduleError
from scheduler.highs import Deadline, Highs, LinearProgramme
from scheduler.model.constraints.build import build_matrix
from scheduler.model.fleet import start_costs
from scheduler.model.instance import Instance
from scheduler.model.matrix import Matrix
from scheduler.settings import Penalties, SlackName
from scheduler.solvers.compiled_day import Models
from scheduler.solvers.mip import open_decisions

SYSTEM = -1  # Owns the slacks that belong to no unit.
_SHARED = -2  # The balance and the slack totals.
NO_SCHEDULE = "No schedule keeps the hard limits, so the day has no convex-hull prices."


def owner_of_units(instance: Instance) -> Ints:
    owner = np.arange(len(instance.units))
    for units in [r.units for r in instance.reservoirs] + [link.units for link in instance.links]:
        owner[units] = units[:1]
    return owner


def owner_of_slack(instance: Instance, slack: SlackName, source: str | None) -> int:
    if slack != "energy_limit":
        groups = [link.units for link in instance.links if link.row.interconnector == source]
    else:
        groups = [r.units for r in instance.reservoirs if r.row.reservoir == source]
        groups += [[e.unit] for e in instance.energy_limits if instance.names[e.unit] == source]
    return next((units[0] for units in groups if units), SYSTEM)


class Owners:
    """Whose each column and row of a matrix is."""

    def __init__(self, matrix: Matrix) -> None:
        self.matrix, instance = matrix, matrix.instance
        self._by_row = by_row = matrix.programme.coefficients.tocsr()
        balance = matrix.rows("balance").row
        self.supply = by_row[balance].tocsc()
        shared = np.append(balance, matrix.rows("slack_total").row)
        own = without(np.arange(by_row.shape[0]), shared)
        graph = sparse.block_array([[None, by_row[own].T], [by_row[own], None]])
        count, part = connected_components(graph, directed=False)
        owner, of_unit = np.full(count, SYSTEM), owner_of_units(instance)
        # An interconnector whose flow is fixed has no columns but its slacks.
        owner[part[matrix.slack]] = [
            owner_of_slack(instance, piece.name, piece.source) for piece in matrix.slack_pieces
        ]
        owner[part[matrix.on]] = np.arange(instance.committed_units)[:, None]
        owner[part[matrix.step]] = of_unit[instance.steps.unit]
        for columns in matrix.generation, matrix.pumping:
            owner[part[columns]] = of_unit[matrix.storage_cells[:, 0]]
        # The columns that hold each owner's commitment.
        self.switches: dict[int, Ints] = dict(enumerate(matrix.on))
        for reservoir, mode in zip(instance.reservoirs, matrix.mode, strict=True):
            if reservoir.units:
                owner[part[mode]] = reservoir.units[0]
                self.switches[reservoir.units[0]] = mode
        self.of_column: Ints = owner[part[: by_row.shape[1]]]
        self.of_row = np.full(by_row.shape[0], _SHARED)
        self.of_row[own] = owner[part[by_row.shape[1] :]]

    def part(self, programme: LinearProgramme, *owners: int) -> tuple[LinearProgramme, Ints]:
        """The programme of these owners alone, and the columns that it has."""
        columns = np.flatnonzero(np.isin(self.of_column, owners))
        rows = np.flatnonzero(np.isin(self.of_row, owners))
        return LinearProgramme(
            *(programme.cost[columns], 0.0, programme.lower[columns], programme.upper[columns]),
            self._by_row[rows][:, columns].tocsc(),
            *(programme.row_lower[rows], programme.row_upper[rows]),
        ), columns

    def flows_mw(self, owner: int, x: Floats) -> tuple[Floats, Floats]:
        """What a reservoir generates and pumps in each period."""
        matrix = self.matrix
        mine, periods = self.of_column[matrix.generation] == owner, matrix.instance.periods
        period = matrix.storage_cells[mine, 1]
        generated = np.bincount(period, x[matrix.generation[mine]], periods)
        pumped = np.bincount(period, x[matrix.pumping[mine]], periods)
        return generated.astype(float), pumped.astype(float)


class Replies(NamedTuple):
    """What every owner would do at a set of prices, were it free to choose."""

    profit: Floats  # By owner; the last entry is the system's.
    pattern: dict[int, Flags]  # When each committed unit is on, and each reservoir pumps.


class SelfScheduler:
    """Finds each owner's best profit exactly, under all its own rules and penalties."""

    def __init__(self, models: Models, penalties: Penalties) -> None:
        self.models, self.penalties, self._instance = models, penalties, models.instance
        instance = models.instance
        must_be_on, may_be_on = open_decisions(instance)
        # The dynamic programme knows no energy limit, so those units need the full model.
        undecided = (must_be_on != may_be_on).any(axis=1)
        free = sorted({limit.unit for limit in instance.energy_limits if undecided[limit.unit]})
        matrix = build_matrix(instance, penalties, free) if free else models.dispatch
        self._programme = programme = matrix.committed(matrix.penalised(penalties), must_be_on)
        programme.lower[matrix.on], programme.upper[matrix.on] = must_be_on, may_be_on
        self._owners = Owners(matrix)
        self._given_start_cost = start_costs(instance.fleet, must_be_on).sum(axis=1) * ~matrix.free
        self._parts: dict[int, tuple[Highs, Ints]] = {}

    def replies(self, price: Floats, deadline: Deadline | None = None) -> Replies:
        """Past the deadline, a profit that needs branching is a bound from above on the best."""
        instance, owners = self._instance, self._owners
        count, of_unit = instance.committed_units, owner_of_units(instance)
        cost = self._programme.cost - owners.supply.T @ (instance.tpd * price)
        profit, pattern = np.zeros(len(of_unit) + 1), dict[int, Flags]()
        exact = [owner for owner in owners.switches if owner >= count]
        if count:
            response = self.models.responder.respond(np.tile(price, (count, 1)))
            profit[:count], pattern = -response.cost, dict(enumerate(response.on))
            over = {
                limit.unit
                for limit in instance.energy_limits
                if instance.tpd * response.output_mw[limit.unit, limit.periods].sum()
                > limit.limit_mwh + TINY_MW
            }
            exact += sorted(over)
        for owner in exact:
            least, best = self._best_commitment(owner, cost, deadline)
            if best is not None:
                pattern[owner] = best
            profit[owner] = -least - (self._given_start_cost[owner] if owner < count else 0)
        highs, columns = self._uncommitted
        # At a price that equals a penalty, rounding must not make its slack pay without end.
        unlimited = np.isinf(self._programme.upper) & np.isfinite(self._programme.lower)
        x = _optimum(highs, np.where(unlimited, np.maximum(cost, 0), cost)[columns])
        np.subtract.at(profit, owners.of_column[columns], cost[columns] * x)
        for u in range(count, len(of_unit)):
            if instance.units[u].kind != "pumped_storage":  # Its lower limit has no column.
                earned = instance.tpd * price @ instance.lower_mw[u]
                profit[of_unit[u]] += earned - instance.base_cost[u].sum()
        return Replies(profit, pattern)

    @cached_property
    def _uncommitted(self) -> tuple[Highs, Ints]:
        owners = set(self._owners.of_column.tolist()) - set(self._owners.switches)
        programme, columns = self._owners.part(self._programme, *owners)
        return Highs(programme), columns

    def _best_commitment(
        self, owner: int, cost: Floats, deadline: Deadline | None
    ) -> tuple[float, Flags | None]:
        """The relaxation's optimum if it is a commitment already; otherwise by branching."""
        owners = self._owners
        if owner not in self._parts:
            programme, columns = owners.part(self._programme, owner)
            self._parts[owner] = Highs(programme), columns
        relaxed, columns = self._parts[owner]
        x, integer = np.zeros(cost.size), owners.matrix.integer[columns]
        x[columns] = _optimum(relaxed, cost[columns])
        whole = (abs(x[columns] - x[columns].round())[integer] < 1e-7).all()
        if owner >= self._instance.committed_units:
            generated, pumped = owners.flows_mw(owner, x)
            x[owners.switches[owner]] = pumped > TINY_MW
            whole = (np.minimum(generated, pumped) <= TINY_MW).all()
        if not whole:
            branching = Highs(relaxed.programme, integer, mip_rel_gap=0, mip_abs_gap=1e-7)
            branching.run(deadline)
            if branching.infeasible:
                raise NoScheduleError(NO_SCHEDULE)
            if deadline and deadline.intervened:
                return max(branching.bound, float(cost @ x)), None
            x[columns] = branching.core.getSolution().col_value
        return float(cost @ x), x[owners.switches[owner]] > 0.5


def _optimum(highs: Highs, cost: Floats) -> Floats:
    highs.change_to(replace(highs.programme, cost=cost))
    if (found := highs.solve()) is None:
        raise NoScheduleError(NO_SCHEDULE)
    return found.x
