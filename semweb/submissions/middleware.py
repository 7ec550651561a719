"""Every form passes through here, after its CSRF check and before the check for a session."""

from collections.abc import Callable
from typing import Any

from django.contrib.auth import login
from django.contrib.auth.forms import AuthenticationForm
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse

from semweb.accounts.models import User
from semweb.submissions import once
from semweb.submissions.models import Submission
from semweb.submissions.unsent import is_form, unsent

_CLAIM = "semweb.submission"
_SIGN_IN = "sign_in"


class SubmissionMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = self.get_response(request)
        if submission := request.META.get(_CLAIM):
            once.settle(submission, response)
        return response

    def process_view(self, request: HttpRequest, view: Any, *_: object) -> HttpResponse | None:
        if not (is_form(request) and getattr(view, "login_required", True)):
            return None
        credentials = _take_credentials(request)
        if not request.user.is_authenticated and (asking := _sign_in_again(request, credentials)):
            return asking
        assert isinstance(request.user, User)
        claimed = once.claim(request, request.user)
        if not isinstance(claimed, Submission):
            return claimed
        request.META[_CLAIM] = claimed
        return None


def _take_credentials(request: HttpRequest) -> QueryDict | None:
    """Out of the form's own values, if the page of `_sign_in_again` sent it."""
    if not (names := [name for name in request.POST if name.startswith(f"{_SIGN_IN}-")]):
        return None
    sent, own = request.POST, request.POST.copy()
    for name in names:
        del own[name]
    request.POST = own  # type: ignore[assignment]
    return sent


def _sign_in_again(request: HttpRequest, credentials: QueryDict | None) -> HttpResponse | None:
    """A page that keeps the form and asks who sent it. None once they have signed in there."""
    form = AuthenticationForm(request, credentials, prefix=_SIGN_IN, use_required_attribute=False)
    if form.is_valid():
        login(request, form.get_user())
        return None
    if request.path == reverse("accounts:sign_out") or not (kept := unsent(request)):
        return redirect("accounts:sign_in")
    return render(request, "submissions/sign_in.html", {"form": form, "unsent": kept}, status=403)
