"""How each committed unit, alone, would answer a set of prices."""

from typing import NamedTuple

import numpy as np

from scheduler.arrays import Flags, Floats, Ints
from scheduler.model.fleet import Fleet
from scheduler.model.instance import Instance
from scheduler.model.offers import Steps
from scheduler.solvers.lr.compiling import entry
from scheduler.solvers.lr.curves import SLOPE, WIDTH
from scheduler.solvers.lr.spells import best_spells


class Response(NamedTuple):
    """By unit asked. The cost is net of revenue, and inf where no commitment obeys the forcing."""

    cost: Floats
    on: Flags
    output_mw: Floats


class Responder:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.everyone = np.arange(instance.committed_units)
        # What each unit's own rules settle: FORCED_ON, FREE or FORCED_OFF, by period.
        self.forced: Ints = instance.fleet.must_be_on.astype(np.int64) - ~instance.fleet.may_be_on

    def respond(
        self, price: Floats, units: Ints | None = None, forced: Ints | None = None
    ) -> Response:
        """`price` is per MWh, by unit and period; `forced` has a row for each of `units`."""
        instance = self.instance
        units = self.everyone if units is None else units
        forced = self.forced[units] if forced is None else forced
        return self._solve(instance.fleet, instance.base_cost, instance.tpd, price, units, forced)

    def cheapest_patterns(self, on_cost: Floats, forced: Ints) -> Response:
        """Each unit's lawful commitment of least `on_cost`, whatever its offers and start costs."""
        fleet = self.instance.fleet
        fleet = fleet._replace(start_cost=np.zeros_like(fleet.start_cost))
        return self._solve(fleet, on_cost, 0.0, np.zeros_like(on_cost), self.everyone, forced)

    def _solve(
        self, fleet: Fleet, base_cost: Floats, tpd: float, price: Floats, units: Ints, forced: Ints
    ) -> Response:
        shape = units.size, self.instance.periods
        response = Response(np.empty(units.size), np.empty(shape, bool), np.empty(shape))
        # One memory layout, so that Numba compiles one version.
        base_cost, price = np.ascontiguousarray(base_cost), np.ascontiguousarray(price)
        units, forced = np.ascontiguousarray(units), np.ascontiguousarray(forced)
        _respond(fleet, self.instance.steps, tpd, base_cost, price, units, forced, response)
        return response


@entry
def _respond(
    fleet: Fleet,
    steps: Steps,
    tpd: float,
    base_cost: Floats,
    price: Floats,
    units: Ints,
    forced: Ints,
    response: Response,
) -> None:
    periods = price.shape[1]
    base, stage = np.empty(periods), np.empty((steps.price.size, 2))
    first, width_mw, offer, lower = steps.first, steps.width_mw, steps.price, fleet.lower_mw
    for i in range(units.size):
        u = units[i]
        for t in range(periods):
            base[t] = base_cost[u, t] - tpd * price[u, t] * lower[u, t]
            for j in range(first[u, t], first[u, t + 1]):
                stage[j, WIDTH], stage[j, SLOPE] = width_mw[j], tpd * (offer[j] - price[u, t])
        response.cost[i] = best_spells(
            fleet, u, base, stage, first[u], forced[i], response.on[i], response.output_mw[i]
        )
