"""An audited schedule, as it is stored and shown."""

from typing import Literal

from scheduler.immutable import Record
from scheduler.settings import SlackName, SolverName

Series = tuple[float, ...]
Status = Literal["optimal", "feasible", "time_limit"]
# How a period was priced: a little more demand, a little less, or (marked) the dearest offer.
PriceBasis = Literal["more", "less", "dearest_offer"]

# A schedule with less violation than this is clean.
CLEAN_MWH = 0.001
# Raised with every change that can alter the schedule which a solver returns, or its prices.
METHOD_VERSION = 4
THIS_METHOD = f"method {METHOD_VERSION}, "
# How the solver version of a run starts, if it was priced before the rules were corrected.
FIRST_METHOD = "method 1,"


class Breach(Record):
    """One use of a slack, in MW, or in MWh for the energy limit."""

    slack: SlackName
    period: int
    amount: float
    source: str | None = None  # The unit, reservoir or interconnector.
    alarm: float = 0  # The part of the amount that is an unreachable reservoir target.


class Move(Record):
    """One part of the redispatch for 1 MW more (or less) demand in a period."""

    period: int
    mw: float  # MWh for an energy limit.
    price: float
    unit: str | None = None  # For a slack: the unit, reservoir or interconnector it belongs to.
    slack: SlackName | None = None


class Iteration(Record):
    """One subgradient step of the Lagrangian relaxation."""

    iteration: int
    dual: float
    best_dual: float
    mismatch_mw: float  # Root mean square, over periods, of demand less output.


class Schedule(Record):
    """Every series has one value per horizon period, and costs are over the horizon."""

    solver: SolverName
    solver_version: str
    status: Status
    seconds: float
    objective: float
    production_cost: float
    penalty_cost: float
    bound: float | None
    max_offer: float
    violation_mwh: float  # Without offer data alarms.
    raw_shadow_price: Series
    price_basis: tuple[PriceBasis, ...]
    msq_mw: dict[str, Series]
    committed: dict[str, tuple[int, ...]]
    pumping: dict[str, tuple[int, ...]]  # Each reservoir's mode.
    reservoir_mwh: dict[str, Series]  # At the end of each period.
    flow_mw: dict[str, Series]
    slack: dict[SlackName, Series]
    breaches: tuple[Breach, ...]
    iterations: tuple[Iteration, ...] = ()
    redispatch: tuple[tuple[Move, ...], ...] = ()  # What lies behind each raw shadow price.

    @property
    def by_earlier_method(self) -> bool:
        return self.solver_version.startswith(FIRST_METHOD)

    @property
    def is_clean(self) -> bool:
        return self.violation_mwh < CLEAN_MWH

    @property
    def slack_totals(self) -> dict[SlackName, float]:
        """Each slack in use, summed over periods, without offer data alarms."""
        totals: dict[SlackName, float] = {}
        for breach in self.breaches:
            totals[breach.slack] = totals.get(breach.slack, 0) + breach.amount - breach.alarm
        return {name: round(total, 7) for name, total in totals.items() if total > 1e-5}

    @property
    def gap_money(self) -> float | None:
        """How much cheaper the best schedule could at most be."""
        return None if self.bound is None else max(self.objective - self.bound, 0.0)
