"""Solve a day: commitment, dispatch, audit."""

from dataclasses import replace
from importlib.metadata import version
from typing import NamedTuple, NoReturn

import numpy as np

from scheduler import highs
from scheduler.audit import audit
from scheduler.day import Day
from scheduler.dispatch.to_schedule import commitment_of, describe, final_dispatch
from scheduler.errors import AuditError, InputError, NoScheduleError, OutOfTimeError
from scheduler.highs import Deadline
from scheduler.model.instance import Instance
from scheduler.proofs.binding_point import Bracket, binding_point
from scheduler.proofs.least_violation import LeastViolation, least_violation
from scheduler.proofs.restrictions import others_as_used, violation_at_most
from scheduler.schedule import CLEAN_MWH, THIS_METHOD, Schedule, Status
from scheduler.settings import (
    SLACK_NAMES,
    Penalties,
    Progress,
    SchedulingRules,
    SlackName,
    SolveOptions,
    SolverName,
    no_progress,
)
from scheduler.solvers.by_name import SOLVERS
from scheduler.solvers.compiled_day import Models
from scheduler.solvers.mip import Enough, is_small, within_gap
from scheduler.solvers.task import Choice, Task

_NO_VIOLATION_MWH = 1e-9
_STARTS_KEPT = 3
# Up to this many decisions, a binding point is worth solving to optimality.
_EXACT_STUDY_DECISIONS = 400


class _Earlier(NamedTuple):
    solver: SolverName
    penalties: Penalties
    choice: Choice
    gap: float = 1


def _no_dearer(before: Penalties, now: Penalties) -> bool:
    return all(
        not now[name].enabled or (before[name].enabled and before[name].factor <= now[name].factor)
        for name in SLACK_NAMES
    )


class Scheduler:
    """One day, compiled once and solved as often as needed.

    `mip` and `lr` start from the schedules of earlier solves, so within the gap their result can
    differ from that of a first solve. The same series of solves gives the same results.
    """

    def __init__(self, day: Day, rules: SchedulingRules | None = None) -> None:
        self.day = day
        self.rules = rules or SchedulingRules()
        self.instance = Instance(day, self.rules)
        self.models = Models(self.instance, self.rules.penalties)
        self._earlier: list[_Earlier] = []

    def remember(self, schedule: Schedule) -> None:
        """Let later solves start from this schedule's commitment."""
        choice = Choice(commitment_of(self.instance, schedule), -np.inf)
        self._earlier.append(_Earlier(schedule.solver, self.rules.penalties, choice))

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
        as_hard = (e for e in self._earlier if e.solver == options.solver and e.gap <= options.gap)
        task = replace(
            self._task(options, rules.penalties, options.solver),
            progress=progress,
            dead_end=next((e.choice.dead_end for e in reversed(list(as_hard))), -np.inf),
        )
        choice = SOLVERS[options.solver](task)
        progress("Dispatching and pricing")
        schedule = self._schedule(choice, task, options)
        if schedule is None:
            self._explain_failure(choice, rules.penalties, options, task.deadline)
        self._earlier.append(_Earlier(options.solver, rules.penalties, choice, options.gap))
        return schedule

    def least_violation(self, options: SolveOptions, proven: Enough) -> LeastViolation:
        """Bounds on the least violation of any schedule. `proven` hears when it is above zero."""
        return least_violation(self._task(options), proven)

    def cheapest_at_least_violation(
        self, least: LeastViolation, options: SolveOptions, level: float
    ) -> tuple[Schedule | None, float]:
        """A schedule of least violation and a bound on all such, placed against `level`."""
        task = replace(
            self._task(options),
            gap=0,
            caps=dict.fromkeys(SLACK_NAMES, 0.0),
            enough=lambda cost, bound: cost <= level or (bound > level and cost < np.inf),
        )
        if least.upper_mwh > _NO_VIOLATION_MWH:
            # Where even clean schedules may need a little slack, the bound must cover them all.
            most_mwh = max(least.upper_mwh, 0.99 * CLEAN_MWH)
            task = replace(
                task,
                caps=dict.fromkeys(SLACK_NAMES, (most_mwh + 1) / min(self.instance.tpd, 1)),
                restriction=violation_at_most(most_mwh),
                starts=(*task.starts, *filter(None, [least.commitment])),
            )
        choice = SOLVERS["mip"](task)
        mip = options.model_copy(update={"solver": "mip"})
        # That bound holds for such schedules only, so the schedule does not carry it.
        return self._schedule(choice._replace(bound=-np.inf), task, mip), choice.bound

    def binding_point(
        self,
        slack: SlackName,
        usual: Schedule,
        highest: float,
        options: SolveOptions,
        progress: Progress,
    ) -> tuple[Bracket, bool]:
        """With the other slacks held to their use in `usual`; and whether it is exact."""
        used = usual.slack_totals
        task = replace(
            self._task(options),
            gap=0 if is_small(self.instance, _EXACT_STUDY_DECISIONS) else options.gap,
            caps={n: used[n] + 1e-6 if n in used else 0 for n in SLACK_NAMES if n != slack},
            starts=(commitment_of(self.instance, usual),),
            restriction=others_as_used(usual, slack),
            known_bound=-np.inf,
            thorough=True,  # Near a binding point, what slack saves is far inside any gap.
            progress=progress,
        )
        return binding_point(task, slack, highest), task.gap == 0 and not task.deadline.intervened

    def _task(
        self, options: SolveOptions, penalties: Penalties | None = None, solver: SolverName = "mip"
    ) -> Task:
        highs.reset_threads()
        penalties = penalties or self.rules.penalties
        # What `lr` finds must be its own work, or comparing it with `mip` would mean nothing.
        usable = [found for found in self._earlier if solver in ("mip", found.solver)]
        choices = [found.choice for found in usable]
        # Dearer penalties make no schedule cheaper, so a bound at lower ones still holds.
        bounds = [e.choice.bound for e in usable if _no_dearer(e.penalties, penalties)]
        return Task(
            *(self.models, penalties, options.gap, Deadline(options.time_limit_seconds)),
            starts=tuple(c.commitment for c in choices[-_STARTS_KEPT:] if c.commitment),
            multipliers=next(
                (c.multipliers for c in choices[::-1] if c.multipliers is not None), None
            ),
            known_bound=max(bounds, default=-np.inf),
        )

    def _schedule(self, choice: Choice, task: Task, options: SolveOptions) -> Schedule | None:
        """Dispatch and audit a commitment. None if it cannot keep the hard limits."""
        matrix, deadline = self.models.dispatch, task.deadline
        rules = self.rules.model_copy(update={"penalties": task.penalties})
        programme = task.programme(matrix)
        dispatched = choice.commitment and final_dispatch(matrix, programme, choice.commitment)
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
            solver_version=f"{THIS_METHOD}{highs.version()}, Pyomo {version('pyomo')}",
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
                if breach.alarm:
                    reason += " That target is out of the pumps' reach: an offer data alarm."
                break
        raise NoScheduleError(reason)
