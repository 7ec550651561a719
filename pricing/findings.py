"""What an investigation or a penalty study found, as it is stored and shown."""

from typing import Literal

from pricing.rules import Rules
from pricing.run import Run
from scheduler.record import Record
from scheduler.settings import SlackName

Verdict = Literal["none", "infeasible", "economic", "solver_artefact", "undetermined"]
Outcome = Literal["infeasibility", "economic", "displaced"]

# The factor to which the operator raises a penalty, to see whether its slack stays.
OPERATOR_TEST_FACTOR = 10_000


class OperatorTest(Record):
    """One slack's penalty raised. The totals leave out offer data alarms."""

    slack: SlackName
    outcome: Outcome
    before: dict[SlackName, float]
    after: dict[SlackName, float]
    run: Run

    def raised(self, rules: Rules) -> Rules:
        """The rules of this test's run, given those of the run under investigation."""
        factor = max(OPERATOR_TEST_FACTOR, rules.penalties[self.slack].factor)
        return rules.with_factors({self.slack: factor})


class Bounds(Record):
    """A least value lies between these. None where nothing was found, or nothing proven."""

    lower: float | None
    upper: float | None


class Investigation(Record):
    """The evidence so far. A field stays None until its step ends, or if it is not needed."""

    run: Run
    verdict: Verdict | None = None
    least_violation_mwh: Bounds | None = None
    mip_run: Run | None = None  # At the same factors. It is `run` itself, if that was a mip run.
    clean_cost: Bounds | None = None  # Of the cheapest clean schedule.
    clean_run: Run | None = None
    operator_tests: tuple[OperatorTest, ...] = ()
    timed_out: tuple[str, ...] = ()  # The steps that ended without a schedule.
    finished: bool = False

    @property
    def unavoidable_mwh(self) -> float:
        """The violation that every schedule is proven to have."""
        proven = self.verdict == "infeasible" and self.least_violation_mwh
        return (proven.lower or 0.0) if proven else 0.0

    @property
    def avoidable_mwh(self) -> float:
        """How much less violation than this run's a known schedule has."""
        least = self.least_violation_mwh.upper if self.least_violation_mwh else None
        return 0.0 if least is None else max(self.run.schedule.violation_mwh - least, 0.0)

    @property
    def disagreements(self) -> tuple[OperatorTest, ...]:
        """The operator's tests whose outcome the verdict contradicts."""
        fitting: dict[Verdict | None, tuple[Outcome, ...]] = {
            "infeasible": ("infeasibility", "displaced"),
            "economic": ("economic",),
            "solver_artefact": (),
        }
        if self.verdict not in fitting:
            return ()
        return tuple(t for t in self.operator_tests if t.outcome not in fitting[self.verdict])


class BindingPoint(Record):
    slack: SlackName
    current_factor: float
    factor: float | None  # None where the slack never pays.
    upper_factor: float | None  # The solver used no extra slack here. None if time ran out first.
    exact: bool  # Every solve was to optimality, rather than to the gap asked.
    margin_orders: float | None  # log10(current factor / binding point)
    cap_point: float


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


class Scaling(Record):
    """Whether a factor is well scaled but not economic."""

    slack: SlackName
    current_factor: float
    binding_point: float | None  # The largest found.
    margin_orders: float | None
    recommended_factor: float
    poorly_scaled: bool  # At the current factor.
    recommendation_poorly_scaled: bool


class BreachOrder(Record):
    """The order in which slacks give way, first to last."""

    direction: Literal["shortage", "surplus"]
    periods: int  # For which the experiment needed relief.
    relief_factor: dict[SlackName, float]  # The cost of 1 MW for one period, as a factor.
    computed: tuple[SlackName, ...]
    observed: tuple[SlackName, ...]
