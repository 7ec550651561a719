"""What an investigation found, as it is stored and shown."""

from typing import Literal

from pricing.market.run import Run
from pricing.rules import Rules
from scheduler.immutable import Record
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
