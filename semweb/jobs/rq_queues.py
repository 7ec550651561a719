"""With REDIS_URL, each attempt at a job is an RQ job, in the queue of its priority.

The job's row stays the record: what Redis loses is queued again from it, and what Redis holds
twice fails its second claim. RQ is imported on use, since most sites have no Redis.
"""

import logging
import math
from collections.abc import Callable, Set
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING, Literal

from django.conf import settings
from django.db import transaction

from semweb.jobs.models import Job, Priority, Status

if TYPE_CHECKING:
    from redis import Redis
    from rq import Queue

log = logging.getLogger(__name__)

FUNCTION = "semweb.jobs.rq_worker.execute"
SOCKET_SECONDS = 5
REGISTRY_SECONDS = 24 * 3600  # How long RQ lists a job that has ended.


@cache
def _connect(url: str) -> "Redis":
    from redis import Redis
    from redis.backoff import NoBackoff
    from redis.retry import Retry

    return Redis.from_url(
        url, socket_connect_timeout=1, socket_timeout=SOCKET_SECONDS, retry=Retry(NoBackoff(), 1)
    )


def redis() -> "Redis":
    return _connect(settings.REDIS_URL)


def state() -> Literal["up", "refusing", "down"]:
    """One that is full or read-only still answers a ping, so this tries a write."""
    from redis import RedisError, ResponseError

    try:
        redis().set("semweb:probe", 1, ex=60)
    except ResponseError:
        return "refusing"
    except RedisError:
        return "down"
    return "up"


def queue_name(priority: int) -> str:
    return f"semweb-{Priority(priority).name.lower()}"


def _queue(priority: int) -> "Queue":
    from rq import Queue
    from rq.serializers import JSONSerializer

    # JSON, because unpickling what Redis holds would let its other users run code here.
    return Queue(queue_name(priority), connection=redis(), serializer=JSONSerializer)


def _rq_id(job: Job) -> str:
    """That of the attempt under way, or else of the next."""
    return f"semweb-{job.pk}-{job.attempts + (job.status != Status.RUNNING)}"


def send(job: Job) -> None:
    """Queue a waiting job in RQ, or move it to the queue of its new priority."""
    _on_commit(lambda: _enqueue(job, replace=True), f"queue job {job.pk}")


def withdraw(job: Job) -> None:
    """Take a job out of its queue, or stop it. `job` is as it stood before it was cancelled."""
    name, running = _rq_id(job), job.status == Status.RUNNING
    _on_commit(lambda: (_stop if running else _delete)(name), f"withdraw job {job.pk}")


def _on_commit(act: Callable[[], None], what: str) -> None:
    def tell_redis() -> None:
        from redis import RedisError

        try:
            act()
        except RedisError as error:
            log.warning("Redis could not %s, so workers will go by the database: %s", what, error)

    if settings.REDIS_URL:
        transaction.on_commit(tell_redis)


def _enqueue(job: Job, *, replace: bool) -> None:
    from rq.exceptions import DuplicateJobError

    try:
        _queue(job.priority).enqueue_call(
            FUNCTION,
            args=[job.pk],
            job_id=_rq_id(job),
            description=job.title,
            timeout=math.ceil(job.time_limit_seconds + settings.JOB_GRACE_SECONDS),
            result_ttl=REGISTRY_SECONDS,
            failure_ttl=REGISTRY_SECONDS,
            at_front=job.started_at is not None,  # It has waited its turn once.
            unique=True,
        )
    except DuplicateJobError:
        if replace:
            _delete(_rq_id(job))
            _enqueue(job, replace=False)


def _delete(name: str) -> None:
    from rq.exceptions import InvalidJobOperation, NoSuchJobError
    from rq.job import Job as RqJob
    from rq.serializers import JSONSerializer

    with suppress(NoSuchJobError, InvalidJobOperation):
        RqJob.fetch(name, redis(), JSONSerializer).delete()


def _stop(name: str) -> None:
    from rq.command import send_stop_job_command
    from rq.exceptions import InvalidJobOperation, NoSuchJobError
    from rq.serializers import JSONSerializer

    with suppress(NoSuchJobError, InvalidJobOperation):
        send_stop_job_command(redis(), name, JSONSerializer)


def refill(missed_before: Set[str] = frozenset()) -> set[str]:
    """Queue the waiting jobs that RQ's queues lack, and return them for the next call.

    One that RQ still knows may be on its way to a worker, so it is replaced only when it is
    missed twice running.
    """
    waiting = list(Job.objects.filter(status=Status.QUEUED).defer("args").order_by("pk"))
    queued = {name for priority in Priority for name in _queue(priority).get_job_ids()}
    missed = {name: job for job in waiting if (name := _rq_id(job)) not in queued}
    for name, job in missed.items():
        _enqueue(job, replace=name in missed_before)
    return set(missed)
