"""`lr-classic`: subgradient steps, then a repair that looks only at committed capacity."""

from typing import NamedTuple

import numpy as np

from scheduler.arrays import TINY_MW, Flags
from scheduler.dispatch.economic import Dispatch, Dispatcher
from scheduler.highs import Deadline
from scheduler.schedule import Iteration
from scheduler.solvers.lr.dual import Dual, Point
from scheduler.solvers.lr.response import Responder
from scheduler.solvers.lr.spells import FORCED_OFF, FORCED_ON, FREE
from scheduler.solvers.lr.subgradient import climb

_STEPS = 160
_CANDIDATES = 6


class Relaxed(NamedTuple):
    best: Dispatch | None
    points: list[Point]
    iterations: tuple[Iteration, ...]


def solve_classic(dual: Dual, dispatcher: Dispatcher, deadline: Deadline) -> Relaxed:
    """Repair and dispatch the last few relaxed commitments, and keep the cheapest."""
    points, iterations = climb(dual, _STEPS, deadline)
    best = None
    for point in reversed(points[-_CANDIDATES:]):
        found = dispatcher.dispatch(repair_capacity(dual.responder, point))
        if found and (best is None or found.objective < best.objective):
            best = found
        if deadline.passed():
            break
    return Relaxed(best, points, iterations)


def repair_capacity(responder: Responder, point: Point) -> Flags:
    """Stop units where lower limits exceed demand, then start some where capacity is short."""
    on, cost = point.response.on.copy(), point.response.cost.copy()
    for wanted in (FORCED_OFF, FORCED_ON):
        instance = responder.instance
        count, starting = instance.committed_units, wanted == FORCED_ON
        limits_mw = instance.upper_mw if starting else instance.lower_mw
        residual_mw = instance.demand_mw - limits_mw[count:].sum(axis=0)
        hopeless = np.zeros(instance.periods, bool)
        while True:
            need_mw = np.maximum(wanted * (residual_mw - (limits_mw[:count] * on).sum(axis=0)), 0)
            t = int(np.argmax(need_mw * ~hopeless))
            if need_mw[t] <= TINY_MW or hopeless[t]:
                break
            movable = (on[:, t] != starting) & (responder.forced[:, t] == FREE)
            units = np.flatnonzero(movable & (limits_mw[:count, t] > 0))
            # A unit keeps what it already contributes, so each repair is progress.
            forced = np.where(on[units] == starting, wanted, responder.forced[units])
            forced[:, t] = wanted
            response = responder.respond(point.price, units, forced)
            if not np.isfinite(response.cost).any():
                hopeless[t] = True
                continue
            relief = np.minimum(limits_mw[units] * (response.on != on[units]), need_mw).sum(axis=1)
            choice = int(np.argmin((response.cost - cost[units]) / np.maximum(relief, TINY_MW)))
            on[units[choice]], cost[units[choice]] = response.on[choice], response.cost[choice]
    return on
