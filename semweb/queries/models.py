from functools import cached_property

from django.conf import settings
from django.db import models
from django.urls import reverse

from pricing.regulation.recalculation import Recalculation
from semweb.days.models import DayVersion, StoredDay
from semweb.jobs.models import Job
from semweb.runs.models import StoredRun

FORMAT_VERSION = 1


class Status(models.TextChoices):
    OPEN = "open"
    REPRICED = "repriced", "Re-priced"
    CLOSED = "closed"  # Without re-pricing.


class DataQuery(models.Model):
    """A challenge to a day's inputs. Change it only through `queries.handling`.

    A query that spans several days has one of these for each, since each is decided alone.
    """

    day = models.ForeignKey(StoredDay, models.PROTECT, related_name="queries")
    unit = models.CharField(
        max_length=200,
        blank=True,
        help_text='A unit, "price takers", or empty for a query about demand.',
    )
    description = models.TextField()
    part_of = models.ForeignKey(
        "self",
        models.PROTECT,
        null=True,
        related_name="+",
        help_text="In a query that spans several days, the record of its first day.",
    )
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    created_at = models.DateTimeField(auto_now_add=True)

    original = models.ForeignKey(DayVersion, models.PROTECT, related_name="+")
    corrected = models.ForeignKey(DayVersion, models.PROTECT, null=True, related_name="+")
    job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="+")
    original_run = models.ForeignKey(StoredRun, models.PROTECT, null=True, related_name="+")
    corrected_run = models.ForeignKey(StoredRun, models.PROTECT, null=True, related_name="+")
    format_version = models.PositiveSmallIntegerField(default=FORMAT_VERSION)
    result_json = models.JSONField(null=True)

    status = models.CharField(max_length=16, choices=Status, default=Status.OPEN)
    reasons = models.TextField(blank=True)
    decided_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    decided_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Data query {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("queries:detail", args=[self.pk])

    @property
    def is_open(self) -> bool:
        return self.status == Status.OPEN

    @property
    def span(self) -> "models.QuerySet[DataQuery]":
        """Every day of the query, this one included, in order."""
        whole = models.Q(part_of=self.part_of_id) if self.part_of_id else models.Q(pk=self.pk)
        return DataQuery.objects.filter(whole).select_related("day").order_by("day__trading_day")

    @cached_property
    def result(self) -> Recalculation | None:
        return Recalculation.model_validate(self.result_json) if self.result_json else None
