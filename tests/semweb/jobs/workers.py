"""Queueing work for real workers, and waiting on it."""

import psutil

from benchmarks.harness.servers import wait_until
from semweb.accounts.models import LogEntry
from semweb.jobs.models import Job
from semweb.jobs.queue import enqueue


def queue(handler, *, batch=False, seconds=300, **args):
    return enqueue(handler, user=None, args=args, time_limit_seconds=seconds, batch=batch)


def ended(job):
    rows = Job.objects.filter(pk=job.pk).exclude(ended_at=None)
    return wait_until(rows.first, f"{job} to end")


def process_of(job):
    """The process whose id the running handler gave as its progress."""
    rows = Job.objects.filter(pk=job.pk, status="running", progress__regex=r"^\d+$")
    return psutil.Process(int(wait_until(rows.first, f"{job} to start").progress))


def saves(job):
    return LogEntry.objects.filter(action="saved", details__job=job.pk).count()
