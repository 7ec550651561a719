"""Where one unit may be in one interval, found by applying constraints in order of priority."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pricing.mio.result import Constraint
from scheduler.arrays import TINY_MW

Region = tuple[float, float]
UP, DOWN = 1, -1


class Span(NamedTuple):
    """A range of output in MW, and the constraint that sets each end, if any does."""

    low: float
    high: float
    floor: Constraint | None = None
    ceiling: Constraint | None = None

    def distance(self, low: float, high: float) -> float:
        return max(low - self.high, self.low - high, 0.0)

    def clipped(self, constraint: Constraint, low: float, high: float) -> "Span":
        return Span(
            min(max(low, self.low), self.high),
            max(min(high, self.high), self.low),
            constraint if low > self.low + TINY_MW else self.floor,
            constraint if high < self.high - TINY_MW else self.ceiling,
        )


class Motion(NamedTuple):
    """How a unit arrives in an interval."""

    before_mw: float
    heading: int  # Of its last move: UP, DOWN or 0.
    full_ramp_mw: dict[int, float]  # Where full ramp takes it, each way.
    rate_mw: dict[int, float]  # Per interval, each way.
    limits_mw: dict[int, float]  # Its lower and higher limit.


class Room:
    """A constraint that conflicts with earlier ones gives way to them by the least amount."""

    def __init__(self, availability: Span) -> None:
        self.spans = [availability]
        self._asked: list[tuple[Constraint, float, float]] = []
        self._stuck_in: Region | None = None

    @property
    def hull(self) -> Span:
        first, last = self.spans[0], self.spans[-1]
        return Span(first.low, last.high, first.floor, last.ceiling)

    def require(self, constraint: Constraint, low: float, high: float) -> None:
        self._asked.append((constraint, low, high))
        self.narrow(constraint, low, high)

    def narrow(self, constraint: Constraint, low: float, high: float) -> None:
        """As `require`, for a bound that only prepares for a later interval's constraint."""
        if low <= self.spans[0].low and high >= self.spans[-1].high:
            return
        least = min(span.distance(low, high) for span in self.spans)
        self.spans = [
            span.clipped(constraint, low, high)
            for span in self.spans
            if span.distance(low, high) <= least + TINY_MW / 10
        ]

    def avoid(
        self, regions: list[Region], motion: Motion, worth_crossing: Callable[[Region, int], bool]
    ) -> None:
        """Rest outside the regions, or cross one that is too wide to jump at full ramp."""
        (whole,) = self.spans
        resting = list(_outside(whole, regions))
        crossings = [
            (Span(mw, mw, "forbidden_region", "forbidden_region"), region, way)
            for way, mw in motion.full_ramp_mw.items()
            for region in regions
            if whole.distance(mw, mw) <= TINY_MW and _crosses(region, motion, way)
        ]
        onward = []
        if motion.heading and any(_inside(motion.before_mw, region) for region in regions):
            ahead = resting + [span for span, _, _ in crossings]
            onward = [span for span in ahead if (span.low - motion.before_mw) * motion.heading > 0]
        entries = [s for s, region, way in crossings if not resting or worth_crossing(region, way)]
        self.spans = sorted(onward or resting + entries, key=lambda span: span.low)
        if not self.spans:
            self._stuck_in = region = next(r for r in regions if _inside(whole.low, r))
            mw = min(whole.low, whole.high, key=lambda mw: _depth(mw, region))
            self.spans = [whole.clipped("forbidden_region", mw, mw)]

    def span_at(self, mw: float) -> Span | None:
        return next((span for span in self.spans if span.distance(mw, mw) <= TINY_MW), None)

    def relaxed(self, mw: float) -> dict[Constraint, float]:
        """By how much an output breaks each constraint that was asked for."""
        amounts: dict[Constraint, float] = {}
        for constraint, low, high in self._asked:
            if (amount := max(low - mw, mw - high)) > max(amounts.get(constraint, 0), TINY_MW):
                amounts[constraint] = amount
        if self._stuck_in:
            amounts["forbidden_region"] = _depth(mw, self._stuck_in)
        return amounts


def _outside(whole: Span, regions: list[Region]) -> Iterator[Span]:
    edges = [-math.inf, *(edge for region in regions for edge in region), math.inf]
    for low, high in zip(edges[::2], edges[1::2], strict=True):
        if whole.distance(low, high) <= TINY_MW:
            yield whole.clipped("forbidden_region", low, high)


def _crosses(region: Region, motion: Motion, way: int) -> bool:
    """Whether full ramp this way ends inside the region, on the way to its far side."""
    too_slow = region[1] - region[0] > motion.rate_mw[way] + TINY_MW
    far_edge = region[way == UP]
    return (
        motion.rate_mw[way] > 0
        and _inside(motion.full_ramp_mw[way], region)
        and (too_slow or _inside(motion.before_mw, region))
        and (motion.limits_mw[way] - far_edge) * way >= -TINY_MW
    )


def _depth(mw: float, region: Region) -> float:
    return min(mw - region[0], region[1] - mw)


def _inside(mw: float, region: Region) -> bool:
    return _depth(mw, region) > TINY_MW
