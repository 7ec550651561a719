from datetime import datetime
from functools import cached_property

from django.db import models
from django.urls import reverse
from django.utils.text import capfirst

from pricing.findings.finding import Finding
from pricing.findings.recalculation import recalculation_finding
from pricing.regulation.recalculation import Recalculation
from pricing.wording.formats import amount
from semweb.accounts.models import Authored, user_field
from semweb.days.models import DayVersion, StoredDay
from semweb.jobs.records import JobBacked
from semweb.records.models import Closable
from semweb.runs.models import StoredRun
from semweb.runs.rules import rules_in_force
from semweb.ui.shown import ShownFacts

FORMAT_VERSION = 1


class Status(models.TextChoices):
    OPEN = "open"
    REPRICED = "repriced", "Re-priced"
    CLOSED = "closed"  # Without re-pricing.


class DataQuery(Authored, JobBacked, Closable):
    """A challenge to a day's inputs. Change it only through `queries.workflow`.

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

    original = models.ForeignKey(DayVersion, models.PROTECT, related_name="+")
    corrected = models.ForeignKey(DayVersion, models.PROTECT, null=True, related_name="+")
    original_run = models.ForeignKey(StoredRun, models.PROTECT, null=True, related_name="+")
    corrected_run = models.ForeignKey(StoredRun, models.PROTECT, null=True, related_name="+")
    format_version = models.PositiveSmallIntegerField(default=FORMAT_VERSION)
    result_json = models.JSONField(null=True)

    status = models.CharField(max_length=16, choices=Status, default=Status.OPEN)
    reasons = models.TextField(blank=True)
    decided_by = user_field()
    decided_at = models.DateTimeField(null=True)

    job_argument = "query_id"

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Data query {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("queries:detail", args=[self.pk])

    def shown_facts(self) -> ShownFacts:
        result = self.finding.headline if self.finding else "There is no result yet."
        return {
            "Status": self.get_status_display(),
            "Original": capfirst(self.original.label),
            "Correction": capfirst(self.corrected.label) if self.corrected else "",
            "Test": (result, [self.job_id, self.corrected_run_id]),
        }

    @property
    def has_result(self) -> bool:
        return self.result_json is not None

    @property
    def closed_at(self) -> datetime | None:
        return self.decided_at

    @property
    def limits_warning(self) -> str:
        """If the corrected prices break a cap or floor that has since been set for their day."""
        run = self.corrected_run
        if not (run and self.result and self.result.reprice) or self.status == Status.CLOSED:
            return ""
        rules, prices = rules_in_force(self.day.trading_day), run.result.smp
        if max(prices) > rules.price_cap:
            reached, side, limit = max(prices), "above the cap", rules.price_cap
        elif min(prices) < rules.price_floor:
            reached, side, limit = min(prices), "below the floor", rules.price_floor
        else:
            return ""
        currency = self.original.currency
        return (
            f"The corrected SMP reaches {amount(reached, currency)}, {side} of "
            f"{amount(limit, currency)} that is now in force for this day. The test used the rules "
            "under which the day was first priced."
        )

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
        if not (stored := self.result_json):
            return None
        if "timed_out" not in stored:  # 1.1.0 and earlier left that to the runs.
            runs = filter(None, (self.original_run, self.corrected_run))
            stored = stored | {"timed_out": any(run.solver_status == "time_limit" for run in runs)}
        return Recalculation.model_validate(stored)

    @cached_property
    def finding(self) -> Finding | None:
        return recalculation_finding(self.original.inputs, self.result) if self.result else None
