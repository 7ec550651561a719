"""Choosing stored days for a study: a date range, its event days, or a seeded sample."""

import hashlib
from collections.abc import Iterable
from datetime import date
from typing import Literal, NamedTuple, Self

from django.db.models import Max, Min, QuerySet
from pydantic import Field, model_validator

from pricing.wording.formats import calendar_date
from scheduler.day.rows import RunType
from scheduler.immutable import Record
from semweb.days.demo_rows import without_demo
from semweb.days.models import StoredDay
from semweb.runs.models import RunEvent, StoredRun


class Case(NamedTuple):
    """Something dated that a study may take in, such as a stored day."""

    key: str
    name: str
    trading_day: date
    is_event: bool
    run_type: str = ""


class DaySelection(Record):
    first_day: date
    last_day: date
    which: Literal["all", "events", "sample"] = "all"
    run_type: RunType | None = None
    sample_size: int = Field(10, ge=1, le=100_000)
    seed: int = Field(1, ge=0, le=2**31 - 1)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.first_day > self.last_day:
            raise ValueError("the first day must not come after the last")
        return self

    def __str__(self) -> str:
        days = f"{self.run_type} days" if self.run_type else "days"
        which = {
            "all": f"All stored {days}",
            "events": f"The {days} with an event",
            "sample": f"A sample of {self.sample_size:,} {days} (seed {self.seed})",
        }[self.which]
        return f"{which} from {calendar_date(self.first_day)} to {calendar_date(self.last_day)}"

    def pick(self, cases: Iterable[Case]) -> list[Case]:
        wanted = [
            case
            for case in cases
            if (not self.run_type or case.run_type in ("", self.run_type))
            and (case.is_event or self.which != "events")
        ]
        return sample(wanted, self.sample_size, self.seed) if self.which == "sample" else wanted


def sample(cases: Iterable[Case], size: int, seed: int) -> list[Case]:
    """Drawn by a hash of seed and name, so the same on any machine and in any order."""
    return sorted(cases, key=lambda c: hashlib.sha256(f"{seed} {c.name}".encode()).digest())[:size]


def stored_days(first: date, last: date) -> list[Case]:
    """Keyed by their current version. An event day has an event in any of its market runs.

    The demo's are left out of a range that holds any others.
    """
    runs = StoredRun.objects.history().filter(day__trading_day__range=(first, last))
    events = RunEvent.objects.filter(run__in=runs).exclude(kind="offer_data_alarm")
    event_days = set(events.values_list("run__day", flat=True))
    return [
        Case(
            str(day.current_version_id),
            day.name,
            day.trading_day,
            day.pk in event_days,
            day.run_type,
        )
        for day in _real_if_any(
            StoredDay.objects.filter(trading_day__range=(first, last))
        ).reverse()
    ]


def latest_year(last_day: date | None = None) -> dict[str, date | None]:
    """`first_day` and `last_day` of what is stored for the year up to a day, or up to the end."""
    last_day = (
        last_day or _real_if_any(StoredDay.objects.all()).aggregate(last=Max("trading_day"))["last"]
    )
    if last_day is None:
        return {"first_day": None, "last_day": None}
    start = date.fromordinal(max(last_day.toordinal() - 364, 1))
    days = _real_if_any(StoredDay.objects.filter(trading_day__range=(start, last_day)))
    return {**days.aggregate(first_day=Min("trading_day")), "last_day": last_day}


def _real_if_any(days: QuerySet[StoredDay]) -> QuerySet[StoredDay]:
    return real if (real := without_demo(days)).exists() else days
