"""How each committed unit, alone, would answer a set of prices."""

from typing import NamedTuple

import numpy as np

from scheduler.arrays import Flags, Floats, Ints
from scheduler.fleet import Fleet
from scheduler.instance import Instance
from scheduler.lr.spells import WAYS, Caps, best_spells, cap_table, compiled
from scheduler.offers import Steps


class Response(NamedTuple):
    """By unit asked. The cost is net of revenue, and inf where no commitment obeys the forcing."""

    cost: Floats
    on: Flags
    output_mw: Floats


class Responder:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.caps = cap_table(instance.fleet)
        self.everyone = np.arange(instance.committed_units)

    def respond(
        self, price: Floats, units: Ints | None = None, forced: Ints | None = None
    ) -> Response:
        """`price` is per MWh, by unit and period; `forced` has a row for each of `units`."""
        instance = self.instance
        units = self.everyone if units is None else units
        forced = self.caps.forced[units] if forced is None else forced
        shape = units.size, instance.periods
        response = Response(np.empty(units.size), np.empty(shape, bool), np.empty(shape))
        _respond(
            *(instance.fleet, self.caps, instance.steps, instance.base_cost, instance.tpd),
            *(np.ascontiguousarray(price), units, forced, response),
        )
        return response


@compiled
def _respond(
    fleet: Fleet,
    caps: Caps,
    steps: Steps,
    base_cost: Floats,
    tpd: float,
    price: Floats,
    units: Ints,
    forced: Ints,
    response: Response,
) -> None:
    periods = price.shape[1]
    on_cost, wanted_mw, cap_mw = np.empty(periods), np.empty(periods), np.empty(periods)
    extra = np.empty((periods, caps.mw.shape[2], WAYS))
    first, from_mw, width_mw, offer = steps.first, steps.from_mw, steps.width_mw, steps.price
    lower, table = fleet.lower_mw, caps.mw
    for i, u in enumerate(units):
        for t in range(periods):
            on_cost[t], wanted_mw[t] = (
                base_cost[u, t] - tpd * price[u, t] * lower[u, t],
                lower[u, t],
            )
            end = first[u, t]
            while end < first[u, t + 1] and offer[end] < price[u, t]:
                on_cost[t] += tpd * (offer[end] - price[u, t]) * width_mw[end]
                wanted_mw[t] += width_mw[end]
                end += 1
            for k in range(caps.depth[u]):
                for way in range(WAYS):
                    cap, lost = table[u, t, k, way], 0.0
                    if cap < wanted_mw[t]:
                        for j in range(first[u, t], end):
                            closed = min(max(from_mw[j] + width_mw[j] - cap, 0.0), width_mw[j])
                            lost += tpd * (price[u, t] - offer[j]) * closed
                    extra[t, k, way] = lost
        response.cost[i] = best_spells(
            fleet, caps, u, on_cost, extra, forced[i], response.on[i], cap_mw
        )
        for t in range(periods):
            response.output_mw[i, t] = min(wanted_mw[t], cap_mw[t])
