"""Solve a day: commitment, dispatch, audit."""

from importlib.metadata import version
from typing import NoReturn

import numpy as np

from scheduler import highs
from scheduler.audit import audit
from scheduler.day import Day
from scheduler.errors import AuditError, InputError, NoScheduleError, OutOfTimeError
from scheduler.highs import Deadline
from scheduler.instance import Instance
from scheduler.mip import within_gap
from scheduler.models import Models
from scheduler.report import describe, final_dispatch
from scheduler.schedule import Schedule, Status
from scheduler.settings import (
    SLACK_NAMES,
    Penalties,
    Progress,
    SchedulingRules,
    SolveOptions,
    no_progress,
)
from scheduler.solvers import SOLVERS, Choice, Task

# Raised with every change that can alter the schedule which a solver returns.
METHOD_VERSION = 1


class Scheduler:
    """One day, compiled once and solved as often as needed."""

    def __init__(self, day: Day, rules: SchedulingRules | None = None) -> None:
        self.day = day
        self.rules = rules or SchedulingRules()
        self.instance = Instance(day, self.rules)
        self.models = Models(self.instance, self.rules.penalties)

    def solve(
        self,
        options: SolveOptions | None = None,
        factors: dict[str, float | None] | None = None,
        progress: Progress = no_progress,
    ) -> Schedule:
        """An audited schedule, with `factors` in place of the rules' own penalty factors."""
        options = options or SolveOptions()
        if options.solver not in SOLVERS:
            raise InputError(f"{options.solver} depends on prices: use pricing.solve.")
        rules = self.rules.with_factors(factors or {})
        highs.use_threads(options.threads)
        deadline = Deadline(options.time_limit_seconds)
        task = Task(self.models, rules.penalties, options.gap, deadline, progress)
        choice = SOLVERS[options.solver](task)
        progress("Dispatching and pricing")
        schedule = self.schedule(choice, rules, options, deadline)
        if schedule is None:
            self._explain_failure(choice, rules.penalties, options, deadline)
        return schedule

    def schedule(
        self, choice: Choice, rules: SchedulingRules, options: SolveOptions, deadline: Deadline
    ) -> Schedule | None:
        """Dispatch and audit a commitment. None if it cannot keep the hard limits."""
        matrix = self.models.dispatch
        dispatched = choice.commitment and final_dispatch(
            matrix, rules.penalties, choice.commitment
        )
        if not dispatched:
            return None
        fields = describe(matrix, rules.penalties, *dispatched)
        objective, bound = fields["objective"], choice.bound
        if bound > objective + 1e-5 * abs(objective) + 1e-3:
            raise AuditError(f"The bound {bound} is above a schedule that costs {objective}.")
        # The adder may tilt the dispatch by its own tiny worth; that is not a gap.
        tilt = self.instance.tpd * self.instance.tie_break @ dispatched[0].x[matrix.step]
        status: Status = "feasible"
        if deadline.intervened:
            status = "time_limit"
        elif within_gap(objective - min(tilt, 1e-6 * abs(objective)), bound, options.gap):
            status = "optimal"
        schedule = Schedule(
            solver=options.solver,
            solver_version=f"method {METHOD_VERSION}, {highs.version()}, Pyomo {version('pyomo')}",
            status=status,
            seconds=round(deadline.elapsed, 3),
            bound=min(bound, objective) if np.isfinite(bound) else None,
            iterations=choice.iterations,
            **fields,
        )
        audit(self.day, rules, schedule)
        return schedule

    def _explain_failure(
        self, choice: Choice, penalties: Penalties, options: SolveOptions, deadline: Deadline
    ) -> NoReturn:
        """Name the hard limit that cannot be kept, by letting it give way at a very high price."""
        proven = choice.bound == np.inf
        if deadline.intervened and not proven:
            raise OutOfTimeError("The time limit came before any schedule was found.")
        hard = [name for name in SLACK_NAMES if not penalties[name].enabled]
        if not hard:
            raise AuditError(f"{options.solver} found no schedule, although every slack is on.")
        reason = f"No schedule keeps the hard limits ({', '.join(hard)})."
        if options.solver == "published":
            reason = f"The published commitment cannot keep the hard limits ({', '.join(hard)})."
        elif not proven:
            reason = (
                f"{options.solver} found no commitment that keeps the hard limits "
                f"({', '.join(hard)}); mip can tell whether one exists."
            )
        rough = options.model_copy(
            update={"gap": 0.2, "time_limit_seconds": deadline.remaining + 1}
        )
        try:
            breaches = self.solve(rough, dict.fromkeys(hard, 10_000)).breaches
        except OutOfTimeError:
            breaches = ()
        for breach in breaches:
            if breach.slack in hard:
                where = f" at {breach.source}" if breach.source else ""
                unit = "MWh" if breach.slack == "energy_limit" else "MW"
                reason += (
                    f" The nearest one found breaks {breach.slack}{where} "
                    f"in period {breach.period} by {breach.amount:,.6g} {unit}."
                )
                break
        raise NoScheduleError(reason)
