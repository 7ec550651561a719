"""Reading settings from the environment, so that a slip is reported with its variable's name."""

import math
import os
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured


def number(name: str, default: float) -> float:
    text = os.environ.get(name) or default
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise ImproperlyConfigured(f"{name} must be a number, not “{text}”.")
    return value


def choice(name: str, default: str, *others: str) -> str:
    value = os.environ.get(name, "").lower() or default
    if value not in (default, *others):
        raise ImproperlyConfigured(f"{name} must be one of {', '.join((default, *others))}.")
    return value


def url(name: str, *schemes: str) -> str:
    """The URL, or "" if none is set. It is never quoted, since it may hold a password."""
    value = os.environ.get(name, "")
    try:
        parts = urlsplit(value)
        _ = parts.port
    except ValueError:
        raise ImproperlyConfigured(
            f"{name} must be a URL. Percent-encode any punctuation in its password."
        ) from None
    if value and parts.scheme not in schemes:
        starts = " or ".join(f"{scheme}://" for scheme in schemes)
        raise ImproperlyConfigured(f"{name} must start with {starts}.")
    return value
