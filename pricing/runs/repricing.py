"""A run under other rules, without solving again where those rules cannot alter its schedule."""

from pricing.rules import Rules
from pricing.runs.run import Run
from pricing.runs.smp import price
from pricing.runs.solving import calls_for_a_second_run
from scheduler.day import Day
from scheduler.settings import SolverName


def reprice(day: Day, run: Run, solver: SolverName, made_under: Rules, rules: Rules) -> Run | None:
    """What `solver` would give under `rules`, or None if only solving can tell."""
    if not rules.schedules_like(made_under):
        return None
    if solver != "policy":
        return price(day, run.schedule, rules)
    # Under the policy, prices decide whether the second solver runs, and so which schedule stands.
    first = (run.superseded or run).schedule
    if first.solver != rules.policy_first_solver:
        same_solvers = (rules.policy_first_solver, rules.policy_second_solver) == (
            made_under.policy_first_solver,
            made_under.policy_second_solver,
        )
        # With the same solvers, the first one found no schedule and would find none again.
        return price(day, run.schedule, rules) if same_solvers else None
    repriced = price(day, first, rules)
    if not calls_for_a_second_run(repriced):
        return repriced
    if run.superseded and run.schedule.solver == rules.policy_second_solver:
        return price(day, run.schedule, rules).model_copy(update={"superseded": repriced})
    return None
