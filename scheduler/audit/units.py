"""The audit of one unit: its limits, its times and its production cost."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby

from scheduler.day import Day
from scheduler.day.rows import UnitRow

TOLERANCE_MW = 1e-4
_TOLERANCE_HOURS = 1e-8


@dataclass
class UnitView:
    unit: UnitRow
    hours: float  # Of one period.
    low: list[float]
    high: list[float]
    curves: dict[int | None, list[tuple[float, float]]] = field(default_factory=dict)

    def ramp(self, rate: float | None) -> float:
        return math.inf if rate is None else rate * 60 * self.hours

    def ramp_down_into(self, t: int) -> float:
        fall = (self.high[t - 1] if t else self.unit.initial_mw) - self.high[t]
        return max(self.ramp(self.unit.ramp_down_mw_per_min), fall)

    def ramp_up_into(self, t: int) -> float:
        rise = self.low[t] - (self.low[t - 1] if t else self.unit.initial_mw)
        return max(self.ramp(self.unit.ramp_up_mw_per_min), rise)

    def stop_limit(self, t: int) -> float:
        """For a stop in period t, on the output before it."""
        if self.high[t] == 0:
            return math.inf
        given, half_ramp = self.unit.stop_limit_mw, self.ramp(self.unit.ramp_down_mw_per_min) / 2
        return max(self.low[max(t - 1, 0)], half_ramp if given is None else given)


def unit_views(day: Day) -> dict[str, UnitView]:
    periods, hours = len(day.demand), day.day.period_minutes / 60
    views = {
        unit.unit: UnitView(unit, hours, [unit.min_mw] * periods, [unit.max_mw] * periods)
        for unit in day.units
    }
    for row in day.availability:
        if row.min_mw is not None:
            views[row.unit].low[row.period - 1] = row.min_mw
        if row.max_mw is not None:
            views[row.unit].high[row.period - 1] = row.max_mw
    for offer in day.offers:
        curve = views[offer.unit].curves.setdefault(offer.period, [])
        curve.append((offer.quantity_mw, offer.price))
    for view in views.values():
        if view.unit.kind == "pumped_storage":
            view.low = [-view.unit.pump_mw if high > 0 else 0 for high in view.high]
        view.low = list(map(min, view.low, view.high))
    return views


def check_unit(
    view: UnitView, output: Sequence[float], on: Sequence[int] | None, faults: list[str]
) -> float:
    """Add the unit's faults to the list, and return its production cost."""
    broken: list[tuple[int, str]] = []
    cost = 0.0
    for t, mw in enumerate(output):
        running = on is None or on[t]
        low, high = (view.low[t], view.high[t]) if running else (0, 0)
        if not low - TOLERANCE_MW <= mw <= high + TOLERANCE_MW:
            broken.append((t, "operating limits"))
        if mw and view.unit.kind != "pumped_storage":
            curve = view.curves.get(t + 1) or view.curves.get(None, [])
            cost += view.hours * _area_under(curve, mw)
    if on is not None:
        cost += view.hours * view.unit.no_load_cost * sum(on)
        _check_each_period(view, output, on, broken)
        cost += _check_spells(view, output, on, broken)
    faults += [
        f"{view.unit.unit} breaks its {rule} in period {t + 1}." for t, rule in sorted(broken)
    ]
    return cost


def _area_under(curve: list[tuple[float, float]], mw: float) -> float:
    area, left = 0.0, -math.inf
    for k, (quantity, price) in enumerate(curve):
        right = quantity if k < len(curve) - 1 else math.inf
        area += price * (min(max(mw, left), right) - min(max(0, left), right))
        left = right
    return area


def _check_each_period(
    view: UnitView, output: Sequence[float], on: Sequence[int], broken: list[tuple[int, str]]
) -> None:
    before_on, before_mw = view.unit.starts_on, view.unit.initial_mw
    for t, mw in enumerate(output):
        if on[t] and view.high[t] == 0:
            broken.append((t, "availability"))
        if view.unit.must_run and view.high[t] > 0 and not on[t]:
            broken.append((t, "must-run rule"))
        if before_on and on[t] and mw - before_mw > view.ramp_up_into(t) + TOLERANCE_MW:
            broken.append((t, "ramp up"))
        if before_on and on[t] and before_mw - mw > view.ramp_down_into(t) + TOLERANCE_MW:
            broken.append((t, "ramp down"))
        if before_on and not on[t] and before_mw > view.stop_limit(t) + TOLERANCE_MW:
            broken.append((t, "stop limit"))
        before_on, before_mw = bool(on[t]), mw


def _check_spells(
    view: UnitView, output: Sequence[float], on: Sequence[int], broken: list[tuple[int, str]]
) -> float:
    """Walk the stretches on and off, from the one before the day. Return the start costs."""
    unit, cost, end = view.unit, 0.0, 0
    for k, (running, group) in enumerate(groupby([unit.starts_on, *map(bool, on)])):
        length = len(list(group)) - (k == 0)
        end += length
        earlier = 0.0 if k else math.inf if unit.initial_hours is None else unit.initial_hours
        hours = earlier + length * view.hours
        if running and unit.max_on_hours is not None and not unit.must_run:
            allowed = _max_on_periods(view, unit.max_on_hours, earlier, initial=k == 0)
            if length > allowed:
                broken.append((end - length + allowed, "maximum on time"))
        if end == len(on):
            break
        if running:
            if hours < unit.min_on_hours - _TOLERANCE_HOURS and view.high[end] > 0:
                broken.append((end, "minimum on time"))
            continue
        if hours < unit.min_off_hours - _TOLERANCE_HOURS and not unit.must_run:
            broken.append((end, "minimum off time"))
        hours += _TOLERANCE_HOURS
        warmth = 0 if hours < unit.hot_hours else 1 if hours < unit.warm_hours else 2
        cost += unit.start_costs[warmth]
        limit = unit.block_loads_mw[warmth] + view.ramp(unit.ramp_up_mw_per_min) / 2
        limit = limit if unit.start_limit_mw is None else unit.start_limit_mw
        if output[end] > max(view.low[end], limit) + TOLERANCE_MW:
            broken.append((end, "start limit"))
    return cost


def _max_on_periods(view: UnitView, max_on_hours: float, earlier: float, initial: bool) -> int:
    """The longest a spell may last: to its maximum on time, or until it can first stop."""
    periods, unit = len(view.high), view.unit
    lowest, first_stop = unit.initial_mw, 0 if initial else 1
    while first_stop < periods:
        served = earlier + first_stop * view.hours >= unit.min_on_hours - _TOLERANCE_HOURS
        if initial and view.high[first_stop] == 0:
            break
        if served and (not initial or lowest <= view.stop_limit(first_stop) + 1e-7):
            break
        lowest = max(view.low[first_stop], lowest - view.ramp_down_into(first_stop))
        first_stop += 1
    left_hours = max(max_on_hours - earlier, 0)
    return max(int((left_hours + _TOLERANCE_HOURS) / view.hours), first_stop)
