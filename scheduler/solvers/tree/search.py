"""Best-first branch and price, with a dive now and then for better schedules.

Work is handed out and its results are read in a fixed order, whoever does it and however long it
takes. So the number of threads changes the time, and nothing else.
"""

import heapq
from collections import deque
from collections.abc import Callable
from itertools import count

import numpy as np

from scheduler.solvers.lr_stages import dive_by_window, polish_best
from scheduler.solvers.mip import within_gap
from scheduler.solvers.standing import Standing
from scheduler.solvers.tree.counts import Candidate, Experience, candidates, worth
from scheduler.solvers.tree.node import Effort, Node
from scheduler.waiting import Crew, Job

# Nodes are kept until this gap is closed, so that a wider one still leaves some to dive into.
_WIDEST_GAP = 1e-3
_TOLERANCE, _LEAST_TOLERANCE = 0.05, 1e-6  # As shares of the gap, and of the cost.
_IN_HAND = 2  # Nodes whose trials are begun before the first is finished.
_DIVE_SPACING = 1.3  # The next dive comes when the work done has grown by this factor.
_ASTRAY = 2e-3  # A dive this share of the cost above the best node goes on from that one.
_ROUGH = 0.02  # A node that rounds up to this much dearer is rounded to the nearest too.
_HARD = 250  # After this many nodes, the windows are worth their time too.
_FIRST_REVIEW, _LEAST_HEADWAY = 600, 0.1
_MOST_BYTES = 600e6

# A count, and its two children.
_Trial = tuple[Candidate, list[Job[Node]]]


def branch_and_price(s: Standing) -> None:
    if s.best:
        s.task.progress("Branch and price")
        with Crew(s.task.threads) as crew:
            _Tree(s, crew).search()


class _Tree:
    def __init__(self, s: Standing, crew: Crew) -> None:
        self._s, self._crew = s, crew
        self._open: list[tuple[float, int, Node]] = []
        self._order = count()
        # The bound of each node in hand, and what finishes branching on it.
        self._in_hand: deque[tuple[float, Callable[[], None]]] = deque()
        self._closed = np.inf  # The least bound of the leaves.
        self._experience = Experience()
        self._solved, self._next_dive = 0, 0.0
        # A wide gap could close by the bound alone, and leave a schedule that a dive would better.
        self._owes_dive = s.task.gap > _WIDEST_GAP and s.is_far() and not s.is_at_dead_end()
        self._next_report, self._next_review, self._last_gap = 0.0, _FIRST_REVIEW, np.inf

    def search(self) -> None:
        s, effort = self._s, self._effort()
        root = Node(s.dual, s.points[-1], s.forced)
        self._file(root.solve(effort._replace(tolerance=effort.tolerance / 4)))
        while self._goes_on():
            while self._open and len(self._in_hand) < _IN_HAND:
                self._begin(heapq.heappop(self._open)[2], self._solved >= self._next_dive)
            if self._in_hand:
                self._in_hand.popleft()[1]()
            if self._solved >= _HARD and not s.has_run_windows:
                dive_by_window(s)

    def _goes_on(self) -> bool:
        s = self._s
        waiting = [entry[0] for entry in self._open[:1]] + [bound for bound, _ in self._in_hand]
        s.raise_bound(min(self._closed, s.cost, *waiting))
        if self._solved > self._next_report:
            self._next_report = self._solved + 100
            s.report()
        if s.settles(s.cost, s.bound) and not self._owes_dive:
            return False
        return bool(waiting) and not s.task.deadline.passed() and not self._is_stuck()

    def _is_stuck(self) -> bool:
        """Whether twice the work has done little, or memory is running out. HiGHS then goes on."""
        if self._solved >= self._next_review:
            gap = self._s.cost - self._s.bound
            if gap > (1 - _LEAST_HEADWAY) * self._last_gap:
                return True
            self._next_review, self._last_gap = 2 * self._solved, gap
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
        trials = [
            (candidate, [self._solve(node, candidate, sign, effort) for sign in (-1, 1)])
            for candidate in self._experience.shortlist(found, room, effort.tolerance)
        ]
        self._in_hand.append(
            (node.bound, lambda: self._finish(self._best_of(trials, node, effort, room), diving))
        )

    def _solve(self, node: Node, candidate: Candidate, sign: int, effort: Effort) -> Job[Node]:
        limit = int(candidate.value) + (sign > 0)
        return self._crew.begin(lambda: node.where(candidate.count, sign, limit).solve(effort))

    def _best_of(self, trials: list[_Trial], node: Node, effort: Effort, room: float) -> list[Node]:
        """The two children of the trial that raised their bounds most."""
        tried = []
        for candidate, jobs in trials:
            children = [job.result() for job in jobs]
            self._solved += len(children)
            most = room + 8 * effort.tolerance
            down, up = (min(max(child.estimate - node.estimate, 0), most) for child in children)
            self._experience.record(candidate, down, up)
            tried.append((worth(down, up, room, effort.tolerance), children))
            if min(down, up) > effort.tolerance and not all(child.is_open for child in children):
                break
        for _, jobs in trials[len(tried) :]:
            for job in jobs:
                job.cancel()
        return max(tried, key=lambda trial: trial[0])[1]

    def _finish(self, children: list[Node], diving: bool) -> None:
        better, worse = sorted(children, key=lambda child: child.estimate)
        self._file(worse)
        if not (diving and better.is_open):
            self._file(better)
            if diving:
                self._end_dive()
        elif self._open and better.bound > self._open[0][0] + _ASTRAY * abs(self._s.cost):
            self._file(better)
            self._begin(heapq.heappop(self._open)[2], diving)
        else:
            self._begin(better, diving)

    def _end_dive(self) -> None:
        self._next_dive, self._owes_dive = _DIVE_SPACING * self._solved, False

    def _round(self, node: Node) -> None:
        s, before, units = self._s, self._s.cost, len(node.forced)
        s.consider(node.blend.most_on(units))
        if not (s.latest and within_gap(s.latest.objective, node.bound, _ROUGH)):
            s.consider(node.blend.heaviest(units))
        if s.cost < before:
            polish_best(s)
