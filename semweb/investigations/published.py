"""The part of an investigation that is about a published price."""

from collections.abc import Iterable, Sequence
from datetime import date
from functools import cache
from typing import Any

from django.db import transaction
from django.urls import reverse

from semweb.accounts.log import record
from semweb.accounts.models import User
from semweb.days.models import StoredDay
from semweb.investigations.models import PublishedPrice, Review, StoredInvestigation
from semweb.jobs.context import JobContext
from semweb.jobs.models import ACTIVE, Job, Status
from semweb.jobs.queue import enqueue
from semweb.prices.models import Series
from semweb.prices.published_day import days_by_date
from semweb.prices.stamps import data_stamps
from semweb.published.stored import Answer, answer_in
from semweb.records.revisions import figures_of

_MOST_ANSWERED_AT_ONCE = 20
_STEP = 100


def open_investigations(prices: Sequence[Answer], user: User | None) -> list[StoredInvestigation]:
    """One for each, new unless it had one. Call `answer_soon` once the transaction has ended."""
    if not prices:
        return []
    days = [price.day.trading_day for price in prices]
    series = {price.series.pk for price in prices}
    # Two requests for one price wait here for each other.
    list(Series.objects.select_for_update().filter(pk__in=series))
    opened = StoredInvestigation.objects.filter(
        series__in=series, trading_day__range=(min(days), max(days))
    )
    known = {(study.series_id, study.start_time): study for study in opened.defer("evidence")}
    new = {
        (price.series.pk, price.start_time): StoredInvestigation(
            series=price.series,
            start_time=price.start_time,
            trading_day=price.day.trading_day,
            threshold=price.threshold,
            price_title=price.title,
            requested_by=user,
            options_json={},
            finished=True,  # Until it takes on a run, it has no work to do.
        )
        for price in prices
        if (price.series.pk, price.start_time) not in known
    }
    if made := StoredInvestigation.objects.bulk_create(new.values()):
        summary, url = f"{made[0]}: {made[0].title}", made[0].get_absolute_url()
        if len(made) > 1:
            summary = (
                f"{len(made):,} investigations of published prices, {made[0].pk} to {made[-1].pk}"
            )
            url = reverse("investigations:list")
        record(user, "investigation.requested", summary, url=url)
    studies = known | new
    return [studies[price.series.pk, price.start_time] for price in prices]


def open_investigation(answer: Answer, user: User | None) -> StoredInvestigation:
    with transaction.atomic():
        [study] = open_investigations([answer], user)
    answer_soon([study])
    return study


def answer_soon(studies: Sequence[StoredInvestigation]) -> None:
    """Have the answers kept that are missing or out of date: a few at once, and more by a job."""
    if len(outdated := _outdated(studies)) <= _MOST_ANSWERED_AT_ONCE:
        _keep(_answered(outdated))
    else:
        _queue_answers(len(outdated))


def queue_outdated_answers() -> None:
    """A page works out again those that are out of date, which is quick only for a few."""
    working = Job.objects.filter(handler="investigations.answer", status__in=ACTIVE)
    if not working.exists() and (count := len(_outdated(_still_open()))) > _MOST_ANSWERED_AT_ONCE:
        _queue_answers(count)


def _queue_answers(count: int) -> None:
    if not Job.objects.filter(handler="investigations.answer", status=Status.QUEUED).exists():
        title = f"Answer {count:,} published events"
        enqueue(answer_outdated, user=None, time_limit_seconds=3600, batch=True, title=title)


def _still_open() -> list[StoredInvestigation]:
    studies = StoredInvestigation.objects.filter(series__isnull=False).exclude(status=Review.CLOSED)
    return list(studies.defer("evidence").order_by("trading_day"))


def answer_outdated(context: JobContext) -> None:
    outdated = _outdated(_still_open())
    for first in range(0, len(outdated), _STEP):
        context.progress(f"{first:,} of {len(outdated):,} are answered")
        answered = _answered(outdated[first : first + _STEP])
        with context.saving():
            _keep(answered)


def _outdated(studies: Sequence[StoredInvestigation]) -> list[StoredInvestigation]:
    """Those whose data has changed since they were last answered. Each takes today's stamp."""
    if not (days := [study.trading_day for study in studies]):
        return []
    stamp_of = cache(data_stamps(min(days), max(days)))
    outdated = [study for study in studies if study.answered_from != stamp_of(study.trading_day)]
    for study in outdated:
        study.answered_from = stamp_of(study.trading_day)
    return outdated


def _answered(studies: list[StoredInvestigation]) -> list[StoredInvestigation]:
    for study, answer in zip(studies, answers_of(studies), strict=True):
        study.cause, study.headline = answer.lead[:2] if answer else ("", "")
        study.first_headline = study.first_headline or study.headline
    return studies


def _keep(studies: list[StoredInvestigation]) -> None:
    fields = "cause", "headline", "first_headline", "answered_from"
    StoredInvestigation.objects.bulk_update(studies, fields)


def investigation_of(answer: Answer) -> StoredInvestigation | None:
    studies = StoredInvestigation.objects.listed()
    return studies.filter(series=answer.series, start_time=answer.start_time).first()


def answers_of(prices: Sequence[PublishedPrice]) -> list[Answer | None]:
    """From the data that is stored now. None where there is no such price."""
    days = days_by_date({price.trading_day for price in prices if price.series_id})
    return [
        answer_in(
            days[price.trading_day], price.series_id, price.start_time.timestamp(), price.threshold
        )
        if price.series_id and price.start_time
        else None
        for price in prices
    ]


def answer_of(price: PublishedPrice) -> Answer | None:
    return answers_of([price])[0]


def with_causes(found: Iterable[StoredInvestigation]) -> list[tuple[StoredInvestigation, str, str]]:
    """Each with its published price's cause and headline, which are empty if it has none."""
    studies = list(found)
    frozen = figures_of(study for study in studies if study.is_of_published)
    _answered(_outdated([s for s in studies if s.series_id and s.pk not in frozen]))
    rows = []
    for study in studies:
        if signed := frozen.get(study.pk, {}).get("answer"):
            said = signed["explanation"]["title"].removeprefix("Cause: "), signed["headline"]
        elif study.series_id and study.headline and study.pk not in frozen:
            said = study.cause, study.headline
        else:
            said = "No longer stored" * study.is_of_published, study.first_headline
        rows.append((study, *said))
    return rows


def runs_of_day(trading_day: date) -> dict[str, Any]:
    """For a page about a published price: what has been done with its day's offers."""
    days = StoredDay.objects.filter(trading_day=trading_day, current_version__synthetic=False)
    studies = StoredInvestigation.objects.listed().of_runs().defer("evidence")
    return {
        "has_offers": days.exists(),
        "investigations": studies.filter(
            run__day__trading_day=trading_day, run__version__base=None
        ),
        "job": Job.objects.filter(url=reverse("events:day", args=[trading_day])).first(),
    }
