from typing import Any, NoReturn

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import PermissionDenied
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.urls import reverse

from semweb.ui.shown import ShownFacts

# Of a note, a reason or any other passage that a user writes.
LONGEST_TEXT = 20_000


class Role(models.TextChoices):
    """All three run, investigate and draft. Only regulators decide; only admins manage."""

    ANALYST = "analyst"
    REGULATOR = "regulator"
    ADMIN = "admin"


class User(AbstractBaseUser):
    """Never deleted, only deactivated, so that whatever names a user stays true."""

    username = models.CharField(
        max_length=150, unique=True, validators=[UnicodeUsernameValidator()]
    )
    role = models.CharField(max_length=16, choices=Role, default=Role.ANALYST)
    is_active = models.BooleanField("active", default=True)
    created_at = models.DateTimeField(auto_now_add=True)

    objects = BaseUserManager["User"]()

    USERNAME_FIELD = "username"

    class Meta:
        ordering = ["username"]

    def get_absolute_url(self) -> str:
        return reverse("accounts:user", args=[self.pk])

    def shown_facts(self) -> ShownFacts:
        return {"Role": self.get_role_display(), "Active": "Yes" if self.is_active else "No"}

    @property
    def is_admin(self) -> bool:
        return self.role == Role.ADMIN

    @property
    def is_regulator(self) -> bool:
        return self.role == Role.REGULATOR


def user_field() -> "models.ForeignKey[User | None, User | None]":
    """Who did something. It is empty if a command or the system did."""
    return models.ForeignKey(User, models.PROTECT, null=True, related_name="+")


class Authored(models.Model):
    """Something that a user wrote."""

    author = user_field()
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        abstract = True

    def is_open_to(self, user: User | None) -> bool:
        """Whether this user may work on it. None is a command or the system."""
        return user is None or user.pk == self.author_id or user.is_regulator or user.is_admin

    def require_open_to(self, user: User | None) -> None:
        if not self.is_open_to(user):
            raise PermissionDenied("Only its author, a regulator or an admin can do that.")


class Token(models.Model):
    """An API token. Its secret is shown once and stored only as a hash."""

    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    name = models.CharField(max_length=100)
    sha256 = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)
    last_used_at = models.DateTimeField(null=True)
    revoked_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name


def _refuse_change(*args: Any, **kwargs: Any) -> NoReturn:
    raise TypeError("The log is append-only.")


class LogQuerySet(models.QuerySet["LogEntry"]):
    update = delete = _refuse_change


class LogEntry(models.Model):
    """One thing that was done. With no user, it was done by a command or by the system."""

    at = models.DateTimeField(auto_now_add=True, db_index=True)
    user = user_field()
    action = models.CharField(max_length=50, db_index=True)
    summary = models.TextField()
    url = models.TextField(blank=True)
    details = models.JSONField(default=dict, encoder=DjangoJSONEncoder)

    objects = LogQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.summary

    def save(self, **kwargs: Any) -> None:
        if not self._state.adding:
            _refuse_change()
        super().save(**{**kwargs, "force_insert": True})

    delete = _refuse_change
