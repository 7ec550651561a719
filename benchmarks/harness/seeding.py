"""Filling a site with synthetic days. This runs inside the site's process: see `Site.seed`."""

from scheduler.settings import SolveOptions, SolverName
from semweb.days.store import store_day
from semweb.demo.stories import SEED, demo_day
from semweb.runs.running import queue_run

FORTNIGHT = 14


def store_days(count: int, batch_solver: SolverName | None = None) -> None:
    """The demo's fortnight under one seed after another, with a batch run of each if asked."""
    for number in range(count):
        fortnight, place = divmod(number, FORTNIGHT)
        day = demo_day(place, SEED + fortnight).day
        version = store_day(day, f"synthetic_{number + 1}", user=None).version
        if batch_solver:
            queue_run(version, user=None, options=SolveOptions(solver=batch_solver), batch=True)
