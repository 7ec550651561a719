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
from scheduler.lr.dual import Dual, Point

_FIRST_RADIUS = 0.05  # As a share of the typical price.
_WIDEN, _NARROW = 1.6, 0.9


class Blend(NamedTuple):
    """The schedules in use, each with its unit and weight. A unit's weights add up to 1."""

    unit: Ints
    weight: Floats
    on: Flags

    def share_on(self, units: int) -> Floats:
        share = np.zeros((units, self.on.shape[1]))
        np.add.at(share, self.unit, self.weight[:, None] * self.on)
        return share


class Master:
    def __init__(self, dual: Dual, points: list[Point]) -> None:
        self.dual = dual
        instance, programme = dual.matrix.instance, dual.programme
        rows, columns = np.append(dual.rows, dual.own_rows), np.append(dual.linked, dual.loose)
        self._rows, relaxed, units = rows.size, dual.rows.size, instance.committed_units
        box = sparse.eye_array(rows.size, relaxed, format="csc")
        shared = sparse.hstack(
            [box, -box, programme.coefficients.tocsr()[rows][:, columns]]
        ).tocsc()
        shared.resize(rows.size + units, shared.shape[1])
        self._highs = Highs(
            LinearProgramme(
                cost=np.append(np.zeros(2 * relaxed), programme.cost[columns]),
                offset=programme.offset,
                lower=np.append(np.zeros(2 * relaxed), programme.lower[columns]),
                upper=np.append(np.full(2 * relaxed, np.inf), programme.upper[columns]),
                coefficients=shared,
                row_lower=np.append(programme.row_lower[rows], np.ones(units)),
                row_upper=np.append(programme.row_upper[rows], np.ones(units)),
            ),
            presolve="off",
        )
        self._first_column = shared.shape[1]
        self._seen: set[tuple[int, bytes, bytes]] = set()
        self._unit, self._on = np.empty(0, np.int64), np.empty((0, instance.periods), bool)
        self._open = np.empty(0, bool)
        for point in points:
            self._add(point)

    def optimise(
        self, start: Floats, forced: Ints, rounds: int, tolerance: float, deadline: Deadline
    ) -> tuple[Point, Blend] | None:
        """The best multipliers for the commitments that obey `forced`; None if none does."""
        dual = self.dual
        best = dual.at(start, forced)
        if best is None or np.isinf(best.value):
            return None
        self._add(best)
        self._restrict(forced)
        size = start.size
        radius = _FIRST_RADIUS * np.maximum(dual.typical_price, abs(start))
        for _ in range(rounds):
            centre, width = best.multipliers * dual.to_dual, radius * abs(dual.to_dual)
            edges = np.append(centre + width, width - centre)
            self._highs.core.changeColsCost(2 * size, np.arange(2 * size, dtype=np.int32), edges)
            found = self._highs.solve(primal_first=True)
            if found is None:
                return None
            weight = found.x[self._first_column :]
            close = found.objective - best.value <= tolerance * abs(best.value)
            if (close and found.x[: 2 * size].max() < 1e-6) or deadline.passed():
                break
            point = dual.at(
                np.clip(found.duals[:size] / dual.to_dual, dual.lowest, dual.highest), forced
            )
            assert point is not None
            self._add(point)
            if point.value > best.value:
                at_edge = abs(point.multipliers - best.multipliers) > 0.99 * radius
                radius, best = radius * np.where(at_edge, _WIDEN, _NARROW), point
        used = np.flatnonzero(weight > 1e-6)
        return best, Blend(self._unit[used], weight[used], self._on[used])

    def _add(self, point: Point) -> None:
        dual, response = self.dual, point.response
        keys = [
            (u, on.tobytes(), mw.tobytes())
            for u, (on, mw) in enumerate(zip(response.on, response.output_mw.round(6), strict=True))
        ]
        new = np.array([key[0] for key in keys if key not in self._seen], np.int64)
        if not new.size:
            return
        self._seen.update(keys)
        output_mw, periods = response.output_mw[new], self._on.shape[1]
        cost = response.cost[new] + dual.matrix.instance.tpd * (point.price[new] * output_mw).sum(
            axis=1
        )
        energy_mwh = (dual.limit_unit == new[:, None]) * (output_mw @ dual.limit_hours.T)
        column, row = np.nonzero(
            entries := np.hstack([output_mw, energy_mwh, np.ones((new.size, 1))])
        )
        values = entries[column, row]
        row = np.where(row == periods + dual.limit_unit.size, self._rows + new[column], row)
        starts = np.searchsorted(column, np.arange(new.size)).astype(np.int32)
        self._highs.core.addCols(
            *(new.size, cost, np.zeros(new.size), np.full(new.size, np.inf)),
            *(values.size, starts, row.astype(np.int32), values),
        )
        self._unit, self._on = np.append(self._unit, new), np.vstack([self._on, response.on[new]])
        self._open = np.append(self._open, np.ones(new.size, bool))

    def _restrict(self, forced: Ints) -> None:
        obeys = (np.where(self._on, 1, -1) * forced[self._unit]).min(axis=1) >= 0
        changed, self._open = np.flatnonzero(obeys != self._open), obeys
        columns = (self._first_column + changed).astype(np.int32)
        upper = np.where(obeys[changed], np.inf, 0)
        self._highs.core.changeColsBounds(changed.size, columns, np.zeros(changed.size), upper)
