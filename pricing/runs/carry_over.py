"""Starting a day where a run of the day before ended."""

from collections import defaultdict
from datetime import timedelta
from itertools import takewhile
from typing import Any

from pricing.runs.run import Run
from scheduler.day import Day
from scheduler.day.rows import UnitRow
from scheduler.errors import InputError, Problem
from scheduler.files import day_from_tables
from scheduler.tables import Warn
from scheduler.tables.problems import listed

# The solver's tolerance is not worth a line in the difference between two versions.
_DECIMALS = 6


def carry_over(day: Day, day_before: Day, run: Run, *, warn: Warn | None = None) -> Day:
    """The day with the state at the end of the run's trading day as its initial state.

    That is each unit's output, commitment, time in that state and start cost still to recover,
    each reservoir's level and each interconnector's flow.
    """
    if not day.trading_day or day_before.trading_day != day.trading_day - timedelta(days=1):
        raise InputError(
            f"That run is of {day_before.trading_day}, not the day before {day.trading_day}."
        )
    schedule, last = run.schedule, day_before.trading_periods - 1
    earlier = {unit.unit: unit for unit in day_before.units}
    carried: dict[str, float] = defaultdict(float)
    for spell in run.spells:
        carried[spell.unit] += spell.carried_forward
    tables = day.to_tables()
    unknown = []
    for unit, cells in zip(day.units, tables["units"], strict=True):
        if unit.unit not in earlier or unit.is_committed != earlier[unit.unit].is_committed:
            unknown.append(unit.unit)
            continue
        cells["initial_mw"] = round(schedule.msq_mw[unit.unit][last], _DECIMALS)
        if unit.is_committed:
            states = schedule.committed[unit.unit][: last + 1]
            cells |= _commitment(earlier[unit.unit], states, day_before.period_hours)
            cells["carried_start_cost"] = round(carried[unit.unit], _DECIMALS)
    for cells in tables.get("reservoirs", ()):
        if levels := schedule.reservoir_mwh.get(cells["reservoir"]):
            cells["initial_mwh"] = max(round(levels[last], _DECIMALS), 0)
        else:
            unknown.append(cells["reservoir"])
    for cells in tables.get("interconnectors", ()):
        if flows := schedule.flow_mw.get(cells["interconnector"]):
            cells["initial_flow_mw"] = round(flows[last], _DECIMALS)
        else:
            unknown.append(cells["interconnector"])
    if unknown and warn:
        warn(Problem(f"Not in that run, so their initial state is kept: {listed(unknown)}."))
    return day_from_tables(tables)


def _commitment(before: UnitRow, states: tuple[int, ...], period_hours: float) -> dict[str, Any]:
    is_on = bool(states[-1])
    periods = len(list(takewhile(lambda state: bool(state) == is_on, reversed(states))))
    hours: float | None = periods * period_hours
    if periods == len(states) and before.starts_on == is_on:
        earlier = before.initial_hours
        hours = None if earlier is None else earlier + periods * period_hours
    return {"initial_on": is_on, "initial_hours": hours} | ({} if is_on else {"initial_mw": 0})
