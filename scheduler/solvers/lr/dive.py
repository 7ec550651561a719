"""From a blend to commitments: settle the largest undecided unit, price again, and repeat.

The choices not taken wait in a queue. The search goes back to one when the bound on its present
path has risen past it, so that a dead end costs a few steps rather than the schedule.
"""

import heapq
from collections.abc import Callable, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Flags, Floats, Ints
from scheduler.highs import Deadline
from scheduler.solvers.lr.blending import Blend
from scheduler.solvers.lr.dual import Point
from scheduler.solvers.lr.master import Master
from scheduler.solvers.lr.spells import FORCED_OFF, FORCED_ON

_ROUNDS, _TOLERANCE = 8, 1e-4
# As shares of the bound: the rise that a step is expected to bring, and a second choice's extra.
_STEP_RISE, _SECOND_RISE = 3e-4, 4e-4
_LEAN_ON = 0.3  # A unit too many costs a little; a unit too few can cost a penalty.
_PEER_SIZE = 0.7
_STEPS_TO_FINISH = 40


class _Node(NamedTuple):
    promise: float  # The bound, less the rise expected at this depth.
    order: int
    depth: int
    forced: Ints
    point: Point
    blend: Blend | None  # None until priced; `point` is then the parent's.


class Dive:
    def __init__(
        self,
        master: Master,
        point: Point,
        blend: Blend,
        forced: Ints,
        step_rise: float = _STEP_RISE,
    ) -> None:
        self._step_rise = step_rise
        self._master, self.root = master, (master, point, blend)
        self._size_mw = master.dual.responder.instance.fleet.upper_mw.max(axis=1)
        self._order = count(0, -1)
        self._queue: list[_Node] = []
        self._push(0, forced, point, blend)

    def commitments(
        self, steps: int, to_beat: Callable[[], float], deadline: Deadline
    ) -> Iterator[Flags]:
        """Each keeps every unit's own rules. When the steps run out, the path is rounded up."""
        while self._queue and steps > 0 and not deadline.passed():
            node = heapq.heappop(self._queue)
            if node.point.value >= to_beat():
                continue
            if node.blend is None:
                steps -= 1
                self._price(node, to_beat(), deadline)
            elif _doubt(share := node.blend.share_on(len(node.forced))).any():
                for forced, odds in self._choices(node.blend, share, node.forced):
                    rise = _SECOND_RISE * np.sqrt(odds) if odds else 0
                    self._push(node.depth + 1, forced, node.point, None, rise)
            elif node.blend.balances:
                yield share > 0.5
            else:
                self._push(node.depth, node.forced, node.point, None)
        if self._queue and self._queue[0].point.value < to_beat():
            yield self._rounded_up(self._queue[0], deadline)

    def _push(
        self, depth: int, forced: Ints, point: Point, blend: Blend | None, rise: float = 0
    ) -> None:
        promise = point.value + (rise - depth * self._step_rise) * self._master.scale
        heapq.heappush(self._queue, _Node(promise, next(self._order), depth, forced, point, blend))

    def _price(self, node: _Node, cutoff: float, deadline: Deadline) -> None:
        if self._queue:
            lead = (node.depth * self._step_rise + _SECOND_RISE) * self._master.scale
            cutoff = min(cutoff, self._queue[0].promise + lead)
        start = node.point.multipliers
        if found := self._master.optimise(
            start, node.forced, _ROUNDS, _TOLERANCE, deadline, cutoff
        ):
            self._push(node.depth, node.forced, *found)

    def _choices(self, blend: Blend, share: Floats, forced: Ints) -> list[tuple[Ints, float]]:
        """The largest undecided unit's two likeliest patterns, and the odds against the second."""
        doubt = _doubt(share)
        u = np.argmax(np.where(doubt.any(axis=1), self._size_mw + doubt.max(axis=1), -1))
        periods, mine = doubt[u] > 0, blend.unit == u
        patterns, which = np.unique(blend.on[mine][:, periods], axis=0, return_inverse=True)
        weight = np.bincount(which, blend.weight[mine])
        first, second = np.argsort(-weight - _LEAN_ON * patterns.mean(axis=1), kind="stable")[:2]
        choices = []
        for k, odds in ((first, 0.0), (second, weight[first] / weight[second])):
            chosen = forced.copy()
            chosen[u, periods] = np.where(patterns[k], FORCED_ON, FORCED_OFF)
            # Idle units of its size stay off too, or each in turn would take up the fraction.
            off = periods & (chosen[u] == FORCED_OFF)
            around = np.convolve(off, np.ones(3))[1:-1] > 0
            idle = share[:, around].max(axis=1, initial=0) < 1e-4
            peers = idle & (self._size_mw >= _PEER_SIZE * self._size_mw[u])
            chosen[np.ix_(peers, off)] = FORCED_OFF
            choices.append((chosen, odds))
        return choices

    def _rounded_up(self, node: _Node, deadline: Deadline) -> Flags:
        forced, point = node.forced, node.point
        on = point.response.on
        for _ in range(_STEPS_TO_FINISH):
            found = self._master.optimise(point.multipliers, forced, _ROUNDS, _TOLERANCE, deadline)
            if found is None:
                break
            point, blend = found
            on, share = blend.most_on(len(forced)), blend.share_on(len(forced))
            if not _doubt(share).any() or deadline.passed():
                break
            forced = max((c for c, _ in self._choices(blend, share, forced)), key=np.sum)
        return on


def _doubt(share: Floats) -> Floats:
    doubt = np.minimum(share, 1 - share)
    return np.where(doubt > 1e-4, doubt, 0)
