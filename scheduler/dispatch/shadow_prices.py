"""Shadow prices: what the dispatch would do with a little more, or a little less, demand.

A dual is not unique where the dispatch sits on a corner, and the solver's pick is then arbitrary.
So each price is the optimum of a small programme over the directions in which the dispatch can
move. Its solution is also the explanation of the price.
"""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scheduler.arrays import TINY_MW, Floats, Ints
from scheduler.dispatch.economic import Dispatch, Dispatcher
from scheduler.highs import Highs, LinearProgramme
from scheduler.model.matrix import Matrix
from scheduler.schedule import Move, PriceBasis
from scheduler.settings import SlackName


class Margin(NamedTuple):
    price: float
    basis: PriceBasis
    moves: tuple[Move, ...]


class Margins:
    """The margins of the dispatch that the dispatcher made last."""

    def __init__(self, dispatcher: Dispatcher, dispatch: Dispatch) -> None:
        self._matrix = matrix = dispatcher.matrix
        self._dispatch = dispatch
        self._balance = matrix.rows("balance").row
        cone = directions(dispatcher.highs.programme, dispatch.x)
        self._cone = cone = cone.fixing(_unused_slack(matrix, dispatch.x), np.zeros(1))
        self._highs = Highs(cone, presolve="off")
        self._highs.core.setBasis(dispatcher.highs.core.getBasis())
        self._highs.run()
        self._read_basis()

    def at(self, t: int) -> Margin:
        ways: tuple[tuple[PriceBasis, int], ...] = (("more", 1), ("less", -1))
        for basis, sign in ways:
            move = self._move(t, sign)
            if move is not None:
                price = sign * float(self._cone.cost @ move) / self._matrix.instance.tpd
                return Margin(price, basis, self._named(move))
        return Margin(self._dearest_offer(t), "dearest_offer", ())

    def _named(self, move: Floats) -> tuple[Move, ...]:
        matrix, instance = self._matrix, self._matrix.instance
        mw: dict[tuple[int, str | None, SlackName | None, float], float] = defaultdict(float)
        for j in np.flatnonzero((move > 1e-11) | (move < -1e-11)):
            unit, period, sign = matrix.column_outputs[j].tolist()
            price = round(self._cone.cost.item(j) / instance.tpd, 9)
            if sign:
                mw[period, instance.names[unit], None, price] += sign * move.item(j)
            elif piece := matrix.piece_of_column.get(int(j)):
                mw[piece.period, piece.source, piece.name, price] += move.item(j)
        return tuple(
            Move(period=period + 1, unit=unit, slack=slack, price=price, mw=round(amount, 12))
            for (period, unit, slack, price), amount in mw.items()
            if abs(amount) > 1e-11
        )

    def _read_basis(self) -> None:
        self._basic = self._highs.basic_variables()

    def _move(self, t: int, sign: int) -> Floats | None:
        cone, row = self._cone, self._balance[t]
        demand = np.zeros(cone.row_lower.size)
        demand[row] = sign
        # Most periods need no pivot: the basis in hand already gives a feasible move.
        if self._basic.size:
            solved = self._highs.core.getBasisSolve(demand)[1]
            moving = np.flatnonzero((solved != 0) & (self._basic >= 0))
            columns, amounts = self._basic[moving], solved[moving]
            activity = cone.coefficients[:, columns] @ amounts - demand
            if _within(amounts, cone.lower[columns], cone.upper[columns]) and _within(
                activity, cone.row_lower, cone.row_upper
            ):
                move = np.zeros(cone.cost.size)
                move[columns] = amounts
                return move
        self._highs.change_to(
            replace(cone, row_lower=cone.row_lower + demand, row_upper=cone.row_upper + demand)
        )
        found = self._highs.solve()
        if found is None:
            self._basic = np.empty(0, np.int64)
            return None
        self._read_basis()
        return found.x

    def _dearest_offer(self, t: int) -> float:
        instance = self._matrix.instance
        output_mw = self._matrix.output_mw(self._dispatch.x)[:, t]
        prices = [
            instance.offer_price(u, t, mw)
            for u, mw in enumerate(output_mw.tolist())
            if abs(mw) > TINY_MW
        ]
        return max((price for price in prices if price is not None), default=0.0)


def _unused_slack(matrix: Matrix, x: Floats) -> Ints:
    """The columns of the limits that are kept. A price may only widen a breach that exists."""
    limits = [(piece.name, piece.source, piece.period) for piece in matrix.slack_pieces]
    broken = {limits[i] for i in np.flatnonzero(x[matrix.slack] - matrix.slack_alarm > TINY_MW)}
    unused: Ints = matrix.slack[np.array([limit not in broken for limit in limits], bool)]
    return unused


def _within(values: Floats, lower: Floats, upper: Floats) -> bool:
    return bool(((values >= lower - 1e-9) & (values <= upper + 1e-9)).all())


def directions(programme: LinearProgramme, x: Floats) -> LinearProgramme:
    """Only the limits that `x` touches remain, each moved to 0."""

    def touched(values: Floats, limit: Floats, far: float) -> Floats:
        return np.where(abs(values - limit) <= TINY_MW, 0.0, far)

    activity = programme.coefficients @ x
    return replace(
        programme,
        offset=0.0,
        lower=touched(x, programme.lower, -np.inf),
        upper=touched(x, programme.upper, np.inf),
        row_lower=touched(activity, programme.row_lower, -np.inf),
        row_upper=touched(activity, programme.row_upper, np.inf),
    )
