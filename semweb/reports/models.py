from datetime import datetime
from functools import cached_property

from django.db import models

from pricing.rules import Rules
from pricing.wording.formats import calendar_date
from semweb.accounts.models import User
from semweb.jobs.batches import BatchRecord, Step, light
from semweb.records.models import Closable


class Report(BatchRecord, Closable):
    """Change it only through `reports.planning`."""

    first_day = models.DateField()
    last_day = models.DateField()
    sample_size = models.PositiveIntegerField(help_text="Ordinary days to find binding points on.")
    stress_days = models.PositiveIntegerField(help_text="How many of those get the stress tests.")
    seed = models.PositiveIntegerField()
    rules_name = models.TextField(help_text="Where the current values come from.")
    rules_json = models.JSONField()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Penalty parameters: {self.period}"

    def all_steps(self) -> "models.QuerySet[ReportStep]":
        return self.steps.all()

    @property
    def closed_at(self) -> datetime | None:
        """When every step had a result or a stated failure."""
        jobs = [step.job for step in light(self.all_steps()) if step.job]
        if not self.tally.is_complete or any(job.active for job in jobs):
            return None
        return max((job.ended_at for job in jobs if job.ended_at), default=self.created_at)

    @property
    def closing(self) -> str:
        """A step that fails again changes nothing."""
        counts = self.tally
        return f"{counts.done} of {counts.total}" if self.closed_at else ""

    def may_revise(self, user: User) -> bool:
        return self.is_open_to(user)

    @property
    def period(self) -> str:
        return f"{calendar_date(self.first_day)} to {calendar_date(self.last_day)}"

    @property
    def year(self) -> int:
        """The one that it proposes values for."""
        return self.last_day.year + 1

    @cached_property
    def rules(self) -> Rules:
        return Rules.model_validate(self.rules_json)


class Kind(models.TextChoices):
    SURVEY = "survey"  # A day's market runs. Its key is the version.
    EVENT = "event"  # One run's investigation. Its key is the run.
    BINDING = "binding"  # A day's binding points.
    STRESS = "stress"  # Its key is the version and the test.
    ORDER = "order"
    PUBLISHED = "published"  # The events in published prices.


class ReportStep(Step):
    report = models.ForeignKey(Report, models.PROTECT, related_name="steps")
