from datetime import datetime
from functools import cached_property

from django.db import models

from pricing.rules import Rules
from pricing.rules.parameters import Difference, differences
from pricing.wording.formats import calendar_date
from pricing.wording.labels import label
from semweb.accounts.models import Authored, user_field
from semweb.jobs.batches import BatchRecord, Step
from semweb.records.models import Closable, WriteOnce
from semweb.rulesets.models import RuleSet, built_in
from semweb.rulesets.words import changes_in_words
from semweb.runs.selection import DaySelection
from semweb.ui.shown import ShownFacts


class Status(models.TextChoices):
    DRAFT = "draft"
    SUBMITTED = "submitted"
    UNDER_REVIEW = "under_review"
    APPROVED = "approved"
    REJECTED = "rejected"
    DEFERRED = "deferred"


DECISIONS = (Status.APPROVED, Status.REJECTED, Status.DEFERRED)
# The format of a proposal that was decided on its coverage, with synthetic days apart.
WITH_COVERAGE = 2


class Proposal(BatchRecord, Closable):
    """Change it only through `proposals.workflow`."""

    title = models.CharField(max_length=200)
    justification = models.TextField()
    baseline_row = models.ForeignKey(RuleSet, models.PROTECT, null=True, related_name="+")
    changes = models.JSONField(help_text="Each parameter's path, and its proposed value.")
    days_json = models.JSONField()
    applies_from = models.DateField(help_text="The first trading day, if it is approved.")

    status = models.CharField(max_length=16, choices=Status, default=Status.DRAFT)
    decided_by = user_field()
    decided_at = models.DateTimeField(null=True)
    evidence_hash = models.CharField(max_length=64, blank=True, help_text="Set by the decision.")
    rule_set = models.OneToOneField(RuleSet, models.PROTECT, null=True, related_name="approved_in")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.title

    def all_steps(self) -> "models.QuerySet[ProposalCase]":
        return self.cases.all()

    def shown_facts(self) -> ShownFacts:
        return {
            "Status": self.get_status_display(),
            "Title": self.title,
            "Justification": self.justification,
            "Baseline": (str(self.baseline), self.baseline_row_id),
            "Changes": (self.changes_in_words, self.changes),
            "Proposed from": calendar_date(self.applies_from),
            "Tested on": (str(self.days), self.days_json),
            "Solver": (label(self.options.solver), self.options_json),
        }

    @property
    def closed_at(self) -> datetime | None:
        return self.decided_at

    @property
    def is_decided(self) -> bool:
        return self.status in DECISIONS

    @property
    def counts_days(self) -> bool:
        """One that an earlier release decided keeps the totals that it was decided on."""
        return not self.is_decided or self.format_version >= WITH_COVERAGE

    @cached_property
    def baseline(self) -> RuleSet:
        return self.baseline_row or built_in()

    @cached_property
    def proposed(self) -> Rules:
        return self.baseline.rules.changed(self.changes)

    @cached_property
    def differences(self) -> list[Difference]:
        return differences(self.baseline.rules, self.proposed)

    @property
    def changes_in_words(self) -> str:
        return changes_in_words(self.differences)

    @property
    def days(self) -> DaySelection:
        return DaySelection.model_validate(self.days_json)


class ProposalCase(Step):
    """One day under the baseline and under the proposal."""

    proposal = models.ForeignKey(Proposal, models.CASCADE, related_name="cases")


class Comment(WriteOnce, Authored):
    """A remark, a change of status, or both."""

    proposal = models.ForeignKey(Proposal, models.PROTECT, related_name="comments")
    text = models.TextField(blank=True)
    moved_to = models.CharField(max_length=16, blank=True, help_text="The new status, if any.")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Comment on {self.proposal}"

    @property
    def is_decision(self) -> bool:
        return self.moved_to in DECISIONS
