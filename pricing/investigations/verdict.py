"""Why a run used slack: the operator's test, and the proof that the test cannot give."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pricing.investigations.alarms import alarm_causes
from pricing.investigations.results import (
    OPERATOR_TEST_FACTOR,
    Bounds,
    Investigation,
    OperatorTest,
    Outcome,
    Verdict,
)
from pricing.rules import Rules
from pricing.runs.run import Run
from pricing.runs.smp import price_instance
from pricing.runs.solving import Market
from scheduler.day import Day
from scheduler.errors import NoScheduleError
from scheduler.proofs.least_violation import LeastViolation
from scheduler.schedule import CLEAN_MWH
from scheduler.settings import Progress, SlackName, SolveOptions, SolverName, no_progress


def investigate(
    day: Day,
    rules: Rules | None = None,
    options: SolveOptions | None = None,
    *,
    run: Run | None = None,
    always_mip: bool = False,
    on_step: Callable[[Investigation], None] | None = None,
    progress: Progress = no_progress,
) -> Investigation:
    """Investigate `run`, or a new run of the day. The time limit applies to each solve.

    `on_step` gets the evidence after every step, with the verdict as soon as it is proven.
    A run with no avoidable slack needs no MIP re-run, and gets one only with `always_mip`.
    """
    market, options = Market(day, rules), options or SolveOptions()
    if run is None:
        run = market.solve(options, progress=progress)
    else:
        market.scheduler.remember(run.schedule)
    study = _Study(market, options, Investigation(run=run), on_step, progress)
    if run.schedule.is_clean:
        study.note(verdict="none")
    else:
        study.note()
        study.prove()
    if run.superseded:
        study.judge_superseded(run.superseded)
    if not run.schedule.is_clean:
        for slack in run.schedule.slack_totals:
            study.test_like_the_operator(slack)
    if causes := tuple(alarm_causes(day, run, market.rules, options, progress)):
        study.note(alarm_causes=causes)
    if always_mip:
        study.rerun_with_mip()
    study.note(finished=True)
    return study.found


def prove_verdict(
    day: Day, run: Run, rules: Rules, options: SolveOptions, progress: Progress = no_progress
) -> Verdict:
    """The verdict of `investigate`, without the work that follows it."""
    if run.schedule.is_clean:
        return "none"
    market = Market(day, rules)
    market.scheduler.remember(run.schedule)
    study = _Study(market, options, Investigation(run=run), None, progress)
    study.prove(verdict_only=True)
    return study.found.verdict or "undetermined"


class _Study:
    def __init__(
        self,
        market: Market,
        options: SolveOptions,
        found: Investigation,
        on_step: Callable[[Investigation], None] | None,
        progress: Progress,
    ) -> None:
        self.market, self.options, self.found = market, options, found
        self.on_step, self.progress = on_step, progress
        self.least: LeastViolation | None = None

    def note(self, **evidence: Any) -> None:
        self.found = self.found.model_copy(update=evidence)
        if self.on_step:
            self.on_step(self.found)

    def prove(self, verdict_only: bool = False) -> None:
        if self.found.run.schedule.solver != "mip":
            # A quick search often finds a clean schedule, which spares the proof that one exists.
            self.progress("Looking for a schedule with less violation")
            self._solve("lr")
        self.progress("Minimising violation over all commitments")

        def proven(lower: float, upper: float) -> bool:
            self.note(verdict="infeasible", least_violation_mwh=_bounds(lower, upper))
            return verdict_only

        self.least = least = self.market.scheduler.least_violation(self.options, proven)
        self.note(least_violation_mwh=_bounds(least.lower_mwh, least.upper_mwh))
        if not (verdict_only and self.found.verdict):
            self._judge(least)

    def judge_superseded(self, first: Run) -> None:
        """The least violation and the MIP run belong to the day, so they serve both runs."""
        self.progress(f"The verdict on the {first.schedule.solver} run that was replaced")
        run = self.found.run
        known = self.found.mip_run or (run if _is_finished_mip(run) else None)
        study = _Study(
            self.market, self.options, Investigation(run=first, mip_run=known), None, self.progress
        )
        if first.schedule.is_clean:
            study.note(verdict="none")
        elif self.least:
            study._judge(self.least)
        else:  # This run is clean, which settles the least violation.
            study._judge(LeastViolation(0, run.schedule.violation_mwh, None))
        self.note(
            superseded_verdict=study.found.verdict,
            superseded_avoidable_verdict=study.found.avoidable_verdict,
        )

    def _judge(self, least: LeastViolation) -> None:
        if least.lower_mwh >= CLEAN_MWH:
            self.note(verdict="infeasible", **self._weigh(least, "avoidable_verdict"))
        elif least.upper_mwh < CLEAN_MWH:
            self.note(**self._weigh(least._replace(lower_mwh=0), "verdict"))
        else:
            self.note(verdict="undetermined")

    def rerun_with_mip(self) -> Run | None:
        run = self.found.run
        if self.found.mip_run is None and "mip" not in self.found.timed_out:
            self.progress("Solving again with mip")
            if mip_run := run if _is_finished_mip(run) else self._solve("mip"):
                self.note(mip_run=mip_run)
            else:
                self.note(timed_out=(*self.found.timed_out, "mip"))
        return self.found.mip_run

    def _weigh(self, least: LeastViolation, name: str) -> dict[str, Any]:
        """The verdict on the violation above the least, as the field `name`, with its evidence."""

        def above(run: Run, mwh: float) -> bool:
            return run.schedule.violation_mwh - mwh >= CLEAN_MWH

        run = self.found.run
        if not above(run, least.lower_mwh):
            return {name: "none"}
        known = least.upper_mwh if least.lower_mwh else 0
        if not above(run, known) or not (mip_run := self.rerun_with_mip()):
            return {name: "undetermined"}
        with_slack = min(one.schedule.objective for one in (run, mip_run) if above(one, known))
        # Costs that differ by solver noise are equal, and a tie is not an economic choice.
        level = with_slack + 1e-8 * abs(with_slack) + 1e-5
        clean: Run | None = mip_run
        bound = mip_run.schedule.bound
        if above(mip_run, known) or mip_run.schedule.objective > level:
            self.progress("Bounding the cost of a schedule with the least violation")
            schedule, bound = self.market.scheduler.cheapest_at_least_violation(
                least, self.options, level
            )
            instance = self.market.scheduler.instance
            clean = price_instance(instance, schedule, self.market.rules) if schedule else None
        cost = clean.schedule.objective if clean else None
        verdict = "undetermined"
        if clean and clean.schedule.objective <= level:
            # A MIP that was cut short has not really failed to find a cheaper use of slack.
            if mip_run.schedule.status != "time_limit" and not above(clean, least.lower_mwh):
                verdict = "solver_artefact"
        elif bound is not None and level < bound < np.inf:  # An infinite one proves nothing.
            verdict = "economic"
        return {name: verdict, "clean_run": clean, "clean_cost": _bounds(bound, cost)}

    def test_like_the_operator(self, slack: SlackName) -> None:
        self.progress(f"The operator's test: {slack} at {OPERATOR_TEST_FACTOR:,}")
        schedule = self.found.run.schedule
        factor = max(OPERATOR_TEST_FACTOR, self.market.rules.penalties[slack].factor)
        raised = self._solve(schedule.solver, {slack: factor})
        if raised is None:
            self.note(timed_out=(*self.found.timed_out, slack))
            return
        before, after = schedule.slack_totals, raised.schedule.slack_totals
        outcome: Outcome = "economic"
        if slack in after:
            outcome = "infeasibility"
        elif any(total > before.get(name, 0) + CLEAN_MWH for name, total in after.items()):
            outcome = "displaced"
        test = OperatorTest(slack=slack, outcome=outcome, before=before, after=after, run=raised)
        self.note(operator_tests=(*self.found.operator_tests, test))

    def _solve(
        self, solver: SolverName, factors: dict[str, float | None] | None = None
    ) -> Run | None:
        try:
            return self.market.solve(self.options.model_copy(update={"solver": solver}), factors)
        except NoScheduleError:  # Out of time, or a heuristic that a hard limit defeats.
            return None


def _is_finished_mip(run: Run) -> bool:
    return run.schedule.solver == "mip" and run.schedule.status == "optimal"


def _bounds(lower: float | None, upper: float | None) -> Bounds:
    known = [None if x is None or np.isinf(x) else round(x, 7) + 0.0 for x in (lower, upper)]
    return Bounds(lower=known[0], upper=known[1])
