"""A tighter relaxation for units whose energy limits bind.

A blend keeps a limit of 55% by running a unit flat out with a weight of 0.55, and so pays for 0.55
of a start. No schedule can do that. So such a unit's commitments are split into cases, such as on
or off at noon, and each case must keep the limit by itself, with a multiplier of its own.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from scheduler.arrays import Flags, Floats, Ints, without
from scheduler.highs import Deadline
from scheduler.solvers.lr.blending import Blend
from scheduler.solvers.lr.dual import Dual, Point, Replies
from scheduler.solvers.lr.master import Master, Schedules
from scheduler.solvers.lr.spells import FORCED_OFF, FORCED_ON, FREE

_ROUNDS, _TOLERANCE = 12, 2e-4
_LEAST_SPLIT = 1e-4  # What one split must promise, as a share of the bound.
_MOST_SPLITS, _PATIENCE = 32, 3  # Rounds of splitting: in all, and with little to show.


class Cases(NamedTuple):
    """In order of unit. Every commitment of a unit obeys exactly one of its cases."""

    unit: Ints
    forced: Ints

    def holding(self, units: Ints, on: Flags) -> Flags:
        """By schedule and case, whether the schedule is in the case."""
        agreeing = np.where(on, 1.0, -1.0) @ self.forced.T
        held: Flags = (self.unit == units[:, None]) & (agreeing == abs(self.forced).sum(axis=1))
        return held


class CasedDual(Dual):
    """Each energy limit has a row, and a copy of its slack, for each case of its unit."""

    has_cases = True

    def __init__(self, plain: Dual, cases: Cases) -> None:
        self.plain, self.cases = plain, cases
        self.matrix, self.responder = plain.matrix, plain.responder
        day, periods = plain.programme, cases.forced.shape[1]
        self.limit_case, self.limit = np.nonzero(cases.unit[:, None] == plain.limit_unit)
        self.limit_unit = plain.limit_unit[self.limit]
        self.limit_hours = plain.limit_hours[self.limit]
        places = np.append(np.arange(periods), periods + self.limit)
        self.day_rows, self.to_dual = plain.rows[places], plain.to_dual[places]
        self.lowest, self.highest = plain.lowest[places], plain.highest[places]
        self.typical_price, self.own_rows = plain.typical_price, plain.own_rows
        self._limit_mwh = day.row_upper[self.day_rows[periods:]]

        slack = day.coefficients[:, plain.loose].tocsr()[self.day_rows[periods:]].tocoo()
        copied, each = plain.loose[slack.col], np.arange(slack.nnz)
        own = sparse.csc_array((slack.data, (slack.row, each)), shape=(self.limit.size, slack.nnz))
        blocks = [[day.coefficients, day.coefficients[:, copied]], [None, own]]
        self.programme = replace(
            day,
            cost=np.append(day.cost, day.cost[copied]),
            lower=np.append(day.lower, day.lower[copied]),
            upper=np.append(day.upper, day.upper[copied]),
            coefficients=sparse.block_array(blocks, format="csc"),
            row_lower=np.append(day.row_lower, np.full(self.limit.size, -np.inf)),
            row_upper=np.append(day.row_upper, np.zeros(self.limit.size)),
        )
        self.rows = np.append(plain.rows[:periods], day.row_lower.size + np.arange(self.limit.size))
        self._separate(np.append(without(plain.loose, copied), day.cost.size + each))

    def split(self, splits: Flags, period: Ints, multipliers: Floats) -> tuple["CasedDual", Floats]:
        """Each chosen case becomes two, off and on in its period. Both inherit its multipliers."""
        parent = np.repeat(np.arange(splits.size), 1 + splits)
        cases = Cases(self.cases.unit[parent], self.cases.forced[parent])
        first = np.searchsorted(parent, np.flatnonzero(splits))
        cases.forced[first, period[splits]] = FORCED_OFF
        cases.forced[first + 1, period[splits]] = FORCED_ON
        finer, periods = CasedDual(self.plain, cases), cases.forced.shape[1]
        by_case = np.zeros((splits.size, self.plain.limit_unit.size))
        by_case[self.limit_case, self.limit] = multipliers[periods:]
        inherited = by_case[parent[finer.limit_case], finer.limit]
        return finer, np.append(multipliers[:periods], inherited)

    def replies(
        self, multipliers: Floats, units: Ints, forced: Ints | None, base_cost: Floats | None = None
    ) -> Replies:
        instance, cases = self.responder.instance, self.cases
        given = (self.responder.forced if forced is None else forced)[cases.unit]
        asked = np.isin(cases.unit, units) & ((given * cases.forced).min(axis=1) >= 0)
        price = multipliers[None, : instance.periods].repeat(cases.unit.size, axis=0)
        by_limit = multipliers[instance.periods :]
        np.subtract.at(price, self.limit_case, by_limit[:, None] * (self.limit_hours > 0))
        credit = np.bincount(self.limit_case, by_limit * self._limit_mwh, cases.unit.size)[asked]
        unit, rows = cases.unit[asked], np.where(given == FREE, cases.forced, given)[asked]
        response = self.responder.respond_each(price[asked], unit, rows, base_cost)
        response.cost[:] -= credit
        cheapest = np.lexsort((response.cost, unit))[np.searchsorted(unit, units)]
        return Replies(unit, price[asked], response, credit, cheapest)

    def energies_mwh(self, units: Ints, on: Flags, output_mw: Floats) -> Floats:
        """What each schedule takes beyond the limits of its own case."""
        held = self.cases.holding(units, on)[:, self.limit_case]
        beyond: Floats = held * (output_mw @ self.limit_hours.T - self._limit_mwh).round(9)
        return beyond


def finer_cases(
    master: Master, point: Point, forced: Ints, least_gain: float, deadline: Deadline
) -> Iterator[tuple[Master, Point, Blend]]:
    """Split the cases that gain by blending and solve again, for as long as the bound rises.

    It does not begin unless the splits could add `least_gain` between them.
    """
    whole = Cases(master.dual.responder.everyone, np.zeros_like(forced))
    dual, values, periods = CasedDual(master.dual, whole), [point.value], forced.shape[1]
    multipliers = point.multipliers[np.r_[:periods, periods + dual.limit]]
    while len(values) <= _MOST_SPLITS and not deadline.passed():
        schedules = master.schedules()
        period, gain = _best_splits(dual, schedules, multipliers[periods:])
        splits = gain > _LEAST_SPLIT * master.scale
        if gain[splits].sum() <= (least_gain if len(values) == 1 else 0):
            return
        dual, multipliers = dual.split(splits, period, multipliers)
        opening = dual.at(multipliers, forced)
        assert opening is not None  # The reservoirs and interconnectors are as they were.
        master = Master(dual, [opening])
        master.offer(schedules.unit, schedules.cost, schedules.on, schedules.output_mw)
        if not (found := master.optimise(multipliers, forced, _ROUNDS, _TOLERANCE, deadline)):
            return
        yield master, *found
        multipliers = found[0].multipliers
        values.append(found[0].value)
        if len(values) > _PATIENCE and values[-1] - values[-1 - _PATIENCE] < least_gain / 10:
            return


def _best_splits(dual: CasedDual, schedules: Schedules, by_limit: Floats) -> tuple[Ints, Floats]:
    """By case, the period that best parts schedules over a limit from the rest, and the gain."""
    unit, _, on, output_mw, weight = schedules
    worth = weight[:, None] * dual.energies_mwh(unit, on, output_mw) * by_limit
    sides = np.maximum(worth.T @ on, 0) + np.maximum(worth.T @ ~on, 0)
    gain = np.zeros(dual.cases.forced.shape)
    np.add.at(gain, dual.limit_case, sides - np.maximum(worth.sum(axis=0), 0)[:, None])
    most = gain.max(axis=1)
    # No split gains more than it would cost to start the unit and keep it on wherever in doubt.
    instance, held = dual.responder.instance, dual.cases.holding(unit, on).T * weight
    doubt = np.minimum(held @ on, held @ ~on)
    running = (doubt * abs(instance.base_cost[dual.cases.unit])).sum(axis=1)
    at_stake = running + held.sum(axis=1) * instance.fleet.start_cost[dual.cases.unit].max(axis=1)
    # Of equally good periods the middle one, which leaves least room for a spell on either side.
    ties = (gain >= 0.999 * most[:, None]).cumsum(axis=1)
    return (2 * ties >= ties[:, -1:]).argmax(axis=1), np.minimum(most, at_stake)
