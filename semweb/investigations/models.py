from functools import cached_property
from typing import Self

from django.conf import settings
from django.db import models
from django.urls import reverse

from pricing.findings.finding import Finding
from pricing.findings.verdicts import verdict_finding
from pricing.investigations.results import Investigation
from pricing.runs.run import Run
from pricing.wording.formats import calendar_date
from pricing.wording.labels import label, telling
from scheduler.settings import SolveOptions
from semweb.days.models import WriteOnce
from semweb.jobs.models import Job
from semweb.runs.models import StoredRun

FORMAT_VERSION = 1


class Review(models.TextChoices):
    OPEN = "open"
    IN_REVIEW = "in_review", "In review"
    CLOSED = "closed"


class Study(models.Model):
    """Work that a job fills in step by step."""

    requested_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    created_at = models.DateTimeField(auto_now_add=True)
    job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="+")
    options_json = models.JSONField()
    format_version = models.PositiveSmallIntegerField(default=FORMAT_VERSION)
    revision = models.PositiveIntegerField(default=0, help_text="Rises with each step stored.")
    finished = models.BooleanField(default=False, help_text="Every step has ended.")

    class Meta:
        abstract = True

    @cached_property
    def options(self) -> SolveOptions:
        return SolveOptions.model_validate(self.options_json)

    @property
    def is_working(self) -> bool:
        return not self.finished and self.job is not None and self.job.active


class InvestigationQuerySet(models.QuerySet["StoredInvestigation"]):
    def listed(self) -> Self:
        """With all that a row of a list shows, in one query."""
        return self.select_related("run__day", "run__version", "job", "requested_by")


class StoredInvestigation(Study):
    """The one investigation of a run. Change it only through `studying` and `review`."""

    run = models.OneToOneField(StoredRun, models.PROTECT, related_name="investigation")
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
    reviewed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    reviewed_at = models.DateTimeField(null=True)

    objects = InvestigationQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Investigation {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("investigations:detail", args=[self.pk])

    @property
    def title(self) -> str:
        """Such as "Price cap on 19 Jan 2015"."""
        kinds = telling(self.run.event_kinds) or ["prices"]
        return f"{label(kinds[0])} on {calendar_date(self.run.day.trading_day)}"

    @property
    def may_retry(self) -> bool:
        """It was stopped, or more time might prove more."""
        verdicts = self.verdict, self.avoidable_verdict, self.superseded_verdict
        unsure = "undetermined" in verdicts or self.evidence.get("timed_out")
        return not self.is_working and bool(unsure or not self.finished)

    @cached_property
    def step_runs(self) -> dict[str, StoredRun]:
        """By step: `mip_run`, `clean_run`, and the name of each slack in the operator's test."""
        ids = {key: self.evidence.get(key) for key in ("mip_run", "clean_run")}
        ids |= {test["slack"]: test["run"] for test in self.evidence.get("operator_tests", ())}
        runs = StoredRun.objects.listed().in_bulk(filter(None, ids.values()))
        for run in runs.values():
            run.version = self.run.version  # So that the day is read once.
        runs[self.run_id] = self.run
        return {step: runs[pk] for step, pk in ids.items() if pk}

    @cached_property
    def subject(self) -> Run:
        """The run under investigation, with the one that it replaced under the solver policy."""
        first = self.run.first_run
        return self.run.result.model_copy(update={"superseded": first.result if first else None})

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
        return verdict_finding(self.run.version.inputs, self.findings, self.run.rules, self.options)


class Note(WriteOnce):
    investigation = models.ForeignKey(StoredInvestigation, models.PROTECT, related_name="notes")
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    created_at = models.DateTimeField(auto_now_add=True)
    text = models.TextField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Note on investigation {self.investigation_id}"
