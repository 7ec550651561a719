"""Drafting and finishing a note. Pages and the API both come through here."""

from django.db import transaction
from django.utils import timezone

from pricing.published.date_range import DateRange
from scheduler.errors import InputError
from semweb.accounts.log import record
from semweb.accounts.models import User
from semweb.notes.models import MarketNote
from semweb.prices.history import missing_in_words, stored_range
from semweb.records.revisions import freezes


@transaction.atomic
def draft(
    days: DateRange, text: str = "", *, user: User | None, synthetic: bool = False
) -> MarketNote:
    _require_prices(days, synthetic)
    note = MarketNote.objects.create(
        first_day=days.first, last_day=days.last, synthetic=synthetic, text=text, author=user
    )
    _log(note, user, "drafted")
    return note


@transaction.atomic
def write(note: MarketNote, text: str, *, user: User | None) -> None:
    note = _draft(note, user)
    if text != note.text:
        note.text = text
        note.save(update_fields=["text"])
        _log(note, user, "edited")


@freezes
@transaction.atomic
def finish(note: MarketNote, *, user: User | None) -> None:
    note = _draft(note, user)
    _require_prices(note.days, note.synthetic)
    note.finished_by, note.finished_at = user, timezone.now()
    note.save()
    _log(note, user, "finished")


def _require_prices(days: DateRange, synthetic: bool) -> None:
    if not stored_range(synthetic=synthetic, within=days):
        raise InputError(missing_in_words(days, synthetic=synthetic))


def _draft(note: MarketNote, user: User | None) -> MarketNote:
    note.require_open_to(user)
    fresh = MarketNote.objects.select_for_update().get(pk=note.pk)
    if fresh.finished_at:
        raise InputError("This note is finished, and so is frozen. Start another for its period.")
    return fresh


def _log(note: MarketNote, user: User | None, deed: str) -> None:
    record(user, f"note.{deed}", f"{note}, {deed}", url=note.get_absolute_url())
