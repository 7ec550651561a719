"""Getting a run: one that exists, one queued for a worker, or one solved within another job."""

from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet
from django.dispatch import receiver

import pricing
from pricing.rules import Rules
from pricing.runs.run import Run
from scheduler.errors import NoScheduleError
from scheduler.settings import Progress, SolveOptions
from semweb.accounts.models import User
from semweb.days.models import DayVersion
from semweb.jobs.claims import job_ended
from semweb.jobs.context import JobContext
from semweb.jobs.models import Job
from semweb.jobs.records import within_job_limit
from semweb.runs.models import Purpose, Status, StoredRun
from semweb.runs.store import draft_run, save_failure, save_outcome, save_request


@transaction.atomic
def queue_run(
    version: DayVersion,
    *,
    user: User | None,
    rules: Rules | None = None,
    options: SolveOptions | None = None,
    study: bool = False,
    batch: bool = False,
) -> StoredRun:
    """A run with these settings: one that has already ended if there is one, or else pending."""
    run = draft_run(version, user=user, rules=rules, options=options, study=study)
    if same := find_same(run) or _already_queued(run, batch):
        return same
    save_request(run)
    title = f"Run {run.pk} of {version.day}: {run.description}"
    seconds = run.options.time_limit_seconds
    if run.rules.price_scheme == "convex_hull":  # Those prices have a time limit of their own.
        seconds = max(seconds, within_job_limit(2 * seconds))
    run.queue(solve_queued_run, user=user, seconds=seconds, title=title, batch=batch)
    return run


def run_again(run: StoredRun, *, user: User | None, batch: bool = False) -> StoredRun:
    """The same input and settings, by today's method. The earlier run stays as it is."""
    return queue_run(run.version, user=user, rules=run.rules, options=run.options, batch=batch)


@transaction.atomic
def queue_lr_against_mip(version: DayVersion, *, user: User | None) -> list[StoredRun]:
    """The operator's usual solver and the one that checks it, under the rules in force."""
    classic, mip = SolveOptions(solver="lr-classic"), SolveOptions(solver="mip")
    return [queue_run(version, user=user, options=options) for options in (classic, mip)]


def solve_inline(
    context: JobContext,
    version: DayVersion,
    *,
    rules: Rules | None = None,
    options: SolveOptions | None = None,
    study: bool = True,
) -> StoredRun:
    """Within another job, a run that has ended: reused, or else solved here and stored."""
    run = draft_run(version, user=context.job.owner, rules=rules, options=options, study=study)
    if same := find_same(run):
        return same
    outcome = _outcome(run, context.progress)
    with context.saving():
        save_outcome(run, outcome)
    return run


def store_run(
    version: DayVersion,
    outcome: Run | NoScheduleError,
    *,
    user: User | None,
    rules: Rules | None = None,
    options: SolveOptions,
    study: bool = True,
) -> StoredRun:
    """Keep what the engine has already given for these settings."""
    run = draft_run(version, user=user, rules=rules, options=options, study=study)
    save_outcome(run, outcome)
    return run


def find_same(draft: StoredRun) -> StoredRun | None:
    """An ended run that solving the draft would only repeat."""
    same = _same_schedule(draft).filter(rules_hash=draft.rules_hash)
    return (same if draft.purpose == Purpose.STUDY else same.filter(purpose=draft.purpose)).first()


def _same_schedule(run: StoredRun) -> QuerySet[StoredRun]:
    """A time limit changes nothing unless it is reached, so it need not match."""
    solver = run.options.solver
    runs = run.version.runs.reusable()
    if run.purpose != Purpose.STUDY:
        # A study starts its solves from one another, so theirs can differ from a fresh one.
        runs = runs.exclude(purpose=Purpose.STUDY)
    return runs.filter(
        Q(options_json__solver=solver) | Q(solver=solver),
        status__in=(Status.DONE, Status.NO_SCHEDULE),
        scheduling_hash=run.scheduling_hash,
        options_json__gap=run.options.gap,
    )


def _already_queued(draft: StoredRun, batch: bool) -> StoredRun | None:
    """The same user's same request. Studies never share one, since each may be cancelled."""
    if draft.purpose == Purpose.STUDY:
        return None
    waiting = draft.version.runs.select_related("job").filter(
        status=Status.PENDING,
        purpose=draft.purpose,
        requested_by=draft.requested_by,
        rules_hash=draft.rules_hash,
    )
    alike = (run for run in waiting if run.options == draft.options)
    return next((run for run in alike if run.job and (batch or not run.job.batch)), None)


def _outcome(run: StoredRun, progress: Progress) -> Run | NoScheduleError:
    day = run.version.inputs
    # Which schedule the policy keeps depends on prices, so it cannot be priced afresh.
    if run.options.solver != "policy" and (
        scheduled := _same_schedule(run).filter(status=Status.DONE).first()
    ):
        progress(f"Pricing the schedule of run {scheduled.pk}")
        market = pricing.Market(day, run.rules)
        return market.price(scheduled.result.schedule, progress=progress, options=run.options)
    try:
        return pricing.solve(day, run.rules, run.options, progress)
    except NoScheduleError as error:
        return error


def solve_queued_run(context: JobContext, run_id: int) -> None:
    run = StoredRun.objects.get(pk=run_id)
    if run.is_pending:
        outcome = _outcome(run, context.progress)
        with context.saving():
            save_outcome(run, outcome)


@receiver(job_ended)
def _end_with_job(job: Job, **kwargs: Any) -> None:
    if run := StoredRun.objects.filter(job=job, status=Status.PENDING).first():
        cancelled = job.status == Job.Status.CANCELLED
        save_failure(run, Status.CANCELLED if cancelled else Status.FAILED, job.error)
