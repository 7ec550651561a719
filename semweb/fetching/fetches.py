"""Fetches into the database, as jobs and from the command."""

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from datetime import date

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from pricing.fetching.catalogue import days_between, kinds_in_order
from pricing.fetching.fetch import FetchResult, fetch_into
from pricing.wording.phrases import counted
from semweb.accounts.log import record
from semweb.accounts.models import User
from semweb.fetching.models import Fetch
from semweb.fetching.store import Database
from semweb.jobs.context import JobContext, JobFailedError
from semweb.jobs.records import within_job_limit

_SECONDS_FOR_A_DAY = 600
_MOST_INTERACTIVE_DAYS = 7
_MOST_GAPS = 5_000


@transaction.atomic
def start_fetch(
    first: date, last: date, what: Iterable[str], *, user: User | None, automatic: bool = False
) -> Fetch:
    fetch = _create(first, last, what, user, automatic)
    days = (last - first).days + 1
    fetch.queue(
        run_fetch,
        user=user,
        seconds=within_job_limit(_SECONDS_FOR_A_DAY * (days + 1)),
        batch=days > _MOST_INTERACTIVE_DAYS and not automatic,
        title=f"{'Keep up to date' if automatic else 'Fetch'}: {fetch}",
    )
    return fetch


def run_fetch(context: JobContext, fetch_id: int) -> None:
    fetch = Fetch.objects.get(pk=fetch_id)
    failures = _run(fetch, settings.SEMO_URL, context.progress, context.saving).failures
    if failures:
        more = f" There are {counted(len(failures), 'failure')} in all." * (len(failures) > 1)
        raise JobFailedError(f"{failures[0]}{more}")


def fetch_now(
    first: date,
    last: date,
    what: Iterable[str],
    base_url: str | None,
    progress: Callable[[str], object],
) -> FetchResult:
    """In this process, so that the command needs no worker."""
    fetch = _create(first, last, what, None, False)
    return _run(fetch, base_url or settings.SEMO_URL, progress, transaction.atomic)


@transaction.atomic
def _create(
    first: date, last: date, what: Iterable[str], user: User | None, automatic: bool
) -> Fetch:
    fetch = Fetch.objects.create(
        first_day=first,
        last_day=last,
        what=kinds_in_order(first, last, what),
        requested_by=user,
        automatic=automatic,
    )
    if not automatic:
        record(user, "fetch.requested", f"Fetch: {fetch}", url=fetch.get_absolute_url())
    return fetch


def _run(
    fetch: Fetch,
    base_url: str,
    progress: Callable[[str], object],
    saving: Callable[[], AbstractContextManager[object]],
) -> FetchResult:
    result, database = FetchResult(), Database(fetch.requested_by, saving)
    earlier = fetch.fetched  # By an attempt that was cut short.

    def save(text: str = "") -> None:
        with saving():
            Fetch.objects.filter(pk=fetch.pk).update(
                fetched=earlier + len(result.fetched),
                skipped=max(result.skipped - earlier, 0),
                missing=[gap.as_json() for gap in result.missing[:_MOST_GAPS]],
                failures=[gap.as_json() for gap in result.failures[-_MOST_GAPS:]],
                ended_at=None if text else timezone.now(),
            )
        if text:
            progress(text)

    fetch_into(database, fetch.first_day, fetch.last_day, fetch.what, base_url, save, result)
    if "forecasts" in fetch.what:
        progress("Reading the forecasts")
        result.failures += database.make_forecasts(fetch.first_day, fetch.last_day)
    database.note_events(fetch.first_day, fetch.last_day)
    for day in days_between(fetch.first_day, fetch.last_day) if "offers" in fetch.what else ():
        progress(f"Reading the offers of {day}")
        result.failures += database.make_day(day)
    save()
    return result
