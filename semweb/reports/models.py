from functools import cached_property

from django.db import models

from pricing.rules import Rules
from pricing.wording.formats import calendar_date
from semweb.jobs.batches import BatchRecord, Step


class Report(BatchRecord):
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
