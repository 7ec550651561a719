"""What a unit's cells must agree on."""

from collections.abc import Iterator

from scheduler.day.rows import AvailabilityRow, UnitRow
from scheduler.tables import Report, Rows
from scheduler.tables.numbers import exceeds

Finding = tuple[str, str, str | None]  # Column, message and fix.

_WARMTHS = ("hot", "warm", "cold")
_HOMES = (("pumped_storage", "reservoir"), ("interconnector", "interconnector"))


def check_units(units: Rows[UnitRow], report: Report) -> None:
    for index, unit in units:
        for findings, tell in (_errors(unit), report.error), (_oddities(unit), report.warn):
            for column, message, fix in findings:
                tell(units.table.problem(message, index, column, fix, unit.unit))


def check_availability(
    availability: Rows[AvailabilityRow], units: Rows[UnitRow], report: Report
) -> None:
    by_name = {unit.unit: unit for unit in units.valid}
    for index, row in availability:
        if ((row.max_mw or 0) < 0 or (row.min_mw or 0) < 0) and row.unit in by_name:
            for column, message, fix in _negative_limits(by_name[row.unit], row):
                report.error(availability.table.problem(message, index, column, fix, row.unit))


def _negative_limits(unit: UnitRow, limits: UnitRow | AvailabilityRow) -> Iterator[Finding]:
    if unit.is_committed or unit.kind == "pumped_storage":
        for column, value in ("max_mw", limits.max_mw), ("min_mw", limits.min_mw):
            if value is not None and value < 0:
                fix = "Enter 0 or more." if unit.is_committed else "Pumping goes in pump_mw."
                yield (
                    column,
                    f"{value:g} is negative, which a {unit.kind} unit's limit cannot be.",
                    fix,
                )


def _errors(unit: UnitRow) -> Iterator[Finding]:
    yield from _negative_limits(unit, unit)
    costs, loads = unit.start_costs, unit.block_loads_mw
    for step in 0, 1:
        warmer, colder = _WARMTHS[step : step + 2]
        if exceeds(costs[step], costs[step + 1]):
            message = (
                f"A {warmer} start costs {costs[step]:g}, and a {colder} one {costs[step + 1]:g}."
            )
            yield f"start_cost_{warmer}", message, "Start costs never fall from hot to cold."
        if exceeds(loads[step + 1], loads[step]):
            message = (
                f"The {warmer} block load is {loads[step]:g}, and the {colder} {loads[step + 1]:g}."
            )
            yield f"block_load_{warmer}_mw", message, "Block loads never rise from hot to cold."
    for kind, column in _HOMES:
        if unit.kind == kind and getattr(unit, column) is None:
            yield column, f"A unit of kind {kind} must name its {column}.", "Fill it in."
    if unit.is_committed and not unit.starts_on and unit.initial_mw != 0:
        message = f"The unit is off at the start, yet its output is {unit.initial_mw:g} MW."
        yield "initial_mw", message, "Enter 0, or set initial_on to Yes."


def _oddities(unit: UnitRow) -> Iterator[Finding]:
    if exceeds(unit.min_mw, unit.max_mw) and unit.max_mw > 0:
        yield (
            "min_mw",
            f"The lower limit is above the higher one, and is cut to {unit.max_mw:g}.",
            None,
        )
    if unit.max_on_hours is not None and exceeds(unit.min_on_hours, unit.max_on_hours):
        yield "max_on_hours", "The maximum on time is stretched to the minimum on time.", None
    if unit.kind == "energy_limited" and unit.energy_limit_mwh is None:
        yield "energy_limit_mwh", "The unit is energy-limited but has no limit.", None
    for kind, column in _HOMES:
        if unit.kind != kind and getattr(unit, column) is not None:
            yield column, f"A {unit.kind} unit has no {column}.", f"Should its kind be {kind}?"
