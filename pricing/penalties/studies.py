"""Is a penalty well scaled but not economic? Sweeps, binding points and the recommendation."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping

import numpy as np

from pricing.investigations.results import OPERATOR_TEST_FACTOR
from pricing.penalties.results import BindingPoint, Scaling, SweepPoint
from pricing.rules import Rules
from pricing.runs.like_for_like import Side, like_for_like
from pricing.runs.run import Run
from pricing.runs.solving import Market
from scheduler.settings import (
    MAX_OFFER_MULTIPLE,
    SLACK_NAMES,
    Progress,
    SlackName,
    SolveOptions,
    no_progress,
)

# The operator's factors stand this many orders of magnitude above its binding points.
_WANTED_ORDERS = 2
_PUSH_PRICES_DOWN = ("over_generation", "export_capacity")


def cap_point(
    max_offer: float,
    rules: Rules | None = None,
    slack: SlackName = "under_generation",
    period_hours: float = 0.5,
) -> float:
    """The factor at which the price that a period sees from this slack equals PCAP.

    That is the penalty price, but for the energy limit it is the penalty price x TPD.
    """
    seen = MAX_OFFER_MULTIPLE * max_offer * (period_hours if slack == "energy_limit" else 1)
    return (rules or Rules()).price_cap / seen


def binding_points(
    market: Market,
    slacks: Iterable[SlackName] = SLACK_NAMES,
    options: SolveOptions | None = None,
    *,
    mip_run: Run | None = None,
    progress: Progress = no_progress,
) -> Iterator[BindingPoint]:
    """One for each slack, as it is found. The time limit applies to each slack.

    `mip_run`, at the market's own factors, sets where and how far the other slacks may be used.
    A slack that only replaces one of them saves nothing.
    """
    options = (options or SolveOptions()).model_copy(update={"solver": "mip"})
    schedule = (mip_run or market.solve(options, progress=progress)).schedule
    for slack in slacks:
        current = market.rules.penalties[slack].factor
        (factor, upper, extra_mwh), exact = market.scheduler.binding_point(
            slack, schedule, OPERATOR_TEST_FACTOR, options, progress
        )
        factor = factor and float(f"{factor:.6g}")
        yield BindingPoint(
            slack=slack,
            current_factor=current,
            factor=factor,
            upper_factor=upper,
            exact=exact,
            margin_orders=_orders(current, factor),
            cap_point=cap_point(schedule.max_offer, market.rules, slack, market.day.period_hours),
            extra_mwh=extra_mwh and float(f"{extra_mwh:.6g}"),
        )


def log_range(lowest: float = 0.001, highest: float = 10_000, count: int = 15) -> list[float]:
    return [float(f"{factor:.4g}") for factor in np.geomspace(lowest, highest, count)]


def sweep(
    market: Market,
    slack: SlackName,
    factors: Iterable[float],
    options: SolveOptions | None = None,
    progress: Progress = no_progress,
) -> Iterator[SweepPoint]:
    """A run at each factor, highest first, so that each starts from a schedule near its own."""
    ordered = sorted(set(factors), reverse=True)
    runs = {factor: solve_at(market, slack, factor, options, progress) for factor in ordered}
    yield from pooled_points(market, slack, runs, options, progress)


def solve_at(
    market: Market,
    slack: SlackName,
    factor: float,
    options: SolveOptions | None,
    progress: Progress,
) -> Run:
    progress(f"Solving with {slack} at {factor:g}")
    return market.solve(options, {slack: factor})


def pooled_points(
    market: Market,
    slack: SlackName,
    runs: Mapping[float, Run],
    options: SolveOptions | None,
    progress: Progress,
) -> list[SweepPoint]:
    """A point for each run, by factor. Ties between commitments go to the first run's."""
    sides = [Side(market, run, market.rules.with_factors({slack: f})) for f, run in runs.items()]
    return [
        sweep_point(slack, factor, run).model_copy(
            update={"like_for_like": sweep_point(slack, factor, pooled)}
        )
        for (factor, run), pooled in zip(
            runs.items(), like_for_like(sides, options, progress), strict=True
        )
    ]


def sweep_point(slack: SlackName, factor: float, run: Run) -> SweepPoint:
    peak = min if slack in _PUSH_PRICES_DOWN else max
    schedule, trading = run.schedule, slice(len(run.smp))
    return SweepPoint(
        factor=factor,
        slack_total=schedule.slack_totals.get(slack, 0),
        violation_mwh=schedule.violation_mwh,
        peak_raw_shadow_price=peak(schedule.raw_shadow_price[trading]),
        peak_shadow_price=peak(run.shadow_price[trading]),
        production_cost=schedule.production_cost,
        objective=schedule.objective,
        gap_money=schedule.gap_money,
        status=schedule.status,
    )


def is_sliver(point: BindingPoint, rules: Rules) -> bool:
    """A point is about a start cost over the energy unserved, so little energy makes a huge one."""
    return bool(point.factor) and point.extra_mwh is not None and point.extra_mwh < rules.sliver_mwh


def scaling(
    slack: SlackName, points: Iterable[BindingPoint | float | None], rules: Rules | None = None
) -> Scaling:
    """Keep the factor unless the slack pays at it, or its margin is under two orders.

    The margin is judged to two significant figures. A sliver counts only where it pays at the
    current factor. A new factor is 100 times the largest point, but is never poorly scaled.
    """
    rules = rules or Rules()
    current, most = rules.penalties[slack].factor, rules.poorly_scaled_multiple / MAX_OFFER_MULTIPLE
    factors, slivers = [], 0
    for point in points:
        if not isinstance(point, BindingPoint):
            factors.append(point)
        elif is_sliver(point, rules) and (point.factor or 0) < current:
            slivers += 1
        else:
            factors.append(point.factor)
    largest = max(filter(None, factors), default=None)
    margin = _orders(current, largest)
    wanted = recommended = current
    if largest and margin is not None and round(margin, 1) < _WANTED_ORDERS:
        wanted = rounded(10**_WANTED_ORDERS * largest, 2, math.ceil)
        recommended = max(current, min(wanted, rounded(most, 2, math.floor)))
    return Scaling(
        slack=slack,
        current_factor=current,
        binding_point=largest,
        margin_orders=margin,
        recommended_factor=recommended,
        poorly_scaled=current > most,
        recommendation_poorly_scaled=recommended > most,
        economic=margin is not None and margin <= 0,
        marginal=margin is not None and round(margin, 1) == _WANTED_ORDERS,
        held_to_scale=recommended < wanted,
        slivers=slivers,
    )


def rounded(value: float, figures: int, way: Callable[[float], int]) -> float:
    """Up or down, to so many significant figures. Noise far beyond them does not count."""
    unit = 10.0 ** (math.floor(math.log10(value)) + 1 - figures)
    return float(f"{way(round(value / unit, 4)) * unit:.{figures}g}")


def _orders(current: float, binding: float | None) -> float | None:
    return math.log10(current / binding) if binding else None
