"""A job's changes of status. Each is one conditional UPDATE, so only one contender wins."""

from collections.abc import Mapping
from typing import Any
from uuid import uuid4

from django.db import transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Now
from django.dispatch import Signal

from semweb.jobs.models import Job, Priority, Status

# Sent once for each job, with `job`, inside the transaction that ends it, however it ends.
job_ended = Signal()


def claim_next(worker: str, *, up_to: Priority = Priority.BATCH) -> Job | None:
    waiting = Job.objects.filter(status=Status.QUEUED, priority__lte=up_to)
    while pk := waiting.order_by("priority", "id").values_list("pk", flat=True).first():
        claim = uuid4()
        waiting.filter(pk=pk).update(
            status=Status.RUNNING,
            claim=claim,
            worker=worker,
            attempts=F("attempts") + 1,
            started_at=Now(),
            heartbeat_at=Now(),
        )
        if job := Job.objects.filter(pk=pk, claim=claim).first():
            return job
    return None


def held(job: Job) -> QuerySet[Job]:
    """The job's row, for as long as this attempt holds the claim."""
    return Job.objects.filter(pk=job.pk, status=Status.RUNNING, claim=job.claim)


@transaction.atomic
def end(job: Job, status: Status, *, only_if: Mapping[str, Any], **fields: Any) -> bool:
    row = Job.objects.filter(pk=job.pk, **only_if)
    ended = bool(row.update(status=status, claim=None, ended_at=Now(), **fields))
    job.refresh_from_db()
    if ended:
        job_ended.send(Job, job=job)
    return ended


def finish(job: Job, error: str = "", *, errored: bool = False) -> bool:
    """End this attempt's job, unless it has been cancelled or given to another."""
    return end(
        job,
        Status.FAILED if error else Status.DONE,
        only_if={"status": Status.RUNNING, "claim": job.claim},
        error=error,
        errored=errored,
    )
