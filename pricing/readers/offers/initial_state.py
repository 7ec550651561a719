"""Where the day starts: from meter data, else a run of the day before, else a free solve."""

from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from functools import lru_cache

from pricing.readers.offers.assumptions import Assumptions
from pricing.readers.offers.reports import HALF_HOUR
from scheduler.day import Day
from scheduler.day.rows import UnitRow

# Gives the day with the state in which a stored run of the day before ended, if there is one.
CarryOver = Callable[[Day], Day | None]

_NO_RAMPS = dict.fromkeys(("ramp_up_mw_per_min", "ramp_down_mw_per_min"))


def with_initial_state(
    day: Day,
    metered_mw: Mapping[str, Mapping[datetime, float]],
    carry_over: CarryOver | None,
    assumed: Assumptions,
) -> Day:
    before = day.period_start(1).astimezone(UTC) - HALF_HOUR
    committed = [unit for unit in day.units if unit.is_committed]
    metered = {
        unit.unit: _as_metered(unit, readings, before)
        for unit in committed
        if before in (readings := metered_mw.get(unit.unit, {}))
    }
    if metered:
        assumed.add("Units start the day as they were metered the evening before")
    others = "Units with no meter data start" if metered else "Units start the day"
    if len(metered) < len(committed):
        if carried := carry_over and carry_over(day):
            assumed.add(f"{others} where the stored run of the day before ended")
            day = carried
        else:
            assumed.add(f"{others} as a solve with a free first period has them")
            day = _freely_started(day)
    if day.reservoirs and day.reservoirs[0].initial_mwh == day.reservoirs[0].target_mwh:
        assumed.add("Reservoirs start half full")
    return day.model_copy(update={"units": tuple(metered.get(u.unit, u) for u in day.units)})


def _as_metered(unit: UnitRow, mw: Mapping[datetime, float], last: datetime) -> UnitRow:
    """A state that lasted as far back as the readings go is taken to be very old."""
    is_on, moment = mw[last] > 0, last
    while moment in mw and (mw[moment] > 0) == is_on:
        moment -= HALF_HOUR
    hours = (last - moment).total_seconds() / 3600 if moment in mw else None
    output_mw = min(max(mw[last], 0), unit.max_mw)
    state = {"initial_on": is_on, "initial_mw": output_mw, "initial_hours": hours}
    return unit.model_copy(update=state)


@lru_cache(maxsize=4)  # An upload reads its files again for each answer.
def _freely_started(day: Day) -> Day:
    """Every unit may be on or off in period 1, at any output and at no start cost."""
    from pricing.runs.solving import solve

    free = {"initial_on": True, "stop_limit_mw": 1e9, **_NO_RAMPS}
    units = tuple(
        unit.model_copy(update=free | {"initial_mw": unit.min_mw}) if unit.is_committed else unit
        for unit in day.units
    )
    schedule = solve(day.model_copy(update={"units": units})).schedule

    def started(unit: UnitRow) -> UnitRow:
        mw = round(schedule.msq_mw[unit.unit][0], 3)
        is_on = bool(schedule.committed[unit.unit][0]) and (mw > 0 or unit.min_mw > 0)
        return unit.model_copy(update={"initial_on": is_on, "initial_mw": mw})

    return day.model_copy(
        update={"units": tuple(started(u) if u.is_committed else u for u in day.units)}
    )
