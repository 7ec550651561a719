"""Where a search stands: its best schedule, its bound, and whether they are close enough."""

import numpy as np

from scheduler.arrays import Flags, Ints
from scheduler.dispatch.economic import Dispatch
from scheduler.schedule import CLEAN_MWH, Iteration
from scheduler.solvers.lr.dive import Dive
from scheduler.solvers.lr.dual import Dual, Point
from scheduler.solvers.mip import open_decisions, within_gap
from scheduler.solvers.task import Choice, Task

_DEAR_OFFERS = 10  # A slack is dear above this many times the max offer.


class Standing:
    """The stages share one of these. `search` says which may change what, and in what order."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.instance = instance = task.models.instance
        self.dispatcher = task.dispatcher()
        self.dual = Dual(self.dispatcher.matrix, self.dispatcher.programme, task.models.responder)
        self.must_be_on, self.may_be_on = open_decisions(instance)
        self.forced: Ints = self.must_be_on.astype(np.int64) - ~self.may_be_on
        self.best: Dispatch | None = None
        self.latest: Dispatch | None = None
        self.bound = task.known_bound
        self.points: list[Point] = []  # The best one is last.
        self.iterations: tuple[Iteration, ...] = ()
        self.has_run_windows = False
        # The tightest relaxation and its best point, where that is not `dual` and the last point.
        self.tighter: tuple[Dual, Point] | None = None
        self.diver: Dive | None = None
        self.seen: list[Flags] = []  # The last two commitments.
        self.dear_cost = _DEAR_OFFERS * instance.max_offer * instance.tpd

    @property
    def cost(self) -> float:
        return self.best.objective if self.best else np.inf

    @property
    def relaxation(self) -> tuple[Dual, Point]:
        return self.tighter or (self.dual, self.points[-1])

    def choice(self) -> Choice:
        multipliers = self.points[-1].multipliers if self.points else None
        commitment = self.best and self.best.commitment
        dead_end = -np.inf if self.task.deadline.intervened else self._above_relaxation()
        return Choice(commitment, self.bound, self.iterations, multipliers, dead_end)

    def is_at_dead_end(self) -> bool:
        """Whether an earlier search got no closer, so that this one would only retrace it."""
        return self._above_relaxation() <= self.task.dead_end + 1e-9 * abs(self.cost) < np.inf

    def _above_relaxation(self) -> float:
        return self.cost - self.points[-1].value if self.points else np.inf

    def consider(self, on: Flags, pumping: Flags | None = None) -> None:
        idling = self.must_be_on.min(axis=1, keepdims=True)
        self.keep(self.dispatcher.dispatch(on | idling, pumping))

    def keep(self, found: Dispatch | None) -> None:
        self.latest = found
        if found:
            self.seen = [*self.seen[-1:], found.commitment.on]
            if found.objective < self.cost:
                self.best = found

    def raise_bound(self, proven: float) -> None:
        self.bound = max(self.bound, proven)

    def add_points(self, points: list[Point]) -> None:
        """No points means that a hard limit cannot be kept whatever the commitment."""
        self.points = sorted([*self.points, *points[-4:]], key=lambda point: point.value)
        self.raise_bound(points[-1].value if points else np.inf)

    def report(self) -> None:
        if self.best and np.isfinite(self.bound):
            gap = max(self.cost - self.bound, 0) / max(abs(self.cost), 1e-9)
            self.task.progress(f"Best schedule {self.cost:,.0f}, within {gap:.2%} of the bound")

    def to_beat(self) -> float:
        return self.cost - 1e-4 * abs(self.cost) if self.best else np.inf

    def settles(self, cost: float, bound: float) -> bool:
        enough = self.task.enough
        return within_gap(cost, bound, self.task.gap) or bool(enough and enough(cost, bound))

    def is_far(self) -> bool:
        """Whether a better schedule is likelier to close the gap than a better bound."""
        return not within_gap(self.cost, self.bound, 1.3 * self.task.gap)

    def is_rough(self) -> bool:
        return not within_gap(self.cost, self.bound, max(2 * self.task.gap, 0.01))

    def hides_little(self, looseness: float) -> bool:
        """Whether the gap is also small beside production cost, and beside any dear slack.

        Large penalties make any gap look small. And a sliver of slack fits in any gap, yet puts
        the price at the cap.
        """
        gap, penalty = self.task.gap, self._penalty_cost()
        dear = self._penalty_cost(self.dear_cost)
        return within_gap(self.cost - penalty, self.bound - penalty, looseness * gap) and (
            dear < 1e-3 or self.cost - self.bound <= 2 * gap * dear
        )

    def uses_slack(self) -> bool:
        return bool(self.best and self.dispatcher.matrix.violation_mwh(self.best.x) >= CLEAN_MWH)

    def _penalty_cost(self, dearer_than: float = 0) -> float:
        matrix = self.dispatcher.matrix
        cost = self.dispatcher.programme.cost[matrix.slack]
        used = self.best.x[matrix.slack] - matrix.slack_alarm if self.best else 0.0
        return float(np.sum(cost * used, where=cost > dearer_than))
