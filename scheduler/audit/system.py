"""The audit of what units share: every slack, worked out again from the outputs, and the totals."""

import math
from collections import defaultdict
from collections.abc import Iterator

from scheduler.audit.units import TOLERANCE_MW, UnitView
from scheduler.day import Day
from scheduler.schedule import Breach, Schedule
from scheduler.settings import Penalty, SchedulingRules, SlackName

# A slack, what it belongs to, the period from 0, the excess over the limit, and its alarm part.
Excess = tuple[SlackName, str | None, int, float, float]


def check_system(
    day: Day,
    rules: SchedulingRules,
    schedule: Schedule,
    views: dict[str, UnitView],
    production_cost: float,
    faults: list[str],
) -> None:
    hours = day.day.period_minutes / 60
    offered = [
        price
        for view in views.values()
        if any(view.low) or any(view.high)
        for curve in view.curves.values()
        for _, price in curve
    ]
    max_offer = max([0.1, *offered])
    excesses = [
        *_balance(day, schedule),
        *_energy_limits(day, rules, schedule),
        *_reservoirs(day, rules, schedule, views, faults),
        *_interconnectors(day, schedule, faults),
    ]
    found = [
        Breach(slack=name, source=source, period=t + 1, amount=amount, alarm=alarm)
        for name, source, t, amount, alarm in excesses
        if amount > 1e-7
    ]
    _compare_breaches(found, schedule, faults)
    penalty_cost = violation = leeway = 0.0
    for breach in found:
        penalty = rules.penalties[breach.slack]
        if not penalty.enabled and breach.amount > TOLERANCE_MW:
            faults.append(f"The hard limit {breach.slack} is broken in period {breach.period}.")
        penalty_cost += hours * _penalty_cost(penalty, max_offer, breach.amount)
        violation += (breach.amount - breach.alarm) * (
            1 if breach.slack == "energy_limit" else hours
        )
        leeway += hours * penalty.factor * 5 * max_offer * 2e-6
    totals = {
        "max_offer": (max_offer, 1e-9),
        "production_cost": (production_cost, 1e-4),
        "penalty_cost": (penalty_cost, 1e-4 + leeway),
        "objective": (production_cost + penalty_cost, 1e-4 + leeway),
        "violation_mwh": (violation, TOLERANCE_MW),
    }
    for key, (value, tolerance) in totals.items():
        if not math.isclose(getattr(schedule, key), value, rel_tol=1e-7, abs_tol=tolerance):
            faults.append(f"Its {key} is {value}, not {getattr(schedule, key)}.")
    if schedule.bound is not None and schedule.bound > schedule.objective:
        faults.append(f"Its bound {schedule.bound} is above its objective.")


def _compare_breaches(found: list[Breach], schedule: Schedule, faults: list[str]) -> None:
    difference: dict[tuple[str, str, int], float] = defaultdict(float)
    for sign, breaches in ((1, found), (-1, schedule.breaches)):
        for b in breaches:
            difference[b.slack, f" at {b.source}", b.period] += sign * b.amount
            difference[b.slack, " alarm", b.period] += sign * b.alarm
    for b in found:
        difference[b.slack, "", b.period] += b.amount
    for name, series in schedule.slack.items():
        for t, amount in enumerate(series):
            difference[name, "", t + 1] -= amount
    faults += [
        f"Its {name}{where} in period {period} is misstated by {abs(amount):.6g}."
        for (name, where, period), amount in difference.items()
        if abs(amount) > TOLERANCE_MW
    ]


def _penalty_cost(penalty: Penalty, max_offer: float, amount: float) -> float:
    last = penalty.factor * 5 * max_offer
    cost = below = 0.0
    for step in penalty.steps:
        cost += min(step.price, last) * max(min(amount, step.quantity) - below, 0)
        below = step.quantity
    return cost + last * max(amount - below, 0)


def _balance(day: Day, schedule: Schedule) -> Iterator[Excess]:
    for t, row in enumerate(day.demand):
        short = row.schedule_demand_mw - math.fsum(mw[t] for mw in schedule.msq_mw.values())
        yield "under_generation", None, t, short, 0
        yield "over_generation", None, t, -short, 0


def _energy_limits(day: Day, rules: SchedulingRules, schedule: Schedule) -> Iterator[Excess]:
    hours, end = day.day.period_minutes / 60, day.trading_periods
    for unit in day.units:
        output, limit = schedule.msq_mw[unit.unit], unit.energy_limit_mwh
        if not unit.is_committed:
            continue
        overlap_limit = unit.overlap_energy_limit_mwh
        if limit is not None:
            yield "energy_limit", unit.unit, end - 1, hours * sum(output[:end]) - limit, 0
            if overlap_limit is None:
                overlap_limit = limit * rules.overlap_energy_limit_share
        if overlap_limit is not None and output[end:]:
            used = hours * sum(output[end:])
            yield "energy_limit", unit.unit, len(output) - 1, used - overlap_limit, 0


def _reservoirs(
    day: Day,
    rules: SchedulingRules,
    schedule: Schedule,
    views: dict[str, UnitView],
    faults: list[str],
) -> Iterator[Excess]:
    hours = day.day.period_minutes / 60
    for row in day.reservoirs:
        name = row.reservoir
        units = [u for u in day.units if u.kind == "pumped_storage" and u.reservoir == name]
        end_target = row.end_target_mwh
        if end_target is None:
            end_target = row.target_mwh * rules.end_target_share
        targets = {len(day.demand): end_target, day.trading_periods: row.target_mwh}
        level = reachable = row.initial_mwh
        for t, pumping in enumerate(schedule.pumping[name]):
            for unit in units:
                mw = schedule.msq_mw[unit.unit][t]
                if (mw if pumping else -mw) > TOLERANCE_MW:
                    faults.append(f"{unit.unit} is not in its reservoir's mode in period {t + 1}.")
                level -= hours * mw * (unit.cycle_efficiency if mw < 0 else 1)
                reachable -= hours * views[unit.unit].low[t] * unit.cycle_efficiency
            if abs(level - schedule.reservoir_mwh[name][t]) > TOLERANCE_MW:
                faults.append(f"The level of {name} is misstated in period {t + 1}.")
            target = targets.get(t + 1, 0)
            yield "energy_limit", name, t, level - row.max_mwh, 0
            yield (
                "energy_limit",
                name,
                t,
                max(row.min_mwh, target) - level,
                max(target - reachable, 0),
            )


def _interconnectors(day: Day, schedule: Schedule, faults: list[str]) -> Iterator[Excess]:
    changes = {(row.interconnector, row.period): row for row in day.transfer_capacity}
    for row in day.interconnectors:
        name, before = row.interconnector, row.initial_flow_mw
        units = [
            u.unit for u in day.units if u.kind == "interconnector" and u.interconnector == name
        ]
        for t, stated in enumerate(schedule.flow_mw[name]):
            flow = sum(schedule.msq_mw[unit][t] for unit in units)
            if abs(flow - stated) > TOLERANCE_MW:
                faults.append(f"The flow on {name} is misstated in period {t + 1}.")
            now = changes.get((name, t + 1), row)
            imports = row.max_import_mw if now.max_import_mw is None else now.max_import_mw
            exports = row.max_export_mw if now.max_export_mw is None else now.max_export_mw
            yield "import_capacity", name, t, flow - imports, 0
            yield "export_capacity", name, t, -flow - exports, 0
            if row.ramp_mw_per_min is not None:
                allowed = row.ramp_mw_per_min * day.day.period_minutes
                yield "interconnector_ramp", name, t, abs(flow - before) - allowed, 0
            before = flow
