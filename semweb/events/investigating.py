"""Investigating events. Where a published one's day has offers, a run of them is studied too."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse

from scheduler.errors import InputError
from scheduler.settings import SolveOptions
from scheduler.tables.problems import shown
from semweb.accounts.log import record
from semweb.accounts.models import User
from semweb.days.models import DayVersion, StoredDay
from semweb.events.models import PublishedInvestigation
from semweb.investigations.models import StoredInvestigation
from semweb.investigations.studying import start_investigation
from semweb.jobs.context import JobContext, JobFailedError
from semweb.jobs.models import ACTIVE, Job
from semweb.jobs.queue import enqueue
from semweb.prices.published_day import published_days
from semweb.published import wording
from semweb.published.facts import PUBLISHED, Answer, answer_in, answer_to
from semweb.runs.models import StoredRun
from semweb.runs.running import solve_inline

TARGET = rf"^(run:[0-9]{{1,15}}|day:[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}:[A-Z0-9]{{0,3}}|{PUBLISHED})$"
_AS_THE_OPERATOR = SolveOptions(solver="policy")


@dataclass
class Started:
    investigations: list[StoredInvestigation] = field(default_factory=list)
    jobs: list[Job] = field(default_factory=list)  # Each runs a day, then investigates that run.
    without_offers: list[date] = field(default_factory=list)
    published: list[PublishedInvestigation] = field(default_factory=list)


def investigate_events(targets: Iterable[str], *, user: User) -> Started:
    """Start on each `Event.target`. Several make a batch, which no single run waits behind."""
    answers = {target: answer_to(target) for target in dict.fromkeys(targets)}
    for answer in filter(None, answers.values()):
        wording.lead(answer)  # Traces its uplift now, and not while the database is locked.
    return _start(answers, user)


@transaction.atomic
def _start(answers: dict[str, Answer | None], user: User) -> Started:
    started = Started()
    subjects: dict[StoredRun | StoredDay, None] = {}
    for target, answer in answers.items():
        if answer:
            started.published.append(open_investigation(answer, user))
            if answer.day.synthetic:
                continue
            subject = _to_run(answer.day.trading_day, answer.series.run_type)
        else:
            subject = _subject(target)
        if isinstance(subject, date):
            started.without_offers.append(subject)
        else:
            subjects[subject] = None
    batch = len(subjects) > 1
    for chosen in subjects:
        if isinstance(chosen, StoredRun):
            started.investigations.append(start_investigation(chosen, user=user, batch=batch))
        else:
            started.jobs.append(_queue_run_first(chosen, user, batch))
    started.without_offers = sorted(set(started.without_offers))
    return started


def open_investigation(answer: Answer, user: User | None) -> PublishedInvestigation:
    study, is_new = PublishedInvestigation.objects.get_or_create(
        series=answer.series,
        start_time=answer.start_time,
        defaults={
            "trading_day": answer.day.trading_day,
            "threshold": answer.threshold,
            "title": wording.title(answer),
            "first_headline": wording.lead(answer).headline,
            "requested_by": user,
        },
    )
    if is_new:
        summary = f"{study}: {study.title}"
        record(user, "investigation.requested", summary, url=study.get_absolute_url())
    return study


def investigations() -> QuerySet[PublishedInvestigation]:
    return PublishedInvestigation.objects.select_related("series", "requested_by", "reviewed_by")


def investigation_of(answer: Answer) -> PublishedInvestigation | None:
    return investigations().filter(series=answer.series, start_time=answer.start_time).first()


def answers_of(studies: Sequence[PublishedInvestigation]) -> list[Answer | None]:
    """From the data that is stored now. None where the price no longer is."""
    days = published_days({study.trading_day for study in studies})
    return [
        answer_in(days, study.series_id or 0, study.start_time.timestamp(), study.threshold)
        for study in studies
    ]


def days_with_offers(dates: set[date]) -> set[date]:
    days = StoredDay.objects.filter(trading_day__in=dates, current_version__synthetic=False)
    return set(days.values_list("trading_day", flat=True))


def _subject(target: str) -> StoredRun | StoredDay | date:
    """The run to investigate, or the day to run first, or the date that has no offers."""
    kind, _, rest = target.partition(":")
    try:
        if kind == "published" or not re.fullmatch(TARGET, target):
            raise ValueError
        if kind == "run":
            return StoredRun.objects.get(pk=int(rest))
        trading_day = date.fromisoformat(rest[:10])
    except (ValueError, StoredRun.DoesNotExist):
        raise InputError(f"{shown(target)} names no event.") from None
    return _to_run(trading_day, rest[11:])


def _to_run(trading_day: date, run_type: str) -> StoredRun | StoredDay | date:
    if (day := day_for(trading_day, run_type)) is None:
        return trading_day
    # The run that shows the trouble, if any does.
    runs = StoredRun.objects.history().filter(day=day)
    return runs.order_by("-violation_mwh", "-peak_smp", "-id").first() or day


def day_for(trading_day: date, run_type: str) -> StoredDay | None:
    """The real day that best matches published prices: of their run type, and plainly named."""
    days = StoredDay.objects.filter(trading_day=trading_day, current_version__synthetic=False)
    return min(
        days, key=lambda day: (day.run_type != run_type, len(day.name), day.pk), default=None
    )


def _queue_run_first(day: StoredDay, user: User, batch: bool) -> Job:
    url, args = reverse("events:day", args=[day.trading_day]), {"version_id": day.current.pk}
    if same := Job.objects.filter(url=url, args=args, status__in=ACTIVE).first():
        return same
    job = enqueue(
        run_then_investigate,
        user=user,
        args=args,
        time_limit_seconds=_AS_THE_OPERATOR.time_limit_seconds,
        batch=batch,
        title=f"Run of {day}, to investigate a published event",
        url=url,
    )
    record(user, "investigation.requested", job.title, url=url)
    return job


def run_then_investigate(context: JobContext, version_id: int) -> None:
    version = DayVersion.objects.get(pk=version_id)
    run = solve_inline(context, version, options=_AS_THE_OPERATOR, study=False)
    if not run.is_done:
        raise JobFailedError(run.reason)
    with context.saving():
        start_investigation(run.first_run or run, user=context.job.owner, batch=context.job.batch)
