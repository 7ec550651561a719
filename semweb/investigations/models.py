from datetime import datetime
from functools import cached_property
from typing import Self

from django.db import models
from django.urls import reverse

from pricing.findings.finding import Finding
from pricing.findings.verdicts import verdict_finding
from pricing.investigations.results import Investigation
from pricing.runs.run import Run
from pricing.wording.formats import calendar_date, moment
from pricing.wording.labels import label, telling
from semweb.accounts.models import Authored, User, user_field
from semweb.jobs.records import StepwiseRecord
from semweb.prices.models import Series
from semweb.records.models import Closable, WriteOnce
from semweb.runs.models import StoredRun
from semweb.ui.shown import ShownFacts


class Review(models.TextChoices):
    OPEN = "open"
    IN_REVIEW = "in_review", "In review"
    CLOSED = "closed"


class InvestigationQuerySet(models.QuerySet["StoredInvestigation"]):
    def listed(self) -> Self:
        """With all that a row of a list shows, in one query."""
        return self.select_related(
            "run__day", "run__version", "series", "job", "requested_by", "assignee", "concluded_by"
        )

    def of_runs(self) -> Self:
        return self.filter(run__isnull=False)

    def of_published(self) -> Self:
        return self.filter(start_time__isnull=False)


class PublishedPrice(models.Model):
    """Names one period of a published series. Its answer follows the data that is stored."""

    series = models.ForeignKey(Series, models.SET_NULL, null=True, related_name="+")
    removed_series = models.TextField(blank=True, help_text="Its name, until it is loaded again.")
    trading_day = models.DateField()
    start_time = models.DateTimeField(null=True)
    threshold = models.FloatField(null=True, help_text="Of a high price, if not the usual one.")

    class Meta:
        abstract = True


class StoredInvestigation(StepwiseRecord, PublishedPrice, Closable):
    """The one investigation of a run, of a published price, or of a price and its day's run.

    Change it only through `studying`, `published` and `review`.
    """

    job_argument = "investigation_id"

    price_title = models.TextField(blank=True)
    first_headline = models.TextField(blank=True, help_text="The price's, when it was opened.")
    # The price's answer as last worked out, so that a list of thousands need not do that again.
    cause = models.TextField(blank=True)
    headline = models.TextField(blank=True)
    answered_from = models.CharField(max_length=64, blank=True, help_text="Its data's stamp.")
    former_id = models.PositiveBigIntegerField(
        null=True, unique=True, help_text="From when published prices were numbered apart: P3."
    )

    run = models.OneToOneField(StoredRun, models.PROTECT, null=True, related_name="investigation")
    verdict = models.CharField(max_length=16, blank=True, help_text="Empty until it is known.")
    avoidable_verdict = models.CharField(
        max_length=16, blank=True, help_text="On an infeasible day, of the slack above the least."
    )
    superseded_verdict = models.CharField(
        max_length=16, blank=True, help_text="Of the run that the solver policy replaced."
    )
    unavoidable_mwh = models.FloatField(default=0)
    operator_disagrees = models.BooleanField(default=False)
    evidence = models.JSONField(default=dict, help_text="The findings, with runs as their ids.")

    status = models.CharField(max_length=16, choices=Review, default=Review.OPEN)
    conclusion = models.TextField(blank=True)
    concluded_by = user_field()
    concluded_at = models.DateTimeField(null=True)
    reviewed_by = user_field()  # Who last changed the status or the conclusion.
    reviewed_at = models.DateTimeField(null=True)
    assignee = user_field()

    objects = InvestigationQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(fields=["series", "start_time"], name="one_price_investigation")
        ]

    def __str__(self) -> str:
        return f"Investigation {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("investigations:detail", args=[self.pk])

    def shown_facts(self) -> ShownFacts:
        return {
            "Status": self.get_status_display(),
            "Conclusion": self.conclusion,
            "Assigned to": str(self.assignee or ""),
        }

    @property
    def conclusion_credit(self) -> str:
        return f"Conclusion by {self.concluded_by or 'semweb'}, {moment(self.concluded_at)}"

    @property
    def is_closed(self) -> bool:
        return self.status == Review.CLOSED

    @property
    def closed_at(self) -> datetime | None:
        return (self.reviewed_at or self.created_at) if self.is_closed else None

    def may_revise(self, user: User) -> bool:
        return True  # Anyone may close one.

    @property
    def is_of_published(self) -> bool:
        return self.start_time is not None

    @property
    def its_run(self) -> StoredRun:
        """For code that only an investigation with a run reaches."""
        assert self.run is not None
        return self.run

    @property
    def synthetic(self) -> bool:
        return (
            self.run.version.synthetic if self.run else bool(self.series and self.series.synthetic)
        )

    @property
    def title(self) -> str:
        """Such as "Price cap on 19 Jan 2015"."""
        if self.is_of_published:
            return self.price_title
        kinds = telling(self.its_run.event_kinds) or ["prices"]
        return f"{label(kinds[0])} on {calendar_date(self.trading_day)}"

    @property
    def may_retry(self) -> bool:
        """It was stopped, or more time might prove more."""
        verdicts = self.verdict, self.avoidable_verdict, self.superseded_verdict
        unsure = "undetermined" in verdicts or self.evidence.get("timed_out")
        cost = self.evidence.get("clean_cost") or {}
        unproven = "economic" in verdicts[:2] and cost.get("lower") is None  # By 1.1.0 or earlier.
        return not self.is_working and bool(unsure or unproven or not self.finished)

    @cached_property
    def step_runs(self) -> dict[str, StoredRun]:
        """By step: `mip_run`, `clean_run`, and the name of each slack in the operator's test."""
        ids = {key: self.evidence.get(key) for key in ("mip_run", "clean_run")}
        ids |= {test["slack"]: test["run"] for test in self.evidence.get("operator_tests", ())}
        runs = StoredRun.objects.listed().in_bulk(filter(None, ids.values()))
        for run in runs.values():
            run.version = self.its_run.version  # So that the day is read once.
        runs[self.its_run.pk] = self.its_run
        return {step: runs[pk] for step, pk in ids.items() if pk}

    @cached_property
    def subject(self) -> Run:
        """The run under investigation, with the one that it replaced under the solver policy."""
        first = self.its_run.first_run
        return self.its_run.result.model_copy(
            update={"superseded": first.result if first else None}
        )

    @cached_property
    def findings(self) -> Investigation:
        """The evidence so far, as the engine gave it."""
        results = {
            step: self.subject if run == self.run else run.result
            for step, run in self.step_runs.items()
        }
        tests = self.evidence.get("operator_tests", ())
        return Investigation.model_validate(
            self.evidence
            | {key: results.get(key) for key in ("mip_run", "clean_run")}
            | {"operator_tests": [test | {"run": results[test["slack"]]} for test in tests]}
            | {"run": self.subject}
        )

    @cached_property
    def verdict_finding(self) -> Finding:
        return verdict_finding(
            self.its_run.version.inputs, self.findings, self.its_run.rules, self.options
        )


class Note(WriteOnce, Authored):
    investigation = models.ForeignKey(StoredInvestigation, models.PROTECT, related_name="notes")
    text = models.TextField()
    former_id = models.PositiveBigIntegerField(null=True, help_text="As the investigation's.")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Note on investigation {self.investigation_id}"


class FurtherPeriod(PublishedPrice):
    """Another period that an investigation covers, of a published series or of a run."""

    investigation = models.ForeignKey(
        StoredInvestigation, models.PROTECT, related_name="further_periods"
    )
    run = models.ForeignKey(StoredRun, models.PROTECT, null=True, related_name="+")
    period = models.PositiveIntegerField(null=True, help_text="Of the run, from 1.")

    class Meta:
        ordering = ["start_time", "id"]

    def __str__(self) -> str:
        return f"the period at {moment(self.start_time)}"


class Attachment(WriteOnce, Authored):
    investigation = models.ForeignKey(
        StoredInvestigation, models.PROTECT, related_name="attachments"
    )
    name = models.TextField()
    size = models.PositiveBigIntegerField(help_text="In bytes.")
    sha256 = models.CharField(max_length=64)
    content = models.BinaryField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name
