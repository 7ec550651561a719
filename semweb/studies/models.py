from functools import cached_property

from django.db import models
from django.urls import reverse

from pricing.penalties.results import SweepResults
from pricing.penalties.stress import STRESS_TESTS
from pricing.rules import Rules
from pricing.wording.labels import label
from semweb.days.models import DayVersion
from semweb.jobs.records import StepwiseRecord
from semweb.runs.models import StoredRun


class PenaltyStudy(StepwiseRecord):
    """A sweep of one slack's factor, or one of the stress tests."""

    version = models.ForeignKey(DayVersion, models.PROTECT, related_name="penalty_studies")
    rules_json = models.JSONField()

    slack = models.CharField(max_length=32, blank=True)
    factors = models.JSONField(default=list)
    results_json = models.JSONField(default=dict)

    stress_test = models.CharField(max_length=32, blank=True)
    base_run = models.ForeignKey(StoredRun, models.PROTECT, null=True, related_name="+")
    stressed_run = models.ForeignKey(StoredRun, models.PROTECT, null=True, related_name="+")

    job_argument = "study_id"

    class Meta:
        db_table = "investigations_penaltystudy"
        ordering = ["-id"]

    def __str__(self) -> str:
        if self.stress_test:
            return f"Stress test: {STRESS_TESTS[self.stress_test].title}"
        return f"Sweep of the {label(self.slack).lower()} factor"

    def get_absolute_url(self) -> str:
        return reverse("investigations:penalty_study", args=[self.pk])

    @cached_property
    def rules(self) -> Rules:
        return Rules.model_validate(self.rules_json)

    @cached_property
    def results(self) -> SweepResults:
        return SweepResults.model_validate(self.results_json)
