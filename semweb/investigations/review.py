"""What people add to an investigation."""

from django.db import transaction
from django.utils import timezone

from scheduler.errors import InputError
from semweb.accounts.log import record
from semweb.accounts.models import User
from semweb.investigations.models import Note, Review, StoredInvestigation


@transaction.atomic
def add_note(study: StoredInvestigation, text: str, *, user: User | None) -> Note:
    record(user, "investigation.noted", f"Added a note to {study}", url=study.get_absolute_url())
    return study.notes.create(author=user, text=text)


@transaction.atomic
def conclude(
    study: StoredInvestigation,
    status: str | None = None,
    conclusion: str | None = None,
    *,
    user: User | None,
) -> None:
    """Set the status, the conclusion or both. The log keeps every earlier conclusion."""
    status, conclusion = (
        status or study.status,
        study.conclusion if conclusion is None else conclusion,
    )
    if status == Review.CLOSED and not conclusion.strip():
        raise InputError("Write a conclusion before closing the investigation.")
    study.status, study.conclusion = status, conclusion
    study.reviewed_by, study.reviewed_at = user, timezone.now()
    study.save(update_fields=["status", "conclusion", "reviewed_by", "reviewed_at"])
    summary = f"{study} is {Review(status).label.lower()}"
    url = study.get_absolute_url()
    record(user, "investigation.reviewed", summary, url=url, conclusion=conclusion)
