"""Adding users and changing their rights. Each change is logged."""

from django.contrib.auth import SESSION_KEY
from django.contrib.sessions.models import Session
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from sesame.backends import ModelBackend as LinkBackend
from sesame.utils import get_parameters

from scheduler.errors import InputError
from semweb.accounts.log import record
from semweb.accounts.models import LogEntry, Role, User
from semweb.accounts.tokens import revoke_token


@transaction.atomic
def add_user(username: str, role: str, *, by: User | None) -> User:
    """The user has no password, and gets in through `sign_in_link`."""
    user = User(username=username, role=role)
    user.set_unusable_password()
    try:
        user.full_clean(validate_unique=False)
    except ValidationError as error:
        raise InputError(" ".join(error.messages)) from error
    # In any case, so that nobody in the log can be mistaken for another.
    if User.objects.filter(username__iexact=user.username).exists():
        raise InputError(f"There is already a user called {user.username}.")
    user.save()
    record(by, "user.added", f"Added {user} as {role}", url=user.get_absolute_url(), role=role)
    return user


@transaction.atomic
def change_rights(user: User, *, role: str, is_active: bool, by: User | None) -> None:
    # Locked, so that two admins cannot each remove the other.
    admins = User.objects.filter(role=Role.ADMIN, is_active=True).select_for_update(no_key=True)
    if list(admins) == [user] and (role != Role.ADMIN or not is_active):
        raise InputError(f"{user} is the only admin. Make another user an admin first.")
    user.refresh_from_db()
    url = user.get_absolute_url()
    if role != user.role:
        summary = f"Changed {user} from {user.role} to {role}"
        record(by, "user.role_changed", summary, url=url, before=user.role, after=role)
    if is_active != user.is_active:
        deed = "reactivated" if is_active else "deactivated"
        record(by, f"user.{deed}", f"{deed.capitalize()} {user}", url=url)
        # On reactivating too, for a user whom an earlier release deactivated.
        _end_access(user, by)
    user.role, user.is_active = role, is_active
    user.save(update_fields=["role", "is_active"])


def _end_access(user: User, by: User | None) -> None:
    """Its links end with the log's entry, which `_link_scope` reads."""
    for token in user.tokens.filter(revoked_at=None):
        revoke_token(token, by=by)
    for session in Session.objects.filter(expire_date__gt=timezone.now()):
        if session.get_decoded().get(SESSION_KEY) == str(user.pk):
            session.delete()


def _link_scope(user: User) -> str:
    """A link is signed with this, so that a deactivation or a restore ends it for good."""
    switched = Q(action__in=("user.deactivated", "user.reactivated"), url=user.get_absolute_url())
    latest = LogEntry.objects.filter(switched | Q(action="backup.restored")).first()
    return f"{latest.at.timestamp():.6f}" if latest else ""


def user_of_link(request: HttpRequest) -> User | None:
    """The backend is asked directly, so that a link also lets in a user who is locked out."""
    secret, scope = request.GET.get("sesame", ""), request.GET.get("since", "")
    user: User | None = LinkBackend().authenticate(request, secret, scope)
    return user if user and scope == _link_scope(user) else None


def sign_in_link(user: User, address: str, *, by: User | None) -> str:
    """Good for a day, until the user next signs in. `address` is the site's, without a path."""
    if not user.is_active:
        raise InputError(f"{user} is deactivated, and cannot sign in.")
    record(by, "user.link_issued", f"Made a sign-in link for {user}", url=user.get_absolute_url())
    scope = _link_scope(user)
    query = ({"since": scope} if scope else {}) | get_parameters(user, scope)
    return address.rstrip("/") + reverse("accounts:link", query=query)
