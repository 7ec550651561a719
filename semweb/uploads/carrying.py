"""A new version of a stored day that starts where a run of the day before ended."""

from datetime import timedelta

from django.db.models import QuerySet

from pricing.runs.carry_over import carry_over
from scheduler.errors import InputError
from scheduler.tables import Warn
from semweb.days.models import StoredDay
from semweb.runs.models import Purpose, Status, StoredRun
from semweb.uploads.day_item import DayItem


def runs_of_day_before(day: StoredDay) -> QuerySet[StoredRun]:
    """Scenarios are left out, and so are synthetic days unless this is one."""
    runs = StoredRun.objects.listed().exclude(purpose=Purpose.STUDY)
    return runs.filter(
        day__trading_day=day.trading_day - timedelta(days=1),
        status=Status.DONE,
        version__base=None,
        version__synthetic__in={False, day.current.synthetic},
    )


def carried_over(day: StoredDay, run_id: int, warn: Warn | None = None) -> DayItem:
    if (run := runs_of_day_before(day).filter(pk=run_id).first()) is None:
        raise InputError(f"Run {run_id} is not a finished run of the day before {day.trading_day}.")
    inputs = carry_over(day.current.inputs, run.version.inputs, run.result, warn=warn)
    return DayItem(inputs, day.name, f"Initial state from run {run.pk} of {run.day}", False)
