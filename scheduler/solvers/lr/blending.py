"""What the day's master programme and each node of the tree have in common.

Both blend unit schedules. Their first rows are the relaxed ones, and each unit has a row in which
its weights add up to 1. Their first columns are the two sides of a box around the best duals yet.
Each schedule found later is a column of its own.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from scheduler.arrays import Flags, Floats, Ints
from scheduler.highs import Highs, LinearProgramme, Snapshot
from scheduler.solvers.lr.dual import Dual, Replies

NO_UNIT = -1  # Of an added column that is no schedule. It is never dropped or blended.
_BY_LARGEST = 4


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


class Layout(NamedTuple):
    """A master programme before any schedule is added to it."""

    dual: Dual
    programme: LinearProgramme
    first_unit_row: int
    usual_mw: Floats  # A schedule's column holds its difference from this, which is mostly zeros.

    def load(self, snapshot: Snapshot | None = None) -> Highs:
        """Scaling by the largest entries saves many simplex steps where there are cases."""
        scaling = {"simplex_scale_strategy": _BY_LARGEST} if self.dual.has_cases else {}
        return Highs(snapshot or self.programme, None, presolve="off", **scaling)

    def entries(self, units: Ints, on: Flags, output_mw: Floats, more_rows: int = 0) -> Floats:
        """A row for each of these units' schedules, with what it puts in each programme row."""
        dual, periods = self.dual, output_mw.shape[1]
        entries = np.zeros((units.size, self.programme.row_lower.size + more_rows))
        entries[:, :periods] = (output_mw - self.usual_mw[units]).round(9)
        if dual.limit_unit.size:
            entries[:, periods : dual.rows.size] = dual.energies_mwh(units, on, output_mw)
        entries[np.arange(units.size), self.first_unit_row + units] = 1
        return entries

    def reduced_costs(self, replies: Replies, duals: Floats) -> Floats:
        """Below zero, a reply to these duals would make the blend cheaper."""
        usual = self.usual_mw @ duals[: self.usual_mw.shape[1]]
        cost = replies.response.cost + usual[replies.unit]
        reduced: Floats = cost - duals[self.first_unit_row + replies.unit]
        return reduced


def lay_out(dual: Dual, others: LinearProgramme, usual_mw: Floats) -> Layout:
    """`others` has the columns that are no committed unit's, and the relaxed rows first."""
    rows, sides, once = others.row_lower.size, np.zeros(2 * dual.rows.size), np.ones(len(usual_mw))
    box = sparse.eye_array(rows, dual.rows.size, format="csc")
    coefficients = sparse.hstack([box, -box, others.coefficients]).tocsc()
    coefficients.resize(rows + once.size, coefficients.shape[1])
    usual = np.pad(usual_mw.sum(axis=0), (0, rows - usual_mw.shape[1]))
    programme = LinearProgramme(
        cost=np.append(sides, others.cost),
        offset=others.offset,
        lower=np.append(sides, others.lower),
        upper=np.append(sides + np.inf, others.upper),
        coefficients=coefficients,
        row_lower=np.append(others.row_lower - usual, once),
        row_upper=np.append(others.row_upper - usual, once),
    )
    return Layout(dual, programme, rows, usual_mw)


class Columns(NamedTuple):
    """The columns added to a layout. A change gives a new one, so nodes can share them."""

    first: int
    unit: Ints
    on: Flags
    idle: Ints  # Rounds since it was last in use.

    @classmethod
    def after(cls, layout: Layout) -> "Columns":
        none, periods = np.empty(0, np.int64), layout.usual_mw.shape[1]
        return cls(layout.programme.cost.size, none, np.empty((0, periods), bool), none)

    def places(self, chosen: Flags) -> Ints:
        """Where the chosen ones are in the programme, as HiGHS takes them."""
        return (self.first + np.flatnonzero(chosen)).astype(np.int32)

    def adding(self, units: Ints, on: Flags) -> "Columns":
        unit, idle = np.append(self.unit, units), np.append(self.idle, np.zeros_like(units))
        return Columns(self.first, unit, np.concatenate([self.on, on]), idle)

    def aged(self, x: Floats) -> "Columns":
        return self._replace(idle=np.where(x[self.first :] > 0, 0, self.idle + 1))

    def breaking(self, forced: Ints) -> Flags:
        breaks: Flags = (np.where(self.on, 1, -1) * forced[self.unit]).min(axis=1) < 0
        breaks &= self.unit != NO_UNIT
        return breaks

    def drop_idle(self, highs: Highs, rounds: int) -> tuple["Columns", Flags]:
        """Each simplex step reads every column, so the long unused go. Also says which stay."""
        idle = (self.idle > rounds) & (self.unit != NO_UNIT)
        basic = highs.basic_variables() - self.first
        idle[basic[basic >= 0]] = False
        highs.core.deleteCols(idle.sum(), self.places(idle))
        return Columns(self.first, self.unit[~idle], self.on[~idle], self.idle[~idle]), ~idle

    def blend(self, x: Floats, least_weight: float, balances: bool) -> Blend:
        """`x` may be older than the last few columns."""
        weight = x[self.first :]
        used = np.flatnonzero((weight > least_weight) & (self.unit[: weight.size] != NO_UNIT))
        return Blend(self.unit[used], weight[used], self.on[used], balances)
