"""The one way to require a role, in pages and in the API."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from rest_framework.request import Request

from semweb.accounts.models import Role, User

__all__ = ["Role", "current_user", "require_role", "role_required"]

P = ParamSpec("P")
R = TypeVar("R")


def current_user(request: HttpRequest | Request) -> User:
    if not isinstance(request.user, User):
        raise PermissionDenied("Sign in first.")
    return request.user


def require_role(user: User, *roles: Role) -> None:
    if user.role not in roles:
        raise PermissionDenied(f"This needs the {' or '.join(roles)} role.")


def role_required(*roles: Role) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Decorates a view function, or a method of a view or viewset. Other roles get 403."""

    def decorate(view: Callable[P, R]) -> Callable[P, R]:
        @wraps(view)
        def guarded(*args: P.args, **kwargs: P.kwargs) -> R:
            request = next(arg for arg in args if isinstance(arg, HttpRequest | Request))
            require_role(current_user(request), *roles)
            return view(*args, **kwargs)

        return guarded

    return decorate
