"""Asking for work, and calling it off."""

from collections.abc import Callable, Mapping
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction

from semweb.accounts.log import record
from semweb.accounts.models import User
from semweb.jobs import rq_queues
from semweb.jobs.caps import check_caps
from semweb.jobs.claims import end
from semweb.jobs.handlers import name_of
from semweb.jobs.models import ACTIVE, Job, Priority, Status


@transaction.atomic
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
    limit by `JOB_GRACE_SECONDS`. Raises InputError if the user's caps do not allow it.
    """
    priority = Priority.BATCH if batch else Priority.INTERACTIVE
    if user:
        check_caps(user, priority, time_limit_seconds)
    job = Job.objects.create(
        handler=name_of(handler),
        args=dict(args or {}),
        title=title or handler.__name__.replace("_", " ").strip().capitalize(),
        url=url,
        owner=user,
        priority=priority,
        time_limit_seconds=time_limit_seconds,
    )
    rq_queues.send(job)
    return job


def hasten(job: Job) -> None:
    """Make a batch job that has not started interactive, since someone now waits for it."""
    waiting = Job.objects.filter(pk=job.pk, status=Status.QUEUED, priority=Priority.BATCH)
    if waiting.update(priority=Priority.INTERACTIVE):
        job.priority = Priority.INTERACTIVE
        rq_queues.send(job)


def may_cancel(job: Job, user: User) -> bool:
    return user.is_admin or job.owner_id == user.pk


@transaction.atomic
def cancel(job: Job, *, user: User | None) -> bool:
    """End a job now, as its owner or an admin. False if it had already ended."""
    if user and not may_cancel(job, user):
        raise PermissionDenied("Only the user who asked for this work, or an admin, can cancel it.")
    before = Job.objects.get(pk=job.pk)
    cancelled = end(job.pk, Status.CANCELLED, only_if={"status__in": ACTIVE})
    job.refresh_from_db()
    if cancelled:
        rq_queues.withdraw(before)
        record(user, "job.cancelled", f"Cancelled: {job}", url=job.url, job=job.pk)
    return cancelled


def cancel_all_of(user: User) -> int:
    """Cancel whatever the user has waiting or running, and say how many jobs that was."""
    return sum(cancel(job, user=user) for job in Job.objects.filter(owner=user, status__in=ACTIVE))
