"""What a report's steps store, and all of it read back for writing."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from statistics import mode

from pricing.investigations.results import Outcome, Verdict
from pricing.penalties.annual_review import AdderCheck, DayPoints, StressOutcome
from pricing.penalties.recommendations import Recommendations, recommend
from pricing.penalties.results import BindingPoint, BreachOrder, Scaling
from pricing.runs.run import EventKind
from pricing.wording.formats import calendar_date
from scheduler.immutable import Record
from scheduler.settings import SlackName
from semweb.jobs.models import ACTIVE
from semweb.reports.models import Kind, Report, ReportStep
from semweb.reports.published import PublishedYear


class SurveyedRun(Record):
    id: int
    solver: str
    periods: dict[EventKind, int]  # With an event, by kind.
    slack_mwh: dict[str, float]
    peak_smp: float
    lowest_smp: float
    timed_out: bool = False

    @property
    def kinds(self) -> set[EventKind]:
        """An offer data alarm is bad data, and no price event."""
        return {kind for kind in self.periods if kind != "offer_data_alarm"}


class Survey(Record):
    name: str
    trading_day: date
    run_type: str
    currency: str
    synthetic: bool
    period_hours: float
    max_offer: float
    runs: tuple[SurveyedRun, ...]
    reaches_energy_limit: bool = False

    @property
    def is_event(self) -> bool:
        return any(run.kinds for run in self.runs)

    @property
    def breaks_energy_limit(self) -> bool:
        return any("energy_limit" in run.slack_mwh for run in self.runs)


class Examined(Record):
    """An event's investigation."""

    investigation: int
    verdict: Verdict
    unavoidable_mwh: float
    operator_test: dict[SlackName, Outcome]
    operator_disagrees: bool
    mip_kinds: tuple[EventKind, ...] | None  # None if the time limit left no MIP run.
    avoidable_verdict: Verdict | None = None
    avoidable_mwh: float = 0


class Orders(Record):
    orders: tuple[BreachOrder, ...]


@dataclass
class Results:
    """Days are keyed by their version's id, as text, and stand in order of date."""

    report: Report
    steps: list[ReportStep]

    @classmethod
    def of(cls, report: Report) -> "Results":
        return cls(report, list(report.steps.select_related("job")))

    def _done(self, kind: Kind) -> dict[str, object]:
        return {step.key: step.result for step in self.steps if step.kind == kind and step.finished}

    @cached_property
    def days(self) -> dict[str, Survey]:
        return {key: Survey.model_validate(one) for key, one in self._done(Kind.SURVEY).items()}

    @cached_property
    def examined(self) -> dict[int, Examined]:
        done = self._done(Kind.EVENT)
        return {int(key): Examined.model_validate(one) for key, one in done.items()}

    @cached_property
    def binding(self) -> dict[str, DayPoints]:
        return {key: DayPoints.model_validate(one) for key, one in self._done(Kind.BINDING).items()}

    @cached_property
    def stress(self) -> dict[str, list[tuple[str, StressOutcome]]]:
        by_test = defaultdict(list)
        for key, result in self._done(Kind.STRESS).items():
            outcome = StressOutcome.model_validate(result)
            by_test[outcome.test].append((key.partition(":")[0], outcome))
        return dict(by_test)

    @cached_property
    def orders(self) -> list[BreachOrder]:
        done = self._done(Kind.ORDER).values()
        return [order for result in done for order in Orders.model_validate(result).orders]

    @cached_property
    def published(self) -> PublishedYear | None:
        return next(map(PublishedYear.model_validate, self._done(Kind.PUBLISHED).values()), None)

    @property
    def has_offers(self) -> bool:
        return any(step.kind == Kind.SURVEY for step in self.steps)

    @cached_property
    def previous(self) -> "Results | None":
        """The latest on an earlier period, or else an older one on this. Its work has ended."""
        report = self.report
        ended = Report.objects.filter(steps__finished=True).exclude(steps__job__status__in=ACTIVE)
        ended = ended.order_by("-last_day", "-id")
        found = (
            ended.filter(last_day__lt=report.last_day).first()
            or ended.filter(last_day=report.last_day, pk__lt=report.pk).first()
        )
        return Results.of(found) if found else None

    @cached_property
    def event_runs(self) -> list[tuple[str, SurveyedRun]]:
        return [(key, run) for key, day in self.days.items() for run in day.runs if run.kinds]

    @cached_property
    def labels(self) -> dict[str, str]:
        """A day's date, or its name where several share that date."""
        dates = [day.trading_day for day in self.days.values()]
        return {
            key: calendar_date(day.trading_day) if dates.count(day.trading_day) == 1 else day.name
            for key, day in self.days.items()
        }

    @cached_property
    def currency(self) -> str:
        found = {day.currency for day in self.days.values()}
        return found.pop() if len(found) == 1 else "the day's currency"

    @cached_property
    def period_hours(self) -> float:
        """The commonest. There must be a day."""
        return mode(day.period_hours for day in self.days.values())

    def points(self, slack: SlackName) -> dict[str, BindingPoint]:
        found = self.binding.items()
        return {key: point for key, day in found for point in day.points if point.slack == slack}

    @cached_property
    def recommended(self) -> Recommendations:
        points = [point for day in self.binding.values() for point in day.points]
        return recommend(points, [day.max_offer for day in self.days.values()], self.report.rules)

    @property
    def scalings(self) -> dict[SlackName, Scaling]:
        return self.recommended.penalties

    @property
    def adder(self) -> AdderCheck:
        return self.recommended.adder

    @property
    def changes(self) -> dict[str, float]:
        return self.recommended.changes
