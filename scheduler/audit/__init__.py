"""An independent check of a schedule against the day's tables.

It works on plain rows, in hours and MW, and imports nothing that the solvers compute with.
"""

from scheduler.audit.system import check_system
from scheduler.audit.units import check_unit, unit_views
from scheduler.day import Day
from scheduler.errors import AuditError
from scheduler.schedule import Schedule
from scheduler.settings import SchedulingRules


def audit(day: Day, rules: SchedulingRules, schedule: Schedule) -> None:
    """Raise AuditError if the schedule breaks a hard rule, or misstates its slack or its cost."""
    faults = _shape_faults(day, schedule)
    if not faults:
        views = unit_views(day)
        production_cost = 0.0
        for name, view in views.items():
            production_cost += check_unit(
                view, schedule.msq_mw[name], schedule.committed.get(name), faults
            )
        check_system(day, rules, schedule, views, production_cost, faults)
    if faults:
        more = f" ({len(faults) - 10} more)" if len(faults) > 10 else ""
        raise AuditError(f"The schedule fails its audit: {' '.join(faults[:10])}{more}")


def _shape_faults(day: Day, schedule: Schedule) -> list[str]:
    wanted = {
        "msq_mw": [unit.unit for unit in day.units],
        "committed": [unit.unit for unit in day.units if unit.is_committed],
        "pumping": [row.reservoir for row in day.reservoirs],
        "reservoir_mwh": [row.reservoir for row in day.reservoirs],
        "flow_mw": [row.interconnector for row in day.interconnectors],
        "slack": list(SchedulingRules().penalties.model_dump()),
    }
    return [
        f"Its {key} does not cover the day's names and periods."
        for key, names in wanted.items()
        if {name: len(series) for name, series in getattr(schedule, key).items()}
        != dict.fromkeys(names, day.periods)
    ]
