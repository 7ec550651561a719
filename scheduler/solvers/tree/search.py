"""Best-first branch and price, with a dive now and then for better schedules."""

import heapq
from collections import deque
from itertools import count
from typing import NamedTuple

import numpy as np

from scheduler.solvers.lr_stages import dive_by_window, polish_best, round_blend
from scheduler.solvers.mip import within_gap
from scheduler.solvers.standing import Standing
from scheduler.solvers.tree.counts import Candidate, Experience, candidates, worth
from scheduler.solvers.tree.node import Effort, Node

# Nodes are kept until this gap is closed, so that a wider one still leaves some to dive into.
_WIDEST_GAP = 1e-3
_TOLERANCE, _LEAST_TOLERANCE = 0.05, 1e-6  # As shares of the gap, and of the cost.
_IN_HAND = 2  # Nodes that take turns, so that the best one is branched on during a dive too.
_DIVE_SPACING = 1.3  # The next dive comes when the work done has grown by this factor.
_ROUNDING_SPACING = 100  # Nodes between two long polishes, where energy limits bind.
_ASTRAY = 2e-3  # A dive this share of the cost above the best node goes on from that one.
_ROUGH = 0.02  # A node that rounds up to this much dearer is rounded to the nearest too.
_HARD = 250  # After this many nodes, the windows are worth their time too.
_FIRST_REVIEW, _LEAST_HEADWAY = 600, 0.1
_ITERATIONS = 250  # A node that takes more steps of the simplex method counts as several.
_MOST_BYTES = 600e6


class _Branching(NamedTuple):
    """A node whose turn is coming, and the counts to try on it."""

    node: Node
    shortlist: list[Candidate]
    effort: Effort
    room: float  # The rise in its bound that would close a child.
    diving: bool


def branch_and_price(s: Standing) -> None:
    if s.best:
        s.task.progress("Branch and price")
        _Tree(s).search()


class _Tree:
    def __init__(self, s: Standing) -> None:
        self._s = s
        self._open: list[tuple[float, int, Node]] = []
        self._order = count()
        self._in_hand: deque[_Branching] = deque()
        self._closed = np.inf  # The least bound of the leaves.
        self._experience = Experience()
        self._solved = 0
        self._work = self._next_dive = self._next_rounding = self._next_report = 0.0
        # A wide gap could close by the bound alone, and leave a schedule that a dive would better.
        may_gain = s.task.thorough or s.is_far()
        self._owes_dive = s.task.gap > _WIDEST_GAP and may_gain and not s.is_at_dead_end()
        self._next_review, self._last_gap = float(_FIRST_REVIEW), s.cost - s.bound

    def search(self) -> None:
        s, effort = self._s, self._effort()
        root = Node(*s.relaxation, s.forced)
        self._file(root.solve(effort._replace(tolerance=effort.tolerance / 4)))
        while self._goes_on():
            while self._open and len(self._in_hand) < _IN_HAND:
                self._begin(heapq.heappop(self._open)[2], self._solved >= self._next_dive)
            if self._in_hand:
                self._finish(self._in_hand.popleft())
            if self._solved >= _HARD and not s.has_run_windows:
                dive_by_window(s)

    def _goes_on(self) -> bool:
        s = self._s
        waiting = [entry[0] for entry in self._open[:1]]
        waiting += [branching.node.bound for branching in self._in_hand]
        s.raise_bound(min(self._closed, s.cost, *waiting))
        if self._solved > self._next_report:
            self._next_report = self._solved + 100
            s.report()
        if s.settles(s.cost, s.bound) and not self._owes_dive:
            return False
        return bool(waiting) and not s.task.deadline.passed() and not self._is_stuck()

    def _is_stuck(self) -> bool:
        """Whether twice the work has done little, or memory is running out. HiGHS then goes on."""
        if self._work >= self._next_review:
            gap = self._s.cost - self._s.bound
            if gap > (1 - _LEAST_HEADWAY) * self._last_gap:
                return True
            self._next_review, self._last_gap = 2 * self._work, gap
        return bool(self._open) and len(self._open) * self._open[0][2].bytes > _MOST_BYTES

    def _effort(self) -> Effort:
        s = self._s
        gap, size = min(s.task.gap, _WIDEST_GAP), abs(s.cost)
        tolerance = max(_TOLERANCE * gap, _LEAST_TOLERANCE) * size + 1e-6
        return Effort(s.cost - gap * size, tolerance, s.task.deadline)

    def _file(self, node: Node) -> None:
        if node.is_open:
            heapq.heappush(self._open, (node.bound, next(self._order), node))
        else:
            self._closed = min(self._closed, node.bound)

    def _begin(self, node: Node, diving: bool) -> None:
        found = candidates(node) if node.bound < self._effort().cutoff else None
        if found == [] or (found and diving):
            self._round(node)
        effort = self._effort()
        if not found or node.bound >= effort.cutoff:
            self._closed = min(self._closed, node.bound)
            if diving:
                self._end_dive()
            return
        if diving:
            self._next_dive = np.inf
        room = effort.cutoff - node.estimate + 2 * effort.tolerance
        shortlist = self._experience.shortlist(found, room, effort.tolerance)
        self._in_hand.append(_Branching(node, shortlist, effort, room, diving))

    def _children(self, branching: _Branching) -> list[Node]:
        """Those of the count that raises both their bounds most."""
        (node, shortlist, effort, room, _), tried = branching, []
        for candidate in shortlist:
            children = [
                node.where(candidate.count, sign, int(candidate.value) + (sign > 0)).solve(effort)
                for sign in (-1, 1)
            ]
            self._solved += len(children)
            self._work += sum(max(child.iterations / _ITERATIONS, 1) for child in children)
            most = room + 8 * effort.tolerance
            down, up = (min(max(child.estimate - node.estimate, 0), most) for child in children)
            self._experience.record(candidate, down, up)
            tried.append((worth(down, up, room, effort.tolerance), children))
            if min(down, up) > effort.tolerance and not all(child.is_open for child in children):
                break
        return max(tried, key=lambda trial: trial[0])[1]

    def _finish(self, branching: _Branching) -> None:
        better, worse = sorted(self._children(branching), key=lambda child: child.estimate)
        self._file(worse)
        if not (branching.diving and better.is_open):
            self._file(better)
            if branching.diving:
                self._end_dive()
        elif self._open and better.bound > self._open[0][0] + _ASTRAY * abs(self._s.cost):
            self._file(better)
            self._begin(heapq.heappop(self._open)[2], diving=True)
        else:
            self._begin(better, diving=True)

    def _end_dive(self) -> None:
        self._next_dive, self._owes_dive = _DIVE_SPACING * self._solved, False

    def _round(self, node: Node) -> None:
        s, before, units = self._s, self._s.cost, len(node.forced)
        if s.tighter and self._work >= self._next_rounding:
            self._next_rounding = self._work + _ROUNDING_SPACING
            round_blend(s, node.blend, 0.5)
        s.consider(node.blend.most_on(units))
        if not (s.latest and within_gap(s.latest.objective, node.bound, _ROUGH)):
            s.consider(node.blend.heaviest(units))
        if s.cost < before:
            polish_best(s)
