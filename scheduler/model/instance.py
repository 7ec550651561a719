"""A day as the solvers see it: arrays by unit and period, both counted from 0."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from scheduler.arrays import TINY_MW, Flags, Floats
from scheduler.day import Day
from scheduler.day.rows import InterconnectorRow, ReservoirRow
from scheduler.model.fleet import Fleet, build_fleet
from scheduler.model.offers import max_offer, offer_curves, offer_steps, tie_breaks
from scheduler.settings import MAX_OFFER_MULTIPLE, SchedulingRules


class Commitment(NamedTuple):
    on: Flags  # [committed unit, period]
    pumping: Flags  # [reservoir, period]


@dataclass(frozen=True)
class EnergyLimit:
    unit: int
    periods: range
    limit_mwh: float


@dataclass(frozen=True)
class Reservoir:
    row: ReservoirRow
    units: list[int]
    floor_mwh: Floats  # The highest floor in force at the end of each period.
    alarm_mwh: Floats  # The part of a target that pumping flat out could not reach.


@dataclass(frozen=True)
class Link:
    row: InterconnectorRow
    units: list[int]
    max_import_mw: Floats
    max_export_mw: Floats
    ramp_mw: float | None


class Instance:
    """Committed units come first, so that they have the same index here and in `fleet`.

    Nothing here depends on the penalties. A storage unit's lower limit is its pumping load.
    """

    def __init__(self, day: Day, rules: SchedulingRules) -> None:
        self.day = day
        self.periods = day.periods
        self.tpd = day.period_hours
        self.demand_mw = np.array([row.schedule_demand_mw for row in day.demand], float)
        self.units = sorted(day.units, key=lambda unit: (not unit.is_committed, unit.unit))
        self.names = [unit.unit for unit in self.units]
        self.index = {name: u for u, name in enumerate(self.names)}
        self.committed_units = sum(unit.is_committed for unit in self.units)
        self.lower_mw, self.upper_mw = self._limits()
        self._curves = offer_curves(day)
        self.steps = offer_steps(self._curves, self.units, self.lower_mw, self.upper_mw)
        no_load = np.array([unit.no_load_cost * unit.is_committed for unit in self.units], float)
        # What a period at the lower limit costs.
        self.base_cost: Floats = self.tpd * (no_load[:, None] + self.steps.cost_at_lower)
        available = ((self.lower_mw != 0) | (self.upper_mw != 0)).any(axis=1)
        self.max_offer = max_offer(day, {self.names[u] for u in np.flatnonzero(available)})
        scale = MAX_OFFER_MULTIPLE * self.max_offer if rules.scale_tie_breaking_adder else 1
        self.tie_break = tie_breaks(self.steps, self.names, rules.tie_breaking_adder * scale)
        self.energy_limits = self._energy_limits(rules)
        self.reservoirs = [self._reservoir(row, rules) for row in day.reservoirs]
        self.links = [self._link(row) for row in day.interconnectors]

    @cached_property
    def fleet(self) -> Fleet:
        """Built on first use, since pricing and pages need only the limits and offers."""
        count = self.committed_units
        lower_mw, upper_mw = self.lower_mw[:count], self.upper_mw[:count]
        return build_fleet(self.units[:count], lower_mw, upper_mw, self.tpd)

    @cached_property
    def available_mw(self) -> Floats:
        """The higher limits, with imports only as far as their interconnector can carry them."""
        available = self.upper_mw.copy()
        for link in self.links:
            offered = available[link.units].sum(axis=0)
            cut = offered > link.max_import_mw
            available[link.units] *= np.where(
                cut, link.max_import_mw / np.where(cut, offered, 1), 1
            )
        return available

    def offer_price(self, u: int, t: int, output_mw: float) -> float | None:
        """The price of the first step whose quantity is at least the output, if there are steps."""
        curves = self._curves.get(self.names[u], {})
        curve = curves.get(t + 1) or curves.get(None)
        if not curve or self.units[u].kind == "pumped_storage":
            return None
        return next((s for s in curve if s.quantity_mw >= output_mw - TINY_MW), curve[-1]).price

    def energy_costs(self, output_mw: Floats, on: Flags) -> Floats:
        """No-load and offer cost of each unit in each period."""
        steps = self.steps
        cost = self.base_cost.copy()
        cost[: self.committed_units] *= on
        used_mw = np.clip(output_mw[steps.unit, steps.period] - steps.from_mw, 0, steps.width_mw)
        np.add.at(cost, (steps.unit, steps.period), self.tpd * steps.price * used_mw)
        return cost

    def _limits(self) -> tuple[Floats, Floats]:
        lower = np.outer([unit.min_mw for unit in self.units], np.ones(self.periods))
        upper = np.outer([unit.max_mw for unit in self.units], np.ones(self.periods))
        for row in self.day.availability:
            cell = self.index[row.unit], row.period - 1
            if row.min_mw is not None:
                lower[cell] = row.min_mw
            if row.max_mw is not None:
                upper[cell] = row.max_mw
        for u, unit in enumerate(self.units):
            if unit.kind == "pumped_storage":
                lower[u] = np.where(upper[u] > 0, -unit.pump_mw, 0)
        return np.minimum(lower, upper), upper

    def _energy_limits(self, rules: SchedulingRules) -> list[EnergyLimit]:
        end = self.day.trading_periods
        limits = []
        for u, unit in enumerate(self.units[: self.committed_units]):
            overlap_mwh = unit.overlap_energy_limit_mwh
            if unit.energy_limit_mwh is not None:
                limits.append(EnergyLimit(u, range(end), unit.energy_limit_mwh))
                if overlap_mwh is None:
                    overlap_mwh = rules.overlap_energy_limit_share * unit.energy_limit_mwh
            if overlap_mwh is not None and end < self.periods:
                limits.append(EnergyLimit(u, range(end, self.periods), overlap_mwh))
        return limits

    def _reservoir(self, row: ReservoirRow, rules: SchedulingRules) -> Reservoir:
        units = [
            u
            for u, unit in enumerate(self.units)
            if unit.kind == "pumped_storage" and unit.reservoir == row.reservoir
        ]
        target = np.full(self.periods, -np.inf)
        default_end = rules.end_target_share * row.target_mwh
        target[-1] = default_end if row.end_target_mwh is None else row.end_target_mwh
        target[self.day.trading_periods - 1] = row.target_mwh
        efficiency = np.array([self.units[u].cycle_efficiency for u in units], float)
        reach = row.initial_mwh - self.tpd * np.cumsum(efficiency @ self.lower_mw[units])
        return Reservoir(row, units, np.maximum(target, row.min_mwh), np.maximum(target - reach, 0))

    def _link(self, row: InterconnectorRow) -> Link:
        units = [
            u
            for u, unit in enumerate(self.units)
            if unit.kind == "interconnector" and unit.interconnector == row.interconnector
        ]
        imports = np.full(self.periods, row.max_import_mw, float)
        exports = np.full(self.periods, row.max_export_mw, float)
        for change in self.day.transfer_capacity:
            if change.interconnector == row.interconnector:
                if change.max_import_mw is not None:
                    imports[change.period - 1] = change.max_import_mw
                if change.max_export_mw is not None:
                    exports[change.period - 1] = change.max_export_mw
        ramp = None if row.ramp_mw_per_min is None else row.ramp_mw_per_min * 60 * self.tpd
        return Link(row, units, imports, exports, ramp)
