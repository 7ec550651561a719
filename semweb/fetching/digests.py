"""The daily digest of new events, by mail."""

from datetime import date, timedelta
from smtplib import SMTPRecipientsRefused, SMTPResponseException

from django.conf import settings
from django.core.mail import send_mail
from django.db import transaction
from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.utils import timezone

from pricing.wording.phrases import counted
from scheduler.errors import InputError, system_fault
from semweb.accounts.models import User
from semweb.fetching.models import FetchedEvent, KeepUp, Reader
from semweb.fetching.news import latest_id
from semweb.jobs.context import JobContext, JobFailedError
from semweb.jobs.queue import enqueue

SEND_HOUR = 7  # Irish time.
_RETRY_AFTER = timedelta(hours=1)
_MOST_EVENTS = 50


def subscribe(user: User, email: str) -> None:
    """With no address, unsubscribe. The first digest is tomorrow's, of what arrives from now."""
    if email and not settings.MAIL_IS_SET_UP:
        raise InputError("This site cannot send mail. An admin sets that up with SEMWEB_EMAIL_URL.")
    reader, _ = Reader.objects.get_or_create(user=user)
    start = {"mailed_through": latest_id(), "mailed_on": timezone.localdate()}
    Reader.objects.filter(pk=reader.pk).update(email=email, **({} if reader.email else start))


def _waiting(today: date) -> QuerySet[Reader]:
    return Reader.objects.filter(user__is_active=True, mailed_on__lt=today).exclude(email="")


def queue_if_due() -> None:
    now = timezone.localtime()
    if not settings.MAIL_IS_SET_UP or now.hour < SEND_HOUR or not _waiting(now.date()).exists():
        return
    with transaction.atomic():
        switch = KeepUp.locked()
        if switch.digests_queued_at is None or now - switch.digests_queued_at >= _RETRY_AFTER:
            switch.digests_queued_at = now
            switch.save()
            enqueue(
                send_digests, user=None, time_limit_seconds=1800, title="Send the daily digests"
            )


def send_digests(context: JobContext) -> None:
    today, through, faults = timezone.localdate(), latest_id(), []
    for reader in _waiting(today):
        events = FetchedEvent.objects.filter(pk__gt=reader.mailed_through, pk__lte=through).exclude(
            kind="unusual_price"
        )
        # Claimed first, so that two workers cannot both send it.
        if not _waiting(today).filter(pk=reader.pk).update(mailed_on=today) or not events:
            continue
        own = Reader.objects.filter(pk=reader.pk)
        try:
            _send(reader.email, list(events))
        except OSError as error:  # SMTP's errors among them.
            own.update(mailed_on=reader.mailed_on)
            faults.append(f"The digest for {reader} could not be sent. {_why(error)}")
        else:
            own.update(mailed_through=through)
    if faults:
        raise JobFailedError("\n".join(faults))


def _why(error: OSError) -> str:
    if isinstance(error, SMTPRecipientsRefused):
        error = SMTPResponseException(*next(iter(error.recipients.values())))
    if isinstance(error, SMTPResponseException):
        said = error.smtp_error
        words = said if isinstance(said, str) else said.decode(errors="replace")
        return f"The mail server answered “{error.smtp_code} {' '.join(words.split())}”."
    server = f"{settings.EMAIL_HOST}:{settings.EMAIL_PORT}"
    return f"The mail server at {server} could not be used: {system_fault(error)}."


def _send(email: str, events: list[FetchedEvent]) -> None:
    gravest = max(events, key=lambda event: abs(event.price))
    subject = f"{counted(len(events), 'new price event')}, reaching {gravest.amount}"
    context = {
        "events": events[:_MOST_EVENTS],
        "more": max(len(events) - _MOST_EVENTS, 0),
        "site": settings.PUBLIC_URL,
    }
    send_mail(f"semweb: {subject}", render_to_string("fetching/digest.txt", context), None, [email])
