"""Signing in, and a user's own account."""

from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import PasswordChangeForm, SetPasswordForm
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.html import format_html
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST

from semweb.accounts.log import record
from semweb.accounts.models import Token
from semweb.accounts.roles import current_user
from semweb.accounts.tokens import revoke_token
from semweb.accounts.users import user_of_link
from semweb.ui.forms import posted

_CAME_BY_LINK = "came_by_link"


@login_not_required
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def link(request: HttpRequest) -> HttpResponse:
    user = user_of_link(request)
    if user is None:
        raise PermissionDenied(
            "This link has been used, has been ended, or is more than a day old. Sign in with your "
            "password, ask "
            "an admin for another link, or run “semweb link” on the server."
        )
    if request.method != "POST":  # Mail scanners open links, but press no buttons.
        return render(request, "accounts/link.html", {"invited": user})
    login(request, user, "sesame.backends.ModelBackend")
    request.session[_CAME_BY_LINK] = True
    advice = 'That link works only once. <a href="{}">Choose a password</a> for next time.'
    messages.info(request, format_html(advice, reverse("accounts:account")))
    return redirect("/")


@require_http_methods(["GET", "POST"])
def account(request: HttpRequest) -> HttpResponse:
    user = current_user(request)
    knows_password = user.has_usable_password() and _CAME_BY_LINK not in request.session
    form_class = PasswordChangeForm if knows_password else SetPasswordForm
    form = form_class(user, posted(request))
    form.fields["new_password1"].help_text = "At least 8 characters, and not a common password."
    form.fields["new_password2"].help_text = ""
    if form.is_valid():
        with transaction.atomic():
            form.save(commit=False).save(update_fields=["password"])
            record(user, "user.password_set", f"{user} set a password")
        update_session_auth_hash(request, user)
        request.session.pop(_CAME_BY_LINK, None)
        messages.success(request, "Your password is set.")
        return redirect("accounts:account")
    return render(request, "accounts/account.html", {"form": form, "tokens": user.tokens.all()})


@require_POST
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    token, user = get_object_or_404(Token, pk=pk), current_user(request)
    revoke_token(token, by=user)
    messages.success(request, f"The token “{token}” no longer works.")
    return redirect(token.user if user.is_admin else "accounts:account")
