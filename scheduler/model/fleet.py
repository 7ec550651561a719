"""The rules of the committed units (N.17.2), turned from hours and rates into periods and MW."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Flags, Floats, Ints
from scheduler.day.rows import UnitRow

HOT, WARM, COLD = 0, 1, 2
_ROUNDING = 1e-9


class Fleet(NamedTuple):
    """Arrays by unit, then period, both from 0. To stop in t is to be off in t after being on."""

    lower_mw: Floats
    upper_mw: Floats
    ramp_up_mw: Floats  # Into the period; finite.
    ramp_down_mw: Floats
    start_limit_mw: Floats  # [unit, warmth, period]
    stop_limit_mw: Floats  # If this is the last period on.
    start_cost: Floats  # [unit, warmth]
    min_on: Ints
    min_off: Ints
    max_on: Ints
    hot_periods: Ints  # Off for fewer periods than this, a start is hot.
    warm_periods: Ints
    initial_on: Flags
    initial_mw: Floats
    initial_warmth: Ints  # Of a first start in that period, for a unit that begins off.
    first_start: Ints  # The initial minimum off time ends here.
    last_stop: Ints  # The initial spell ends here at the latest; the horizon if nothing ends it.
    must_be_on: Flags
    may_be_on: Flags


def build_fleet(units: Sequence[UnitRow], lower_mw: Floats, upper_mw: Floats, tpd: float) -> Fleet:
    count, periods = upper_mw.shape
    never = periods + 1

    def hours_up(hours: float) -> int:
        return math.ceil(min(max(hours / tpd - _ROUNDING, 0), never))

    def hours_down(hours: float) -> int:
        return math.floor(min(max(hours / tpd + _ROUNDING, 0), never))

    def per_period(rate: float | None) -> float:
        return math.inf if rate is None else rate * tpd * 60

    fleet = Fleet(
        lower_mw=lower_mw,
        upper_mw=upper_mw,
        ramp_up_mw=np.empty_like(upper_mw),
        ramp_down_mw=np.empty_like(upper_mw),
        start_limit_mw=np.empty((count, 3, periods)),
        stop_limit_mw=np.empty_like(upper_mw),
        start_cost=np.array([unit.start_costs for unit in units], float).reshape(count, 3),
        min_on=np.array([max(hours_up(unit.min_on_hours), 1) for unit in units], np.int64),
        min_off=np.ones(count, np.int64),
        max_on=np.full(count, never, np.int64),
        hot_periods=np.array([hours_up(unit.hot_hours) for unit in units], np.int64),
        warm_periods=np.array([hours_up(max(u.hot_hours, u.warm_hours)) for u in units], np.int64),
        initial_on=np.array([unit.starts_on for unit in units], bool),
        initial_mw=np.array([unit.initial_mw * unit.starts_on for unit in units], float),
        initial_warmth=np.full((count, periods), COLD, np.int64),
        first_start=np.zeros(count, np.int64),
        last_stop=np.full(count, periods, np.int64),
        must_be_on=np.zeros((count, periods), bool),
        may_be_on=upper_mw > 0,
    )
    for u, unit in enumerate(units):
        up, down = per_period(unit.ramp_up_mw_per_min), per_period(unit.ramp_down_mw_per_min)
        stop_mw = down / 2 if unit.stop_limit_mw is None else unit.stop_limit_mw
        _set_output_limits(fleet, u, unit, up, down, stop_mw)
        elapsed = math.inf if unit.initial_hours is None else unit.initial_hours
        deadline = never
        if unit.must_run:
            fleet.must_be_on[u] = fleet.may_be_on[u]
        else:
            fleet.min_off[u] = max(hours_up(unit.min_off_hours), 1)
            if unit.max_on_hours is not None:
                longest = max(unit.max_on_hours, unit.min_on_hours)
                fleet.max_on[u] = max(hours_down(longest), fleet.min_on[u])
                deadline = hours_down(longest - elapsed)
        if unit.starts_on:
            _set_initial_spell(fleet, u, hours_up(unit.min_on_hours - elapsed), deadline, stop_mw)
        else:
            fleet.initial_warmth[u, : hours_up(unit.warm_hours - elapsed)] = WARM
            fleet.initial_warmth[u, : hours_up(unit.hot_hours - elapsed)] = HOT
            fleet.first_start[u] = 0 if unit.must_run else hours_up(unit.min_off_hours - elapsed)
            fleet.may_be_on[u, : fleet.first_start[u]] = False
    return fleet


def _set_output_limits(
    fleet: Fleet, u: int, unit: UnitRow, up_mw: float, down_mw: float, stop_mw: float
) -> None:
    lower, upper, initial = fleet.lower_mw[u], fleet.upper_mw[u], fleet.initial_mw[u]
    any_move = max(upper.max(), initial) - min(initial, 0)
    # Availability wins: a ramp always lets the unit follow its own limits.
    fleet.ramp_up_mw[u] = np.maximum(min(up_mw, any_move), np.diff(lower, prepend=initial))
    fleet.ramp_down_mw[u] = np.maximum(min(down_mw, any_move), -np.diff(upper, prepend=initial))
    for warmth, block_mw in enumerate(unit.block_loads_mw):
        start_mw = block_mw + up_mw / 2 if unit.start_limit_mw is None else unit.start_limit_mw
        fleet.start_limit_mw[u, warmth] = np.clip(start_mw, lower, upper)
    available_next = np.append(upper[1:] > 0, False)
    fleet.stop_limit_mw[u] = np.where(available_next, np.clip(stop_mw, lower, upper), upper)


def _set_initial_spell(fleet: Fleet, u: int, min_on: int, deadline: int, stop_mw: float) -> None:
    """Find where a unit that begins on may stop. Maximum on stretches to the first such place."""
    lower, upper = fleet.lower_mw[u], fleet.upper_mw[u]
    lowest_mw, limit_mw = fleet.initial_mw[u], max(lower[0], stop_mw)
    stopped = False
    for t in range(len(upper) + 1):
        forced = t == len(upper) or upper[t] == 0
        if forced or (t >= min_on and lowest_mw <= limit_mw + 1e-7):
            stopped = True
        if forced or (stopped and t >= deadline):
            fleet.last_stop[u] = t
            return
        fleet.must_be_on[u, t] |= not stopped
        lowest_mw = max(lower[t], lowest_mw - fleet.ramp_down_mw[u, t])
        limit_mw = fleet.stop_limit_mw[u, t]


def was_on(fleet: Fleet, on: Flags) -> Flags:
    """Whether each unit was on in the period before."""
    return np.column_stack([fleet.initial_on, on[:, :-1]])


def start_warmth(fleet: Fleet, on: Flags) -> Ints:
    """The warmth that a start in each period has, or would have."""
    period = np.arange(on.shape[1])
    off_since = np.maximum.accumulate(np.where(was_on(fleet, on), period, -1), axis=1)
    off_for = period - off_since
    cooled = (off_for >= fleet.hot_periods[:, None]) * 1 + (off_for >= fleet.warm_periods[:, None])
    return np.where(off_since < 0, fleet.initial_warmth, cooled)


def start_costs(fleet: Fleet, on: Flags) -> Floats:
    """What each unit pays for starting in each period."""
    cost = np.take_along_axis(fleet.start_cost, start_warmth(fleet, on), axis=1)
    return np.where(on & ~was_on(fleet, on), cost, 0.0)


def output_caps_mw(fleet: Fleet, on: Flags) -> Floats:
    """N.18.2: the most a unit may give in each period, after its start and stop limits."""
    start = np.take_along_axis(fleet.start_limit_mw, start_warmth(fleet, on)[:, None], axis=1)[:, 0]
    caps = np.where(was_on(fleet, on), fleet.upper_mw, start)
    caps[:, :-1] = np.where(on[:, 1:], caps[:, :-1], np.minimum(caps, fleet.stop_limit_mw)[:, :-1])
    return np.where(on, caps, 0.0)
