"""The restricted master programme: the cheapest blend of the unit schedules seen so far.

Subgradient steps only get near the best multipliers. The duals of this programme, held within a
box around the best ones yet, reach them in a few rounds (column generation with a box step).
The blend then shows which units are undecided.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from scheduler.arrays import Flags, Floats, Ints
from scheduler.highs import Deadline, Highs, LinearProgramme
from scheduler.solvers.lr.dual import Dual, Point

_FIRST_RADIUS = 0.05  # As a share of the typical price.
_WIDEN, _NARROW = 2.5, 0.9
_IDLE_ROUNDS = 12


class Blend(NamedTuple):
    """The schedules in use, each with its unit and weight. A unit's weights add up to 1."""

    unit: Ints
    weight: Floats
    on: Flags
    balances: bool  # False if it leans on the box to meet a relaxed row.

    def share_on(self, units: int) -> Floats:
        share = np.zeros((units, self.on.shape[1]))
        np.add.at(share, self.unit, self.weight[:, None] * self.on)
        return share

    def most_on(self, units: int) -> Flags:
        """Of each unit's schedules, the one with the most periods on."""
        return self._highest(self.on.sum(axis=1), units)

    def heaviest(self, units: int) -> Flags:
        return self._highest(self.weight, units)

    def _highest(self, rank: Floats, units: int) -> Flags:
        on = np.zeros((units, self.on.shape[1]), bool)
        for k in np.argsort(rank, kind="stable"):
            on[self.unit[k]] = self.on[k]
        return on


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
        self._rows, relaxed, units = rows.size, dual.rows.size, instance.committed_units
        box = sparse.eye_array(rows.size, relaxed, format="csc")
        shared = sparse.hstack(
            [box, -box, programme.coefficients.tocsr()[rows][:, columns]]
        ).tocsc()
        shared.resize(rows.size + units, shared.shape[1])
        # A column holds a schedule's difference from its unit's usual one, which is mostly zeros.
        self._usual_mw = points[-1].response.output_mw
        usual = np.zeros(rows.size)
        usual[: instance.periods] = self._usual_mw.sum(axis=0)
        self._highs = Highs(
            LinearProgramme(
                cost=np.append(np.zeros(2 * relaxed), programme.cost[columns]),
                offset=programme.offset,
                lower=np.append(np.zeros(2 * relaxed), programme.lower[columns]),
                upper=np.append(np.full(2 * relaxed, np.inf), programme.upper[columns]),
                coefficients=shared,
                row_lower=np.append(programme.row_lower[rows] - usual, np.ones(units)),
                row_upper=np.append(programme.row_upper[rows] - usual, np.ones(units)),
            ),
            presolve="off",
        )
        self._first_column = shared.shape[1]
        # A schedule is known by a weighted sum of its commitment and outputs.
        self._marker = np.random.default_rng(0).random((2, instance.periods))
        self._mark = np.empty(0)
        self._idle = np.empty(0, np.int64)
        self._unit, self._on = np.empty(0, np.int64), np.empty((0, instance.periods), bool)
        self._open = np.empty(0, bool)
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
        for _ in range(rounds):
            centre, width = best.multipliers * dual.to_dual, radius * abs(dual.to_dual)
            edges = np.append(centre + width, width - centre)
            self._highs.core.changeColsCost(2 * size, np.arange(2 * size, dtype=np.int32), edges)
            found = self._highs.solve(primal_first=True)
            if found is None:
                return None
            weight = found.x[self._first_column :]
            self._idle = np.where(weight > 0, 0, self._idle + 1)
            close = found.objective - best.value <= tolerance * self.scale
            outside = self._moves & (found.x[: 2 * size].reshape(2, size).max(axis=0) > 1e-6)
            if (close and not outside.any()) or best.value >= cutoff or deadline.passed():
                break
            point = dual.at(
                np.clip(found.duals[:size] / dual.to_dual, dual.lowest, dual.highest), forced
            )
            assert point is not None
            self._add(point)
            if point.value > best.value:
                radius, best = radius * np.where(outside, _WIDEN, _NARROW), point
        used = np.flatnonzero(weight > 1e-6)
        return best, Blend(self._unit[used], weight[used], self._on[used], not outside.any())

    def _add(self, point: Point) -> None:
        dual, response = self.dual, point.response
        marks = response.on @ self._marker[0] + response.output_mw.round(6) @ self._marker[1]
        marks += dual.responder.everyone
        new = np.flatnonzero(~np.isin(marks, self._mark))
        if not new.size:
            return
        output_mw, periods = response.output_mw[new], self._on.shape[1]
        cost = response.cost[new] + dual.responder.instance.tpd * (
            point.price[new] * output_mw
        ).sum(axis=1)
        entries = np.zeros((new.size, self._rows + len(self._usual_mw)))
        entries[:, :periods] = (output_mw - self._usual_mw[new]).round(9)
        entries[:, periods : dual.rows.size] = dual.energies_mwh(new, output_mw)
        entries[np.arange(new.size), self._rows + new] = 1
        self._highs.add_columns(cost, entries)
        self._unit, self._on = np.append(self._unit, new), np.vstack([self._on, response.on[new]])
        self._open = np.append(self._open, np.ones(new.size, bool))
        self._idle = np.append(self._idle, np.zeros(new.size, np.int64))
        self._mark = np.append(self._mark, marks[new])

    def _drop_idle(self) -> None:
        """Each simplex step reads every column, so those long out of use must go."""
        idle = self._idle > _IDLE_ROUNDS
        if idle.sum() < idle.size / 4:
            return
        basic = self._highs.basic_variables() - self._first_column
        idle[basic[basic >= 0]] = False
        columns = (self._first_column + np.flatnonzero(idle)).astype(np.int32)
        self._highs.core.deleteCols(columns.size, columns)
        self._unit, self._on, self._open = self._unit[~idle], self._on[~idle], self._open[~idle]
        self._idle, self._mark = self._idle[~idle], self._mark[~idle]

    def _restrict(self, forced: Ints) -> None:
        obeys = (np.where(self._on, 1, -1) * forced[self._unit]).min(axis=1) >= 0
        changed, self._open = np.flatnonzero(obeys != self._open), obeys
        columns = (self._first_column + changed).astype(np.int32)
        upper = np.where(obeys[changed], np.inf, 0)
        self._highs.core.changeColsBounds(changed.size, columns, np.zeros(changed.size), upper)
