"""Instances of the IEEE PES Power Grid Library's unit commitment benchmark, as a day's tables."""

import re
from collections.abc import Mapping
from datetime import date
from itertools import pairwise
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from scheduler.errors import InputError, Problem
from scheduler.files.checks import size_refusal
from scheduler.tables import Report
from scheduler.tables.problems import printable, refusal

Cells = dict[str, Any]
Number = Annotated[float, Field(ge=-1e9, le=1e9)]

# A slope this little below the one before is rounding, not a cost that is concave.
_SLOPE_NOISE = 1e-7
# The format has no fuel, but RTS-GMLC names carry the technology.
_FUELS = {
    "WIND": "wind",
    "PV": "solar",
    "RTPV": "solar",
    "CSP": "solar",
    "HYDRO": "hydro",
    "NUCLEAR": "nuclear",
    "CC": "combined cycle",
    "CT": "combustion turbine",
    "STEAM": "steam",
}


class _Part(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, defer_build=True)


class _Point(_Part):
    mw: Number
    cost: Number


class _Start(_Part):
    lag: Number
    cost: Number


class _Thermal(_Part):
    must_run: bool = False
    power_output_minimum: Number
    power_output_maximum: Number
    ramp_up_limit: Number
    ramp_down_limit: Number
    ramp_startup_limit: Number
    ramp_shutdown_limit: Number
    time_up_minimum: Number
    time_down_minimum: Number
    power_output_t0: Number
    unit_on_t0: bool
    time_up_t0: Number
    time_down_t0: Number
    startup: list[_Start]
    piecewise_production: list[_Point] = Field(min_length=1)


class _Renewable(_Part):
    power_output_minimum: list[Number]
    power_output_maximum: list[Number]


class _Instance(_Part):
    time_periods: int = Field(ge=1)
    demand: list[Number]
    reserves: list[Number] = []
    thermal_generators: dict[str, _Thermal]
    renewable_generators: dict[str, _Renewable] = {}


def is_pglib(document: Mapping[str, object]) -> bool:
    return "thermal_generators" in document or "time_periods" in document


def date_in_name(file: str) -> date | None:
    name = re.split(r"[/\\]", file)[-1]
    for match in re.finditer(r"(?<!\d)((?:19|20)\d\d)([-_.]?)(\d\d)\2(\d\d)(?!\d)", name):
        try:
            return date(int(match[1]), int(match[3]), int(match[4]))
        except ValueError:
            continue
    return None


def pglib_tables(
    document: Mapping[str, Any], file: str, trading_day: date | None, report: Report
) -> dict[str, Any]:
    instance = _validated(document, file, report)
    if any(instance.reserves):
        message = "The reserve requirement is dropped, as this market has no reserve."
        report.warn(Problem(message, file))
    units, offers, availability = [], [], []
    for name, thermal in instance.thermal_generators.items():
        try:
            no_load_cost, steps = _offer(thermal.piecewise_production)
            units.append(_unit(name, thermal) | _warmth(thermal) | {"no_load_cost": no_load_cost})
        except ValueError as error:
            report.error(Problem(str(error), file, "thermal_generators", unit=printable(name)))
            continue
        offers += [{"unit": name, "quantity_mw": mw, "price": price} for mw, price in steps]
        if min(thermal.ramp_startup_limit, thermal.ramp_shutdown_limit) < units[-1]["min_mw"]:
            message = "A start-up or shut-down ramp below the minimum output is raised to it."
            report.warn(Problem(message, file, "thermal_generators", unit=printable(name)))
    report.raise_errors()
    for name, renewable in instance.renewable_generators.items():
        most = max(renewable.power_output_maximum)
        units.append({"unit": name, "kind": "variable", "max_mw": most, "fuel": _fuel(name)})
        offers.append({"unit": name, "quantity_mw": most, "price": 0})
        limits = zip(renewable.power_output_minimum, renewable.power_output_maximum, strict=True)
        availability += [
            {"unit": name, "period": period, "min_mw": lower, "max_mw": higher}
            for period, (lower, higher) in enumerate(limits, 1)
        ]
    return {
        "day": {
            "trading_day": trading_day,
            "period_minutes": 60,
            "trading_periods": min(24, instance.time_periods),
            "currency": "USD",
            # An instance counts hours from midnight, in no place and with no clock change.
            "start_time": "00:00",
            "timezone": "UTC",
        },
        "demand": [
            {"period": period, "schedule_demand_mw": mw}
            for period, mw in enumerate(instance.demand, 1)
        ],
        "units": units,
        "offers": offers,
        "availability": availability,
    }


def _validated(document: Mapping[str, Any], file: str, report: Report) -> _Instance:
    sizes = [
        len(part) if isinstance(part := document.get(key), dict | list) else 0
        for key in ("thermal_generators", "renewable_generators", "demand")
    ]
    if message := size_refusal(sizes[0] + sizes[1], sizes[2]):
        raise refusal(file, message)
    try:
        instance = _Instance.model_validate(document)
    except ValidationError as error:
        raise InputError(
            _located(f"{item['msg']}.", file, item["loc"]) for item in error.errors()[:500]
        ) from None
    series: dict[tuple[str, ...], list[float]] = {("demand",): instance.demand}
    for name, renewable in instance.renewable_generators.items():
        series |= {("renewable_generators", name, key): values for key, values in renewable}
    for place, values in series.items():
        if len(values) != instance.time_periods:
            message = f"There are {len(values)} values, and time_periods says otherwise."
            report.error(_located(message, file, place))
    report.raise_errors()
    return instance


def _located(message: str, file: str, place: tuple[int | str, ...]) -> Problem:
    table, *rest = (printable(str(part)) for part in place or ("instance",))
    unit = rest.pop(0) if rest and table.endswith("generators") else None
    return Problem(message, file, table, column=".".join(rest) or None, unit=unit)


def _fuel(name: str) -> str | None:
    return next((_FUELS[word] for word in name.upper().split("_") if word in _FUELS), None)


def _unit(name: str, unit: _Thermal) -> Cells:
    lower = unit.power_output_minimum
    return {
        "unit": name,
        "fuel": _fuel(name),
        "max_mw": unit.power_output_maximum,
        "min_mw": lower,
        "must_run": unit.must_run,
        "ramp_up_mw_per_min": unit.ramp_up_limit / 60,
        "ramp_down_mw_per_min": unit.ramp_down_limit / 60,
        "min_on_hours": unit.time_up_minimum,
        "min_off_hours": unit.time_down_minimum,
        # pglib ramps the output above the minimum, in the hours of starting and stopping too.
        "start_limit_mw": min(unit.ramp_startup_limit, lower + unit.ramp_up_limit),
        "stop_limit_mw": min(unit.ramp_shutdown_limit, lower + unit.ramp_down_limit),
        "initial_on": unit.unit_on_t0,
        "initial_mw": unit.power_output_t0 if unit.unit_on_t0 else 0,
        "initial_hours": unit.time_up_t0 if unit.unit_on_t0 else unit.time_down_t0,
    }


def _warmth(unit: _Thermal) -> Cells:
    """A start category applies from its lag until the next category's."""
    starts = sorted(unit.startup, key=lambda start: start.lag)
    starts[1:] = [after for before, after in pairwise(starts) if after.cost != before.cost]
    if len(starts) > 3:
        raise ValueError(f"It has {len(starts)} start-up costs, and the market has at most three.")
    if len(starts) < 2:
        return {"start_cost_cold": starts[0].cost if starts else 0}
    return {
        "start_cost_hot": starts[0].cost,
        "start_cost_warm": starts[1].cost,
        "start_cost_cold": starts[-1].cost,
        "hot_hours": starts[1].lag,
        "warm_hours": starts[-1].lag,
    }


def _offer(points: list[_Point]) -> tuple[float, list[tuple[float, float]]]:
    """The no-load cost and (quantity, price) steps that cost the same at every point."""
    first = points[0]
    steps: list[tuple[float, float]] = []
    for before, after in pairwise(points):
        if after == before:
            continue
        if after.mw <= before.mw:
            raise ValueError(f"Its production points do not rise after {before.mw:g} MW.")
        price = (after.cost - before.cost) / (after.mw - before.mw)
        if steps and price < (previous := steps[-1][1]):
            if previous - price > _SLOPE_NOISE * max(1, abs(previous)):
                raise ValueError(f"Its marginal cost falls at {before.mw:g} MW: it must be convex.")
            price = previous
        steps.append((after.mw, price))
    if not steps:  # A unit with one possible output offers at its average cost.
        return (0, [(first.mw, first.cost / first.mw)]) if first.mw else (first.cost, [(0, 0)])
    return first.cost - steps[0][1] * first.mw, steps
