"""The state of the queue and its workers, for the status page and its endpoint."""

import shutil
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.db import connection
from django.db.models import Count, Min, Q, QuerySet
from django.db.models.functions import Now

from semweb.jobs import rq_queues
from semweb.jobs.claims import silence_began
from semweb.jobs.models import ACTIVE, Job, Priority, Status, Worker


@dataclass(frozen=True)
class Health:
    database: str
    redis: str
    free_disk_mb: int
    queued_interactive: int
    queued_batch: int
    oldest_queued_at: datetime | None
    done_last_day: int
    failed_last_day: int
    workers: list[Worker]
    running: list[Job]
    failures: list[Job]

    @property
    def queued(self) -> int:
        return self.queued_interactive + self.queued_batch


def live_workers() -> QuerySet[Worker]:
    return Worker.objects.filter(heartbeat_at__gte=silence_began())


def progress_context(job: Job) -> dict[str, object]:
    """For templates/jobs/progress.html."""
    waiting = Job.objects.filter(status=Status.QUEUED)
    sooner = Q(priority__lt=job.priority) | Q(priority=job.priority, pk__lt=job.pk)
    return {
        "job": job,
        "no_worker": job.active and not live_workers().exists(),
        "ahead": waiting.filter(sooner).count() if job.status == Status.QUEUED else 0,
    }


def check_health() -> Health:
    queued, recent = Q(status=Status.QUEUED), Q(ended_at__gte=Now() - timedelta(days=1))
    counts = Job.objects.filter(Q(status__in=ACTIVE) | recent).aggregate(
        queued_interactive=Count("pk", filter=queued & Q(priority=Priority.INTERACTIVE)),
        queued_batch=Count("pk", filter=queued & Q(priority=Priority.BATCH)),
        oldest_queued_at=Min("created_at", filter=queued),
        done_last_day=Count("pk", filter=Q(status=Status.DONE)),
        failed_last_day=Count("pk", filter=Q(status=Status.FAILED)),
    )
    jobs = Job.objects.select_related("owner")
    return Health(
        database=connection.display_name,
        redis=rq_queues.state() if settings.REDIS_URL else "unused",
        free_disk_mb=shutil.disk_usage(settings.DATA_DIR).free // 10**6,
        workers=list(live_workers()),
        running=list(jobs.filter(status=Status.RUNNING)),
        failures=list(jobs.filter(status=Status.FAILED).order_by("-ended_at")[:10]),
        **counts,
    )
