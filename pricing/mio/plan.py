"""What MIO takes as given: who is on, and the output of storage and energy-limited units."""

from dataclasses import dataclass

import numpy as np

from pricing.mio.result import CommitmentSource
from scheduler.arrays import Flags, Floats
from scheduler.day import Day
from scheduler.day.rows import UnitRow
from scheduler.dispatch.economic import Dispatcher, with_tie_breaks
from scheduler.errors import InputError, NoScheduleError
from scheduler.model.constraints.build import build_matrix
from scheduler.model.instance import Instance
from scheduler.schedule import Schedule
from scheduler.settings import SchedulingRules

NO_START_OR_STOP_LIMIT = {"start_limit_mw": 1e9, "stop_limit_mw": 1e9}


@dataclass(frozen=True)
class Plan:
    """By the day's own periods."""

    instance: Instance
    source: CommitmentSource
    on: Flags  # [committed unit, period]
    followed_mw: dict[str, Floats]


def make_plan(day: Day, rules: SchedulingRules, schedule: Schedule | None) -> Plan:
    instance = Instance(day, rules)
    followers = [unit.unit for unit in instance.units if _follows(unit)]
    if schedule:
        if set(schedule.msq_mw) != set(instance.names) or len(schedule.price_basis) != day.periods:
            raise InputError("This schedule is of another day: its units or periods differ.")
        committed = [
            schedule.committed[name] for name in instance.names[: instance.committed_units]
        ]
        on = np.array(committed, bool).reshape(-1, day.periods)
        return Plan(instance, "run", on, {n: np.array(schedule.msq_mw[n]) for n in followers})
    on = _published_or_available(instance)
    followed = _day_long_dispatch(instance, rules, on) if followers else {}
    source: CommitmentSource = "published" if day.published else "all_available"
    return Plan(instance, source, on, {name: followed[name] for name in followers})


def _follows(unit: UnitRow) -> bool:
    """An hour's look-ahead cannot tell what stored energy is worth."""
    limits = unit.energy_limit_mwh, unit.overlap_energy_limit_mwh
    return unit.kind in ("pumped_storage", "energy_limited") or limits != (None, None)


def _published_or_available(instance: Instance) -> Flags:
    on = instance.fleet.upper_mw > 0
    for row in instance.day.published:
        u = instance.index[row.unit]
        if u < len(on) and row.msq_mw == 0:
            # An MSQ of 0 cannot tell off from idle, and a must-run unit is not off.
            idle = instance.units[u].must_run and instance.lower_mw[u, row.period - 1] == 0
            on[u, row.period - 1] &= idle
    return on


def _day_long_dispatch(instance: Instance, rules: SchedulingRules, on: Flags) -> dict[str, Floats]:
    """A given commitment may stop a unit faster than it can, so those limits give way if needed."""
    day = instance.day
    units = tuple(unit.model_copy(update=NO_START_OR_STOP_LIMIT) for unit in day.units)
    for attempt in (day, day.model_copy(update={"units": units})):
        matrix = build_matrix(Instance(attempt, rules), rules.penalties)
        programme = with_tie_breaks(matrix, matrix.penalised(rules.penalties))
        if found := Dispatcher(matrix, programme).dispatch(on):
            return dict(zip(instance.names, matrix.output_mw(found.x), strict=True))
    raise NoScheduleError("This commitment has no dispatch within the limits that were made hard.")
