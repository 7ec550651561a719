"""Asking for work, and calling it off."""

from collections.abc import Callable, Mapping
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction

from semweb.accounts.log import record
from semweb.accounts.models import User
from semweb.jobs.claims import end
from semweb.jobs.models import ACTIVE, Job, Priority, Status


def enqueue(
    handler: Callable[..., object],
    *,
    user: User | None,
    args: Mapping[str, Any] | None = None,
    time_limit_seconds: float,
    batch: bool = False,
    title: str = "",
    url: str = "",
) -> Job:
    """Have a worker call `handler(context, **args)`, a module's function that is safe to repeat.

    The job is part of the caller's transaction. Its process is killed if it outlasts the time
    limit by `JOB_GRACE_SECONDS`.
    """
    return Job.objects.create(
        handler=f"{handler.__module__}.{handler.__qualname__}",
        args=dict(args or {}),
        title=title or handler.__name__.replace("_", " ").strip().capitalize(),
        url=url,
        owner=user,
        priority=Priority.BATCH if batch else Priority.INTERACTIVE,
        time_limit_seconds=time_limit_seconds,
    )


def may_cancel(job: Job, user: User) -> bool:
    return user.is_admin or job.owner_id == user.pk


@transaction.atomic
def cancel(job: Job, *, user: User | None) -> bool:
    """End a job now, as its owner or an admin. False if it had already ended."""
    if user and not may_cancel(job, user):
        raise PermissionDenied("Only the user who asked for this work, or an admin, can cancel it.")
    cancelled = end(job, Status.CANCELLED, only_if={"status__in": ACTIVE})
    if cancelled:
        record(user, "job.cancelled", f"Cancelled: {job}", url=job.url, job=job.pk)
    return cancelled
