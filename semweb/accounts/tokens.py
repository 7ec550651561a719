"""Issuing, checking and revoking API tokens."""

import secrets
from datetime import timedelta
from hashlib import sha256

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone

from scheduler.errors import InputError
from semweb.accounts.log import record
from semweb.accounts.models import Token, User


def _digest(secret: str) -> str:
    # The secret is 256 random bits, so a slow or salted hash would add nothing.
    return sha256(secret.encode()).hexdigest()


@transaction.atomic
def issue_token(user: User, name: str, *, by: User | None) -> tuple[Token, str]:
    """The token and its secret, which cannot be had again."""
    if not user.is_active:
        raise InputError(f"{user} is deactivated, and cannot have a token.")
    secret = f"semweb_{secrets.token_urlsafe(32)}"
    token = Token.objects.create(user=user, name=name, sha256=_digest(secret))
    record(by, "token.issued", f"Issued the token “{name}” to {user}", token=token.pk)
    return token, secret


@transaction.atomic
def revoke_token(token: Token, *, by: User | None) -> None:
    if by and not by.is_admin and by != token.user:
        raise PermissionDenied("Only its user or an admin can revoke a token.")
    if Token.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=timezone.now()):
        record(by, "token.revoked", f"Revoked the token “{token}” of {token.user}", token=token.pk)
    token.refresh_from_db()


def find_token(secret: str) -> Token | None:
    usable = Token.objects.filter(revoked_at=None, user__is_active=True).select_related("user")
    token = usable.filter(sha256=_digest(secret)).first()
    now = timezone.now()
    # Noted once a minute at most, so that reading does not queue behind writers.
    if token and (token.last_used_at is None or now - token.last_used_at > timedelta(minutes=1)):
        Token.objects.filter(pk=token.pk).update(last_used_at=now)
    return token
