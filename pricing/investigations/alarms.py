"""Which price events an offer data alarm causes: those that go when its targets do."""

from collections.abc import Iterator

from pricing.investigations.results import AlarmCause
from pricing.rules import Rules
from pricing.runs.run import Event, Run
from pricing.runs.solving import Market
from scheduler.day import Day
from scheduler.errors import NoScheduleError
from scheduler.files import day_from_tables
from scheduler.settings import Progress, SolveOptions


def _alarmed_reservoirs(run: Run) -> tuple[str, ...]:
    return tuple(sorted({str(breach.source) for breach in run.schedule.breaches if breach.alarm}))


def alarm_causes(
    day: Day, run: Run, rules: Rules, options: SolveOptions, progress: Progress
) -> Iterator[AlarmCause]:
    """Each reservoir alone, then all together for the events that none explains alone."""
    alarmed, unexplained = _alarmed_reservoirs(run), _price_events(run)
    # The published commitment has the forced pumping built in.
    solver = "mip" if run.schedule.solver == "published" else run.schedule.solver
    options = options.model_copy(update={"solver": solver})
    for reservoirs in [(name,) for name in alarmed] + [alarmed] * (len(alarmed) > 1):
        if not unexplained:
            return
        progress(f"Solving without the targets of {', '.join(reservoirs)}")
        market = Market(_without_targets(day, reservoirs), rules)
        # From the same commitment, so that a price is less likely to move by the solver's choice.
        market.scheduler.remember(run.schedule)
        try:
            without = market.solve(options)
        except NoScheduleError:
            continue
        remain = {(event.kind, event.period) for event in _price_events(without)}
        if gone := [event for event in unexplained if (event.kind, event.period) not in remain]:
            unexplained = [event for event in unexplained if event not in gone]
            yield AlarmCause(reservoirs=reservoirs, events=tuple(gone), smp_without=without.smp)


def _price_events(run: Run) -> list[Event]:
    return [event for event in run.events if event.slack is None]


def _without_targets(day: Day, reservoirs: tuple[str, ...]) -> Day:
    tables = day.to_tables()
    for row in tables["reservoirs"]:
        if row["reservoir"] in reservoirs:
            row |= {"target_mwh": 0, "end_target_mwh": 0}
    return day_from_tables(tables)
