"""Evidence from the market schedule: each day run under the baseline and under the proposal."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from pricing.investigations.verdict import prove_verdict
from pricing.regulation.impact import also_optimal_under, outcome
from pricing.rules import Rules
from pricing.runs.repricing import reprice
from scheduler.settings import SolveOptions
from semweb.days.models import DayVersion
from semweb.jobs.context import JobContext, JobFailedError
from semweb.proposals.evidence import Case, Evidence, Result, Summary, Trial
from semweb.proposals.market_history import market_runs
from semweb.proposals.market_results import DayResult, Pooled, Side, Source
from semweb.proposals.market_summary import summarise
from semweb.runs.analyses.jobs import pool_inline, why_not_poolable
from semweb.runs.models import StoredRun
from semweb.runs.running import find_same, solve_inline, store_run
from semweb.runs.selection import stored_days
from semweb.runs.store import draft_run, set_verdict


class MarketEvidence(Evidence):
    title = "Market schedule and SMP"
    method = (
        "Each day was scheduled and priced twice from the same offers, under the baseline and "
        "under the proposal, and each change below is the second less the first. Offers are held "
        "as they were, so the figures leave out any change in how participants would bid. The "
        "baseline is made for this study, by the solver named here, so it can differ from the "
        "prices that the market had. Where the solver committed the two sides differently, each "
        "took the cheapest commitment found for either, so that the figures are like for like."
    )

    def candidates(self, first: date, last: date) -> Iterable[Case]:
        return stored_days(first, last)

    def evaluate(self, context: JobContext, key: str, trial: Trial) -> dict[str, Any]:
        version = DayVersion.objects.get(pk=key)
        before, source = _run(context, version, trial.baseline, trial.options, None)
        baseline = _side(context, before, source, trial.options)
        after, source = _run(context, version, trial.proposed, trial.options, before)
        if after.is_done and before.is_done and after.result.schedule == before.result.schedule:
            _note_verdict(context, after, before.verdict)
        return DayResult(
            currency=version.currency,
            synthetic=version.synthetic,
            history=market_runs(before),
            baseline=baseline,
            proposed=_side(context, after, source, trial.options),
            like_for_like=_pooled(context, before, after, trial),
        ).model_dump(mode="json")

    def present(self, results: Sequence[Result]) -> Summary:
        return summarise(results)


def _run(
    context: JobContext,
    version: DayVersion,
    rules: Rules,
    options: SolveOptions,
    baseline: StoredRun | None,
) -> tuple[StoredRun, Source]:
    """By the cheapest way whose answer is as good as solving."""
    owner = context.job.owner
    same = find_same(draft_run(version, user=owner, rules=rules, options=options, study=True))
    if baseline and baseline.is_done:
        first = baseline.first_run.result if baseline.first_run else None
        whole = baseline.result.model_copy(update={"superseded": first})
        holds_under = also_optimal_under(whole, baseline.rules, rules)
        if repriced := reprice(version.inputs, whole, options.solver, holds_under, rules):
            if same and same.is_done and same.result.schedule == repriced.schedule:
                return same, "reused"
            with context.saving():
                run = store_run(version, repriced, user=owner, rules=rules, options=options)
            return run, "repriced"
    if same:
        return same, "reused"
    return solve_inline(context, version, rules=rules, options=options), "solved"


def _pooled(
    context: JobContext, before: StoredRun, after: StoredRun, trial: Trial
) -> Pooled | None:
    if not (before.is_done and after.is_done) or why_not_poolable(before, after):
        return None
    old, new = before.result.schedule, after.result.schedule
    policies = {
        (r.policy_first_solver, r.policy_second_solver) for r in (before.rules, after.rules)
    }
    # Where the proposal changes the solver, the solver's choice is the effect.
    if (old.committed, old.pumping) == (new.committed, new.pumping) or (
        trial.options.solver == "policy" and len(policies) > 1
    ):
        return None
    pair = pool_inline(context, before, after)
    baseline, proposed = (_side(context, run, "solved", trial.options) for run in pair)
    return Pooled(baseline=baseline, proposed=proposed, recommitted=tuple(pair.effect.recommitted))


def _side(context: JobContext, run: StoredRun, source: Source, options: SolveOptions) -> Side:
    side = Side(run=run.pk, solver=run.solver, status=run.solver_status, source=source)
    if not run.is_done:
        proof = _proof_of_no_schedule(context, run, options)
        return side.model_copy(update={"run": proof.pk, "reason": proof.reason})
    day, verdict = run.version.inputs, "none"
    if not run.result.schedule.is_clean:
        more_time = options.time_limit_seconds > run.options.time_limit_seconds
        if not run.verdict or (run.verdict == "undetermined" and more_time):
            proven = prove_verdict(day, run.result, run.rules, options, context.progress)
            _note_verdict(context, run, proven)
        verdict = run.verdict
    return side.model_copy(update={"outcome": outcome(day, run.result, run.rules, verdict)})


def _proof_of_no_schedule(context: JobContext, run: StoredRun, options: SolveOptions) -> StoredRun:
    """Only MIP can prove that. A solver that merely found none has failed on this day."""
    proof = run
    if options.solver not in ("mip", "policy") and run.solver_status != "time_limit":
        mip = options.model_copy(update={"solver": "mip"})
        proof = solve_inline(context, run.version, rules=run.rules, options=mip)
    if proof.is_done:
        raise JobFailedError(f"Run {run.pk}: {run.reason} MIP finds a schedule in run {proof.pk}.")
    if proof.solver_status == "time_limit":
        raise JobFailedError(f"Run {proof.pk}: {proof.reason}")
    return proof


def _note_verdict(context: JobContext, run: StoredRun, verdict: str) -> None:
    if verdict:
        with context.saving():
            set_verdict(run, verdict)
