"""What is stored of one day's evaluation."""

from typing import Literal

from pricing.regulation.impact import Impact, Outcome
from pricing.runs.recommitment import Recommitment
from scheduler.immutable import Record

Source = Literal["reused", "repriced", "solved"]


class Side(Record):
    run: int
    solver: str
    status: str
    source: Source
    outcome: Outcome | None = None
    reason: str = ""  # Why there is no schedule, and so no outcome.


class MarketRun(Record):
    run: int
    solver: str
    same_rules: bool  # As the baseline.
    events: dict[str, int]  # Periods, by kind.


class Pooled(Record):
    baseline: Side
    proposed: Side
    recommitted: tuple[Recommitment, ...]


class DayResult(Record):
    currency: str
    synthetic: bool
    baseline: Side
    proposed: Side
    history: tuple[MarketRun, ...] | None = None  # None in a result of 1.0.0.
    like_for_like: Pooled | None = None  # Where the two plain solves committed differently.

    @property
    def impact(self) -> Impact | None:
        """Like for like."""
        return _impact(self.like_for_like or self)

    @property
    def timed_out(self) -> bool:
        pairs = self, self.like_for_like or self
        return any("time_limit" in (one.baseline.status, one.proposed.status) for one in pairs)

    @property
    def plain_impact(self) -> Impact | None:
        return _impact(self)


def _impact(sides: Pooled | DayResult) -> Impact | None:
    before, after = sides.baseline.outcome, sides.proposed.outcome
    return Impact(before, after) if before and after else None
