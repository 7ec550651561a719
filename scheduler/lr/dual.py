"""The Lagrangian dual: prices on the balance and the energy limits, and the steps that raise it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Flags, Floats
from scheduler.highs import Deadline, Highs, LinearProgramme
from scheduler.lr.response import Responder
from scheduler.model.matrix import Matrix
from scheduler.schedule import Iteration

_ITERATIONS = 160
_FIRST_STEP, _LAST_STEP = 0.15, 0.003  # As shares of the typical price.
_MOMENTUM = 0.6


class Point(NamedTuple):
    """The relaxed problem's answer at one set of multipliers."""

    value: float
    price: Floats  # Per MWh, by committed unit and period: the balance less any energy limit.
    on: Flags
    excess: Floats  # Of each relaxed row over its limit: the subgradient.


class Dual:
    """The relaxed problem. Multipliers are per MWh: first the periods, then the energy limits."""

    def __init__(self, matrix: Matrix, programme: LinearProgramme, responder: Responder) -> None:
        self.matrix, self.programme, self.responder = matrix, programme, responder
        instance = matrix.instance
        rows = np.concatenate([matrix.rows("balance").row, matrix.rows("energy_limit").row])
        self._relaxed = programme.coefficients.tocsr()[rows]
        self._transposed = self._relaxed.T.tocsr()
        self._limit = programme.row_upper[rows]
        # Turns a multiplier into the row's dual: the balance is in MW, an energy limit in MWh.
        self._to_dual = np.where(np.arange(rows.size) < instance.periods, instance.tpd, -1.0)
        self._unit_steps = matrix.step[instance.steps.unit < instance.committed_units]
        # Reservoirs and interconnectors keep their own rows, in one small linear programme.
        families = ("reservoir", "mode", "transfer_capacity", "link_ramp")
        own = np.concatenate([matrix.rows(family).row for family in families])
        block = programme.coefficients.tocsr()[own].tocsc()
        self._linked = np.flatnonzero(np.diff(block.indptr))
        self._highs = Highs(
            LinearProgramme(
                *(programme.cost[self._linked], 0.0),
                *(programme.lower[self._linked], programme.upper[self._linked]),
                *(block[:, self._linked], programme.row_lower[own], programme.row_upper[own]),
            )
        )
        self._loose = np.setdiff1d(
            np.arange(programme.cost.size),
            np.concatenate([self._linked, self._unit_steps, matrix.on.ravel()]),
        )
        # Past a penalty price, the relaxed problem would buy slack without end.
        unlimited = self._loose[np.isinf(programme.upper[self._loose])]
        entries = self._relaxed[:, unlimited].tocoo()
        edge = programme.cost[unlimited][entries.col] / entries.data / self._to_dual[entries.row]
        self.lowest = np.where(self._to_dual > 0, -np.inf, 0.0)
        self.highest = np.full(rows.size, np.inf)
        np.maximum.at(self.lowest, entries.row[edge < 0], edge[edge < 0])
        np.minimum.at(self.highest, entries.row[edge > 0], edge[edge > 0])

    def at(self, multipliers: Floats) -> Point | None:
        """None if the reservoirs or interconnectors alone cannot keep a hard limit."""
        instance, programme = self.matrix.instance, self.programme
        duals = multipliers * self._to_dual
        cost = programme.cost - self._transposed @ duals
        x = np.zeros(cost.size)
        loose = self._loose
        worth = (cost[loose] < 0) & np.isfinite(programme.upper[loose])
        x[loose] = np.where(worth, programme.upper[loose], programme.lower[loose])
        if self._linked.size:
            self._highs.change_to(replace(self._highs.programme, cost=cost[self._linked]))
            found = self._highs.solve()
            if found is None:
                return None
            x[self._linked] = found.x
        price = np.tile(multipliers[: instance.periods], (instance.committed_units, 1))
        for limit, value in zip(
            instance.energy_limits, multipliers[instance.periods :], strict=True
        ):
            price[limit.unit, limit.periods.start : limit.periods.stop] -= value
        response = self.responder.respond(price)
        used = self._relaxed @ x
        used[: instance.periods] += response.output_mw.sum(axis=0)
        for k, limit in enumerate(instance.energy_limits, instance.periods):
            window = response.output_mw[limit.unit, limit.periods.start : limit.periods.stop]
            used[k] += instance.tpd * window.sum()
        value = programme.offset + duals @ self._limit + cost @ x + response.cost.sum()
        return Point(
            float(value), price, response.on, (self._limit - used) * np.sign(self._to_dual)
        )


def climb(dual: Dual, deadline: Deadline) -> tuple[list[Point], tuple[Iteration, ...]]:
    """Take shrinking subgradient steps. Return every fourth point, and the best one last."""
    instance = dual.matrix.instance
    periods = instance.periods
    opening = _merit_order_prices(dual)
    typical = max(
        float(np.abs(opening).mean()),
        0.1 * float(np.abs(instance.steps.price).mean() if instance.steps.price.size else 1),
        1e-6,
    )
    multipliers = np.clip(
        np.append(opening, np.zeros(len(instance.energy_limits))), dual.lowest, dual.highest
    )
    # An energy limit's excess is small beside the system's, so each is measured against itself.
    sizes = [
        max(instance.tpd * instance.upper_mw[limit.unit, limit.periods].sum(), 1e-6) / 2
        for limit in instance.energy_limits
    ]
    direction, gain = np.zeros(multipliers.size), np.ones(multipliers.size)
    streak = np.zeros(multipliers.size)
    kept: list[Point] = []
    history: list[Iteration] = []
    best: Point | None = None
    for k, step in enumerate(np.geomspace(_FIRST_STEP, _LAST_STEP, _ITERATIONS)):
        point = dual.at(multipliers)
        if point is None:
            return [], ()
        if best is None or point.value > best.value:
            best = point
        mismatch = float(np.sqrt(np.mean(point.excess[:periods] ** 2)))
        history.append(
            Iteration(iteration=k + 1, dual=point.value, best_dual=best.value, mismatch_mw=mismatch)
        )
        if k % 4 == 0:
            kept.append(point)
        if not point.excess.any() or deadline.passed():
            break
        scaled = point.excess / np.append(np.full(periods, max(mismatch, 1e-9)), sizes)
        # A limit that stays broken whatever the price needs a price far from the usual ones.
        streak = np.where(scaled * streak > 0, streak + np.sign(scaled), np.sign(scaled))
        gain = np.where(abs(streak) > 12, gain * 1.3, np.maximum(gain / 2, 1))
        direction = _MOMENTUM * direction + (1 - _MOMENTUM) * scaled
        moved = multipliers + step * typical * gain * direction
        multipliers = np.clip(moved, dual.lowest, dual.highest)
        gain = np.where(moved == multipliers, gain, np.maximum(gain / 1.3, 1))
    assert best is not None
    return [*kept, best], tuple(history)


def _merit_order_prices(dual: Dual) -> Floats:
    """The full-load average cost of the unit that meets each period's demand."""
    instance = dual.matrix.instance
    count = instance.committed_units
    floor_mw = np.vstack([np.zeros((count, instance.periods)), instance.lower_mw[count:]])
    room_mw = instance.upper_mw - floor_mw
    cost = instance.energy_costs(instance.upper_mw, np.ones((count, instance.periods), bool))
    cost[count:] -= instance.base_cost[count:]
    average = cost / instance.tpd / np.maximum(room_mw, 1e-9) * (room_mw > 0)
    order = np.argsort(average, axis=0, kind="stable")
    stacked_mw = floor_mw.sum(axis=0) + np.take_along_axis(room_mw, order, 0).cumsum(axis=0)
    marginal = np.minimum((stacked_mw < instance.demand_mw).sum(axis=0), len(order) - 1)
    prices: Floats = np.take_along_axis(average, order, 0)[marginal, np.arange(instance.periods)]
    return prices
