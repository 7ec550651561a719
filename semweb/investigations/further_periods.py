"""The periods that an investigation covers besides its first, on any day."""

from datetime import datetime, timedelta, tzinfo
from typing import NamedTuple
from zoneinfo import ZoneInfo

from django.db import transaction
from django.urls import reverse

from pricing.findings.finding import Finding
from pricing.wording import formats
from scheduler.errors import InputError
from scheduler.tables.times.cells import FIRST_YEAR, LAST_YEAR
from semweb.accounts.log import record
from semweb.accounts.models import User
from semweb.investigations.models import FurtherPeriod, StoredInvestigation
from semweb.investigations.period import PeriodView
from semweb.investigations.published import answers_of
from semweb.investigations.review import locked_open
from semweb.published.stored import Answer, answer_at
from semweb.runs.models import StoredRun

MOST_PERIODS = 100


class Explained(NamedTuple):
    row: FurtherPeriod
    start_time: datetime  # By its market's clock.
    source: str
    finding: Finding
    url: str = ""
    answer: Answer | None = None

    @property
    def title(self) -> str:
        return f"{formats.moment(self.start_time)}, {self.source}"


def clock_of(study: StoredInvestigation) -> tzinfo | None:
    """On which its periods are typed. None if its series has gone."""
    if not study.is_of_published:
        return ZoneInfo(study.its_run.version.timezone)
    return study.series.clock if study.series else None


def add_period(study: StoredInvestigation, time: datetime, *, user: User | None) -> None:
    """The period that holds a time: of its series, or else of the lead run of that day."""
    if not FIRST_YEAR <= time.year <= LAST_YEAR:
        raise InputError(f"Give a year from {FIRST_YEAR} to {LAST_YEAR}.")
    if not study.is_of_published:
        run, period = _run_period(study.its_run, time)
        start = run.version.inputs.period_start(period)
        _add(study, user, run=run, period=period, trading_day=run.day.trading_day, start_time=start)
    elif answer := answer_at(study.series_id or 0, time.timestamp(), study.threshold):
        add_price(study, answer, user=user)
    else:
        series = study.series or "Its series"
        raise InputError(f"{series} has no stored price at {formats.moment(time)}.")


def add_price(study: StoredInvestigation, answer: Answer, *, user: User | None) -> None:
    if (answer.series, answer.start_time) != (study.series, study.start_time):
        _add(
            study,
            user,
            series=answer.series,
            trading_day=answer.day.trading_day,
            start_time=answer.start_time,
            threshold=answer.threshold,
        )


@transaction.atomic
def _add(study: StoredInvestigation, user: User | None, **fields: object) -> None:
    locked_open(study)
    if study.further_periods.filter(
        **{k: v for k, v in fields.items() if k != "threshold"}
    ).exists():
        return
    if study.further_periods.count() >= MOST_PERIODS:
        raise InputError(f"An investigation covers {MOST_PERIODS} further periods at most.")
    added = study.further_periods.create(**fields)
    record(user, "investigation.widened", f"Added {added} to {study}", url=study.get_absolute_url())


@transaction.atomic
def remove_period(row: FurtherPeriod, *, user: User | None) -> None:
    study = locked_open(row.investigation)
    record(
        user, "investigation.narrowed", f"Removed {row} from {study}", url=study.get_absolute_url()
    )
    row.delete()


def _run_period(own: StoredRun, time: datetime) -> tuple[StoredRun, int]:
    around = time.date() - timedelta(days=1), time.date() + timedelta(days=1)
    others = StoredRun.objects.listed().filter(
        lead_of__isnull=False,
        day__trading_day__range=around,
        day__run_type=own.day.run_type,
        version__synthetic=own.version.synthetic,
        version__timezone=own.version.timezone,
    )
    for run in (own, *others.order_by("day")):
        seconds = time.timestamp() - run.version.inputs.period_start(1).timestamp()
        if 0 <= (before := int(seconds // (60 * run.version.period_minutes))) < len(run.smp):
            return run, before + 1
    raise InputError(
        f"No {own.day.run_type} run covers {formats.moment(time)}. Run that day first."
    )


def explained(study: StoredInvestigation) -> list[Explained]:
    rows = list(study.further_periods.select_related("series", "run__version", "run__day"))
    return [_explained(*pair) for pair in zip(rows, answers_of(rows), strict=True)]


def _explained(row: FurtherPeriod, answer: Answer | None) -> Explained:
    assert row.start_time is not None
    if answer:
        return Explained(
            row,
            answer.start_time,
            str(answer.series),
            answer.finding,
            answer.url,
            answer,
        )
    if row.run and row.period:
        start = row.run.version.inputs.period_start(row.period)
        url = reverse("investigations:period", args=[row.run.pk, row.period])
        return Explained(
            row, start, f"run {row.run.pk}", PeriodView(row.run, row.period).finding, url
        )
    gone = Finding(headline="This price is no longer stored.")
    return Explained(row, row.start_time, str(row.series or row.removed_series), gone)
