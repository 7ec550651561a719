"""What people add to an investigation."""

from typing import Any

from django.db import transaction
from django.utils import timezone

from scheduler.errors import InputError
from semweb.accounts.log import record
from semweb.accounts.models import User
from semweb.investigations.models import Note, Review, StoredInvestigation
from semweb.records.revisions import freezes


@transaction.atomic
def add_note(study: StoredInvestigation, text: str, *, user: User | None) -> Note:
    record(user, "investigation.noted", f"Added a note to {study}", url=study.get_absolute_url())
    return study.notes.create(author=user, text=text)


@freezes
@transaction.atomic
def conclude(
    study: StoredInvestigation,
    /,
    status: str | None = None,
    conclusion: str | None = None,
    *,
    user: User | None,
    **assignment: User | None,
) -> None:
    """Set any of the status, the conclusion and the `assignee`.

    The log keeps every earlier conclusion. A new one for a closed case makes a new revision.
    """
    study.refresh_from_db(from_queryset=StoredInvestigation.objects.select_for_update())
    if assignment:
        _assign(study, assignment["assignee"], user)
    # A browser sends back the same words with other line ends.
    is_new = conclusion is not None and conclusion.splitlines() != study.conclusion.splitlines()
    if not is_new and status in (None, study.status):
        return
    changes: dict[str, Any] = {"status": status or study.status}
    changes |= {"reviewed_by": user, "reviewed_at": timezone.now()}
    if is_new:
        changes |= {"conclusion": conclusion, "concluded_by": user, "concluded_at": timezone.now()}
    if (
        changes["status"] == Review.CLOSED
        and not changes.get("conclusion", study.conclusion).strip()
    ):
        raise InputError("Write a conclusion before closing the investigation.")
    StoredInvestigation.objects.filter(pk=study.pk).update(**changes)
    study.refresh_from_db()
    summary = f"{study} is {study.get_status_display().lower()}"
    url = study.get_absolute_url()
    record(user, "investigation.reviewed", summary, url=url, conclusion=study.conclusion)


def _assign(study: StoredInvestigation, assignee: User | None, user: User | None) -> None:
    if assignee != study.assignee:
        StoredInvestigation.objects.filter(pk=study.pk).update(assignee=assignee)
        summary = f"Assigned {study} to {assignee or 'nobody'}"
        record(user, "investigation.assigned", summary, url=study.get_absolute_url())


def locked_open(study: StoredInvestigation) -> StoredInvestigation:
    """Call this in a transaction that changes what the investigation rests on."""
    fresh = StoredInvestigation.objects.select_for_update().get(pk=study.pk)
    if fresh.is_closed:
        raise InputError(f"{study} is closed. Reopen it first: its revision is kept.")
    return fresh
