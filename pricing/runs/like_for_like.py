"""Like for like: two runs on pooled commitments, so that they differ only by what was changed."""

from collections.abc import Sequence
from typing import NamedTuple

from pricing.rules import Rules
from pricing.runs.run import Run
from pricing.runs.solving import Market
from scheduler.alternatives.commitment_trials import Trials
from scheduler.alternatives.pooling import pool
from scheduler.settings import Progress, SolveOptions, no_progress


class Side(NamedTuple):
    """A plain run, with the market that it was solved in."""

    market: Market
    run: Run
    rules: Rules | None = None  # Where its penalties were not the market's own.


def like_for_like(
    sides: Sequence[tuple[Market, Run] | Side],
    options: SolveOptions | None = None,
    progress: Progress = no_progress,
) -> list[Run]:
    """A run for each side, on the cheapest of the commitments that were found for any side.

    Ties go to the first side's. A side that keeps its own commitment gets its own run back,
    as every side does under the `published` solver, whose commitment is given. If the time
    limit cuts the pooling short, every run has the status `time_limit`.
    """
    given, options = [Side(*side) for side in sides], options or SolveOptions()
    if options.solver == "published":
        return [side.run for side in given]
    rules = [side.rules or side.market.rules for side in given]
    plain = [
        (Trials(side.market.scheduler.models, own), side.run.schedule)
        for side, own in zip(given, rules, strict=True)
    ]
    pooled = pool(plain, options, progress)
    return [
        side.run
        if schedule is side.run.schedule
        else side.market.price(schedule, own, progress, options)
        for side, own, schedule in zip(given, rules, pooled, strict=True)
    ]
