"""A node of the tree: the master programme under some branches, solved by column generation.

Whatever its duals, the programme's value plus each unit's least reduced cost is the Lagrangian
bound at those duals. So a node's bound holds however early its rounds end.
"""

from copy import copy
from typing import NamedTuple, Self

import numpy as np

from scheduler.arrays import TINY_MW, Floats, Ints, without
from scheduler.highs import Deadline, Highs
from scheduler.solvers.lr.blending import NO_UNIT, Blend, Columns, Layout, lay_out
from scheduler.solvers.lr.dual import Dual, Point, Replies
from scheduler.solvers.lr.spells import FORCED_OFF, FORCED_ON, FREE

# The box around the best duals yet: as a share of the price, and of a start and a period on.
_PRICE_RADIUS, _COUNT_RADIUS = 0.15, 0.25
_WIDEN, _NARROW = 3, 0.9
_ROUNDS, _IDLE_ROUNDS = 80, 6
_SLOP, _MOST_SLOP = 0.3, 10  # A share of the way to the cutoff, counted up to so many tolerances.


class Count(NamedTuple):
    """How many of some units are on in a period. Reservoirs follow the units, and pump when on."""

    members: tuple[int, ...]
    period: int


class Effort(NamedTuple):
    """A node's rounds end when its bound reaches the cutoff, or is within the tolerance."""

    cutoff: float
    tolerance: float
    deadline: Deadline


class Node:
    """`bound` holds for every schedule that obeys the branches; `estimate` is nearer the truth."""

    # Only a node that was solved and stayed under the cutoff is open, and has these.
    blend: Blend
    modes: Floats  # By reservoir and period, the share that is pumping.
    _highs: Highs

    def __init__(self, dual: Dual, point: Point, forced: Ints) -> None:
        self.dual, self.forced = dual, forced
        self.bound = self.estimate = point.value
        self.is_open, self.iterations = False, 0  # Of the simplex method, for this node alone.
        self._layout, self._mode, self._flows = _root(dual, point.response.output_mw)
        self._highs = self._layout.load()
        self._columns = Columns.after(self._layout)  # Schedules, and the box of each count.
        self._first_count_row = self._layout.programme.row_lower.size
        units = len(forced)
        # By count's row: 1 or -1 for each member, its period, and the radius of its box.
        self._signs, self._period = np.empty((0, units), np.int8), np.empty(0, np.int64)
        self._count_radius = np.empty(0)
        self.duals = point.multipliers * dual.to_dual  # Of the relaxed rows, then the counts'.
        self._reprice(np.arange(units))

    @property
    def bytes(self) -> int:
        """Roughly what an open node keeps."""
        columns, on = self._columns.first + self._columns.unit.size, self._columns.on
        return 16 * self._snapshot.entries + 40 * columns + on.nbytes + self.forced.nbytes

    def where(self, count: Count, sign: int, limit: int) -> Self:
        """The child in which the count is at least (sign 1) or at most (sign -1) the limit."""
        members, t = np.array(count.members), count.period
        if members[0] >= len(self.forced):
            child = self._child()
            column = self._mode[members[0] - len(self.forced), t]
            child._highs.core.changeColBounds(column, limit, limit)
            return child
        settled = self.forced[members, t]
        if limit == (settled != FORCED_OFF if sign > 0 else settled == FORCED_ON).sum():
            forced = self.forced.copy()
            forced[members[settled == FREE], t] = sign
            return self.forcing(forced)
        child = self._child()
        child._add_count(members, t, sign, limit)
        return child

    def forcing(self, forced: Ints) -> Self:
        """The child with more decisions settled."""
        child = self._child()
        child.forced = forced
        breaks = self._columns.breaking(forced)
        columns = self._columns.places(breaks)
        child._highs.core.changeColsBounds(columns.size, columns, *np.zeros((2, columns.size)))
        idle = np.where(breaks, _IDLE_ROUNDS, self._columns.idle)
        child._columns = self._columns._replace(idle=idle)
        child._reprice(np.unique(self._columns.unit[breaks]))
        return child

    def solve(self, effort: Effort) -> Self:
        if self.bound < effort.cutoff and (x := self._generate(effort)) is not None:
            self.is_open = True
            self._read(x)
            self._columns, _ = self._columns.drop_idle(self._highs, _IDLE_ROUNDS)
            self._snapshot = self._highs.snapshot()
        del self._highs  # It takes many times the memory of its snapshot.
        return self

    def _child(self) -> Self:
        child = copy(self)
        child._highs = self._layout.load(self._snapshot)
        child.is_open, child.iterations = False, 0
        del child._snapshot
        return child

    def _generate(self, effort: Effort) -> Floats | None:
        """The last solution, or None once the bound has reached the cutoff."""
        dual, layout, (cutoff, tolerance, deadline) = self.dual, self._layout, effort
        relaxed = dual.rows.size
        least = dual.typical_price * abs(dual.to_dual)
        radius = _PRICE_RADIUS * np.maximum(least, abs(self.duals[:relaxed]))
        radius = np.append(
            radius, np.maximum(self._count_radius, _PRICE_RADIUS * self.duals[relaxed:])
        )
        of_counts = self._columns.places(self._columns.unit == NO_UNIT)
        box = np.append(np.arange(2 * relaxed), of_counts).astype(np.int32)
        for done in range(_ROUNDS):
            high, low = self.duals + radius, (self.duals - radius)[:relaxed]
            edges = np.concatenate([high[:relaxed], -low, high[relaxed:]])
            self._highs.core.changeColsCost(box.size, box, edges)
            found = self._highs.solve(primal_first=done > 0)
            self.iterations += self._highs.iterations
            if found is None:
                self.bound = self.estimate = np.inf
                return None
            self._columns = self._columns.aged(found.x)
            outside = found.x[box] > 1e-6
            outside[relaxed : 2 * relaxed] |= outside[:relaxed]
            outside = outside[relaxed:]
            self._balances = not outside.any()
            # Far under the cutoff the node must branch anyway, so a rough bound will do.
            rough = _SLOP * min(cutoff - found.objective, _MOST_SLOP * tolerance)
            enough = found.objective - max(tolerance, rough) if self._balances else np.inf
            if self.bound >= enough or deadline.passed():
                break
            duals = np.append(found.duals[:relaxed], found.duals[self._first_count_row :])
            replies, base_cost = self._replies(duals, dual.responder.everyone)
            each = layout.reduced_costs(replies, found.duals)
            reduced = each[replies.cheapest]
            if (value := found.objective + reduced.sum()) > self.bound:
                self.bound, self.duals = float(value), duals
                radius *= np.where(outside, _WIDEN, _NARROW)
            elif reduced.sum() > -tolerance:
                radius *= np.where(outside, _WIDEN, 1)
            if self.bound >= min(enough, cutoff) or done == _ROUNDS - 1:
                break
            self._add(replies, np.flatnonzero(each < -1e-3 * tolerance), base_cost)
        assert found is not None
        self.estimate = max(self.bound, (found.objective + self.bound) / 2)
        return found.x if self.bound < cutoff else None

    def _replies(self, duals: Floats, units: Ints) -> tuple[Replies, Floats]:
        """Also gives what a period on costs each unit after the counts' duals."""
        dual, relaxed = self.dual, self.dual.rows.size
        base_cost = dual.matrix.instance.base_cost[: len(self.forced)].copy()
        np.subtract.at(base_cost.T, self._period, self._signs * duals[relaxed:, None])
        return dual.replies(
            duals[:relaxed] / dual.to_dual, units, self.forced, base_cost
        ), base_cost

    def _reprice(self, units: Ints) -> None:
        """Give each of these units a schedule that it may follow."""
        replies, base_cost = self._replies(self.duals, units)
        if np.isinf(replies.response.cost[replies.cheapest]).any():
            self.bound = self.estimate = np.inf
        else:
            self._add(replies, replies.cheapest, base_cost)

    def _add(self, replies: Replies, chosen: Ints, base_cost: Floats) -> None:
        instance, units = self.dual.matrix.instance, replies.unit[chosen]
        net_cost, on, output_mw = replies.of(chosen)
        paid = instance.tpd * replies.price[chosen] * output_mw
        paid += (instance.base_cost[units] - base_cost[units]) * on
        entries = self._layout.entries(units, on, output_mw, more_rows=self._period.size)
        entries[:, self._first_count_row :] = self._signs.T[units] * on[:, self._period]
        self._highs.add_columns(net_cost + paid.sum(axis=1) + replies.credit[chosen], entries)
        self._columns = self._columns.adding(units, on)

    def _add_count(self, members: Ints, t: int, sign: int, limit: int) -> None:
        instance, row = self.dual.matrix.instance, self._first_count_row + self._period.size
        counted = np.isin(self._columns.unit, members) & self._columns.on[:, t]
        columns = self._columns.places(counted)
        values = np.full(columns.size, float(sign))
        self._highs.core.addRow(sign * limit, np.inf, values.size, columns, values)
        self._highs.add_columns(np.zeros(1), np.eye(1, row + 1, row))
        never_on = np.zeros((1, instance.periods), bool)
        self._columns = self._columns.adding(np.array([NO_UNIT]), never_on)
        signs = np.zeros(len(self.forced), np.int8)
        signs[members] = sign
        self._signs, self._period = np.vstack([self._signs, signs]), np.append(self._period, t)
        worth = (instance.fleet.start_cost[members, 0] + abs(instance.base_cost[members, t])).mean()
        radius = _COUNT_RADIUS * max(worth, self.dual.typical_price)
        self._count_radius = np.append(self._count_radius, radius)
        self.duals = np.append(self.duals, 0)

    def _read(self, x: Floats) -> None:
        generated, pumped = self.dual.matrix.by_reservoir(*x[self._flows])
        # A mode is in doubt only where a reservoir pumps and generates at once.
        both = np.minimum(generated, pumped) > TINY_MW
        self.modes = np.where(both, x[self._mode], pumped > TINY_MW)
        self.blend = self._columns.blend(x, 1e-7, self._balances)


def _root(dual: Dual, usual_mw: Floats) -> tuple[Layout, Ints, Ints]:
    """It has every row that no committed unit enters, and all that is no committed unit's.

    Also gives the columns of the reservoirs' modes, and of their generation and pumping.
    """
    matrix, day = dual.matrix, dual.programme
    by_row, others = day.coefficients.tocsr(), np.sort(np.append(dual.linked, dual.loose))
    without_units = np.diff(by_row[:, others].indptr) == np.diff(by_row.indptr)
    # A slack's total has a row whether or not a study limits it.
    totals = matrix.rows("slack_total").row
    without_units[totals] = np.isfinite(day.row_upper[totals])
    rows = np.append(dual.rows, without(np.flatnonzero(without_units), dual.rows))
    shared, kept = day.part(rows, others).merging(np.searchsorted(others, dual.loose))
    mode, flows = (
        2 * dual.rows.size + np.searchsorted(others[kept], wanted)
        for wanted in (matrix.mode, np.array([matrix.generation, matrix.pumping]))
    )
    return lay_out(dual, shared, usual_mw), mode, flows
