"""In a period with slack: why each unit gave no more, or no less."""

from typing import Literal

import numpy as np

from scheduler.arrays import Flags
from scheduler.dispatch.to_schedule import commitment_of, output_of
from scheduler.immutable import Record
from scheduler.model.fleet import output_caps_mw, was_on
from scheduler.model.instance import Instance
from scheduler.schedule import Schedule

Direction = Literal["more", "less"]

REASONS = {
    "unavailable": "Unavailable",
    "min_off_time": "Off: still within its minimum off time",
    "max_on_time": "Off: it had reached its maximum on time",
    "stopped": "Off: the solver had stopped it, too recently for it to start again",
    "not_started": "Off: the solver did not start it",
    "off": "Already off",
    "higher_limit": "At its higher limit",
    "start_limit": "Just started, and at its start limit",
    "stop_limit": "About to stop, and at its stop limit",
    "ramp_up": "Ramping up as fast as it can",
    "ramp_down": "Ramping down as fast as it can",
    "ramp_ahead": "Held by its ramp to the next period",
    "energy_limit": "Its energy limit is used up",
    "must_run": "At its lower limit, and must run",
    "min_on_time": "At its lower limit, within its minimum on time",
    "cannot_stop": "At its lower limit, and could not stop yet",
    "kept_on": "At its lower limit: the solver kept it on",
    "lower_limit": "At its lower limit",
    "pumping_limit": "Pumping at full power",
    "mode": "Its reservoir is committed to the other mode",
    "reservoir_floor": "Its reservoir has no energy to spare",
    "reservoir_full": "Its reservoir has no room to spare",
    "transfer_capacity": "The interconnector is at its transfer capacity",
    "interconnector_ramp": "The interconnector is at its ramp limit",
    "cost": "Moving it would cost more than the penalty",
}
_NEAR = 1e-4


class UnitLimit(Record):
    unit: str
    fuel: str | None
    output_mw: float
    lower_mw: float
    upper_mw: float
    unused_mw: float  # Between its output and the furthest that its limits would let it go.
    reason: str  # A key of REASONS.


def strained_direction(instance: Instance, schedule: Schedule, t: int) -> Direction | None:
    for breach in schedule.breaches:
        if breach.period != t + 1 or breach.amount - breach.alarm < _NEAR:
            continue
        source = breach.source or ""
        if breach.slack == "interconnector_ramp":
            first = next(x.row for x in instance.links if x.row.interconnector == source)
            flow_mw = [first.initial_flow_mw, *schedule.flow_mw[source]]
            return "more" if flow_mw[t + 1] > flow_mw[t] else "less"
        too_full = breach.slack == "energy_limit" and any(
            r.row.reservoir == source and schedule.reservoir_mwh[source][t] > r.row.max_mwh
            for r in instance.reservoirs
        )
        return (
            "less" if too_full or breach.slack in ("over_generation", "export_capacity") else "more"
        )
    return None


def unit_limits(
    instance: Instance, schedule: Schedule, t: int, direction: Direction
) -> tuple[UnitLimit, ...]:
    """Those with the most left unused come first."""
    period = _Period(instance, schedule, t, 1 if direction == "more" else -1)
    limits = []
    for u, unit in enumerate(instance.units):
        mw, lower, upper = period.output_mw[u, t], instance.lower_mw[u, t], instance.upper_mw[u, t]
        limits.append(
            UnitLimit(
                unit=unit.unit,
                fuel=unit.fuel,
                output_mw=mw,
                lower_mw=lower,
                upper_mw=upper,
                unused_mw=upper - mw
                if direction == "more"
                else mw - lower * (not unit.is_committed),
                reason=period.reason(u),
            )
        )
    return tuple(sorted(limits, key=lambda limit: -round(limit.unused_mw, 4)))


class _Period:
    def __init__(self, instance: Instance, schedule: Schedule, t: int, sign: int) -> None:
        self.instance, self.schedule, self.t, self.sign = instance, schedule, t, sign
        self.output_mw = output_of(instance, schedule)
        self.on = commitment_of(instance, schedule).on
        self.was_on = was_on(instance.fleet, self.on)
        self.caps_mw = output_caps_mw(instance.fleet, self.on)

    def reason(self, u: int) -> str:
        instance, t, unit = self.instance, self.t, self.instance.units[u]
        mw, lower, upper = self.output_mw[u, t], instance.lower_mw[u, t], instance.upper_mw[u, t]
        if lower == upper == 0:
            return "unavailable"
        if unit.is_committed and not self.on[u, t]:
            return self._why_off(u) if self.sign > 0 else "off"
        if self.sign > 0 and mw > upper - _NEAR:
            return "higher_limit"
        if self.sign < 0 and mw < lower + _NEAR:
            if unit.is_committed and lower > 0:
                return self._why_on(u)
            return "pumping_limit" if unit.kind == "pumped_storage" else "lower_limit"
        if unit.is_committed:
            return self._between_limits(u)
        return self._storage(u) or self._interconnector(u) or "cost"

    def _why_off(self, u: int) -> str:
        fleet, t = self.instance.fleet, self.t
        if t < fleet.first_start[u]:
            return "min_off_time"
        stop = _last(self.was_on[u, : t + 1])
        if stop is None or t - stop >= fleet.min_off[u]:
            return "not_started"
        if fleet.upper_mw[u, stop] == 0:
            return "min_off_time"
        start = _last(~self.was_on[u, : stop + 1])
        if start is None:
            return "stopped" if stop < fleet.last_stop[u] else "max_on_time"
        if stop - start >= fleet.max_on[u]:
            return "max_on_time"
        return "stopped" if stop < t else "not_started"

    def _why_on(self, u: int) -> str:
        fleet, t, unit = self.instance.fleet, self.t, self.instance.units[u]
        if unit.must_run:
            return "must_run"
        start = _last(~self.was_on[u, : t + 1])
        if start is not None:
            return "min_on_time" if 0 < t - start < fleet.min_on[u] else "kept_on"
        if unit.initial_hours is not None and (
            unit.initial_hours + t * self.instance.tpd < unit.min_on_hours
        ):
            return "min_on_time"
        return "cannot_stop" if fleet.must_be_on[u, t] else "kept_on"

    def _between_limits(self, u: int) -> str:
        fleet, t, up = self.instance.fleet, self.t, self.sign > 0
        output_mw = self.output_mw[u]
        if up and output_mw[t] > self.caps_mw[u, t] - _NEAR:
            return "stop_limit" if self.was_on[u, t] else "start_limit"
        into, onward = fleet.ramp_up_mw[u], fleet.ramp_down_mw[u]
        into, onward = (into, onward) if up else (onward, into)
        moved_mw = self.sign * (output_mw[t] - (output_mw[t - 1] if t else fleet.initial_mw[u]))
        if self.was_on[u, t] and moved_mw > into[t] - _NEAR:
            return "ramp_up" if up else "ramp_down"
        stays_on = self.on[u, t + 1 : t + 2].any()
        if stays_on and self.sign * (output_mw[t] - output_mw[t + 1]) > onward[t + 1] - _NEAR:
            return "ramp_ahead"
        for limit in self.instance.energy_limits:
            used_mwh = self.instance.tpd * output_mw[limit.periods].sum()
            if up and limit.unit == u and t in limit.periods and used_mwh > limit.limit_mwh - _NEAR:
                return "energy_limit"
        return "cost"

    def _storage(self, u: int) -> str | None:
        for reservoir in self.instance.reservoirs:
            if u in reservoir.units:
                name, t = reservoir.row.reservoir, self.t
                level_mwh = np.array(self.schedule.reservoir_mwh[name][t:])
                if self.sign > 0 and (level_mwh < reservoir.floor_mwh[t:] + _NEAR).any():
                    return "reservoir_floor"
                if self.sign < 0 and (level_mwh > reservoir.row.max_mwh - _NEAR).any():
                    return "reservoir_full"
                if self.schedule.pumping[name][t] == (self.sign > 0):
                    return "mode" if abs(self.output_mw[u, t]) < _NEAR else None
        return None

    def _interconnector(self, u: int) -> str | None:
        for link in self.instance.links:
            if u in link.units:
                t, row = self.t, link.row
                flow_mw = self.sign * np.array(
                    [row.initial_flow_mw, *self.schedule.flow_mw[row.interconnector]]
                )
                capacity_mw = link.max_import_mw if self.sign > 0 else link.max_export_mw
                if flow_mw[t + 1] > capacity_mw[t] - _NEAR:
                    return "transfer_capacity"
                ahead_mw = flow_mw[t + 1] - flow_mw[t : t + 3].min()
                if link.ramp_mw is not None and ahead_mw > link.ramp_mw - _NEAR:
                    return "interconnector_ramp"
        return None


def _last(flags: Flags) -> int | None:
    return int(np.flatnonzero(flags)[-1]) if flags.any() else None
