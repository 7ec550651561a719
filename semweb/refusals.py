"""What a request that cannot be served gets: a page that names the cause, or JSON from the API."""

import sys
from collections.abc import Callable

from django.conf import settings
from django.core.exceptions import RequestDataTooBig, TooManyFieldsSent, TooManyFilesSent
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django_htmx.http import HttpResponseClientRefresh

from scheduler.errors import InputError
from semweb.jobs.caps import QueueFullError
from semweb.outage import outage_reason
from semweb.submissions.unsent import has_form, is_form, unsent
from semweb.ui.form_errors import in_users_words
from semweb.ui.shown import StaleError


def _refuse(
    request: HttpRequest, status: int, heading: str, cause: str, *, ours: bool = False
) -> HttpResponse:
    """A page hands back the form that was sent, and offers to send it again if that may work.

    `ours` vouches for a form that failed the CSRF check.
    """
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": cause}, status=status)
    # With the request, the page shows its user, and that needs the database.
    whole = status < 500 and hasattr(request, "htmx")
    context: dict[str, object] = {"status": status, "heading": heading, "cause": cause}
    if (ours or is_form(request)) and (kept := unsent(request)):
        context |= {"unsent": kept, "can_send": ours or status == 429 or status >= 500}
    page = render_to_string("refusal.html", context, request if whole else None)
    return HttpResponse(page, status=status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    megabytes = (settings.DATA_UPLOAD_MAX_MEMORY_SIZE or 0) // 10**6
    causes: dict[type, str] = {
        RequestDataTooBig: f"A request may hold {megabytes} MB, not counting uploaded files.",
        TooManyFieldsSent: f"A form may have {settings.DATA_UPLOAD_MAX_NUMBER_FIELDS:,} fields.",
        TooManyFilesSent: f"Send at most {settings.DATA_UPLOAD_MAX_NUMBER_FILES:,} files at once.",
    }
    cause = causes.get(type(exception), "The request is malformed, or names another site.")
    return _refuse(request, 400, "That request cannot be served", cause)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _refuse(request, 403, "You cannot do that", str(exception) or "Your role forbids it.")


def forged(request: HttpRequest, reason: str = "") -> HttpResponse:
    signing_in = request.path.startswith(reverse("accounts:sign_in"))
    if signing_in and has_form(request) and request.user.is_authenticated:
        # Signing in changes the token, so this is the second click of two.
        return redirect(_next_page(request))
    # Only a form from this site's own page is offered again, or a forged one would be too.
    own = {f"{request.scheme}://{request.get_host()}", *settings.CSRF_TRUSTED_ORIGINS}
    ours = request.headers.get("Origin") in own and has_form(request)
    cause = "You have signed in or out since its page was opened. Nothing was changed."
    if not ours:
        cause = "Go back, reload the page and send it again. Nothing was changed."
    return _refuse(request, 403, "That form is out of date", cause, ours=ours)


def _next_page(request: HttpRequest) -> str:
    asked = request.POST.get("next", "")
    return asked if asked.startswith("/") and url_has_allowed_host_and_scheme(asked, None) else "/"


def locked_out(request: HttpRequest, *_: object) -> HttpResponse:
    minutes = settings.AXES_COOLOFF_TIME.seconds // 60
    cause = f"Wait {minutes} minutes, or ask an admin for a sign-in link."
    return _refuse(request, 429, "Too many failed sign-ins", cause)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    cause = "Nothing is stored at this address. Check it for a slip, or for a missing last slash."
    return _refuse(request, 404, "Not found", cause)


def server_error(request: HttpRequest) -> HttpResponse:
    if reason := outage_reason(sys.exc_info()[1]):
        cause = f"{reason} Try again shortly, and tell an admin if it lasts."
        return _refuse(request, 503, "semweb cannot do that just now", cause)
    cause = "This is a fault in semweb, not in what you asked. The server's log has the details."
    return _refuse(request, 500, "Something went wrong", cause)


class RefusalMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        # PostgreSQL cannot even search for a NUL.
        if "%00" in request.get_full_path() or "\0" in request.path:
            return _refuse(request, 400, "That address is malformed", "It holds a NUL character.")
        response = self.get_response(request)
        to_sign_in = response.get("Location", "").startswith(reverse("accounts:sign_in"))
        if to_sign_in and "HX-Request" in request.headers:
            # Otherwise the sign-in page would be swapped into a corner of the old one.
            return HttpResponseClientRefresh()
        return response

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, InputError):
            return None
        if isinstance(error, StaleError):
            context = {"stale": error, "unsent": unsent(request) if is_form(request) else None}
            return render(request, "submissions/stale.html", context, status=409)
        status = 429 if isinstance(error, QueueFullError) else 400
        return _refuse(request, status, "That cannot be done", in_users_words(error))
