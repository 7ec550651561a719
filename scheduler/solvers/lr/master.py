"""The restricted master programme: the cheapest blend of the unit schedules seen so far.

Subgradient steps only get near the best multipliers. The duals of this programme, held within a
box around the best ones yet, reach them in a few rounds (column generation with a box step).
The blend then shows which units are undecided.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from scheduler.arrays import Flags, Floats, Ints
from scheduler.highs import Deadline
from scheduler.solvers.lr.blending import Blend, Columns, lay_out
from scheduler.solvers.lr.dual import Dual, Point

_FIRST_RADIUS = 0.05  # As a share of the typical price.
_WIDEN, _NARROW = 2.5, 0.9
_IDLE_ROUNDS = 12
_LATELY = 2  # Rounds.
OPENING_STEPS = 24  # Of the subgradient, before a master programme takes over.
_OPENING_ROUNDS, _OPENING_TOLERANCE = 80, 2e-5


class Schedules(NamedTuple):
    unit: Ints
    cost: Floats
    on: Flags
    output_mw: Floats
    weight: Floats


class Master:
    """With a `window`, only its periods are balanced. The others keep the prices they have."""

    def __init__(self, dual: Dual, points: list[Point], window: slice = slice(None)) -> None:
        self.dual = dual
        instance, programme = dual.responder.instance, dual.programme
        self._moves = np.arange(dual.rows.size) >= instance.periods
        self._moves[: instance.periods][window] = True
        # What tolerances are shares of.
        self.scale = abs(points[-1].value) * float(self._moves[: instance.periods].mean())
        rows, columns = np.append(dual.rows, dual.own_rows), np.append(dual.linked, dual.loose)
        self._layout = lay_out(dual, programme.part(rows, columns), points[-1].response.output_mw)
        self._highs = self._layout.load()
        self._columns = Columns.after(self._layout)
        # A schedule is known by a weighted sum of its commitment and outputs.
        self._marker = np.random.default_rng(0).random((2, instance.periods))
        self._mark, self._open = np.empty(0), np.empty(0, bool)
        for point in points:
            self._add(point)

    def optimise(
        self,
        start: Floats,
        forced: Ints,
        rounds: int,
        tolerance: float,
        deadline: Deadline,
        cutoff: float = np.inf,
    ) -> tuple[Point, Blend] | None:
        """The best multipliers for the commitments that obey `forced`; None if none does.

        It stops early once the bound reaches `cutoff`.
        """
        dual = self.dual
        best = dual.at(start, forced)
        if best is None or np.isinf(best.value):
            return None
        self._drop_idle()
        self._add(best)
        self._restrict(forced)
        size = start.size
        radius = _FIRST_RADIUS * np.maximum(dual.typical_price, abs(start)) * self._moves
        for done in range(rounds):
            centre, width = best.multipliers * dual.to_dual, radius * abs(dual.to_dual)
            edges = np.append(centre + width, width - centre)
            self._highs.core.changeColsCost(2 * size, np.arange(2 * size, dtype=np.int32), edges)
            # The rows of cases are so degenerate that the primal method is slow from far off.
            found = self._highs.solve(primal_first=done > 0 or not dual.has_cases)
            if found is None:
                return None
            self._columns = self._columns.aged(found.x)
            close = found.objective - best.value <= tolerance * self.scale
            outside = self._moves & (found.x[: 2 * size].reshape(2, size).max(axis=0) > 1e-6)
            if (close and not outside.any()) or best.value >= cutoff or deadline.passed():
                break
            point = dual.at(
                np.clip(found.duals[:size] / dual.to_dual, dual.lowest, dual.highest), forced
            )
            assert point is not None
            self._add(point, found.duals)
            if point.value > best.value:
                radius, best = radius * np.where(outside, _WIDEN, _NARROW), point
        assert found is not None
        return best, self._columns.blend(found.x, 1e-6, not outside.any())

    def schedules(self) -> Schedules:
        """Those that were in use lately, with their weights in the last blend."""
        core, columns = self._highs.core, self._columns
        lately = columns.idle <= _LATELY
        places, usual_mw = columns.places(lately), self._layout.usual_mw
        _, starts, rows, values = core.getColsEntries(places.size, places)
        shape = places.size, core.getNumRow()
        entries = sparse.csr_array((values, rows, np.append(starts, rows.size)), shape=shape)
        unit = columns.unit[lately]
        output_mw = entries[:, : usual_mw.shape[1]].toarray() + usual_mw[unit]
        cost, weight = core.getCols(places.size, places)[2], np.array(core.getSolution().col_value)
        return Schedules(unit, cost, columns.on[lately], output_mw, weight[places])

    def offer(self, units: Ints, cost: Floats, on: Flags, output_mw: Floats) -> None:
        """Add those of these schedules that are new."""
        marks = on @ self._marker[0] + output_mw.round(6) @ self._marker[1] + units
        new = np.flatnonzero(~np.isin(marks, self._mark))
        if new.size:
            entries = self._layout.entries(units[new], on[new], output_mw[new])
            self._highs.add_columns(cost[new], entries)
            self._columns = self._columns.adding(units[new], on[new])
            self._open = np.append(self._open, np.ones(new.size, bool))
            self._mark = np.append(self._mark, marks[new])

    def _add(self, point: Point, duals: Floats | None = None) -> None:
        """Each unit's cheapest reply, and any other that pays at the programme's `duals`."""
        replies = point.replies
        chosen = replies.cheapest
        if duals is not None and replies.unit.size > chosen.size:
            pays = self._layout.reduced_costs(replies, duals) < -1e-6
            chosen = np.union1d(chosen, np.flatnonzero(pays))
        net_cost, on, output_mw = replies.of(chosen)
        paid = self.dual.responder.instance.tpd * (replies.price[chosen] * output_mw).sum(axis=1)
        self.offer(replies.unit[chosen], net_cost + paid + replies.credit[chosen], on, output_mw)

    def _drop_idle(self) -> None:
        if (self._columns.idle > _IDLE_ROUNDS).sum() >= self._open.size / 4:
            self._columns, kept = self._columns.drop_idle(self._highs, _IDLE_ROUNDS)
            self._open, self._mark = self._open[kept], self._mark[kept]

    def _restrict(self, forced: Ints) -> None:
        obeys = ~self._columns.breaking(forced)
        changed, self._open = obeys != self._open, obeys
        columns, upper = self._columns.places(changed), np.where(obeys[changed], np.inf, 0)
        self._highs.core.changeColsBounds(columns.size, columns, np.zeros(columns.size), upper)


def open_master(
    dual: Dual, points: list[Point], forced: Ints, deadline: Deadline
) -> tuple[Master, tuple[Point, Blend] | None]:
    """A master programme for the whole day, optimised from the best of some subgradient steps."""
    master, start = Master(dual, points[-4:]), points[-1].multipliers
    return master, master.optimise(start, forced, _OPENING_ROUNDS, _OPENING_TOLERANCE, deadline)
