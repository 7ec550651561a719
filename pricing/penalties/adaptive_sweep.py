"""A sweep that finds where its curves bend, and solves again there."""

import math
from collections.abc import Iterable, Iterator

from pricing.penalties.breach_order import breach_order
from pricing.penalties.results import SweepResults
from pricing.penalties.studies import (
    binding_points,
    cap_point,
    log_range,
    pooled_points,
    rounded,
    solve_at,
    sweep_point,
)
from pricing.runs.run import Run
from pricing.runs.solving import Market
from scheduler.errors import InputError, NoScheduleError
from scheduler.settings import Progress, SlackName, SolveOptions, no_progress

# The curves bend at the binding point, so it gets points of its own at these multiples.
_AROUND_BINDING_POINT = (1.05, 0.95, 0.5)
# The binding point's search counts as two, as do the cap and the floor, and pooling as one.
EXTRA_SOLVES = len(_AROUND_BINDING_POINT) + 5
# Past four periods, at the usual factors, one ramp breach is cheaper than staying short.
PERIODS_OF_RELIEF = (1, 6)
_SURPLUS = ("over_generation", "export_capacity")


def first_factors(
    current: float, lowest: float = 0.001, highest: float = 10_000, points: int = 8
) -> list[float]:
    """Spread over a log range, with the current factor."""
    if not 0 < lowest < highest:
        raise InputError("The lowest factor must be above 0 and below the highest.")
    return sorted({*log_range(lowest, highest, points), current})


def _limit_points(market: Market, slack: SlackName) -> list[float]:
    """The price bends at the cap point, and in a surplus where the penalty reaches the floor.

    Each is rounded up, so that the price there is at the limit and not just short of it.
    """
    rules, max_offer = market.rules, market.scheduler.instance.max_offer
    limits = [rules.price_cap, *[-rules.price_floor] * (slack in _SURPLUS)]
    return [
        rounded(cap_point(max_offer, at_limit, slack, market.day.period_hours), 4, math.ceil)
        for limit in limits
        if limit > 0
        for at_limit in [rules.model_copy(update={"price_cap": limit})]
    ]


def adaptive_sweep(
    market: Market,
    slack: SlackName,
    factors: Iterable[float] | None = None,
    options: SolveOptions | None = None,
    progress: Progress = no_progress,
) -> Iterator[SweepResults]:
    """All that is known so far, after each solve. A solve that fails is listed in `problems`.

    The last results add each point like for like.
    """
    rules = market.rules
    factors = sorted(set(factors or first_factors(rules.penalties[slack].factor)))
    results = SweepResults(
        max_offer=market.scheduler.instance.max_offer,
        breach_orders=tuple(
            breach_order(
                rules,
                "surplus" if slack in _SURPLUS else "shortage",
                count,
                market.day.day.period_minutes,
            )
            for count in PERIODS_OF_RELIEF
        ),
    )

    runs: dict[float, Run] = {}

    def failed(problem: str) -> SweepResults:
        return results.model_copy(update={"problems": (*results.problems, problem)})

    def solved_at(factor: float) -> SweepResults:
        try:
            runs[factor] = solve_at(market, slack, factor, options, progress)
        except NoScheduleError as error:
            return failed(f"At a factor of {factor:g}: {error}")
        points = tuple(sweep_point(slack, *each) for each in sorted(runs.items()))
        return results.model_copy(update={"points": points})

    yield results
    within = {f for f in _limit_points(market, slack) if factors[0] < f < factors[-1]}
    for factor in sorted({*factors, *within}, reverse=True):
        yield (results := solved_at(factor))
    try:
        [found] = binding_points(market, [slack], options, progress=progress)
    except NoScheduleError as error:
        yield (results := failed(f"No binding point: {error}"))
    else:
        yield (results := results.model_copy(update={"binding_point": found}))
        for multiple in _AROUND_BINDING_POINT:
            near = float(f"{multiple * (found.factor or 0):.4g}")
            if factors[0] < near < factors[-1] and near not in runs:
                yield (results := solved_at(near))
    pooled = sorted(pooled_points(market, slack, runs, options, progress), key=lambda p: p.factor)
    yield results.model_copy(update={"points": tuple(pooled)})
