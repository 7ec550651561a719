"""Investigating events. Where a published one's day has offers, a run of them is studied too."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from django.db import transaction
from django.urls import reverse

from scheduler.errors import InputError
from scheduler.settings import SolveOptions
from scheduler.tables.problems import shown
from semweb.accounts.log import record
from semweb.accounts.models import User
from semweb.days.models import DayVersion, StoredDay
from semweb.investigations.further_periods import add_price
from semweb.investigations.models import StoredInvestigation
from semweb.investigations.published import answer_soon, open_investigations
from semweb.investigations.studying import start_investigation
from semweb.jobs.context import JobContext, JobFailedError
from semweb.jobs.models import ACTIVE, Job
from semweb.jobs.queue import enqueue
from semweb.published.stored import PUBLISHED, Answer, answer_to, prices_named
from semweb.runs.models import StoredRun
from semweb.runs.running import solve_inline

TARGET = rf"^(run:[0-9]{{1,15}}|day:[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}:[A-Z0-9]{{0,3}}|{PUBLISHED})$"
_AS_THE_OPERATOR = SolveOptions(solver="policy")


@dataclass
class Started:
    investigations: list[StoredInvestigation] = field(default_factory=list)
    jobs: list[Job] = field(default_factory=list)  # Each runs a day, then investigates that run.
    without_offers: list[date] = field(default_factory=list)
    published: list[StoredInvestigation] = field(default_factory=list)


def investigate_events(targets: Iterable[str], *, user: User) -> Started:
    """Start on each `Event.target`. Several make a batch, which no single run waits behind."""
    asked = list(dict.fromkeys(targets))
    started = _start(asked, prices_named(asked), user)
    answer_soon(started.published)
    return started


def investigate_together(targets: Iterable[str], *, user: User) -> StoredInvestigation:
    """One investigation of several published events: the earliest, with the rest as its periods."""
    answers = {target: answer_to(target) for target in targets}
    prices = {target: answer for target, answer in answers.items() if answer}
    if not prices or len(prices) < len(answers):
        raise InputError("Tick some published events, and no run's, to investigate them as one.")
    first = min(prices, key=lambda target: prices[target].start_time)
    with transaction.atomic():
        [study] = _start([first], {first: prices[first]}, user).published
        for answer in prices.values():
            add_price(study, answer, user=user)
    answer_soon([study])
    return study


@transaction.atomic
def _start(targets: list[str], prices: dict[str, Answer], user: User) -> Started:
    studies = dict(zip(prices, open_investigations(list(prices.values()), user), strict=True))
    started = Started(published=list(studies.values()))
    real_days = StoredDay.objects.filter(current_version__synthetic=False)
    with_offers = set(real_days.values_list("trading_day", flat=True))
    subjects: dict[StoredRun | StoredDay, int | None] = {}  # Each with the first price to ask.
    for target in targets:
        opened, answer = studies.get(target), prices.get(target)
        if answer is None:
            subject = _subject(target)
        elif answer.day.synthetic:
            continue
        elif (day := answer.day.trading_day) in with_offers and not answer.series.area:
            subject = _to_run(day, answer.series.run_type)
        else:
            subject = day
        if isinstance(subject, date):
            started.without_offers.append(subject)
        else:
            subjects[subject] = subjects.get(subject) or (opened.pk if opened else None)
    batch = len(subjects) > 1
    for chosen, price in subjects.items():
        if isinstance(chosen, StoredRun):
            study = start_investigation(chosen, user=user, batch=batch, for_price=price)
            started.investigations.append(study)
        else:
            started.jobs.append(_queue_run_first(chosen, user, batch, price))
    started.without_offers = sorted(set(started.without_offers))
    return started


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


def _queue_run_first(day: StoredDay, user: User, batch: bool, for_price: int | None) -> Job:
    url, version_id = reverse("events:day", args=[day.trading_day]), day.current.pk
    if same := Job.objects.filter(url=url, args__version_id=version_id, status__in=ACTIVE).first():
        return same
    job = enqueue(
        run_then_investigate,
        user=user,
        args={"version_id": version_id, "for_price": for_price},
        time_limit_seconds=_AS_THE_OPERATOR.time_limit_seconds,
        batch=batch,
        title=f"Run of {day}, to investigate a published event",
        url=url,
    )
    record(user, "investigation.requested", job.title, url=url)
    return job


def run_then_investigate(
    context: JobContext, version_id: int, for_price: int | None = None
) -> None:
    version = DayVersion.objects.get(pk=version_id)
    run = solve_inline(context, version, options=_AS_THE_OPERATOR, study=False)
    if not run.is_done:
        raise JobFailedError(run.reason)
    with context.saving():
        start_investigation(
            run.first_run or run,
            user=context.job.owner,
            batch=context.job.batch,
            for_price=for_price,
        )
