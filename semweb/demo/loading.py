"""Storing the demo, and queueing its results with the event days first."""

from collections.abc import Mapping

from django.db import transaction
from django.utils.module_loading import import_string

from scheduler.settings import SolveOptions
from semweb.days.demo_rows import NOTE
from semweb.days.models import DayVersion, StoredDay
from semweb.days.store import store_day
from semweb.demo.auction_month import auction_month
from semweb.demo.history import balancing_history, published_history
from semweb.demo.stories import FIRST_DAY, fortnight
from semweb.investigations.studying import start_investigation
from semweb.jobs.context import JobContext
from semweb.jobs.queue import enqueue
from semweb.prices.msq_store import store_msq
from semweb.prices.store import store_prices
from semweb.runs.running import queue_run, solve_inline
from semweb.studies.penalties import start_sweep

# Each is called in a job of its own, after the days' runs and inside a transaction. It is given
# the days' versions by story and by ISO date, and may queue further jobs.
# A waiting job holds the name, so names stay for good.
ADDITIONS = {
    "add_published_history": "semweb.demo.loading.add_published_history",
    "add_imbalance_day": "semweb.imbalance.demo.add_imbalance_day",
    "add_morning_ramp": "semweb.mio.demo.add_morning_ramp",
    "add_sweep": "semweb.demo.loading.add_sweep",
    "add_regulation": "semweb.demo.regulation.add_regulation",
}

# As the operator ran each day.
AS_OPERATED = SolveOptions(solver="lr-classic", time_limit_seconds=120)


@transaction.atomic
def load() -> None:
    # The rugged day leads: it is the one on which the operator's own test goes wrong.
    days = sorted(fortnight(), key=lambda demo: (demo.story is None, demo.story != "rugged"))
    if StoredDay.objects.filter(name=days[0].name).exists():
        return
    ids = {}
    for demo in days:
        note = f"{NOTE}: {demo.title.lower()}"
        version = store_day(demo.day, demo.name, user=None, note=note).version
        ids[str(demo.day.trading_day)] = version.pk
        if demo.story is None:
            queue_run(version, user=None, options=AS_OPERATED, batch=True)
            continue
        ids[demo.story] = version.pk
        enqueue(
            run_and_investigate,
            user=None,
            args={"version_id": version.pk},
            time_limit_seconds=AS_OPERATED.time_limit_seconds,
            batch=True,
            title=note,
            url=version.get_absolute_url(),
        )
    for name in ADDITIONS:
        enqueue(
            add,
            user=None,
            args={"path": name, "ids": ids},
            time_limit_seconds=600,
            batch=True,
            title=f"{NOTE}: {name.replace('_', ' ')}",
        )


def load_queued(context: JobContext) -> None:
    with context.saving():
        load()


def run_and_investigate(context: JobContext, version_id: int) -> None:
    version = DayVersion.objects.get(pk=version_id)
    run = solve_inline(context, version, options=AS_OPERATED, study=False)
    with context.saving():
        start_investigation(run, user=None, batch=True)


def add_published_history(_days: Mapping[str, DayVersion]) -> None:
    history, schedules = published_history()
    for series in *history, *balancing_history(), *auction_month():
        store_prices(series, user=None, source=NOTE, synthetic=True)
    store_msq(schedules, user=None, source=NOTE, synthetic=True)


def add_sweep(days: Mapping[str, DayVersion]) -> None:
    start_sweep(
        days[str(FIRST_DAY)], "under_generation", user=None, options=AS_OPERATED, batch=True
    )


def add(context: JobContext, path: str, ids: dict[str, int]) -> None:
    """`path` is a name in ADDITIONS. Release 1.0.0 put a module's path before it."""
    versions = DayVersion.objects.in_bulk(ids.values())
    addition = import_string(ADDITIONS[path.rpartition(".")[2]])
    with context.saving():
        addition({key: versions[pk] for key, pk in ids.items()})
