"""Local search in time: dive again on a stretch of periods, with the commitment kept elsewhere."""

from itertools import islice

import numpy as np

from scheduler.arrays import Flags, Floats, Ints
from scheduler.dispatch.economic import Dispatch
from scheduler.highs import Deadline
from scheduler.solvers.lr.dive import Dive
from scheduler.solvers.lr.dual import Dual
from scheduler.solvers.lr.master import Master
from scheduler.solvers.lr.spells import FORCED_OFF, FORCED_ON, FREE
from scheduler.solvers.lr.window_dual import Stretch

# Beyond this many periods, a master programme for them all converges too slowly.
LONG_HORIZON = 100
_PERIODS, _OVERLAP = 28, 4
_MARGIN = 3  # Periods on each side of a window in which a long horizon's outputs may still move.
_ROUNDS, _TOLERANCE, _DIVE_STEPS = 80, 2e-4, 20


def windows(periods: int) -> list[slice]:
    starts = range(0, max(periods - _OVERLAP, 1), _PERIODS - _OVERLAP)
    return [slice(first, min(first + _PERIODS, periods)) for first in starts]


def recommit(
    dual: Dual, best: Dispatch, multipliers: Floats, forced: Ints, window: slice, deadline: Deadline
) -> list[Flags]:
    """At most one commitment. Outside the window, units answer to the dispatch's own prices."""
    kept = np.where(best.commitment.on, FORCED_ON, FORCED_OFF)
    kept[:, window] = forced[:, window]
    start = np.clip(dual.multipliers_of(best.duals), dual.lowest, dual.highest)
    start[window] = multipliers[window]
    periods = kept.shape[1]
    if periods <= LONG_HORIZON:
        return _dive(dual, start, kept, window, deadline)
    span = slice(max(window.start - _MARGIN, 0), min(window.stop + _MARGIN, periods))
    stretch, on = Stretch(dual, best, span), best.commitment.on.copy()
    within = np.where(kept[:, span] == FREE, stretch.responder.forced, kept[:, span])
    inner = slice(window.start - span.start, window.stop - span.start)
    for part in _dive(stretch, start[stretch.places], within, inner, deadline):
        on[:, span] = part
    # The stretch does not see every rule that crosses its ends, so each change is checked whole.
    changed = np.flatnonzero((on != best.commitment.on).any(axis=1))
    patterns = np.where(on[changed], FORCED_ON, FORCED_OFF)
    cost = dual.responder.respond(dual.unit_prices(start), changed, patterns).cost
    unlawful = changed[np.isinf(cost)]
    on[unlawful] = best.commitment.on[unlawful]
    return [on] if changed.size > unlawful.size else []


def _dive(dual: Dual, start: Floats, kept: Ints, window: slice, deadline: Deadline) -> list[Flags]:
    point = dual.at(start, kept)
    if point is None or np.isinf(point.value):
        return []
    master = Master(dual, [point], window)
    found = master.optimise(start, kept, _ROUNDS, _TOLERANCE, deadline)
    if found is None:
        return []
    dive = Dive(master, *found, kept)
    return list(islice(dive.commitments(_DIVE_STEPS, lambda: np.inf, deadline), 1))
