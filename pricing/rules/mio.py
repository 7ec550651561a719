"""The options that the MIO working group weighed. The defaults are its recommendations."""

from typing import Literal

from pydantic import Field

from scheduler.day import Day
from scheduler.errors import InputError
from scheduler.immutable import Record

PriceRule = Literal["incremental", "highest_slice"]
Timing = Literal["hybrid", "ex_ante", "look_back"]
INTERVAL_MINUTES = 5
MAX_UNIT_INTERVALS = 500_000


def intervals_per_period(day: Day) -> int:
    """Raises InputError for a day that cannot be cut into five-minute intervals."""
    count, rest = divmod(day.day.period_minutes, INTERVAL_MINUTES)
    if rest:
        raise InputError(
            f"Periods of {day.day.period_minutes:g} minutes do not divide into five-minute "
            "intervals. Use a day whose period_minutes is a multiple of 5."
        )
    if (size := int(count) * day.periods * len(day.units)) > MAX_UNIT_INTERVALS:
        raise InputError(
            f"This day has {size:,} unit-intervals, and the limit is {MAX_UNIT_INTERVALS:,}. "
            "Use fewer units or periods."
        )
    return int(count)


class MioRules(Record):
    rule: PriceRule = Field(
        "incremental",
        title="Price rule",
        description="The cost of the next MW, with compensation, or the dearest slice in use.",
    )
    timing: Timing = Field(
        "hybrid",
        title="Timing",
        description="Ex ante sees forecast demand and look-back actual. Hybrid sees the actual now "
        "and the forecast after.",
    )
    ramp_multiplier: float = Field(
        1, gt=0, le=1000, title="Ramp multiplier", description="1 is 1X and 12 is 12X."
    )
    price_pass: int = Field(
        2, ge=1, le=2, title="Price from pass", description="Pass 2 is dispatched either way."
    )
    window_intervals: int = Field(
        11, ge=1, le=48, title="Window", description="Intervals. 1 is single-interval dispatch."
    )
    minimum_loading: bool = Field(
        True, title="Minimum loading", description="A running unit keeps to its lower limit."
    )
    de_rating: bool = Field(
        True, title="De-rating", description="A running unit keeps to a reduced higher limit."
    )
    ramps: bool = Field(
        True, title="Ramps", description="Ramp rates, and start and stop limits, apply."
    )
    forbidden_regions: bool = Field(
        True, title="Forbidden regions", description="Output never rests inside one."
    )
    steady_operation: bool = Field(
        True, title="Steady operation", description="A unit that moved waits before it reverses."
    )
    bar_held_units: bool = Field(
        True, title="Bar held units", description="One held by a constraint cannot set the price."
    )
    bar_non_compliant: bool = Field(
        True, title="Bar non-compliant units", description="They cannot set the price."
    )
    compensate_constrained_on: bool = Field(
        True, title="Compensate constrained on", description="Pay units that were raised early."
    )
    compensate_constrained_off: bool = Field(
        False, title="Compensate constrained off", description="Pay units that were lowered early."
    )

    def dispatch_only(self) -> "MioRules":
        """These options without those that only price, so that equal ones share a dispatch."""
        return MioRules.model_validate(self.model_dump(exclude=_PRICING_ONLY))

    def single_interval(self) -> "MioRules":
        return self.model_copy(update={"window_intervals": 1})


_PRICING_ONLY = {
    "rule",
    "price_pass",
    "bar_held_units",
    "bar_non_compliant",
    "compensate_constrained_on",
    "compensate_constrained_off",
}
