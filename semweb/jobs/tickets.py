"""With REDIS_URL, RQ's queues hand jobs to workers, so that idle workers need not poll.

A ticket only names a job. The job's row is the truth: a ticket that is lost delays nothing for
long, and one that comes twice fails its second claim.
"""

import logging
from functools import cache
from typing import TYPE_CHECKING

from django.conf import settings
from django.db import transaction

from semweb.jobs.models import Job, Priority

if TYPE_CHECKING:
    from rq import Queue

log = logging.getLogger(__name__)

WAIT_SECONDS = 3


class RedisDownError(Exception):
    pass


@cache
def _queues(url: str) -> "list[Queue]":
    """One for each priority, in order."""
    from redis import Redis
    from redis.backoff import NoBackoff
    from redis.retry import Retry
    from rq import Queue
    from rq.serializers import JSONSerializer

    redis = Redis.from_url(
        url, socket_connect_timeout=1, socket_timeout=WAIT_SECONDS + 2, retry=Retry(NoBackoff(), 1)
    )
    # JSON, because unpickling what Redis holds would let its other users run code here.
    return [
        Queue(f"semweb-{priority.name.lower()}", connection=redis, serializer=JSONSerializer)
        for priority in Priority
    ]


def send(job: Job) -> None:
    """Issue a ticket once the job's transaction commits."""
    if settings.REDIS_URL:
        transaction.on_commit(lambda: _push(job))


def _push(job: Job) -> None:
    from redis import RedisError

    try:
        _queues(settings.REDIS_URL)[job.priority].enqueue_call(
            "semweb.jobs.claims.claim", args=[job.pk], job_id=f"semweb-{job.pk}"
        )
    except RedisError as error:
        log.warning("Redis took no ticket for job %s, which workers will find: %s", job.pk, error)


def take(up_to: Priority, *, wait: bool) -> int | None:
    """The id on the most urgent ticket, if there is one or one comes soon."""
    from redis import RedisError
    from rq import Queue
    from rq.exceptions import DequeueTimeout
    from rq.job import Job as Ticket

    queues = _queues(settings.REDIS_URL)[: up_to + 1]
    redis = queues[0].connection
    try:
        found = Queue.lpop([queue.key for queue in queues], WAIT_SECONDS if wait else None, redis)
        if found is None:
            return None
        name = found[1].decode()
        redis.delete(Ticket.key_for(name))
    except DequeueTimeout:
        return None
    except RedisError as error:
        raise RedisDownError(str(error)) from error
    return int(name.removeprefix("semweb-"))


def count() -> int:
    from redis import RedisError

    try:
        return sum(queue.count for queue in _queues(settings.REDIS_URL))
    except RedisError as error:
        raise RedisDownError(str(error)) from error
