"""What a penalty study found, as it is stored and shown."""

from typing import Literal

from scheduler.immutable import Record
from scheduler.settings import SlackName


class BindingPoint(Record):
    slack: SlackName
    current_factor: float
    factor: float | None  # None where the slack never pays.
    upper_factor: float | None  # The solver used no extra slack here. None if time ran out first.
    exact: bool  # Every solve was to optimality, rather than to the gap asked.
    margin_orders: float | None  # log10(current factor / binding point)
    cap_point: float
    extra_mwh: float | None = None  # The slack that starts to pay there. None in a study of 1.0.0.


class SweepPoint(Record):
    factor: float
    slack_total: float
    violation_mwh: float
    peak_raw_shadow_price: float  # The furthest from 0 in the way that this slack pushes it.
    peak_shadow_price: float
    production_cost: float
    objective: float
    gap_money: float | None
    status: str
    # The same figures on the commitments of the whole sweep, pooled. None until they are.
    like_for_like: "SweepPoint | None" = None


class Scaling(Record):
    """Whether a factor is well scaled but not economic."""

    slack: SlackName
    current_factor: float
    binding_point: float | None  # The largest found, leaving out slivers that do not pay today.
    margin_orders: float | None
    recommended_factor: float
    poorly_scaled: bool  # At the current factor.
    recommendation_poorly_scaled: bool
    economic: bool = False  # The slack pays at the current factor.
    marginal: bool = False  # The margin is two orders only when rounded to two figures.
    held_to_scale: bool = False  # Two orders would need a poorly scaled factor.
    slivers: int = 0  # The points that were left out.


class BreachOrder(Record):
    """The order in which slacks give way, first to last."""

    direction: Literal["shortage", "surplus"]
    periods: int  # For which the experiment needed relief.
    relief_factor: dict[SlackName, float]  # The cost of 1 MW for one period, as a factor.
    computed: tuple[SlackName, ...]
    observed: tuple[SlackName, ...]


class SweepResults(Record):
    max_offer: float | None = None
    points: tuple[SweepPoint, ...] = ()
    binding_point: BindingPoint | None = None
    breach_orders: tuple[BreachOrder, ...] = ()
    problems: tuple[str, ...] = ()  # The steps that gave no result, and why.
