from functools import cached_property
from typing import Self

from django.db import models
from django.urls import reverse

from pricing.findings.comparison import Compared
from pricing.findings.finding import Finding
from pricing.findings.runs import run_finding
from pricing.rules import Rules
from pricing.runs.run import Run
from pricing.wording.labels import label
from scheduler.schedule import FIRST_METHOD, THIS_METHOD
from scheduler.settings import SolveOptions
from semweb.days.models import DayVersion, StoredDay
from semweb.jobs.models import Job
from semweb.jobs.records import JobRecord
from semweb.records.models import WriteOnce
from semweb.ui import palette

FORMAT_VERSION = 1


class Purpose(models.TextChoices):
    MARKET = "market"  # A day's own data under the rules in force. Only these are history.
    ANALYSIS = "analysis"  # Other settings, a scenario, or a correction that is not yet accepted.
    STUDY = "study"  # A step of an investigation, proposal or report. Lists leave these out.


class Status(models.TextChoices):
    PENDING = "pending"  # Its job is queued or running.
    DONE = "done"
    NO_SCHEDULE = "no_schedule"  # Proven to have none, or none was found in the time.
    FAILED = "failed"
    CANCELLED = "cancelled"


class RunQuerySet(models.QuerySet["StoredRun"]):
    def listed(self) -> Self:
        """With all that a row of a list shows, in one query."""
        return self.select_related("day", "version", "requested_by", "job")

    def history(self) -> Self:
        """Finished market runs of each day's current version."""
        current = models.F("day__current_version")
        return self.filter(purpose=Purpose.MARKET, status=Status.DONE, version=current)

    def reusable(self) -> Self:
        """Those that solving again would only repeat: by today's method, and not cut short."""
        whole = self.exclude(solver_status="time_limit")
        return whole.filter(solver_version__startswith=THIS_METHOD)

    def with_event(self, kind: str = "any") -> Self:
        events = RunEvent.objects.all() if kind == "any" else RunEvent.objects.filter(kind=kind)
        return self.filter(pk__in=events.values("run"))


class StoredRun(WriteOnce, JobRecord):
    """A request to solve a version of a day, and its outcome, which `runs.store` writes once."""

    day = models.ForeignKey(StoredDay, models.PROTECT, related_name="runs")
    version = models.ForeignKey(DayVersion, models.PROTECT, related_name="runs")
    purpose = models.CharField(max_length=16, choices=Purpose)
    rules_json = models.JSONField()
    options_json = models.JSONField()
    rules_hash = models.CharField(max_length=64)
    scheduling_hash = models.CharField(max_length=64, help_text="Of the rules that schedule.")
    variation = models.TextField(blank=True, help_text="How its rules differ from those in force.")
    colour_place = models.PositiveSmallIntegerField()
    job = models.OneToOneField(Job, models.PROTECT, null=True, related_name="run")

    status = models.CharField(max_length=16, choices=Status, default=Status.PENDING)
    reason = models.TextField(blank=True, help_text="Why there is no result.")
    ended_at = models.DateTimeField(null=True)
    solver = models.CharField(max_length=16, help_text="Once done, the one whose schedule it is.")
    solver_version = models.TextField(blank=True)
    solver_status = models.CharField(
        max_length=16, blank=True, help_text="optimal, feasible, time_limit or infeasible."
    )
    first_run = models.OneToOneField(
        "self",
        models.PROTECT,
        null=True,
        related_name="second_run",
        help_text="Under the solver policy, the run whose price event called for this one.",
    )
    verdict = models.CharField(max_length=16, blank=True, help_text="Set by an investigation.")
    avoidable_verdict = models.CharField(
        max_length=16, blank=True, help_text="On an infeasible day, of the slack above the least."
    )

    # A summary of the result, for lists.
    seconds = models.FloatField(null=True)
    objective = models.FloatField(null=True)
    production_cost = models.FloatField(null=True)
    bound = models.FloatField(null=True)
    violation_mwh = models.FloatField(null=True)
    peak_smp = models.FloatField(null=True)
    lowest_smp = models.FloatField(null=True)
    mean_smp = models.FloatField(null=True, help_text="Over the trading periods, unweighted.")
    smp = models.JSONField(default=list, help_text="To the cent.")
    shadow_price = models.JSONField(default=list, help_text="By trading period, to the cent.")
    event_kinds = models.JSONField(default=list)

    job_argument = "run_id"
    objects = RunQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["purpose", "status"])]

    def __str__(self) -> str:
        return f"Run {self.pk}: {self.description}"

    def get_absolute_url(self) -> str:
        return reverse("runs:detail", args=[self.pk])

    @property
    def description(self) -> str:
        """Such as "MIP, under-generation factor 10,000"."""
        return ", ".join(filter(None, (label(self.solver), self.variation)))

    @cached_property
    def colour(self) -> str:
        return palette.nth(self.colour_place)

    @property
    def has_result(self) -> bool:
        return self.status in (Status.DONE, Status.NO_SCHEDULE)

    @property
    def is_done(self) -> bool:
        return self.status == Status.DONE

    @property
    def by_earlier_method(self) -> bool:
        return self.solver_version.startswith(FIRST_METHOD)

    @property
    def data_replaced(self) -> bool:
        """Its version of the day is no longer the day's data. A waiting correction never was."""
        current = self.day.current_version_id or 0
        if self.version.is_scenario or self.version_id == current:
            return False
        return self.version_id < current or self.purpose == Purpose.MARKET

    @property
    def superseded_in_words(self) -> str:
        if not self.data_replaced:
            return ""
        return (
            f"Run {self.pk} is superseded. It is of {self.version.label}, and the day's data is "
            f"now {self.day.current.label}."
        )

    @property
    def is_pending(self) -> bool:
        return self.status == Status.PENDING

    @property
    def gap_money(self) -> float | None:
        if self.objective is None or self.bound is None:
            return None
        return max(self.objective - self.bound, 0.0)

    @property
    def gap_share(self) -> float | None:
        """Of production cost, since penalties in the objective would hide a poor schedule."""
        gap, cost = self.gap_money, self.production_cost
        return gap / abs(cost) if gap is not None and cost else None

    @cached_property
    def rules(self) -> Rules:
        return Rules.model_validate(self.rules_json)

    @cached_property
    def options(self) -> SolveOptions:
        return SolveOptions.model_validate(self.options_json)

    @cached_property
    def result(self) -> Run:
        """The schedule and prices of a run that is done. This costs a query."""
        return Run.model_validate_json(self.content.result)

    @property
    def compared(self) -> Compared:
        return Compared(self.version.inputs, self.result, self.pk, self.description)

    @cached_property
    def finding(self) -> Finding | None:
        return run_finding(self.version.inputs, self.result, self.rules) if self.is_done else None


class RunContent(WriteOnce):
    """A run's result, kept apart so that no list loads it."""

    run = models.OneToOneField(StoredRun, models.PROTECT, primary_key=True, related_name="content")
    format_version = models.PositiveSmallIntegerField(default=FORMAT_VERSION)
    result = models.TextField(help_text="JSON, as text so that every database keeps it exactly.")

    def __str__(self) -> str:
        return f"Result of run {self.run_id}"


class RunEvent(WriteOnce):
    """Consecutive periods of a run with the same kind of event."""

    run = models.ForeignKey(StoredRun, models.PROTECT, related_name="events")
    kind = models.CharField(max_length=32)
    slack = models.CharField(max_length=32, blank=True)
    first_period = models.PositiveIntegerField()
    last_period = models.PositiveIntegerField()
    peak_period = models.PositiveIntegerField()
    start_time = models.DateTimeField(db_index=True)
    end_time = models.DateTimeField()
    value = models.FloatField(help_text="The most extreme price, or the most slack.")

    class Meta:
        ordering = ["start_time", "id"]

    def __str__(self) -> str:
        return f"{label(self.kind)} in run {self.run_id}"


class LeadRun(models.Model):
    """The run that stands for a day: its settled run, or else its cheapest market run."""

    day = models.OneToOneField(StoredDay, models.PROTECT, primary_key=True, related_name="lead")
    run = models.OneToOneField(StoredRun, models.PROTECT, related_name="lead_of")
    settled = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"Lead run of {self.day}"


class Analysis(JobRecord):
    """Work on how far a run's prices hang on the solver. `analyses.jobs` writes its result once."""

    class Kind(models.TextChoices):
        PRICE_RANGE = "price_range", "Price range"
        CONVEX_HULL = "convex_hull", "Convex-hull prices"
        LIKE_FOR_LIKE = "like_for_like", "Like-for-like comparison"

    run = models.ForeignKey(StoredRun, models.PROTECT, related_name="analyses")
    kind = models.CharField(max_length=16, choices=Kind)
    base = models.ForeignKey(
        StoredRun,
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="In a like-for-like comparison, the run before the change.",
    )
    result_json = models.JSONField(null=True)

    job_argument = "analysis_id"

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["run", "kind"], condition=models.Q(base=None), name="one_analysis_of_a_run"
            ),
            models.UniqueConstraint(fields=["run", "base"], name="one_comparison_of_two_runs"),
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()} of run {self.run_id}"

    def get_absolute_url(self) -> str:
        if self.base_id:
            return f"{reverse('runs:compare')}?run={self.base_id}&run={self.run_id}"
        return reverse("runs:detail", args=[self.run_id], fragment=self.kind.replace("_", "-"))

    @property
    def has_result(self) -> bool:
        return self.result_json is not None

    @property
    def is_cut_short(self) -> bool:
        """It has a result, which more time might have changed."""
        found = self.result_json or {}
        return bool(found.get("cut_short")) or found.get("converged") is False
