"""What an investigation found, as it is stored and shown."""

from typing import Literal

from pricing.rules import Rules
from pricing.runs.run import Event, Run
from scheduler.immutable import Record
from scheduler.schedule import CLEAN_MWH, Series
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


class AlarmCause(Record):
    """Price events that go when the day is solved without these reservoirs' targets."""

    reservoirs: tuple[str, ...]
    events: tuple[Event, ...]
    smp_without: Series


class Investigation(Record):
    """The evidence so far. A field stays None until its step ends, or if it is not needed."""

    run: Run
    verdict: Verdict | None = None
    # On an infeasible day, of the violation above the least.
    avoidable_verdict: Verdict | None = None
    # Both again, of the run that the solver policy replaced by this one.
    superseded_verdict: Verdict | None = None
    superseded_avoidable_verdict: Verdict | None = None
    least_violation_mwh: Bounds | None = None
    mip_run: Run | None = None  # At the same factors. It is `run` itself, if that was a mip run.
    # Of the cheapest clean schedule; on an infeasible day, of the cheapest of least violation.
    clean_cost: Bounds | None = None
    clean_run: Run | None = None
    alarm_causes: tuple[AlarmCause, ...] = ()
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

    def verdict_on(self, slack: SlackName) -> Verdict | None:
        """Of one kind of slack. On an infeasible day, a kind that can be cut is avoidable."""
        if self.verdict != "infeasible" or self.avoidable_verdict == "none":
            return self.verdict
        if self.clean_run is None or self.avoidable_verdict in (None, "undetermined"):
            return "infeasible" if self.avoidable_mwh < CLEAN_MWH else "undetermined"
        used, least = (
            run.schedule.slack_totals.get(slack, 0) for run in (self.run, self.clean_run)
        )
        return self.avoidable_verdict if used - least >= CLEAN_MWH else "infeasible"

    @property
    def disagreements(self) -> tuple[OperatorTest, ...]:
        """The operator's tests whose outcome the verdicts contradict."""
        fitting: dict[Verdict | None, tuple[Outcome, ...]] = {
            "infeasible": ("infeasibility", "displaced"),
            "economic": ("economic",),
            "solver_artefact": (),
        }
        return tuple(
            test
            for test in self.operator_tests
            if test.outcome not in fitting.get(self.verdict_on(test.slack), (test.outcome,))
        )
