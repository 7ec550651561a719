"""A day in five-minute intervals, with its limits as the options leave them."""

from typing import Any

import numpy as np

from pricing.mio.plan import NO_START_OR_STOP_LIMIT, Plan
from pricing.rules.mio import INTERVAL_MINUTES, MioRules, Timing, intervals_per_period
from scheduler.arrays import Flags, Floats
from scheduler.day import Day
from scheduler.day.rows import AvailabilityRow, DemandRow, UnitRow
from scheduler.model.fleet import start_costs, start_warmth, was_on
from scheduler.model.instance import Instance
from scheduler.settings import SchedulingRules


class Intervals:
    """Arrays are by unit, in the order of `instance`, and then by interval from 0.

    `instance` holds only what never gives way: offers, availability and the interconnectors.
    Minimum loading and start and stop limits can, so they are kept beside it.
    """

    def __init__(self, plan: Plan, rules: SchedulingRules, options: MioRules) -> None:
        self.plan, self.options = plan, options
        source = plan.instance
        self.split = intervals_per_period(source.day)
        self.count = source.periods * self.split
        self.instance = Instance(self._five_minute_day(), rules)
        self.instance.max_offer = source.max_offer
        self.names, self.units = self.instance.names, self.instance.units
        self._source_rows = [source.index[name] for name in self.names]

        committed = self.instance.committed_units
        self.on: Flags = np.ones((len(self.names), self.count), bool)
        self.on[:committed] = self.instance.upper_mw[:committed] > 0
        self.initial_mw = np.array(
            [unit.initial_mw * (unit.starts_on or not unit.is_committed) for unit in self.units]
        )
        began_on = [unit.starts_on or not unit.is_committed for unit in self.units]
        self.running: Flags = self.on & np.column_stack([began_on, self.on[:, :-1]])
        self.up_mw = np.array([_reach(unit, unit.ramp_up_mw_per_min) for unit in self.units])
        self.down_mw = np.array([_reach(unit, unit.ramp_down_mw_per_min) for unit in self.units])
        # Pass 1 does not see a de-rating coming: as in the market schedule, the ramp stretches.
        self.linear_down_mw = np.full(self.on.shape, np.inf)
        self.linear_down_mw[:committed] = self.instance.fleet.ramp_down_mw

        self.minimum_mw = np.where(self.on, self._by_interval(source.lower_mw), 0.0)
        self.minimum_mw[: 0 if options.minimum_loading else committed] = 0
        self.limit_mw = self._start_and_stop_limits(rules)
        self.floor_mw, self.ceiling_mw = self._approaches()
        self.non_compliant = np.zeros(self.on.shape, bool)
        for row in self.instance.day.availability:
            self.non_compliant[self.instance.index[row.unit], row.period - 1] = row.non_compliant
        self.regions = self._regions()

    def demand_mw(self, first: int, count: int, timing: Timing) -> Floats:
        """Demand as a window that starts at `first` sees it."""
        actuals = {"ex_ante": 0, "hybrid": 1, "look_back": count}[timing]
        return np.array(
            [
                row.schedule_demand_mw if k < actuals else row.forecast_demand_mw
                for k, row in enumerate(self.instance.day.demand[first : first + count])
            ]
        )

    def production_cost(self, output_mw: Floats) -> float:
        """Over the trading day. Starts and no-load follow from the commitment alone."""
        source, periods = self.plan.instance, self.plan.instance.day.trading_periods
        no_load = np.array([unit.no_load_cost for unit in source.units[: len(self.plan.on)]])
        fixed = start_costs(source.fleet, self.plan.on)
        fixed += source.tpd * no_load[:, None] * self.plan.on
        offers = self.instance.energy_costs(output_mw, self.on[: self.instance.committed_units])
        return float(fixed[:, :periods].sum() + offers[:, : periods * self.split].sum())

    def _by_interval(self, by_period: Floats) -> Floats:
        return np.repeat(by_period[self._source_rows], self.split, axis=1)

    def _start_and_stop_limits(self, rules: SchedulingRules) -> Floats:
        """On the first and last interval of each spell. Longer periods keep their values."""
        limits = np.full(self.on.shape, np.inf)
        if not self.options.ramps:
            return limits
        source, on = self.plan.instance, self.plan.on
        if self.split == 1 and self.options.ramp_multiplier != 1:
            units = tuple(unit.model_copy(update=self._ramps(unit)) for unit in source.day.units)
            source = Instance(source.day.model_copy(update={"units": units}), rules)
        fleet = source.fleet
        start = np.take_along_axis(fleet.start_limit_mw, start_warmth(fleet, on)[:, None], 1)[:, 0]
        start = np.where(on & ~was_on(fleet, on) & (start < fleet.upper_mw), start, np.inf)
        stops = on & ~np.column_stack([on[:, 1:], np.ones(len(on), bool)])
        stop = np.where(stops & (fleet.stop_limit_mw < fleet.upper_mw), fleet.stop_limit_mw, np.inf)
        rows = self._source_rows[: self.instance.committed_units]
        limits[: len(rows), :: self.split] = start[rows]
        last = limits[: len(rows), self.split - 1 :: self.split]
        np.minimum(last, stop[rows], out=last)
        return limits

    def _approaches(self) -> tuple[Floats, Floats]:
        """The outputs from which a later minimum, and a later stop limit, can still be met."""
        floor, ceiling = self.minimum_mw.copy(), self.limit_mw.copy()
        for t in reversed(range(self.count)):
            if t + 1 < self.count:
                runs = self.running[:, t + 1]
                ceiling[runs, t] = np.minimum(ceiling[:, t], ceiling[:, t + 1] + self.down_mw)[runs]
                floor[runs, t] = np.maximum(floor[:, t], floor[:, t + 1] - self.up_mw)[runs]
            floor[:, t] = np.minimum(
                floor[:, t], ceiling[:, t].clip(max=self.instance.upper_mw[:, t])
            )
        return floor, ceiling

    def _regions(self) -> dict[int, list[tuple[float, float]]]:
        """Each unit's forbidden regions in rising order, with those that overlap joined."""
        regions: dict[int, list[tuple[float, float]]] = {}
        for row in self.instance.day.forbidden_regions if self.options.forbidden_regions else ():
            found = regions.setdefault(self.instance.index[row.unit], [])
            if found and row.from_mw < found[-1][1]:
                found[-1] = found[-1][0], max(found[-1][1], row.to_mw)
            else:
                found.append((row.from_mw, row.to_mw))
        return regions

    def _ramps(self, row: Any) -> dict[str, float | None]:
        """A unit's or an interconnector's ramp rates under the options."""
        rates = {name: rate for name, rate in row if name.endswith("mw_per_min")}
        return {
            name: rate * self.options.ramp_multiplier
            if rate is not None and self.options.ramps
            else None
            for name, rate in rates.items()
        }

    def _five_minute_day(self) -> Day:
        day = self.plan.instance.day

        def repeated(rows: tuple[Any, ...]) -> list[Any]:
            return [row for row in rows if row.period is None] + [
                row.model_copy(update={"period": (row.period - 1) * self.split + k + 1})
                for row in rows
                if row.period is not None
                for k in range(self.split)
            ]

        shape = {
            "period_minutes": INTERVAL_MINUTES,
            "trading_periods": day.trading_periods * self.split,
        }
        return Day(
            day=day.day.model_copy(update=shape),
            demand=self._interpolated_demand(),
            units=tuple(self._plain_unit(unit) for unit in day.units),
            offers=tuple(repeated(day.offers)),
            availability=tuple(repeated(self._availability())),
            interconnectors=tuple(k.model_copy(update=self._ramps(k)) for k in day.interconnectors),
            transfer_capacity=tuple(repeated(day.transfer_capacity)),
            forbidden_regions=day.forbidden_regions,
        )

    def _interpolated_demand(self) -> tuple[DemandRow, ...]:
        """Straight lines between the middles of the periods, level before and after."""
        rows = self.plan.instance.day.demand
        middles = (np.arange(self.count) + 0.5) / self.split - 0.5
        columns = {
            "schedule_demand_mw": [row.schedule_demand_mw for row in rows],
            "price_taker_mw": [row.price_taker_mw for row in rows],
            "forecast_demand_mw": [
                row.schedule_demand_mw if row.forecast_demand_mw is None else row.forecast_demand_mw
                for row in rows
            ],
        }
        lines = {name: np.interp(middles, range(len(rows)), mw) for name, mw in columns.items()}
        return tuple(
            DemandRow(period=t + 1, **{name: line[t] for name, line in lines.items()})
            for t in range(self.count)
        )

    def _plain_unit(self, unit: UnitRow) -> UnitRow:
        if unit.unit in self.plan.followed_mw:
            return UnitRow(unit=unit.unit, kind="variable", min_mw=0, max_mw=0)
        free = {"min_mw": min(unit.min_mw, 0), "no_load_cost": 0, **NO_START_OR_STOP_LIMIT}
        return unit.model_copy(update=free | self._ramps(unit))

    def _availability(self) -> tuple[AvailabilityRow, ...]:
        source, rows = self.plan.instance, []
        flagged = {(row.unit, row.period) for row in source.day.availability if row.non_compliant}
        for u, unit in enumerate(source.units):
            lower, upper = source.lower_mw[u], source.upper_mw[u]
            if unit.unit in self.plan.followed_mw:
                lower = upper = self.plan.followed_mw[unit.unit]
            elif unit.is_committed:
                rated = upper if self.options.de_rating else np.maximum(upper, unit.max_mw)
                lower, upper = np.zeros_like(lower), np.where(self.plan.on[u], rated, 0)
            else:
                lower = np.minimum(lower, 0)
            rows += [
                AvailabilityRow(
                    unit=unit.unit,
                    period=t,
                    min_mw=low,
                    max_mw=high,
                    non_compliant=(unit.unit, t) in flagged,
                )
                for t, (low, high) in enumerate(zip(lower, upper, strict=True), 1)
            ]
        return tuple(rows)


def _reach(unit: UnitRow, mw_per_min: float | None) -> float:
    return np.inf if mw_per_min is None or not unit.is_committed else mw_per_min * INTERVAL_MINUTES
