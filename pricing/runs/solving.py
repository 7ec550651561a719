"""A whole run: schedule, then prices, under the operator's solver policy if asked."""

from typing import TYPE_CHECKING

from pricing.rules import Rules
from pricing.runs.run import ConvexHull, Run
from pricing.runs.smp import price_instance, with_uplift
from scheduler.day import Day
from scheduler.errors import NoScheduleError, OutOfTimeError
from scheduler.schedule import Schedule
from scheduler.scheduling import Scheduler
from scheduler.settings import Progress, SolveOptions, SolverName, no_progress
from scheduler.waiting import clock

if TYPE_CHECKING:
    from pricing.runs.convex_hull import HullPricer

_CALLS_FOR_A_SECOND_RUN = {"price_cap", "price_floor", "high_price", "slack"}


def calls_for_a_second_run(run: Run) -> bool:
    return any(event.kind in _CALLS_FOR_A_SECOND_RUN for event in run.events)


def solve(
    day: Day,
    rules: Rules | None = None,
    options: SolveOptions | None = None,
    progress: Progress = no_progress,
) -> Run:
    """Schedule, audit and price a day. Raises NoScheduleError if it has no schedule."""
    return Market(day, rules).solve(options, progress=progress)


def convex_hull(
    market: "Market",
    run: Run,
    options: SolveOptions | None = None,
    progress: Progress = no_progress,
) -> ConvexHull:
    """The market's convex-hull prices, and what they would mean for one of its runs."""
    return run.convex_hull or market.hull(market.rules, progress, options).beside(
        with_uplift(market.scheduler.instance, run.schedule, market.rules)
    )


class Market:
    """One day under one set of rules, compiled once for any number of runs."""

    def __init__(self, day: Day, rules: Rules | None = None) -> None:
        self.day = day
        self.rules = rules or Rules()
        self.scheduler = Scheduler(day, self.rules)
        self._hulls: dict[Rules, HullPricer] = {}

    def solve(
        self,
        options: SolveOptions | None = None,
        factors: dict[str, float | None] | None = None,
        progress: Progress = no_progress,
    ) -> Run:
        """A run with `factors` in place of the rules' own. A factor of None is a hard limit."""
        options = options or SolveOptions()
        if options.solver == "policy":
            return self._follow_policy(options, factors, progress)
        schedule = self.scheduler.solve(options, factors, progress)
        return self.price(schedule, self.rules.with_factors(factors or {}), progress, options)

    def price(
        self,
        schedule: Schedule,
        rules: Rules | None = None,
        progress: Progress = no_progress,
        options: SolveOptions | None = None,
    ) -> Run:
        """Price a schedule of this day. `rules` may differ from the market's in their factors.

        Convex-hull prices have the time limit of `options` to themselves.
        """
        rules, hull = rules or self.rules, None
        if rules.price_scheme == "convex_hull":
            hull = self.hull(rules, progress, options)
        return price_instance(self.scheduler.instance, schedule, rules, hull)

    def hull(
        self, rules: Rules, progress: Progress = no_progress, options: SolveOptions | None = None
    ) -> "HullPricer":
        """The day's convex-hull prices, found once for each set of rules."""
        # Numba is slow to import, and small days never need it.
        from pricing.runs.convex_hull import HullPricer

        if rules not in self._hulls or (options and self._hulls[rules].could_gain(options)):
            self._hulls[rules] = HullPricer(self.scheduler.models, rules, options, progress)
        return self._hulls[rules]

    def _follow_policy(
        self, options: SolveOptions, factors: dict[str, float | None] | None, progress: Progress
    ) -> Run:
        ends = clock() + options.time_limit_seconds

        def run_with(solver: SolverName) -> Run:
            left = {"solver": solver, "time_limit_seconds": max(ends - clock(), 1e-3)}
            return self.solve(options.model_copy(update=left), factors, progress)

        try:
            first = run_with(self.rules.policy_first_solver)
        except NoScheduleError:
            return run_with(self.rules.policy_second_solver)
        if not calls_for_a_second_run(first):
            return first
        progress(f"A price event: solving again with {self.rules.policy_second_solver}")
        try:
            return run_with(self.rules.policy_second_solver).model_copy(
                update={"superseded": first}
            )
        except OutOfTimeError:
            cut_short = first.schedule.model_copy(update={"status": "time_limit"})
            return first.model_copy(update={"schedule": cut_short})
