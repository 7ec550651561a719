from collections.abc import Iterable
from functools import cached_property

from django.db import models
from django.urls import reverse

from pricing.findings.finding import Finding
from pricing.findings.mio import mio_finding
from pricing.mio.result import MioResult, Totals
from pricing.rules import Rules
from pricing.rules.mio import MioRules
from semweb.days.models import DayVersion
from semweb.jobs.records import JobRecord
from semweb.records.models import WriteOnce
from semweb.runs.models import StoredRun
from semweb.ui import palette

FORMAT_VERSION = 1


class MioComparison(WriteOnce, JobRecord):
    """A request to price one day under several sets of options. Its job stores the variants."""

    version = models.ForeignKey(DayVersion, models.PROTECT, related_name="+")
    run = models.ForeignKey(
        StoredRun, models.PROTECT, null=True, related_name="+", help_text="Gives the commitment."
    )
    rules_json = models.JSONField(help_text="Its `mio` holds the options that the variants share.")
    extras = models.JSONField(default=list, help_text="The further variants that were asked for.")

    job_argument = "comparison_id"

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Multi-interval pricing of {self.version.day}"

    def get_absolute_url(self) -> str:
        return reverse("mio:detail", args=[self.pk])

    @property
    def has_result(self) -> bool:
        return bool(self.variants.all())

    @cached_property
    def rules(self) -> Rules:
        return Rules.model_validate(self.rules_json)

    @cached_property
    def finding(self) -> Finding | None:
        return self.finding_from(Variant.objects.filter(comparison=self))

    def finding_from(self, variants: Iterable["Variant"]) -> Finding | None:
        results = [variant.result for variant in variants]
        schedule = self.run.result.schedule if self.run else None
        return mio_finding(self.version.inputs, results, schedule) if results else None


class Variant(WriteOnce):
    """One column of a comparison. The first three are the two price rules and the baseline."""

    comparison = models.ForeignKey(MioComparison, models.PROTECT, related_name="variants")
    place = models.PositiveSmallIntegerField()
    name = models.CharField(max_length=100)
    options_json = models.JSONField()
    totals_json = models.JSONField()
    format_version = models.PositiveSmallIntegerField(default=FORMAT_VERSION)
    content = models.TextField(help_text="JSON, as text so that every database keeps it exactly.")

    class Meta:
        ordering = ["comparison_id", "place"]
        constraints = [models.UniqueConstraint(fields=["comparison", "place"], name="one_variant")]

    def __str__(self) -> str:
        return self.name

    @property
    def colour(self) -> str:
        return palette.nth(self.place)

    @cached_property
    def options(self) -> MioRules:
        return MioRules.model_validate(self.options_json)

    @cached_property
    def totals(self) -> Totals:
        return Totals.model_validate(self.totals_json)

    @cached_property
    def result(self) -> MioResult:
        return MioResult.model_validate_json(self.content)
