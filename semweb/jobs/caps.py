"""How much work one user may have waiting or running."""

from django.conf import settings
from django.db.models import Count, Q, Sum

from scheduler.errors import InputError
from semweb.accounts.models import User
from semweb.jobs.models import ACTIVE, Job, Priority


class QueueFullError(InputError):
    """The same request may succeed once some of the user's work has ended."""


def check_caps(user: User, priority: Priority, time_limit_seconds: float) -> None:
    """Call this in the transaction that adds the job."""
    if time_limit_seconds > settings.MAX_JOB_SECONDS:
        raise InputError(
            f"This work could take {time_limit_seconds:,.0f} s, and one job may take at most "
            f"{settings.MAX_JOB_SECONDS:,.0f} s. Lower the time limit."
        )
    # Locking the user's row makes simultaneous requests count one another's jobs.
    User.objects.select_for_update(no_key=True).filter(pk=user.pk).exists()
    queued = Job.objects.filter(owner=user, status__in=ACTIVE).aggregate(
        jobs=Count("priority", filter=Q(priority=priority)),
        seconds=Sum("time_limit_seconds", default=0),
    )
    batch = priority == Priority.BATCH
    most = settings.MAX_BATCH_JOBS if batch else settings.MAX_INTERACTIVE_JOBS
    advice = "Wait for some to end, cancel some under Jobs, or ask for less."
    if queued["jobs"] >= most:
        kind = "batch jobs" if batch else "jobs"
        raise QueueFullError(f"You may have at most {most:,} {kind} waiting or running. {advice}")
    if queued["seconds"] + time_limit_seconds > settings.MAX_QUEUED_HOURS * 3600:
        raise QueueFullError(
            f"The time limits of your jobs may add up to {settings.MAX_QUEUED_HOURS:,g} hours "
            f"at most. {advice}"
        )
