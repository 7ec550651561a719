"""Adding users and changing their rights. Each change is logged."""

from django.core.exceptions import ValidationError
from django.db import transaction
from django.urls import reverse
from sesame.utils import get_query_string

from scheduler.errors import InputError
from semweb.accounts.log import record
from semweb.accounts.models import Role, User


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
    user.role, user.is_active = role, is_active
    user.save(update_fields=["role", "is_active"])


def sign_in_link(user: User, address: str, *, by: User | None) -> str:
    """Good for a day, until the user next signs in. `address` is the site's, without a path."""
    if not user.is_active:
        raise InputError(f"{user} is deactivated, and cannot sign in.")
    record(by, "user.link_issued", f"Made a sign-in link for {user}", url=user.get_absolute_url())
    return f"{address.rstrip('/')}{reverse('accounts:link')}{get_query_string(user)}"
