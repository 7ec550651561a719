"""What people add to an investigation."""

from typing import Any, Protocol

from django.db import transaction
from django.utils import timezone

from scheduler.errors import InputError
from semweb.accounts.log import record
from semweb.accounts.models import User
from semweb.investigations.models import Review

LONGEST_TEXT = 20_000


class Reviewed(Protocol):
    """The investigation of a run, or of a published price."""

    status: Any
    conclusion: Any
    reviewed_by: Any
    reviewed_at: Any

    @property
    def notes(self) -> Any: ...
    def get_absolute_url(self) -> str: ...
    def save(self, *, update_fields: list[str]) -> None: ...


@transaction.atomic
def add_note(study: Reviewed, text: str, *, user: User | None) -> Any:
    record(user, "investigation.noted", f"Added a note to {study}", url=study.get_absolute_url())
    return study.notes.create(author=user, text=text)


@transaction.atomic
def conclude(study: Reviewed, status: str, conclusion: str, *, user: User | None) -> None:
    """Set the status and the conclusion. The log keeps every earlier conclusion."""
    if status == Review.CLOSED and not conclusion.strip():
        raise InputError("Write a conclusion before closing the investigation.")
    study.status, study.conclusion = status, conclusion
    study.reviewed_by, study.reviewed_at = user, timezone.now()
    study.save(update_fields=["status", "conclusion", "reviewed_by", "reviewed_at"])
    summary = f"{study} is {Review(status).label.lower()}"
    url = study.get_absolute_url()
    record(user, "investigation.reviewed", summary, url=url, conclusion=conclusion)
