"""From a blend to a commitment: settle one undecided unit, price again, and repeat."""

from collections.abc import Callable

import numpy as np

from scheduler.arrays import Flags, Floats, Ints
from scheduler.highs import Deadline
from scheduler.lr.dual import Point
from scheduler.lr.master import Blend, Master
from scheduler.lr.spells import FORCED_OFF, FORCED_ON

# Given the blend, each unit's share on and its size in MW, writes a decision into `forced`.
Rule = Callable[[Blend, Floats, Floats, Ints], None]

_ROUNDS, _TOLERANCE = 8, 1e-4
# A unit too many costs a little; a unit too few can cost a penalty.
_ROUND_UP_FROM = 0.3


def largest_unit_first(blend: Blend, share: Floats, size_mw: Floats, forced: Ints) -> None:
    """Give the largest undecided unit its weightiest pattern. Small ones can then fill in."""
    doubt = _doubt(share)
    u = np.argmax(np.where(doubt.any(axis=1), size_mw + doubt.max(axis=1), -1))
    on, weight = blend.on[blend.unit == u], blend.weight[blend.unit == u]
    pattern = on[np.argmax((on[:, None] == on).all(axis=2) @ weight)]
    forced[u] = np.where(doubt[u] > 0, np.where(pattern, FORCED_ON, FORCED_OFF), forced[u])


def most_doubt_first(blend: Blend, share: Floats, size_mw: Floats, forced: Ints) -> None:
    """Settle the one period of one unit on which the most capacity is undecided."""
    cell = np.unravel_index(np.argmax(size_mw[:, None] * _doubt(share)), share.shape)
    forced[cell] = FORCED_ON if share[cell] > _ROUND_UP_FROM else FORCED_OFF


def dive(
    master: Master,
    point: Point,
    blend: Blend,
    forced: Ints,
    rule: Rule,
    steps: int,
    deadline: Deadline,
) -> Flags:
    """A commitment in which every unit keeps its own rules."""
    size_mw = master.dual.matrix.instance.fleet.upper_mw.max(axis=1)
    forced = forced.copy()
    for _ in range(steps):
        share = blend.share_on(len(forced))
        if not _doubt(share).any() or deadline.passed():
            break
        rule(blend, share, size_mw, forced)
        found = master.optimise(point.multipliers, forced, _ROUNDS, _TOLERANCE, deadline)
        if found is None:
            break
        point, blend = found
    on = point.response.on.copy()
    for k in np.argsort(blend.weight, kind="stable"):
        on[blend.unit[k]] = blend.on[k]
    return on


def _doubt(share: Floats) -> Floats:
    doubt = np.minimum(share, 1 - share)
    return np.where(doubt > 1e-4, doubt, 0)
