"""How each committed unit, alone, would answer a set of prices."""

from typing import Any, NamedTuple

import numpy as np

from scheduler.arrays import Flags, Floats, Ints
from scheduler.model.fleet import Fleet
from scheduler.model.instance import Instance
from scheduler.model.offers import Steps
from scheduler.settings import Progress, no_progress
from scheduler.solvers.lr.compiling import Entry
from scheduler.solvers.lr.curves import SLOPE, WIDTH
from scheduler.solvers.lr.spells import best_spells, stays_off


class Response(NamedTuple):
    """By unit asked. The cost is net of revenue, and inf where no commitment obeys the forcing."""

    cost: Floats
    on: Flags
    output_mw: Floats


class Responder:
    def __init__(self, instance: Instance, progress: Progress = no_progress) -> None:
        self.instance = instance
        self.everyone = np.arange(instance.committed_units)
        # What each unit's own rules settle: FORCED_ON, FREE or FORCED_OFF, by period.
        self.forced: Ints = instance.fleet.must_be_on.astype(np.int64) - ~instance.fleet.may_be_on
        costs, nobody = instance.base_cost, self.everyone[:0]
        example = self._arguments(instance.fleet, costs, 0.0, costs, nobody, self.forced[nobody])
        self._respond = _respond.loaded(example, progress)

    def respond(
        self,
        price: Floats,
        units: Ints | None = None,
        forced: Ints | None = None,
        base_cost: Floats | None = None,
    ) -> Response:
        """`price` (per MWh) and `base_cost` are by unit; `forced` has a row for each of `units`."""
        if units is None:
            return self.respond_each(price, self.everyone, forced, base_cost)
        return self.respond_each(price[units], units, forced, base_cost)

    def respond_each(
        self, price: Floats, units: Ints, forced: Ints | None, base_cost: Floats | None
    ) -> Response:
        """Here `price` too has a row for each of `units`, so a unit can be asked at several."""
        instance = self.instance
        forced = self.forced[units] if forced is None else forced
        base_cost = instance.base_cost if base_cost is None else base_cost
        return self._solve(instance.fleet, base_cost, instance.tpd, price, units, forced)

    def cheapest_patterns(self, on_cost: Floats, forced: Ints) -> Response:
        """Each unit's lawful commitment of least `on_cost`, whatever its offers and start costs."""
        fleet = self.instance.fleet
        fleet = fleet._replace(start_cost=np.zeros_like(fleet.start_cost))
        return self._solve(fleet, on_cost, 0.0, np.zeros_like(on_cost), self.everyone, forced)

    def _solve(
        self, fleet: Fleet, base_cost: Floats, tpd: float, price: Floats, units: Ints, forced: Ints
    ) -> Response:
        arguments = self._arguments(fleet, base_cost, tpd, price, units, forced)
        self._respond(*arguments)
        response: Response = arguments[-1]
        return response

    def _arguments(
        self, fleet: Fleet, base_cost: Floats, tpd: float, price: Floats, units: Ints, forced: Ints
    ) -> tuple[Any, ...]:
        shape = units.size, self.instance.periods
        response = Response(np.empty(units.size), np.empty(shape, bool), np.empty(shape))
        # One memory layout, so that Numba compiles one version.
        base_cost, price = np.ascontiguousarray(base_cost), np.ascontiguousarray(price)
        units, forced = np.ascontiguousarray(units), np.ascontiguousarray(forced)
        return fleet, self.instance.steps, tpd, base_cost, price, units, forced, response


@Entry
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
            base[t] = base_cost[u, t] - tpd * price[i, t] * lower[u, t]
            for j in range(first[u, t], first[u, t + 1]):
                stage[j, WIDTH], stage[j, SLOPE] = width_mw[j], tpd * (offer[j] - price[i, t])
        on, output_mw = response.on[i], response.output_mw[i]
        if stays_off(fleet, u, base, stage, first[u], forced[i]):
            response.cost[i] = 0.0
            for t in range(periods):
                on[t], output_mw[t] = False, 0.0
        else:
            response.cost[i] = best_spells(
                fleet, u, base, stage, first[u], forced[i], on, output_mw
            )
