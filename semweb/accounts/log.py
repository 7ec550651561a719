"""The append-only log of uploads, runs, decisions and changes of rights."""

from typing import Any

from semweb.accounts.models import LogEntry, User


def record(
    user: User | None, action: str, summary: str, *, url: str = "", **details: Any
) -> LogEntry:
    """Call this in the transaction that does the deed. `action` reads like "day.uploaded"."""
    return LogEntry.objects.create(
        user=user, action=action, summary=summary, url=url, details=details
    )
