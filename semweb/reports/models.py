from functools import cached_property

from django.conf import settings
from django.db import models
from django.urls import reverse

from pricing.rules import Rules
from pricing.wording.formats import calendar_date
from scheduler.settings import SolveOptions
from semweb.jobs.batches import Step

FORMAT_VERSION = 1


class Report(models.Model):
    """Change it only through `reports.planning`."""

    first_day = models.DateField()
    last_day = models.DateField()
    sample_size = models.PositiveIntegerField(help_text="Ordinary days to find binding points on.")
    stress_days = models.PositiveIntegerField(help_text="How many of those get the stress tests.")
    seed = models.PositiveIntegerField()
    format_version = models.PositiveSmallIntegerField(default=FORMAT_VERSION)
    rules_name = models.TextField(help_text="Where the current values come from.")
    rules_json = models.JSONField()
    options_json = models.JSONField()
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Penalty parameters: {self.period}"

    def get_absolute_url(self) -> str:
        return reverse("reports:detail", args=[self.pk])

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

    @cached_property
    def options(self) -> SolveOptions:
        return SolveOptions.model_validate(self.options_json)


class Kind(models.TextChoices):
    SURVEY = "survey"  # A day's market runs. Its key is the version.
    EVENT = "event"  # One run's investigation. Its key is the run.
    BINDING = "binding"  # A day's binding points.
    STRESS = "stress"  # Its key is the version and the test.
    ORDER = "order"
    PUBLISHED = "published"  # The events in published prices.


class ReportStep(Step):
    report = models.ForeignKey(Report, models.PROTECT, related_name="steps")
