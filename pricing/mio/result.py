"""A day dispatched and priced under one set of MIO options, as it is stored and shown."""

from typing import Literal

from pricing.rules.mio import MioRules
from scheduler.immutable import Record
from scheduler.schedule import Series

Constraint = Literal[
    "de_rating",
    "ramp",
    "minimum_loading",
    "forbidden_region",
    "steady_operation",
    "transfer_capacity",
    "reach_pass_1",
]
Bar = Constraint | Literal["non_compliant", "follows_schedule", "fixed"]
REASONS: dict[Bar, str] = {
    "de_rating": "de-rating",
    "ramp": "ramp",
    "minimum_loading": "minimum loading",
    "forbidden_region": "forbidden region",
    "steady_operation": "steady operation",
    "transfer_capacity": "transfer capacity",
    "reach_pass_1": "reaching pass 1",
    "non_compliant": "non-compliant",
    "follows_schedule": "storage or energy-limited",
    "fixed": "fixed nomination",
}

Basis = Literal["offer", "shortfall", "surplus", "other_rule", "last_price", "dearest_offer"]
BASES: dict[Basis, str] = {
    "offer": "An offer",
    "shortfall": "Shortfall penalty",
    "surplus": "Surplus penalty",
    "other_rule": "Fallback: the other price rule",
    "last_price": "Fallback: the price before",
    "dearest_offer": "Fallback: the dearest offer in use",
}
FALLBACKS: tuple[Basis, ...] = ("other_rule", "last_price", "dearest_offer")
CommitmentSource = Literal["run", "published", "all_available"]


class Relaxation(Record):
    """A constraint that gave way in pass 2."""

    interval: int
    source: str  # The unit or interconnector.
    constraint: Constraint
    amount_mw: float


class Totals(Record):
    """Over the trading day. Price takers and their load are included."""

    loads_pay: float  # Energy and compensation, as in the next.
    generators_earn: float
    compensation: float
    production_cost: float
    mean_price: float
    volatility: float  # The mean change in price from one interval to the next, up or down.
    shortfall_mwh: float
    surplus_mwh: float
    fallback_intervals: int
    # Of the constrained sequence. None in a result of release 1.0.0, which had no such sequence.
    constrained_production_cost: float | None = None
    sequence_gap_mwh: float | None = None  # Each unit's distance between the two, added up.
    loss: float | None = None


class MioResult(Record):
    """Every series has one value for each five-minute interval of the horizon.

    The options shape the unconstrained sequence, which sets the price: `dispatch_mw` is its output.
    Units follow the constrained sequence, `constrained_mw`, whatever the options.
    """

    options: MioRules
    commitment_from: CommitmentSource
    interpolated: bool  # The day has longer periods, and its demand was interpolated.
    trading_intervals: int
    demand_mw: Series  # What pass 2 served: the forecast under `ex_ante`, else the actual.
    price: Series
    raw_price: Series  # Before the cap and floor.
    basis: tuple[Basis, ...]
    setter: tuple[str | None, ...]
    dispatch_mw: dict[str, Series]
    compensation: dict[str, Series]
    moved_early_mw: dict[str, Series]  # Only the units that ever were. Raised is positive.
    barred: dict[str, tuple[Bar | None, ...]]  # Only the units that ever were.
    shortfall_mw: Series
    surplus_mw: Series
    relaxed: tuple[Relaxation, ...]
    totals: Totals
    constrained_mw: dict[str, Series] = {}
    gap_mw: dict[str, Series] = {}  # Constrained less unconstrained, for the units that differ.
    # Offer less price, on the constrained MW offered above the price. Before compensation.
    loss: dict[str, Series] = {}

    @property
    def inputs_note(self) -> str:
        """Where the commitment and the demand came from, in words."""
        commitment = {
            "run": "The commitment is the run's.",
            "published": "The commitment is that of the published schedule.",
            "all_available": "No commitment was given, so every available unit is on.",
        }[self.commitment_from]
        demand = " Five-minute demand is interpolated between the middles of the day's periods."
        return commitment + (demand if self.interpolated else "")
