"""Asking for an analysis of a run, and doing it."""

from typing import Any

from django.db import transaction
from django.db.models import Q
from django.dispatch import receiver

import pricing
from pricing.runs.run import Run
from scheduler.errors import InputError
from semweb.accounts.models import User
from semweb.jobs.context import JobContext
from semweb.jobs.records import within_job_limit
from semweb.runs.analyses.results import Pair, pooled_pair
from semweb.runs.models import Analysis, StoredRun
from semweb.runs.store import draft_run, run_ended, save_outcome

Kind = Analysis.Kind


def why_not_poolable(base: StoredRun, run: StoredRun) -> str:
    """Empty if the two runs can be compared like for like."""
    if base.day_id != run.day_id:
        return "Like for like compares two runs of one day."
    if "published" in (base.solver, run.solver):
        return "A published commitment is given, so it cannot be pooled."
    if base.version_id == run.version_id and base.rules.schedules_like(run.rules):
        return "These runs have the same data and penalties, so there is no change to measure."
    return ""


@transaction.atomic
def request_analysis(
    run: StoredRun, kind: str, base: StoredRun | None = None, *, user: User | None
) -> Analysis:
    """Queued unless it has a whole result or is under way. It waits for a pending run."""
    if base and (problem := why_not_poolable(base, run)):
        raise InputError(problem)
    for each in filter(None, (base, run)):
        if not (each.is_done or each.is_pending):
            raise InputError(f"Run {each.pk} has no schedule: its status is {each.status}.")
    analysis, _ = Analysis.objects.select_for_update().get_or_create(
        run=run, kind=kind, base=base, defaults={"requested_by": user}
    )
    if analysis.is_cut_short:
        analysis.result_json = None
        analysis.save(update_fields=["result_json"])
    if analysis.needs_work:
        _queue(analysis, user)
    return analysis


def _queue(analysis: Analysis, user: User | None) -> None:
    runs = StoredRun.objects.filter(pk__in=(analysis.run_id, analysis.base_id or 0))
    if all(run.is_done for run in runs):
        # Each of the three has the run's time limit, and a last step may end after it.
        steps = 2 + (analysis.run.rules.price_scheme == "convex_hull")  # Pricing has its own.
        seconds = within_job_limit(steps * analysis.run.options.time_limit_seconds)
        title = f"{analysis}, {analysis.run.day}"
        analysis.queue(
            analyse, user=user, seconds=seconds, title=title, log_as="analysis.requested"
        )


@receiver(run_ended)
def _queue_those_waiting(run: StoredRun, **kwargs: Any) -> None:
    """The lock makes the later of two runs that end together see the earlier one."""
    waiting = Analysis.objects.select_for_update().filter(Q(run=run) | Q(base=run), job=None)
    for analysis in waiting:
        try:
            _queue(analysis, analysis.requested_by)
        except InputError:
            continue  # The user's queue is full. The page offers to ask again.


def analyse(context: JobContext, analysis_id: int) -> None:
    analysis = Analysis.objects.get(pk=analysis_id)
    if analysis.has_result:
        return
    if analysis.base:
        pool_inline(context, analysis.base, analysis.run)
    elif analysis.kind == Kind.PRICE_RANGE:
        _price_range(context, analysis)
    else:
        _convex_hull(context, analysis)


def pool_inline(context: JobContext, base: StoredRun, run: StoredRun) -> Pair:
    """Within a job, two runs that are done, like for like: reused, or else pooled here.

    A side that keeps its commitment is its own plain run.
    """
    asked = {"run": run, "base": base, "kind": Kind.LIKE_FOR_LIKE}
    earlier = Analysis.objects.filter(**asked).first()
    if earlier and not earlier.is_cut_short and (known := pooled_pair(earlier)):
        return known
    sides = [(_market(each), each.result) for each in (base, run)]
    results = pricing.like_for_like(sides, base.options, context.progress)
    with context.saving():
        before, after = (
            own if result is own.result else _store_beside(context, own, result, "like for like")
            for own, result in zip((base, run), results, strict=True)
        )
        first = {"requested_by": context.job.owner, "job": context.job}
        analysis, _ = Analysis.objects.get_or_create(**asked, defaults=first)
        cut_short = any(result.schedule.status == "time_limit" for result in results)
        _finish(analysis, {"base_run": before.pk, "run": after.pk, "cut_short": cut_short})
    return Pair(before, after)


def _price_range(context: JobContext, analysis: Analysis) -> None:
    run = analysis.run
    band = pricing.price_range(_market(run), run.result, run.options, context.progress)
    found = band.summary()
    with context.saving():
        for listed, result in zip(found["alternatives"], band.alternatives, strict=True):
            listed["run"] = _store_beside(context, run, result, "from a price range").pk
        _finish(analysis, found)


def _convex_hull(context: JobContext, analysis: Analysis) -> None:
    run = analysis.run
    hull = pricing.convex_hull(_market(run), run.result, run.options, context.progress)
    with context.saving():
        _finish(analysis, hull.model_dump(mode="json"))


def _finish(analysis: Analysis, result: dict[str, Any]) -> None:
    Analysis.objects.filter(pk=analysis.pk).update(result_json=result)


def _market(run: StoredRun) -> "pricing.Market":
    return pricing.Market(run.version.inputs, run.rules)


def _store_beside(context: JobContext, like: StoredRun, result: Run, remark: str) -> StoredRun:
    run = draft_run(
        like.version, user=context.job.owner, rules=like.rules, options=like.options, study=True
    )
    run.variation = ", ".join(filter(None, (run.variation, remark)))
    run.scheduling_hash = ""  # No solver gave this schedule, so it cannot stand in for a solve.
    save_outcome(run, result)
    return run
