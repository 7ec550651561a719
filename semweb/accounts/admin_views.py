"""Admins' pages: users, their tokens and links, and the log."""

from typing import Any

from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from semweb.accounts.filters import LogFilter
from semweb.accounts.forms import NewUserForm, RightsForm, TokenForm
from semweb.accounts.models import LogEntry, Role, User
from semweb.accounts.roles import current_user, role_required
from semweb.accounts.tokens import issue_token
from semweb.accounts.users import add_user, change_rights, sign_in_link
from semweb.ui.form_errors import refusals_on
from semweb.ui.forms import posted
from semweb.ui.paging import page_of
from semweb.ui.shown import as_shown


@role_required(Role.ADMIN)
@never_cache
@require_http_methods(["GET", "POST"])
def users(request: HttpRequest) -> HttpResponse:
    form = NewUserForm(posted(request))
    if form.is_valid():
        with refusals_on(form, "username"):
            return _with_link(request, add_user(**form.cleaned_data, by=current_user(request)))
    people = User.objects.annotate(
        token_count=Count("tokens", filter=Q(tokens__revoked_at=None))
    ).order_by("-is_active", "username")
    return render(request, "accounts/users.html", {"form": form, "people": people})


@role_required(Role.ADMIN)
@require_http_methods(["GET", "POST"])
@as_shown(User)
def user(request: HttpRequest, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    if request.method == "GET":
        return _user_page(request, person)
    form = RightsForm(request.POST)
    if form.is_valid():
        with refusals_on(form):
            change_rights(person, **form.cleaned_data, by=current_user(request))
            messages.success(request, f"The rights of {person} are saved.")
            still_admin = person != request.user or (person.is_admin and person.is_active)
            return redirect("accounts:users" if still_admin else "accounts:account")
    return _user_page(request, person, rights_form=form)


@role_required(Role.ADMIN)
@never_cache
@require_POST
def new_link(request: HttpRequest, pk: int) -> HttpResponse:
    return _with_link(request, get_object_or_404(User, pk=pk))


@role_required(Role.ADMIN)
@never_cache
@require_POST
def new_token(request: HttpRequest, pk: int) -> HttpResponse:
    person, form = get_object_or_404(User, pk=pk), TokenForm(request.POST)
    if not form.is_valid():
        return _user_page(request, person, token_form=form)
    _, secret = issue_token(person, form.cleaned_data["name"], by=current_user(request))
    return _with_secret(request, person, secret=secret)


def _with_link(request: HttpRequest, person: User) -> HttpResponse:
    link = sign_in_link(person, request.build_absolute_uri("/"), by=current_user(request))
    return _with_secret(request, person, link=link)


def _with_secret(request: HttpRequest, person: User, **secret: str) -> HttpResponse:
    """It is shown in the answer itself, since a redirect would have to store it on the way."""
    response = _user_page(request, person, **secret)
    response["Location"] = person.get_absolute_url()  # Where the same form leads if sent again.
    return response


def _user_page(request: HttpRequest, person: User, **shown: Any) -> HttpResponse:
    context = {
        "person": person,
        "tokens": person.tokens.all(),
        "rights_form": RightsForm(initial={"role": person.role, "is_active": person.is_active}),
        "token_form": TokenForm(),
    }
    return render(request, "accounts/user.html", context | shown)


@role_required(Role.ADMIN)
@require_safe
def log(request: HttpRequest) -> HttpResponse:
    found = LogFilter(request.GET, LogEntry.objects.select_related("user"))
    page = page_of(request, found.qs)
    return render(request, "accounts/log.html", {"form": found.form, "page": page})
