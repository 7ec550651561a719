"""A form acts once, however often it is sent.

Django masks the CSRF token afresh for each page that it draws. So the same token with the same
values is the same press of the same button, and no form needs a key of its own.
"""

import hashlib
from contextlib import suppress
from datetime import timedelta
from time import monotonic, sleep

from django.contrib import messages
from django.db import DatabaseError, InterfaceError
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render
from django.utils import timezone

from semweb.accounts.models import User
from semweb.submissions.models import Submission
from semweb.submissions.unsent import unsent

_WAIT_SECONDS = 30
# No request lasts this long, so the server that had it has stopped.
_ABANDONED_AFTER = timedelta(minutes=15)
_STILL_WORKING = {
    "status": 409,
    "heading": "That form is still being acted on",
    "cause": "It was sent twice, and the first has not ended. Wait, then look for its result.",
}


def digest_of(request: HttpRequest) -> str:
    digest = hashlib.sha256(ascii((request.get_full_path(), sorted(request.POST.lists()))).encode())
    for name, files in sorted(request.FILES.lists()):
        for file in files:
            digest.update(ascii((name, file.name, file.size)).encode())
            for chunk in file.chunks():
                digest.update(chunk)
            file.seek(0)
    return digest.hexdigest()


def claim(request: HttpRequest, user: User) -> Submission | HttpResponse:
    """The right to act on this form, or else a redirect to where its first sending led."""
    digest, deadline = digest_of(request), monotonic() + _WAIT_SECONDS
    Submission.objects.filter(led_to="", sent_at__lt=timezone.now() - _ABANDONED_AFTER).delete()
    while True:
        submission, is_first = Submission.objects.get_or_create(
            digest=digest, defaults={"user": user}
        )
        if is_first:
            return submission
        if submission.led_to:
            messages.info(request, "That form was sent twice, and it has been acted on once.")
            return HttpResponseRedirect(submission.led_to)
        if monotonic() > deadline:
            context = {"unsent": unsent(request), **_STILL_WORKING}
            return render(request, "refusal.html", context, status=409)
        sleep(0.1)


def settle(submission: Submission, response: HttpResponse) -> None:
    """A form has acted if its answer has a `Location`. One that has not may be sent again."""
    rows = Submission.objects.filter(user=submission.user_id)
    # What the form did is stored, so its answer must reach the user all the same.
    with suppress(DatabaseError, InterfaceError):
        if led_to := response.get("Location"):
            # After another form, going back to an earlier one and sending it is meant.
            rows.exclude(led_to="").delete()
            rows.filter(pk=submission.pk).update(led_to=led_to)
        else:
            rows.filter(pk=submission.pk).delete()
