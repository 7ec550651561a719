"""When the database cannot be reached or has no room: a state to wait out, not a fault."""

from django.db import InterfaceError, OperationalError

OUTAGES = (OperationalError, InterfaceError)

_NO_ROOM = ("disk is full", "no space left", "disk i/o error", "file too large", "quota exceeded")


def outage_reason(error: BaseException | None) -> str:
    """Words for a user, which give away no address or path; "" if this is no outage."""
    if isinstance(error, (OSError, *OUTAGES)) and any(s in str(error).lower() for s in _NO_ROOM):
        return "The disk is full or cannot be written to."
    return "The database is busy or cannot be reached." if isinstance(error, OUTAGES) else ""
