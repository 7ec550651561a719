"""The Lagrangian relaxation: the balance and the energy limits priced instead of imposed."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Flags, Floats, Ints, without
from scheduler.highs import Highs, LinearProgramme
from scheduler.model.matrix import Matrix
from scheduler.solvers.lr.response import Responder, Response


class Replies(NamedTuple):
    """Some units' cheapest schedules at a set of multipliers: one for each case of each unit."""

    unit: Ints
    price: Floats  # Per MWh, by period: the balance less any energy limit.
    response: Response
    credit: Floats  # What the case's own energy limits took off the response's cost.
    cheapest: Ints  # By unit asked, the place of its cheapest.

    def of(self, places: Ints) -> Response:
        cost, on, output_mw = self.response
        return Response(cost[places], on[places], output_mw[places])


class Point(NamedTuple):
    """The relaxed problem's answer at one set of multipliers. Its value is a lower bound."""

    value: float
    multipliers: Floats
    price: Floats  # Per MWh, by committed unit and period: the balance less any energy limit.
    response: Response
    excess: Floats  # By relaxed row, how much is lacking: the subgradient.
    replies: Replies


class Dual:
    """Multipliers are per MWh: first one for each period, then one for each energy limit."""

    has_cases = False  # Whether a unit's limits have a multiplier for each case of its commitment.

    def __init__(self, matrix: Matrix, programme: LinearProgramme, responder: Responder) -> None:
        self.matrix, self.programme, self.responder = matrix, programme, responder
        instance = matrix.instance
        self.rows = np.append(matrix.rows("balance").row, matrix.rows("energy_limit").row)
        self.day_rows = self.rows  # The row of the dispatch that each stands for.
        # Turns a multiplier into its row's dual: the balance is in MW, an energy limit in MWh.
        self.to_dual = np.where(np.arange(self.rows.size) < instance.periods, instance.tpd, -1.0)
        self.limit_unit = np.array([limit.unit for limit in instance.energy_limits], np.int64)
        self.limit_hours = np.zeros((self.limit_unit.size, instance.periods))
        for hours, limit in zip(self.limit_hours, instance.energy_limits, strict=True):
            hours[limit.periods] = instance.tpd

        # Reservoirs and interconnectors keep their own rows, in one small linear programme.
        families = ("reservoir", "mode", "transfer_capacity", "link_ramp")
        self.own_rows = np.concatenate([matrix.rows(family).row for family in families])
        self.own_periods = np.concatenate([matrix.rows(family).period for family in families])
        of_units = np.append(matrix.step[instance.steps.unit < instance.committed_units], matrix.on)
        self._separate(without(np.arange(programme.cost.size), of_units))
        self.lowest, self.highest = self._penalty_box()
        self.opening = np.clip(self._merit_order_prices(), self.lowest, self.highest)
        offers = abs(instance.steps.price[instance.steps.price != 0])
        floor = 0.5 * np.quantile(offers, 0.25) if offers.size else 1.0
        self.typical_price = float(max(abs(self.opening[: instance.periods]).mean(), floor))

    def _separate(self, columns: Ints) -> None:
        """Of the columns that are no committed unit's, the own rows link some, and leave some."""
        programme, own = self.programme, self.own_rows
        by_row = programme.coefficients.tocsr()
        self._relaxed, self._limit = by_row[self.rows], programme.row_upper[self.rows]
        block = by_row[own].tocsc()
        self.linked = linked = np.flatnonzero(np.diff(block.indptr))
        self.loose = without(columns, linked)
        self._highs = Highs(
            LinearProgramme(
                *(programme.cost[linked], 0.0, programme.lower[linked], programme.upper[linked]),
                *(block[:, linked], programme.row_lower[own], programme.row_upper[own]),
            )
        )
        self._transposed = self._relaxed.T.tocsr()

    def at(self, multipliers: Floats, forced: Ints | None = None) -> Point | None:
        """None if the reservoirs or interconnectors alone cannot keep a hard limit."""
        programme = self.programme
        duals = multipliers * self.to_dual
        cost = programme.cost - self._transposed @ duals
        worth = (cost < 0) & np.isfinite(programme.upper)
        x = np.zeros(cost.size)
        x[self.loose] = np.where(worth, programme.upper, programme.lower)[self.loose]
        if self.linked.size:
            self._highs.change_to(replace(self._highs.programme, cost=cost[self.linked]))
            found = self._highs.solve()
            if found is None:
                return None
            x[self.linked] = found.x
        everyone = self.responder.everyone
        replies = self.replies(multipliers, everyone, forced)
        price, response = replies.price[replies.cheapest], replies.of(replies.cheapest)
        energy_mwh = self.energies_mwh(everyone, response.on, response.output_mw).sum(axis=0)
        used = self._relaxed @ x + np.append(response.output_mw.sum(axis=0), energy_mwh)
        value = programme.offset + duals @ self._limit + cost @ x + response.cost.sum()
        excess = (self._limit - used) * np.sign(self.to_dual)
        return Point(float(value), multipliers, price, response, excess, replies)

    def replies(
        self, multipliers: Floats, units: Ints, forced: Ints | None, base_cost: Floats | None = None
    ) -> Replies:
        """`forced` and `base_cost` are by committed unit."""
        price = self.unit_prices(multipliers)[units]
        rows = None if forced is None else forced[units]
        response = self.responder.respond_each(price, units, rows, base_cost)
        return Replies(units, price, response, np.zeros(units.size), np.arange(units.size))

    def multipliers_of(self, duals: Floats) -> Floats:
        """Those that a dispatch's duals stand for."""
        multipliers: Floats = duals[self.day_rows] / self.to_dual
        return multipliers

    def unit_prices(self, multipliers: Floats) -> Floats:
        instance = self.responder.instance
        price = multipliers[None, : instance.periods].repeat(instance.committed_units, axis=0)
        if self.limit_unit.size:
            by_limit = multipliers[instance.periods :, None]
            np.subtract.at(price, self.limit_unit, by_limit * (self.limit_hours > 0))
        return price

    def energies_mwh(self, units: Ints, on: Flags, output_mw: Floats) -> Floats:
        """What each of these units' schedules takes from each energy limit."""
        energies: Floats = (self.limit_unit == units[:, None]) * (output_mw @ self.limit_hours.T)
        return energies

    def _penalty_box(self) -> tuple[Floats, Floats]:
        """Past a penalty price, the relaxed problem would buy slack without end."""
        unlimited = self.loose[np.isinf(self.programme.upper[self.loose])]
        entries = self._relaxed[:, unlimited].tocoo()
        edge = (
            self.programme.cost[unlimited][entries.col] / entries.data / self.to_dual[entries.row]
        )
        # A hard limit has no penalty price, but an endless one would only lose precision.
        highest = np.full(self.rows.size, 1e6 * self.matrix.instance.max_offer)
        lowest = np.where(self.to_dual > 0, -highest, 0.0)
        np.maximum.at(lowest, entries.row[edge < 0], edge[edge < 0])
        np.minimum.at(highest, entries.row[edge > 0], edge[edge > 0])
        return lowest, highest

    def _merit_order_prices(self) -> Floats:
        """The full-load average cost of the unit that meets each period's demand."""
        instance = self.matrix.instance
        count, periods = instance.committed_units, instance.periods
        floor_mw = np.vstack([np.zeros((count, periods)), instance.lower_mw[count:]])
        room_mw = instance.upper_mw - floor_mw
        cost = instance.energy_costs(instance.upper_mw, np.ones((count, periods), bool))
        cost[count:] -= instance.base_cost[count:]
        average = cost / instance.tpd / np.maximum(room_mw, 1e-9) * (room_mw > 0)
        order = np.argsort(average, axis=0, kind="stable")
        stacked_mw = floor_mw.sum(axis=0) + np.take_along_axis(room_mw, order, 0).cumsum(axis=0)
        marginal = np.minimum((stacked_mw < instance.demand_mw).sum(axis=0), len(order) - 1)
        prices = np.take_along_axis(average, order, 0)[marginal, np.arange(periods)]
        return np.append(prices, np.zeros(self.limit_unit.size))
