"""The search behind `lr` and `mip`: a Lagrangian bound, then better and better schedules.

Each stage runs only while the gap is still open. All limits on effort are counts, never seconds,
so the result is the same on any machine unless the time limit intervenes.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from scheduler.arrays import Flags, Floats, Ints
from scheduler.dispatch.economic import Dispatch
from scheduler.highs import Highs
from scheduler.schedule import CLEAN_MWH, Iteration
from scheduler.solvers.lr.classic import repair_capacity, solve_classic
from scheduler.solvers.lr.dive import Dive
from scheduler.solvers.lr.dual import Dual, Point
from scheduler.solvers.lr.master import Master
from scheduler.solvers.lr.polish import polish
from scheduler.solvers.lr.spells import FORCED_OFF, FORCED_ON, FREE
from scheduler.solvers.lr.subgradient import climb
from scheduler.solvers.lr.windows import recommit, windows
from scheduler.solvers.mip import branch_and_bound, is_small, open_decisions, within_gap
from scheduler.solvers.request import Choice, Task

_OPENING_STEPS = 24
_MASTER_ROUNDS, _MASTER_TOLERANCE = 80, 2e-5
_DIVE_STEPS = 50
_LONG_HORIZON = 100
_POLISH_TRIES = 25
_DEAR_OFFERS = 10  # A slack is dear above this many times the max offer.
_NEAR_DECISIONS, _NEAR_NODES = 250, 50


def search_lr(task: Task) -> Choice:
    search = _Search(task)
    search.run(search.recall, search.classic, *search.quick_stages, looseness=3)
    if search.is_rough():
        search.run(search.dive, search.polish)
    if search.best is None or is_small(task.models.instance) or search.has_doubtful_slack():
        search.run(search.solve_nearby)
    search.weigh_slack()
    return search.choice()


def search_mip(task: Task) -> Choice:
    search = _Search(task)
    opening = search.classic if search.is_long else search.open
    search.run(search.recall, opening, *search.quick_stages, looseness=1)
    search.run(search.dive, search.polish)
    if not within_gap(search.cost, search.bound, 1.3 * task.gap):
        search.run(search.solve_nearby)
    search.run(search.prove)
    search.weigh_slack()
    return search.choice()._replace(iterations=())


class _Search:
    def __init__(self, task: Task) -> None:
        self.task = task
        self.dispatcher = task.dispatcher()
        self.dual = Dual(self.dispatcher.matrix, self.dispatcher.programme, task.models.responder)
        self.must_be_on, self.may_be_on = open_decisions(task.models.instance)
        self.forced: Ints = self.must_be_on.astype(np.int64) - ~self.may_be_on
        self.best: Dispatch | None = None
        self.latest: Dispatch | None = None
        self.bound = task.known_bound
        self.points: list[Point] = []  # The best one is last.
        self.iterations: tuple[Iteration, ...] = ()
        self.diver: Dive | None = None
        self.seen: list[Flags] = []
        instance = task.models.instance
        self.dear_cost = _DEAR_OFFERS * instance.max_offer * instance.tpd
        # The master programme converges ever more slowly as the horizon grows.
        self.is_long = instance.periods > _LONG_HORIZON

    @property
    def cost(self) -> float:
        return self.best.objective if self.best else np.inf

    @property
    def quick_stages(self) -> tuple[Callable[[], None], ...]:
        whole = () if self.is_long else (self.converge, self.dive)
        return *whole, self.polish, self.dive_by_window

    def run(self, *stages: Callable[[], None], looseness: float | None = None) -> None:
        """Stop when the gap is closed. With a `looseness`, it must also hide little."""
        task = self.task
        for stage in stages:
            settled = self._settled(self.cost, self.bound)
            if settled and looseness and not task.enough:
                settled = self._hides_little(looseness)
            if settled or self.bound == np.inf:
                return
            if self.best and task.deadline.passed():
                return
            before = self.cost, self.bound
            stage()
            if self.best and np.isfinite(self.bound) and before != (self.cost, self.bound):
                gap = max(self.cost - self.bound, 0) / max(abs(self.cost), 1e-9)
                task.progress(f"Best schedule {self.cost:,.0f}, within {gap:.2%} of the bound")

    def choice(self) -> Choice:
        multipliers = self.points[-1].multipliers if self.points else None
        return Choice(self.best and self.best.commitment, self.bound, self.iterations, multipliers)

    def is_rough(self) -> bool:
        return not within_gap(self.cost, self.bound, max(2 * self.task.gap, 0.01))

    def _hides_little(self, looseness: float) -> bool:
        """Whether the gap is also small beside production cost, and beside any dear slack.

        Large penalties make any gap look small. And a sliver of slack fits in any gap, yet puts
        the price at the cap.
        """
        gap, penalty = self.task.gap, self._penalty_cost()
        dear = self._penalty_cost(self.dear_cost)
        return within_gap(self.cost - penalty, self.bound - penalty, looseness * gap) and (
            dear < 1e-3 or self.cost - self.bound <= 2 * gap * dear
        )

    def has_doubtful_slack(self) -> bool:
        matrix = self.dispatcher.matrix
        return bool(
            self.best and matrix.violation_mwh(self.best.x) >= CLEAN_MWH and self.is_rough()
        )

    def recall(self) -> None:
        """Start from what earlier solves of the day found."""
        for start in self.task.starts:
            self._consider(*start)
        if self.task.multipliers is not None:
            dual = self.dual
            point = dual.at(np.clip(self.task.multipliers, dual.lowest, dual.highest))
            self._raise_bound([point] if point else [])

    def classic(self) -> None:
        if not self.points:
            self.task.progress("Adjusting the Lagrange multipliers")
            best, points, self.iterations = solve_classic(
                self.dual, self.dispatcher, self.task.deadline
            )
            self._raise_bound(points)
            if best:
                self._consider(*best.commitment)

    def open(self) -> None:
        if not self.points:
            self.task.progress("Finding a bound by Lagrangian relaxation")
            self._raise_bound(climb(self.dual, _OPENING_STEPS, self.task.deadline)[0])

    def converge(self) -> None:
        master, start = Master(self.dual, self.points[-4:]), self.points[-1].multipliers
        found = master.optimise(
            start, self.forced, _MASTER_ROUNDS, _MASTER_TOLERANCE, self.task.deadline
        )
        if found:
            self._raise_bound([found[0]])
            self.diver = Dive(master, *found, self.forced)
        self._consider(repair_capacity(self.dual.responder, self.points[-1]))
        if self.best is None and not (found and found[1].balances):
            self._rule_out()

    def dive(self) -> None:
        """Go on with the dive until it gives a schedule that is not far off, and better."""
        if self.diver is None:
            return
        before = self.cost
        for on in self.diver.commitments(_DIVE_STEPS, self._to_beat, self.task.deadline):
            self._consider(on)
            if self.cost < before and not self.is_rough():
                return

    def dive_by_window(self) -> None:
        deadline, multipliers = self.task.deadline, self.points[-1].multipliers
        for window in windows(self.task.models.instance.periods):
            if self.best and not deadline.passed():
                for on in recommit(
                    self.dual, self.best, multipliers, self.forced, window, deadline
                ):
                    self._consider(on)

    def polish(self) -> None:
        if start := self.latest or self.best:
            found = polish(
                self.dual, self.dispatcher, start, self.forced, _POLISH_TRIES, self.task.deadline
            )
            self._keep(found)

    def weigh_slack(self) -> None:
        """What a cheap slack saves, such as one start, fits inside the gap. Look for it anyway."""
        matrix, programme = self.dispatcher.matrix, self.dispatcher.programme
        prices = programme.cost[matrix.slack][programme.upper[matrix.slack] > 0]
        if self.task.thorough or (prices <= self.dear_cost).any():
            self.latest = self.best
            self.polish()

    def solve_nearby(self) -> None:
        """Branch briefly on the decisions that prices or earlier schedules leave in doubt."""
        self.task.progress("Searching around the best schedule")
        regret = self._regret()
        free = regret <= np.sort(regret, axis=None)[:_NEAR_DECISIONS].max(initial=0)
        for on in self.seen[-2:]:
            free |= on != self.points[-1].response.on
        self._branch(free, -np.inf, mip_max_nodes=_NEAR_NODES)

    def prove(self) -> None:
        """Branch and bound, on only the decisions that could bring a schedule under the target.

        A schedule that reverses a decision of the relaxed problem costs at least the Lagrangian
        bound plus that decision's regret. So the bound for all schedules is the lower of the
        branching's own, and that sum for the least regret among the decisions left fixed.
        """
        self.task.progress("Branch and bound")
        regret, floor = self._regret(), self.points[-1].value
        target = self.cost - self.task.gap * abs(self.cost) if self.best else np.inf
        free = regret <= target - floor + 1e-9 * abs(floor)
        self._branch(free, floor + regret[~free].min(initial=np.inf))

    def _rule_out(self) -> None:
        """A hard limit that not even a fractional commitment keeps would only mislead the dive."""
        programme = self.task.programme(self.task.models.commitment)
        highs = Highs(replace(programme, cost=np.zeros_like(programme.cost)))
        highs.run(self.task.deadline)
        if highs.infeasible:
            self.bound = np.inf

    def _branch(self, free: Flags, bound_outside: float, **options: Any) -> None:
        task, centre = self.task, self.points[-1].response.on
        if self.best:
            free = free | (self.best.commitment.on != centre)
        lowest, highest = (centre & ~free) | self.must_be_on, ((centre | free) & self.may_be_on)
        matrix = task.models.between(lowest, highest | lowest)
        found = branch_and_bound(
            matrix,
            task.programme(matrix),
            task.gap,
            task.deadline,
            start=self.best and self.best.commitment,
            progress=task.progress,
            enough=lambda cost, bound: self._settled(
                cost, max(min(bound, bound_outside), self.bound)
            ),
            **options,
        )
        self.bound = max(self.bound, min(found.bound, bound_outside))
        if found.x is not None:
            self._consider(*matrix.commitment(found.x))

    def _regret(self) -> Floats:
        """What reversing each decision adds to the relaxed problem; inf where a rule settles it."""
        point, responder = self.points[-1], self.dual.responder
        regret = np.full(self.forced.shape, np.inf)
        for t in range(self.task.models.instance.periods):
            units = np.flatnonzero(self.forced[:, t] == FREE)
            forced = self.forced[units]
            forced[:, t] = np.where(point.response.on[units, t], FORCED_OFF, FORCED_ON)
            cost = responder.respond(point.price, units, forced).cost
            regret[units, t] = cost - point.response.cost[units]
        return regret

    def _to_beat(self) -> float:
        return self.cost - 1e-4 * abs(self.cost) if self.best else np.inf

    def _consider(self, on: Flags, pumping: Flags | None = None) -> None:
        idling = self.must_be_on.min(axis=1, keepdims=True)
        self._keep(self.dispatcher.dispatch(on | idling, pumping))

    def _keep(self, found: Dispatch | None) -> None:
        self.latest = found
        if found:
            self.seen.append(found.commitment.on)
            if found.objective < self.cost:
                self.best = found

    def _raise_bound(self, points: list[Point]) -> None:
        """No points means that a hard limit cannot be kept whatever the commitment."""
        self.points = sorted([*self.points, *points[-4:]], key=lambda point: point.value)
        self.bound = max(self.bound, points[-1].value if points else np.inf)

    def _penalty_cost(self, dearer_than: float = 0) -> float:
        matrix = self.dispatcher.matrix
        cost = self.dispatcher.programme.cost[matrix.slack]
        used = self.best.x[matrix.slack] - matrix.slack_alarm if self.best else 0.0
        return float(np.sum(cost * used, where=cost > dearer_than))

    def _settled(self, cost: float, bound: float) -> bool:
        enough = self.task.enough
        return within_gap(cost, bound, self.task.gap) or bool(enough and enough(cost, bound))
