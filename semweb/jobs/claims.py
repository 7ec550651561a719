"""A job's changes of status. Each is one conditional UPDATE, so only one contender wins."""

import logging
from collections.abc import Mapping
from contextlib import AbstractContextManager
from datetime import timedelta
from typing import Any
from uuid import uuid4

from django.conf import settings
from django.db import transaction
from django.db.models import Expression, F, QuerySet
from django.db.models.functions import Now
from django.dispatch import Signal

from semweb.jobs.models import Job, Priority, Status
from semweb.logs import log_fields
from semweb.outage import OUTAGES

log = logging.getLogger(__name__)

# Sent once for each job, with `job`, inside the transaction that ends it, however it ends.
job_ended = Signal()


def logging_job(job: Job) -> AbstractContextManager[None]:
    """Marks log lines with the job, and with what it works on, such as its `run_id`."""
    ids = {name: value for name, value in job.args.items() if name.endswith("_id")}
    return log_fields(**{**ids, "job_id": job.pk, "attempt": job.attempts})


def silence_began() -> Expression:
    """An older heartbeat is a dead worker's. By the database's clock, which all machines share."""
    return Now() - timedelta(seconds=settings.JOB_SILENCE_SECONDS)


@transaction.atomic
def claim(pk: int, worker: str) -> Job | None:
    won = Job.objects.filter(pk=pk, status=Status.QUEUED).update(
        status=Status.RUNNING,
        claim=uuid4(),
        worker=worker,
        attempts=F("attempts") + 1,
        progress="",
        started_at=Now(),
        heartbeat_at=Now(),
    )
    return Job.objects.get(pk=pk) if won else None


def claim_next(worker: str, *, up_to: Priority = Priority.BATCH) -> Job | None:
    waiting = Job.objects.filter(status=Status.QUEUED, priority__lte=up_to)
    while pk := waiting.order_by("priority", "id").values_list("pk", flat=True).first():
        if job := claim(pk, worker):
            return job
    return None


def _holding(job: Job) -> dict[str, Any]:
    return {"status": Status.RUNNING, "claim": job.claim}


def held(job: Job) -> QuerySet[Job]:
    """The job's row, for as long as this attempt holds the claim."""
    return Job.objects.filter(pk=job.pk, **_holding(job))


@transaction.atomic
def end(pk: int, status: Status, *, only_if: Mapping[str, Any], **fields: Any) -> bool:
    row = Job.objects.filter(pk=pk)
    if not row.filter(**only_if).update(status=status, claim=None, ended_at=Now(), **fields):
        return False
    try:
        with transaction.atomic():
            job_ended.send(Job, job=row.get())
    except OUTAGES:
        raise
    except Exception:
        # The job must end all the same, or it would be retried for ever.
        log.exception("The step that follows the job failed")
        row.update(status=Status.FAILED, errored=True, error="The step after this work failed.")
    return True


def finish(job: Job, error: str = "", *, errored: bool = False) -> bool:
    """End this attempt's job, unless it has been cancelled or given to another."""
    status = Status.FAILED if error else Status.DONE
    return end(job.pk, status, only_if=_holding(job), error=error, errored=errored)


def call_off(job: Job) -> bool:
    """Cancel this attempt's job, unless it has ended or been given to another."""
    return end(job.pk, Status.CANCELLED, only_if=_holding(job))


def _requeue(job: Job, **fields: Any) -> None:
    held(job).update(status=Status.QUEUED, claim=None, worker="", **fields)


def release(job: Job) -> None:
    """Give a job back because its worker is stopping, which costs it no attempt."""
    _requeue(job, attempts=F("attempts") - 1, progress="Its worker stopped. It will start again.")


def retry(job: Job, cause: str) -> None:
    """Queue a job whose attempt was cut short, or fail it if that was its last."""
    if job.attempts < settings.JOB_ATTEMPTS:
        _requeue(job, progress=f"{cause} It will start again.")
    else:
        finish(job, f"{cause} Given up after {job.attempts} attempts.", errored=True)


def retry_abandoned() -> None:
    for job in Job.objects.filter(status=Status.RUNNING, heartbeat_at__lt=silence_began()):
        with logging_job(job):
            log.warning("Worker %s fell silent", job.worker)
            retry(job, "The worker died.")
