"""Local search in time: dive again on a stretch of periods, with the commitment kept elsewhere."""

from typing import NamedTuple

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
_SHIFTS = 0, 1 / 2, 1 / 4, 3 / 4
SWEEPS = len(_SHIFTS)
_MARGIN = 3  # Periods on each side of a window in which a long horizon's outputs may still move.
_ROUNDS, _TOLERANCE, _DIVE_STEPS = 80, 2e-4, 20
# A stretch's dive has no whole-day dive before it, so it must reach the end: it turns back less.
_STRETCH_RISE, _STRETCH_STEPS = 1.5e-3, 40


class Recommitted(NamedTuple):
    on: Flags | None
    multipliers: Floats  # Those given, with the window's own best prices in its periods.


def windows(periods: int, sweep: int = 0) -> list[slice]:
    """Each sweep puts the joins between its windows where the ones before had none."""
    step = _PERIODS - _OVERLAP
    starts = range(round(step * _SHIFTS[sweep]), max(periods - _OVERLAP, 1), step)
    return [slice(first, min(first + _PERIODS, periods)) for first in starts]


def recommit(
    dual: Dual, best: Dispatch, multipliers: Floats, forced: Ints, window: slice, deadline: Deadline
) -> Recommitted:
    """Outside the window, units answer to the dispatch's own prices."""
    kept = np.where(best.commitment.on, FORCED_ON, FORCED_OFF)
    kept[:, window] = forced[:, window]
    start = np.clip(dual.multipliers_of(best.duals), dual.lowest, dual.highest)
    start[window] = multipliers[window]
    periods = kept.shape[1]
    if periods <= LONG_HORIZON:
        return Recommitted(_dive(dual, start, kept, window, deadline).on, multipliers)
    span = slice(max(window.start - _MARGIN, 0), min(window.stop + _MARGIN, periods))
    stretch, on = Stretch(dual, best, span), best.commitment.on.copy()
    within = np.where(kept[:, span] == FREE, stretch.responder.forced, kept[:, span])
    inner = slice(window.start - span.start, window.stop - span.start)
    # The margins are balanced too, or a unit that starts late could leave one short.
    found = _dive(stretch, start[stretch.places], within, slice(None), deadline)
    if found.on is not None:
        on[:, span] = found.on
    # Its first prices bear the marks of the commitment that is kept before it.
    skipped, multipliers = _OVERLAP // 2 if window.start else 0, multipliers.copy()
    multipliers[window][skipped:] = found.multipliers[inner][skipped:]
    # The stretch does not see every rule that crosses its ends, so each change is checked whole.
    changed = np.flatnonzero((on != best.commitment.on).any(axis=1))
    patterns = np.where(on[changed], FORCED_ON, FORCED_OFF)
    cost = dual.responder.respond(dual.unit_prices(start), changed, patterns).cost
    unlawful = changed[np.isinf(cost)]
    on[unlawful] = best.commitment.on[unlawful]
    return Recommitted(on if changed.size > unlawful.size else None, multipliers)


def _dive(dual: Dual, start: Floats, kept: Ints, window: slice, deadline: Deadline) -> Recommitted:
    point = dual.at(start, kept)
    if point is None or np.isinf(point.value):
        return Recommitted(None, start)
    master = Master(dual, [point], window)
    found = master.optimise(start, kept, _ROUNDS, _TOLERANCE, deadline)
    if found is None:
        return Recommitted(None, start)
    if isinstance(dual, Stretch):
        dive, steps = Dive(master, *found, kept, _STRETCH_RISE), _STRETCH_STEPS
    else:
        dive, steps = Dive(master, *found, kept), _DIVE_STEPS
    on = next(dive.commitments(steps, lambda: np.inf, deadline), None)
    return Recommitted(on, found[0].multipliers)
