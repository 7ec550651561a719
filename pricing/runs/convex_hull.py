"""Convex-hull prices beside a run: each unit's lost opportunity, and what each scheme pays."""

from typing import Self

import numpy as np

from pricing.rules import Rules
from pricing.runs import payments
from pricing.runs.run import ConvexHull, Run
from scheduler.alternatives.convex_hull import TOLERANCE, hull_prices, lost_opportunity
from scheduler.alternatives.self_scheduling import SelfScheduler
from scheduler.highs import Deadline
from scheduler.model.instance import Instance
from scheduler.settings import Progress, SolveOptions, no_progress
from scheduler.solvers.compiled_day import Models


class HullPricer:
    """A day's convex-hull prices, which are the same for any number of its schedules."""

    def __init__(
        self,
        models: Models,
        rules: Rules,
        options: SolveOptions | None = None,
        progress: Progress = no_progress,
    ) -> None:
        self._instance, self._penalties = models.instance, rules.penalties
        owners = SelfScheduler(models, rules.penalties)
        self._seconds = (options or SolveOptions()).time_limit_seconds
        deadline = Deadline(self._seconds)
        self._hull = hull = hull_prices(owners, deadline, progress)
        self._paid_price = np.clip(hull.price, rules.price_floor, rules.price_cap)
        self._paid_profit = hull.best_profit
        if (self._paid_price != hull.price).any():
            self._paid_profit = owners.replies(self._paid_price, deadline.with_grace()).profit
        self._cut_short = deadline.passed()

    @classmethod
    def of(cls, instance: Instance, rules: Rules) -> Self:
        return cls(Models(instance, rules.penalties), rules)

    def could_gain(self, options: SolveOptions) -> bool:
        """Whether its time limit cut the search short, and these options allow longer."""
        return self._cut_short and options.time_limit_seconds > self._seconds

    def beside(self, run: Run) -> ConvexHull:
        """`run` is priced with uplift."""
        instance, hull, day = self._instance, self._hull, self._instance.day
        lost, of_slack = lost_opportunity(
            instance, self._penalties, hull.price, hull.best_profit, run.schedule
        )
        owed, _ = lost_opportunity(
            instance, self._penalties, self._paid_price, self._paid_profit, run.schedule
        )
        generation_mw = payments.generation_mw(day, run)
        paid_price = self._paid_price[: day.trading_periods].tolist()
        tolerance = hull.tolerance(run.schedule.objective)
        return ConvexHull(
            price=(hull.price.round(7) + 0.0).tolist(),
            dual_value=hull.dual_value,
            tolerance=round(tolerance, 12),
            converged=tolerance <= TOLERANCE,
            lost_opportunity=dict(
                sorted(zip(instance.names, (lost.round(6) + 0.0).tolist(), strict=True))
            ),
            slack_lost_opportunity=round(of_slack, 6) + 0.0,
            energy_payments=payments.paid_for(day, generation_mw, paid_price),
            side_payments=round(float(owed.sum()), 6) + 0.0,
            unit_side_payments={
                unit: amount
                for unit, amount in zip(instance.names, owed.round(6).tolist(), strict=True)
                if amount
            },
            smp_payments=payments.paid_for(day, generation_mw, run.smp),
        )
