"""A priced run: a schedule with its published prices and events."""

from typing import Literal

from pydantic import Field

from scheduler.immutable import Record
from scheduler.schedule import Schedule, Series
from scheduler.settings import SlackName

EventKind = Literal[
    "price_cap",
    "price_floor",
    "high_price",
    "high_shadow_price",
    "low_shadow_price",
    "slack",
    "offer_data_alarm",
]


class Event(Record):
    kind: EventKind
    period: int
    value: float  # The price, or the amount of slack.
    slack: SlackName | None = None


class Spell(Record):
    """An unbroken period of operation within the trading day, and what it must earn."""

    unit: str
    first_period: int
    last_period: int
    start_cost: float  # The share that this trading day bears.
    carried_forward: float  # The share left for the next day.
    running_cost: float
    shadow_revenue: float
    uplift_revenue: float  # As paid, so without what the cap cuts off.
    left_out: bool  # It has no output in a period that can carry uplift.
    uplift_caused: Series  # Its part of each trading period's uplift; empty if it causes none.
    unrecovered_cost: float = 0  # What SMP leaves unpaid, for the cap or for being left out.

    @property
    def to_recover(self) -> float:
        """What the shadow price leaves unpaid."""
        return max(self.start_cost + self.running_cost - self.shadow_revenue, 0.0)


class ConvexHull(Record):
    """A run beside the prices that maximise the Lagrangian dual of the balance."""

    price: Series  # One per horizon period, before the cap and floor.
    dual_value: float
    tolerance: float  # The dual value is proven within this share of its maximum.
    converged: bool  # That share is within the one aimed at.
    lost_opportunity: dict[str, float]  # By unit, over the horizon.
    slack_lost_opportunity: float  # With the units', it adds up to objective less dual value.
    # The two schemes, with prices held between floor and cap.
    energy_payments: float  # At these prices.
    side_payments: float  # The units' lost opportunity.
    unit_side_payments: dict[str, float]  # Of the units that get any.
    smp_payments: float  # Energy payments at the shadow price plus uplift.

    @property
    def total_payments(self) -> float:
        return self.energy_payments + self.side_payments


class Run(Record):
    schedule: Schedule
    shadow_price: Series  # One per horizon period.
    uplift: Series  # One per trading period.
    smp: Series  # One per trading period.
    spells: tuple[Spell, ...]
    events: tuple[Event, ...]
    superseded: "Run | None" = None  # Under `policy`, the first run, if an event called for this.
    # Only under the convex-hull scheme. SMP is then that price, and `uplift` may be negative.
    convex_hull: ConvexHull | None = Field(None, exclude_if=lambda hull: hull is None)
