"""What the search for a price range found, as it is stored and shown."""

from typing import Any, Literal

from pricing.runs.recommitment import Recommitment
from pricing.runs.run import EventKind, Run
from scheduler.immutable import Record
from scheduler.schedule import Series
from scheduler.settings import SlackName


class EventReach(Record):
    """In how many of the schedules found one of the run's events occurs."""

    kind: EventKind
    slack: SlackName | None
    first_period: int
    last_period: int
    schedules: int  # Those that have it in any of these periods.
    found_in: Literal["every", "some", "none"]
    # Of the cheapest schedule without it:
    without: int | None = None  # Its place in `PriceRange.alternatives`.
    extra_cost: float | None = None  # Its objective less the run's. Negative if it is cheaper.
    price_without: float | None = None  # Its most extreme price in these periods.
    recommitted: tuple[Recommitment, ...] = ()


class PriceRange(Record):
    """Over the distinct schedules that were found within the gap of the bound."""

    schedules: int
    smp_low: Series  # One per trading period.
    smp_high: Series
    payments_low: float
    payments_high: float
    payments: float  # The run's own.
    gap: float
    bound: float
    objective_low: float
    objective_high: float
    includes_run: bool  # False if the run itself is outside the gap.
    within_gap: bool  # False if time ran out before any schedule was proven to be.
    exhaustive: bool  # The day is so small that these are all there are.
    cut_short: bool  # The time limit ended the search.
    events: tuple[EventReach, ...]
    alternatives: tuple[Run, ...] = ()

    def summary(self) -> dict[str, Any]:
        """As JSON, with each alternative schedule reduced to its cost and its SMP."""
        alternatives = [
            {"objective": run.schedule.objective, "smp": list(run.smp)} for run in self.alternatives
        ]
        return self.model_dump(mode="json", exclude={"alternatives"}) | {
            "alternatives": alternatives
        }
