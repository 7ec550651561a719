"""Recording a data query, testing its correction, and deciding it."""

from collections.abc import Sequence
from datetime import date

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils import timezone

from pricing.regulation.recalculation import check_query, free_to_recommit, threshold_test
from scheduler.errors import InputError, Problem
from scheduler.schedule import THIS_METHOD
from scheduler.settings import SolveOptions
from scheduler.tables import Source
from scheduler.tables.problems import printable
from scheduler.tables.sources import check_file_size
from semweb.accounts.log import record
from semweb.accounts.models import Role, User
from semweb.accounts.roles import require_role
from semweb.days.models import DayVersion, StoredDay
from semweb.days.store import make_current, store_day
from semweb.jobs.context import JobContext, JobFailedError
from semweb.jobs.records import within_job_limit
from semweb.queries.models import DataQuery, Status
from semweb.records.revisions import freezes
from semweb.records.sources import note_sources
from semweb.runs.analyses.jobs import pool_inline
from semweb.runs.models import LeadRun, Purpose, StoredRun
from semweb.runs.rules import rules_in_force
from semweb.runs.running import solve_inline
from semweb.runs.store import settle
from semweb.uploads.day_item import DayItem
from semweb.uploads.items import Answers
from semweb.uploads.loading import read_files

_FIRST_RUN = SolveOptions(solver="policy")
_MOST_DAYS = 366


@transaction.atomic
def record_query(
    day: StoredDay,
    unit: str,
    description: str,
    *,
    user: User | None,
    last_day: date | None = None,
) -> DataQuery:
    """With `last_day`, it spans the stored days of the same run type up to that date."""
    first, *later = [
        _record_day(one, unit, description, user) for one in (day, *_days_after(day, last_day))
    ]
    if later:
        DataQuery.objects.filter(pk__in=[q.pk for q in (first, *later)]).update(part_of=first)
        first.refresh_from_db()
    return first


def _days_after(day: StoredDay, last_day: date | None) -> list[StoredDay]:
    if last_day is None or last_day == day.trading_day:
        return []
    if not 0 < (last_day - day.trading_day).days < _MOST_DAYS:
        raise InputError(f"The last day must be within a year after the first, {day.trading_day}.")
    days = StoredDay.objects.filter(
        run_type=day.run_type, trading_day__gt=day.trading_day, trading_day__lte=last_day
    )
    if not days:
        raise InputError(f"No later {day.run_type} day is stored up to {last_day}.")
    return list(days.order_by("trading_day", "name"))


def _record_day(day: StoredDay, unit: str, description: str, user: User | None) -> DataQuery:
    """The query is against the data that the day was priced on."""
    lead = LeadRun.objects.filter(day=day).first()
    original = lead.run.version if lead else day.current
    try:
        unit = check_query(day.current.inputs, day.current.inputs, unit or None) or ""
    except InputError as error:
        raise InputError(f"{day}: {error}") from None
    query = DataQuery.objects.create(
        day=day, unit=unit, description=description, original=original, author=user
    )
    _log(query, user, "recorded")
    return query


def attach_files(
    query: DataQuery, files: Sequence["UploadedFile[bytes]"], *, user: User
) -> list[Problem]:
    """Store a whole day, or tables to apply to it, as a version that waits. Returns warnings.

    Whole days go each to its own day of the query.
    """
    require_role(user, Role.ADMIN)
    sources = []
    for file in files:
        check_file_size(name := printable(file.name or "file"), file.size or 0)
        sources.append(Source(name, file.read()))
    reading = read_files(sources, Answers()) if query.part_of_id else None
    if not (reading and reading.is_ready):  # Loose tables belong to this query's own day.
        reading = read_files(sources, Answers(day=query.day))
    if not reading.is_ready:
        raise InputError([*reading.report.errors, *reading.questions])
    with transaction.atomic():
        for part, item in _corrections(query, reading.items):
            note = f"Correction for data query {part.pk}: {item.note}"
            stored = store_day(item.day, part.day.name, user=user, note=note, current=False)
            note_sources(item.sources, stored.version, [part.day.trading_day])
            attach(part, stored.version, user=user)
    return reading.warnings


def _corrections(query: DataQuery, items: Sequence[object]) -> list[tuple[DataQuery, DayItem]]:
    found: dict[DataQuery, DayItem] = {}
    span = [query, *query.span]
    for item in items:
        if not isinstance(item, DayItem):
            raise InputError("A correction is a trading day, or some of its tables.")
        when, run_type = item.day.trading_day, item.day.day.run_type
        part = next(
            (q for q in span if (q.day.trading_day, q.day.run_type) == (when, run_type)), None
        )
        if part is None:
            raise InputError(f"{when} {run_type} is not one of this query's days.")
        if part in found:
            raise InputError(f"These files hold two corrections of {when}. Give one.")
        found[part] = item
    return list(found.items())


@transaction.atomic
def attach(
    query: DataQuery,
    corrected: DayVersion,
    original: DayVersion | None = None,
    *,
    user: User | None,
    batch: bool = False,
) -> DataQuery:
    """Queue the threshold test on two stored versions. It replaces any earlier test."""
    query.require_open_to(user)
    query = _locked(query)
    if original is None:
        # A correction that was uploaded before the query is the data that the query began with.
        original = (corrected == query.original and _version_before(corrected)) or query.original
    if any(
        version.day_id != query.day_id or version.is_scenario for version in (original, corrected)
    ):
        raise InputError(f"Choose numbered versions of {query.day}. A scenario cannot be settled.")
    if corrected.content_hash == original.content_hash:
        raise InputError(f"The correction is the same as the original, {original.label}.")
    check_query(original.inputs, corrected.inputs, query.unit or None)
    query.cancel_work()
    priced = _priced_run(original)
    query.original, query.corrected = original, corrected
    query.original_run = query.corrected_run = query.result_json = None
    query.save()
    seconds = within_job_limit(3 * (priced.options if priced else _FIRST_RUN).time_limit_seconds)
    title = f"{query}: threshold test of {corrected}"
    query.queue(run_threshold_test, user=user, seconds=seconds, title=title, batch=batch)
    _log(query, user, "tested")
    return query


def versions_to_test(query: DataQuery) -> tuple[DayVersion, DayVersion]:
    """The likeliest original and correction, the older first. The same twice if there is none."""
    if query.corrected:
        return query.original, query.corrected
    decided = query.day.queries.exclude(status=Status.OPEN).exclude(corrected=None)
    untried = query.day.versions.filter(base=None).exclude(pk__in=decided.values("corrected"))
    latest = untried.filter(pk__gte=query.original_id).first() or query.original
    if latest == query.original and untried.filter(pk=latest.pk).exists():
        return _version_before(latest) or latest, latest
    return query.original, latest


def _version_before(version: DayVersion) -> DayVersion | None:
    """The one that it replaced, which no rejected correction is."""
    rejected = version.day.queries.filter(status=Status.CLOSED).exclude(corrected=None)
    earlier = version.day.versions.filter(base=None, pk__lt=version.pk)
    return earlier.exclude(pk__in=rejected.values("corrected")).first()


def _priced_run(version: DayVersion) -> StoredRun | None:
    """The run that the version's prices come from."""
    market = version.runs.filter(purpose=Purpose.MARKET, status="done")
    return market.filter(lead_of__isnull=False).first() or market.first()


def run_threshold_test(context: JobContext, query_id: int) -> None:
    query = DataQuery.objects.get(pk=query_id)
    assert query.corrected
    priced = _priced_run(query.original) or _scheduled(
        solve_inline(context, query.original, options=_FIRST_RUN, study=False)
    )
    # Under the policy too it is the solver that made the prices, so that only the data differs.
    same = priced.options.model_copy(update={"solver": priced.solver})
    options, before = free_to_recommit(same, priced.rules), priced
    # Prices of an earlier method would differ for the method, and not only for the data.
    if options != same or not priced.solver_version.startswith(THIS_METHOD):
        before = _scheduled(
            solve_inline(context, query.original, rules=priced.rules, options=options, study=True)
        )
    after = _scheduled(
        solve_inline(context, query.corrected, rules=before.rules, options=options, study=True)
    )
    result = threshold_test(
        *(query.original.inputs, before.result, query.corrected.inputs, after.result),
        query.unit or None,
        rules_in_force(query.day.trading_day),
        replaces_published=options != same,
        pooled=[run.result for run in pool_inline(context, before, after)],
    )
    with context.saving():
        DataQuery.objects.filter(pk=query_id, job=context.job, status=Status.OPEN).update(
            original_run=before, corrected_run=after, result_json=result.model_dump(mode="json")
        )


def _scheduled(run: StoredRun) -> StoredRun:
    if not run.is_done:
        raise JobFailedError(f"{run.version.label.capitalize()} has no schedule. {run.reason}")
    return run


@freezes
@transaction.atomic
def accept(query: DataQuery, *, user: User, reasons: str = "") -> None:
    """Re-price: the correction becomes the day's data, and its run the settled one."""
    require_role(user, Role.REGULATOR)
    query = _locked(query)
    if not (query.result and query.corrected and query.corrected_run):
        raise InputError("Attach a correction, and let its test end, before you accept it.")
    if not query.result.reprice:
        raise InputError("The threshold is not exceeded, so the day cannot be re-priced.")
    day = StoredDay.objects.select_for_update().get(pk=query.day_id)
    if day.current not in (query.original, query.corrected):
        raise InputError(
            f"The day's data has become {day.current.label} since this test, and accepting "
            "would undo that. Test a correction of that version."
        )
    if (warning := query.limits_warning) and not reasons:
        raise InputError(f"{warning} To settle at that price all the same, give your reasons.")
    make_current(query.corrected)
    settle(query.corrected_run, user=user)
    _decide(query, Status.REPRICED, user, reasons)


@freezes
@transaction.atomic
def close(query: DataQuery, *, user: User, reasons: str = "") -> None:
    """End it without re-pricing. Unless the test says so too, that needs reasons."""
    require_role(user, Role.REGULATOR)
    query = _locked(query)
    if not reasons and (query.result is None or query.result.reprice):
        raise InputError("Give your reasons: the test has not ruled out a re-pricing.")
    query.cancel_work()
    _withdraw_correction(query, user)
    _decide(query, Status.CLOSED, user, reasons)


def _withdraw_correction(query: DataQuery, user: User) -> None:
    """One that was uploaded as the day's data has put itself, and perhaps its prices, in front."""
    day = StoredDay.objects.select_for_update().get(pk=query.day_id)
    upheld = day.queries.filter(status=Status.REPRICED, corrected=query.corrected)
    if query.corrected is None or upheld.exists():
        return
    if day.current == query.corrected:
        make_current(query.original)
        summary = f"{day} is back at {query.original.label}, since {query} was not upheld"
        record(user, "day.restored", summary, url=query.original.get_absolute_url())
    displaced = LeadRun.objects.filter(run__version=query.corrected, settled=False)
    if displaced.exists():
        if run := _priced_run(query.original) or query.original_run:
            settle(run, user=user)
        else:
            displaced.delete()


def _locked(query: DataQuery) -> DataQuery:
    fresh = DataQuery.objects.select_for_update().get(pk=query.pk)
    if not fresh.is_open:
        raise InputError("This query is decided. Record a new one for any further correction.")
    return fresh


def _decide(query: DataQuery, status: Status, user: User, reasons: str) -> None:
    query.status, query.reasons = status, reasons
    query.decided_by, query.decided_at = user, timezone.now()
    query.save()
    _log(query, user, status.value)


def _log(query: DataQuery, user: User | None, deed: str) -> None:
    summary = f"{query} on {query.day}: {deed}"
    record(user, f"query.{deed}", summary, url=query.get_absolute_url())
