"""The part of an investigation that is about a published price."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from django.urls import reverse

from semweb.accounts.log import record
from semweb.accounts.models import User
from semweb.days.models import StoredDay
from semweb.investigations.models import PublishedPrice, StoredInvestigation
from semweb.jobs.models import Job
from semweb.prices.published_day import published_days
from semweb.published.stored import Answer, answer_in
from semweb.records.revisions import figures_of


def open_investigation(answer: Answer, user: User | None) -> StoredInvestigation:
    study, is_new = StoredInvestigation.objects.get_or_create(
        series=answer.series,
        start_time=answer.start_time,
        defaults={
            "trading_day": answer.day.trading_day,
            "threshold": answer.threshold,
            "price_title": answer.title,
            "first_headline": answer.lead.headline,
            "requested_by": user,
            "options_json": {},
            "finished": True,  # Until it takes on a run, it has no work to do.
        },
    )
    if is_new:
        summary = f"{study}: {study.title}"
        record(user, "investigation.requested", summary, url=study.get_absolute_url())
    return study


def investigation_of(answer: Answer) -> StoredInvestigation | None:
    studies = StoredInvestigation.objects.listed()
    return studies.filter(series=answer.series, start_time=answer.start_time).first()


def answers_of(prices: Sequence[PublishedPrice]) -> list[Answer | None]:
    """From the data that is stored now. None where there is no such price."""
    days = published_days({price.trading_day for price in prices if price.series_id})
    return [
        answer_in(days, price.series_id, price.start_time.timestamp(), price.threshold)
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
    rows = []
    for study, answer in zip(studies, answers_of(studies), strict=True):
        if signed := frozen.get(study.pk, {}).get("answer"):
            said = signed["explanation"]["title"].removeprefix("Cause: "), signed["headline"]
        elif answer and study.pk not in frozen:
            said = answer.lead[:2]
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
