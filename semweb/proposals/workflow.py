"""A proposal's life, and who may do what in it. Pages and the API both come through here."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone

from pricing.rules import Rules
from pricing.rules.parameters import differences
from pricing.wording.formats import calendar_date
from pricing.wording.labels import label
from scheduler.errors import InputError
from scheduler.settings import SolveOptions
from semweb.accounts.log import record
from semweb.accounts.models import Role, User
from semweb.accounts.roles import require_role
from semweb.proposals.evaluation import evidence_hash, queue_cases
from semweb.proposals.models import DECISIONS, WITH_COVERAGE, Comment, Proposal, Status
from semweb.records.revisions import freezes
from semweb.rulesets.models import RuleSet, in_force
from semweb.rulesets.store import create_rule_set
from semweb.rulesets.words import changes_in_words
from semweb.runs.selection import DaySelection

USUAL_OPTIONS = SolveOptions(solver="policy")


@dataclass(frozen=True)
class Draft:
    title: str
    justification: str
    baseline: RuleSet
    changes: Mapping[str, Any]  # As `Rules.changed` takes them.
    days: DaySelection
    applies_from: date
    options: SolveOptions = USUAL_OPTIONS

    def question(self) -> dict[str, Any]:
        """The fields on which the evidence depends."""
        rules = self.baseline.rules
        if not (changed := differences(rules, rules.changed(self.changes))):
            raise InputError(f"Nothing differs from “{self.baseline}”. Change a parameter.")
        return {
            "baseline_row": self.baseline.row,
            "changes": {change.parameter.path: change.after for change in changed},
            "days_json": self.days.model_dump(mode="json"),
            "options_json": self.options.model_dump(mode="json"),
        }

    def wording(self) -> dict[str, Any]:
        names = ("title", "justification", "applies_from")
        return {name: getattr(self, name) for name in names}


def is_author(proposal: Proposal, user: User | None) -> bool:
    return proposal.author_id == (user.pk if user else None)


def may_review(proposal: Proposal, user: User) -> bool:
    return user.is_regulator and not is_author(proposal, user)


def require_author(proposal: Proposal, user: User | None) -> None:
    if not is_author(proposal, user):
        raise PermissionDenied("Only its author can do that. You can copy it to a new draft.")


def require_reviewer(proposal: Proposal, user: User) -> None:
    require_role(user, Role.REGULATOR)
    if is_author(proposal, user):
        raise PermissionDenied("You cannot review or decide on your own proposal.")


@transaction.atomic
def create(draft: Draft, *, user: User | None) -> Proposal:
    proposal = Proposal.objects.create(author=user, **draft.wording(), **draft.question())
    _log(proposal, user, "drafted")
    return proposal


@transaction.atomic
def revise(proposal: Proposal, draft: Draft, *, user: User | None) -> Proposal:
    """Evidence is dropped if the question changes. Its runs stay, to be reused."""
    require_author(proposal, user)
    proposal = _locked(proposal, "edited", Status.DRAFT)
    question = draft.question()
    if any(getattr(proposal, name) != value for name, value in question.items()):
        proposal.cancel_work()
        proposal.cases.all().delete()
    Proposal.objects.filter(pk=proposal.pk).update(**draft.wording(), **question)
    _log(proposal, user, "edited")
    return Proposal.objects.get(pk=proposal.pk)


@transaction.atomic
def evaluate(proposal: Proposal, *, user: User | None) -> None:
    """Start the batch, or resume it with the cases that were stopped or failed."""
    queue_cases(_open_to_work(proposal, user), user)
    _log(proposal, user, "queued")


@transaction.atomic
def stop(proposal: Proposal, *, user: User | None) -> None:
    _open_to_work(proposal, user).cancel_work()
    _log(proposal, user, "stopped")


@transaction.atomic
def submit(proposal: Proposal, *, user: User | None, text: str = "") -> None:
    """It is evaluated too, if it has not been."""
    require_author(proposal, user)
    proposal = _locked(proposal, "submitted", Status.DRAFT)
    if not proposal.cases.exists():
        queue_cases(proposal, user)
    _move(proposal, Status.SUBMITTED, user, text)


@transaction.atomic
def start_review(proposal: Proposal, *, user: User, text: str = "") -> None:
    require_reviewer(proposal, user)
    _move(_locked(proposal, "taken up", Status.SUBMITTED), Status.UNDER_REVIEW, user, text)


@transaction.atomic
def return_to_draft(proposal: Proposal, *, user: User, text: str = "") -> None:
    """Its author withdraws it, or a regulator sends it back."""
    if not user.is_regulator:
        require_author(proposal, user)
    proposal = _locked(proposal, "returned to draft", Status.SUBMITTED, Status.UNDER_REVIEW)
    if proposal.author_id is None:
        raise InputError("This proposal has no author to return it to. Defer or reject it.")
    _move(proposal, Status.DRAFT, user, text)


def rules_on_approval(proposal: Proposal, applies_from: date) -> Rules:
    """The changes go on top of the set then in force, so that no earlier approval is undone."""
    return in_force(applies_from).rules.changed(proposal.changes)


def approval_warnings(proposal: Proposal, applies_from: date) -> list[str]:
    """What a reviewer should know before the changes apply from that day."""
    warnings, under = [], in_force(applies_from)
    if drift := changes_in_words(differences(proposal.baseline.rules, under.rules)):
        warnings.append(
            f"“{under}” is in force on {calendar_date(applies_from)}, and it is not the baseline "
            f"that was tested: {drift}."
        )
    if later := RuleSet.objects.filter(applies_from__gt=applies_from).last():
        warnings.append(
            f"“{later}” takes over on {calendar_date(later.applies_from)}, so a set that starts "
            f"on {calendar_date(applies_from)} ends then."
        )
    return warnings


@freezes
@transaction.atomic
def decide(
    proposal: Proposal,
    decision: str,
    *,
    user: User,
    text: str,
    rule_set_name: str = "",
    applies_from: date | None = None,
) -> None:
    """Freeze the evidence, and on approval create the rule set."""
    require_reviewer(proposal, user)
    if decision not in DECISIONS:
        raise InputError(f"A decision is one of: {', '.join(DECISIONS)}.")
    proposal = _locked(proposal, "decided", Status.UNDER_REVIEW)
    if decision == Status.APPROVED:
        cases = proposal.tally
        if not (cases.is_complete and cases.done):
            raise InputError(
                f"Approval needs the whole evidence, and {cases.done:,} of {cases.total:,} cases "
                "have a result. Let the evaluation end, or resume it."
            )
        start = applies_from or proposal.applies_from
        proposal.rule_set = create_rule_set(
            rule_set_name or proposal.title,
            rules_on_approval(proposal, start),
            start,
            user=user,
            note=f"Approved as proposal {proposal.pk}: {proposal.changes_in_words}.",
        )
    proposal.cancel_work()
    proposal.decided_by, proposal.decided_at = user, timezone.now()
    proposal.format_version = WITH_COVERAGE
    proposal.evidence_hash = evidence_hash(proposal)
    _move(proposal, Status(decision), user, text)


def comment(proposal: Proposal, text: str, *, user: User | None) -> Comment:
    return Comment.objects.create(proposal=proposal, author=user, text=text)


def _locked(proposal: Proposal, deed: str, *statuses: Status) -> Proposal:
    fresh = Proposal.objects.select_for_update().get(pk=proposal.pk)
    if fresh.status not in statuses:
        frozen = " Its evidence is frozen: copy it to a new draft." if fresh.is_decided else ""
        state = "a draft" if fresh.status == Status.DRAFT else label(fresh.status).lower()
        raise InputError(f"This proposal is {state}, so it cannot be {deed} now.{frozen}")
    return fresh


def _open_to_work(proposal: Proposal, user: User | None) -> Proposal:
    proposal.require_open_to(user)
    return _locked(proposal, "evaluated", Status.DRAFT, Status.SUBMITTED, Status.UNDER_REVIEW)


def _move(proposal: Proposal, status: Status, user: User | None, text: str) -> None:
    proposal.status = status
    proposal.save()
    Comment.objects.create(proposal=proposal, author=user, text=text, moved_to=status)
    _log(proposal, user, "returned" if status == Status.DRAFT else status.value)


def _log(proposal: Proposal, user: User | None, deed: str) -> None:
    summary = f"Proposal {proposal.pk}, {label(deed).lower()}: {proposal}"
    details = {"evidence_hash": proposal.evidence_hash} if proposal.evidence_hash else {}
    record(user, f"proposal.{deed}", summary, url=proposal.get_absolute_url(), **details)
