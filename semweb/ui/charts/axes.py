"""The horizontal axis that a chart's panels share."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any, Literal, Self

from pricing.wording import formats
from scheduler.day import Day


@dataclass(frozen=True)
class Axis:
    """An axis of values, for series that bring their own `x`."""

    title: str = ""
    kind: Literal["linear", "log", "date", "category"] = "linear"


@dataclass(frozen=True)
class TimeAxis:
    """Consecutive periods, labelled by the clock of their start.

    Period p is drawn from p - 1 to p, so a clock change neither folds nor tears the axis.
    """

    start: datetime
    period_minutes: float
    periods: int
    trading_periods: int | None = None  # Those after it are shaded as the overlap.
    dated: bool = True

    @classmethod
    def of_day(cls, day: Day) -> Self:
        minutes, dated = day.day.period_minutes, day.trading_day is not None
        return cls(day.period_start(1), minutes, day.periods, day.trading_periods, dated)

    def edges(self) -> Sequence[datetime]:
        """When each period starts, and when the last one ends."""
        start, step = self.start.astimezone(UTC), timedelta(minutes=self.period_minutes)
        zone = formats.on_its_clock(self.start).tzinfo
        return [(start + step * n).astimezone(zone) for n in range(self.periods + 1)]

    def spec(self) -> dict[str, Any]:
        edges = self.edges()
        return {
            "periodMinutes": self.period_minutes,
            "tradingPeriods": self.trading_periods or self.periods,
            "clock": [formats.clock(edge) for edge in edges],
            "dates": [formats.calendar_date(edge) if self.dated else "" for edge in edges],
            "starts": [
                edge.isoformat(timespec="minutes") if self.dated else formats.clock(edge)
                for edge in edges[:-1]
            ],
        }
