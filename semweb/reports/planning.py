"""A report's two stages: survey every day, then study the event days and a sample of the rest."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import date
from typing import Any

from django.db import transaction
from django.dispatch import receiver

from pricing.rules import Rules
from pricing.wording.labels import label
from scheduler.errors import InputError, NoScheduleError
from scheduler.settings import SolveOptions
from semweb.accounts.log import record
from semweb.accounts.models import User
from semweb.jobs.batches import Step, light, queue_steps, tally
from semweb.jobs.claims import job_ended
from semweb.jobs.context import JobContext, JobFailedError
from semweb.jobs.handlers import stable_name
from semweb.jobs.models import ACTIVE, Job, Status
from semweb.jobs.records import within_job_limit
from semweb.records.revisions import queue_freezing
from semweb.reports.models import Kind, Report, ReportStep
from semweb.reports.published import published_days
from semweb.rulesets.models import in_force
from semweb.runs.models import StoredRun
from semweb.runs.selection import Case, sample, stored_days

USUAL_OPTIONS = SolveOptions(time_limit_seconds=120)
# The operator's paper tests eleven ordinary days.
USUAL_SAMPLE_SIZE = USUAL_STRESS_DAYS = 11
_MOST_SOLVES = 10


@transaction.atomic
def create_report(
    first_day: date,
    last_day: date,
    *,
    user: User | None,
    sample_size: int = USUAL_SAMPLE_SIZE,
    stress_days: int = USUAL_STRESS_DAYS,
    seed: int = 1,
    options: SolveOptions = USUAL_OPTIONS,
    rules: tuple[str, Rules] | None = None,
) -> Report:
    """Its steps wait for `resume` or `work_here`. `rules` default to those of its last day."""
    days = stored_days(first_day, last_day)
    published = published_days().filter(trading_day__range=(first_day, last_day)).last()
    if not (latest := days[-1] if days else published):
        raise InputError(
            f"No day from {first_day} to {last_day} is stored, and no published price. "
            "Load some first."
        )
    if rules is None:
        rule_set = in_force(latest.trading_day)
        rules = rule_set.name, rule_set.rules
    report = Report.objects.create(
        first_day=first_day,
        last_day=last_day,
        sample_size=sample_size,
        stress_days=stress_days,
        seed=seed,
        rules_name=rules[0],
        rules_json=rules[1].model_dump(mode="json"),
        options_json=options.model_dump(mode="json"),
        author=user,
    )
    ReportStep.objects.bulk_create(_step(report, Kind.SURVEY, day, "market runs") for day in days)
    if published:
        report.steps.create(kind=Kind.PUBLISHED, name="Events in published prices")
    record(user, "report.started", f"Report {report.pk}: {report}", url=report.get_absolute_url())
    return report


@transaction.atomic
def start_report(first_day: date, last_day: date, *, user: User | None, **choices: Any) -> Report:
    report = create_report(first_day, last_day, user=user, **choices)
    resume(report, user=user)
    return report


@transaction.atomic
def resume(report: Report, *, user: User | None) -> None:
    """Queue every step that was stopped or failed."""
    report = _locked(report, user)
    _plan(report)
    _queue(report, list(light(report.steps.all())), user)


@transaction.atomic
def stop(report: Report, *, user: User | None) -> None:
    report.require_open_to(user)
    report.cancel_work()


def work_here(report: Report, progress: Callable[[str], None]) -> None:
    """Do what is left in this process, with no worker."""
    from semweb.reports.steps import do_step

    context, tried = _Here(Job(), lambda text: None), set[int]()
    while True:
        with transaction.atomic():
            _plan(_locked(report, None))
        steps = list(light(report.steps.all()))
        left = [s for s in steps if s.state in ("stopped", "failed") and s.pk not in tried]
        if not left:
            return
        for at, step in enumerate(left, len(steps) - len(left) + 1):
            progress(f"{at} of {len(steps)}: {step}")
            tried.add(step.pk)
            try:
                do_step(context, step.pk)
            except (JobFailedError, InputError, NoScheduleError) as error:
                ReportStep.objects.filter(pk=step.pk).update(error=str(error), job=None)


class _Here(JobContext):
    """Work with no job, and so with no claim to lose."""

    @contextmanager
    def saving(self) -> Iterator[None]:
        with transaction.atomic():
            yield


def _locked(report: Report, user: User | None) -> Report:
    report.require_open_to(user)
    return Report.objects.select_for_update().get(pk=report.pk)


def _step(report: Report, kind: Kind, day: Case, what: str, key: str = "") -> ReportStep:
    name = f"{day.name}, {what}"
    return ReportStep(
        report=report, kind=kind, key=key or day.key, name=name, trading_day=day.trading_day
    )


def _queue(report: Report, steps: list[ReportStep], user: User | None) -> None:
    from semweb.reports.steps import do_step

    def seconds(step: Step) -> float:
        # An investigation keeps to the time limit of its run.
        options = (
            StoredRun.objects.get(pk=step.key) if step.kind == Kind.EVENT else report
        ).options
        return within_job_limit(_MOST_SOLVES * options.time_limit_seconds)

    title, url = f"Report {report.pk}", report.get_absolute_url()
    queue_steps(steps, do_step, user=user, seconds=seconds, title=title, url=url)


def _plan(report: Report) -> list[ReportStep]:
    """Once the survey has ended, add the studies that it calls for and that are not yet there."""
    from pricing.penalties.stress import STRESS_TESTS
    from semweb.reports.results import Results

    if not tally(light(report.steps.filter(kind=Kind.SURVEY))).is_complete:
        return []
    results = Results.of(report)
    days = {key: Case(key, d.name, d.trading_day, d.is_event) for key, d in results.days.items()}
    wanted = [
        _step(report, Kind.EVENT, days[key], f"{label(run.solver)} event", str(run.id))
        for key, run in results.event_runs
    ]
    ordinary = sample((d for d in days.values() if not d.is_event), report.sample_size, report.seed)
    studied = [*(day for day in days.values() if day.is_event), *ordinary]
    wanted += (_step(report, Kind.BINDING, day, "binding points") for day in studied)
    # A higher energy limit factor can change only a day that breaks or reaches such a limit.
    breaking = [day for day in days.values() if results.days[day.key].breaks_energy_limit]
    in_play = sample(breaking, len(breaking), report.seed)
    in_play += (day for day in ordinary if results.days[day.key].reaches_energy_limit)
    wanted += (
        _step(report, Kind.STRESS, day, f"stress test: {test.title}", f"{day.key}:{name}")
        for name, test in STRESS_TESTS.items()
        for day in (in_play if "energy_limit" in test.probes else ordinary)[: report.stress_days]
    )
    if days and not any(step.kind == Kind.ORDER for step in results.steps):
        minutes = str(60 * results.period_hours)
        wanted.append(ReportStep(report=report, kind=Kind.ORDER, key=minutes, name="Breach order"))
    there = {(step.kind, step.key) for step in results.steps}
    return ReportStep.objects.bulk_create(s for s in wanted if (s.kind, s.key) not in there)


@receiver(job_ended)
def _after_step(job: Job, **kwargs: Any) -> None:
    if job.status == Status.CANCELLED or stable_name(job.handler) != "reports.step":
        return
    if step := ReportStep.objects.filter(job=job).first():
        # Under the lock, the last of two steps that end together sees that the other has.
        report = _locked(step.report, None)
        waiting = report.steps.filter(job__status__in=ACTIVE)
        if step.kind == Kind.SURVEY and not waiting.filter(kind=Kind.SURVEY).exists():
            studies = _plan(report)
            # A full queue leaves them stopped, for the page's Resume button.
            with suppress(InputError), transaction.atomic():
                _queue(report, studies, job.owner)
        if not waiting.exists() and report.closed_at:
            queue_freezing(report)
