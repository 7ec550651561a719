"""The experiments and checks of the yearly review of the penalty parameters (N.25)."""

import math
from itertools import pairwise

from pricing.investigations.results import OPERATOR_TEST_FACTOR
from pricing.penalties.results import BindingPoint
from pricing.penalties.stress import STRESS_TESTS, stressed
from pricing.penalties.studies import binding_points, cap_point
from pricing.regulation.impact import slack_mwh
from pricing.rules import Rules
from pricing.runs.run import Run
from pricing.runs.solving import Market
from scheduler.day import Day
from scheduler.dispatch.to_schedule import output_of
from scheduler.errors import InputError, NoScheduleError, OutOfTimeError
from scheduler.immutable import Record
from scheduler.model.instance import Instance
from scheduler.schedule import CLEAN_MWH
from scheduler.settings import (
    MAX_OFFER_MULTIPLE,
    SLACK_NAMES,
    Progress,
    SlackName,
    SolveOptions,
    no_progress,
)

# The operator's software records costs to this many significant figures.
SIGNIFICANT_FIGURES = 7


class PriceCheck(Record):
    """A factor lowered until its penalty price shows between the cap and the floor."""

    slack: SlackName
    factor: float
    penalty_price: float
    shadow_price: float | None  # The furthest from 0 in a period that uses the slack.


class DayPoints(Record):
    max_offer: float
    points: tuple[BindingPoint, ...]
    price_checks: tuple[PriceCheck, ...]


def day_points(
    day: Day, rules: Rules, mip_run: Run, options: SolveOptions, progress: Progress = no_progress
) -> DayPoints:
    """The binding point of each slack that is on, and what sets the price where one is in use."""
    market, schedule = Market(day, rules), mip_run.schedule
    market.scheduler.remember(schedule)
    slacks = [name for name in SLACK_NAMES if rules.penalties[name].enabled]
    points = list(binding_points(market, slacks, options, mip_run=mip_run, progress=progress))
    lowered: dict[SlackName, float] = {
        "under_generation": float(f"{cap_point(schedule.max_offer, rules) / 2:.4g}"),
        "over_generation": 0.001,
    }
    checks = tuple(
        price_check(market, slack, factor, options)
        for slack, factor in lowered.items()
        if slack in schedule.slack_totals and factor > 0
    )
    return DayPoints(max_offer=schedule.max_offer, points=tuple(points), price_checks=checks)


def price_check(
    market: Market, slack: SlackName, factor: float, options: SolveOptions
) -> PriceCheck:
    run = market.solve(options, {slack: factor})
    in_use = zip(run.shadow_price, run.schedule.slack[slack], strict=True)
    return PriceCheck(
        slack=slack,
        factor=factor,
        penalty_price=factor * MAX_OFFER_MULTIPLE * run.schedule.max_offer,
        shadow_price=max((price for price, mw in in_use if mw > 0), key=abs, default=None),
    )


class StressOutcome(Record):
    test: str
    remark: str = ""  # Why there are no figures.
    slack_mwh: dict[str, float] = {}
    base_slack_mwh: dict[str, float] | None = None  # Before the stress. None in 1.0.0.
    stays_at_10_000: bool | None = None  # None where the slack under strain is not in use.
    ramp_bound_periods: int = 0
    highest_shadow_price: float | None = None
    lowest_shadow_price: float | None = None
    cost_change: float | None = None
    gap_money: float | None = None
    timed_out: bool = False  # The time limit cut one of its solves short.


def stress_outcome(
    name: str,
    day: Day,
    rules: Rules,
    base: Run,
    options: SolveOptions,
    progress: Progress = no_progress,
) -> StressOutcome:
    """One stress test. Where it uses the slack under strain, the operator's test follows."""
    try:
        market = Market(*stressed(name, day, rules, base))
        run = market.solve(options, progress=progress)
    except OutOfTimeError:
        raise
    except (InputError, NoScheduleError) as error:
        return StressOutcome(test=name, remark=str(error))
    stays, raised = None, run
    if used := [slack for slack in STRESS_TESTS[name].probes if slack in run.schedule.slack_totals]:
        raised = market.solve(options, dict.fromkeys(used, OPERATOR_TEST_FACTOR), progress)
        stays = any(slack in raised.schedule.slack_totals for slack in used)
    gaps = [gap for one in (base, run) if (gap := one.schedule.gap_money) is not None]
    return StressOutcome(
        test=name,
        slack_mwh=slack_mwh(market.day, run),
        base_slack_mwh=slack_mwh(day, base),
        stays_at_10_000=stays,
        ramp_bound_periods=_ramp_bound_periods(market.day, run),
        highest_shadow_price=max(run.shadow_price),
        lowest_shadow_price=min(run.shadow_price),
        cost_change=run.schedule.production_cost - base.schedule.production_cost,
        gap_money=max(gaps, default=None),
        timed_out=any(one.schedule.status == "time_limit" for one in (base, run, raised)),
    )


def _ramp_bound_periods(day: Day, run: Run) -> int:
    periods = set()
    for link in day.interconnectors:
        if link.ramp_mw_per_min is not None:
            limit_mw = link.ramp_mw_per_min * day.day.period_minutes - 1e-5
            steps = pairwise((link.initial_flow_mw, *run.schedule.flow_mw[link.interconnector]))
            periods |= {t for t, (a, b) in enumerate(steps) if abs(b - a) >= limit_mw}
    return len(periods)


def reaches_energy_limit(day: Day, rules: Rules, run: Run) -> bool:
    """Whether a unit uses up its energy limit, or a reservoir stands at a bound or its target."""
    instance, schedule = Instance(day, rules), run.schedule
    output_mw = output_of(instance, schedule)
    spare_mwh = [
        limit.limit_mwh - day.period_hours * output_mw[limit.unit, limit.periods].sum()
        for limit in instance.energy_limits
    ]
    for reservoir in instance.reservoirs:
        level_mwh = schedule.reservoir_mwh[reservoir.row.reservoir]
        spare_mwh += [min(level_mwh - reservoir.floor_mwh), reservoir.row.max_mwh - max(level_mwh)]
    return any(spare < CLEAN_MWH for spare in spare_mwh)


def energy_limit_turning_point(rules: Rules, period_hours: float = 0.5) -> float:
    """Below this factor an energy limit gives way before under-generation does."""
    return rules.penalties.under_generation.factor / period_hours


class AdderCheck(Record):
    """Whether the tie-breaking adder survives being added to a price."""

    applied: float  # Per MWh, after any scaling.
    highest_price: float
    resolved_below: float  # The price from which the adder is lost. 0 if there is no adder.
    recommended: float  # As the parameter is written, before any scaling.

    @property
    def is_resolved(self) -> bool:
        return self.highest_price < self.resolved_below


def adder_check(rules: Rules, max_offers: list[float]) -> AdderCheck:
    """Against the cap or the dearest offer. A scaled adder is taken where it is least."""
    scale = 1.0
    if rules.scale_tie_breaking_adder and max_offers:
        scale = MAX_OFFER_MULTIPLE * min(max_offers)
    applied = rules.tie_breaking_adder * scale
    highest = max(abs(rules.price_cap), abs(rules.price_floor), *max_offers)
    last_digit = 10.0 ** (_magnitude(highest) + 1 - SIGNIFICANT_FIGURES)
    below = 10.0 ** (_magnitude(applied) + SIGNIFICANT_FIGURES) if applied else 0
    return AdderCheck(
        applied=applied,
        highest_price=highest,
        resolved_below=below,
        recommended=rules.tie_breaking_adder if highest < below else last_digit / scale,
    )


def _magnitude(value: float) -> int:
    return math.floor(math.log10(value) + 1e-12)
