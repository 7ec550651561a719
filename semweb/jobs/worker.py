"""A worker: its slots, its heartbeat, and the rescue of dead workers' jobs."""

import logging
import os
import secrets
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta

from django.conf import settings
from django.db import connection
from django.db.models.functions import Now

from semweb.jobs import rq_queues
from semweb.jobs.claims import retry_abandoned
from semweb.jobs.models import Priority, Worker
from semweb.jobs.signals import TICK_SECONDS, tick
from semweb.jobs.slot import Slot, beat_seconds
from semweb.outage import OUTAGES

log = logging.getLogger(__name__)


@contextmanager
def working(processes: int) -> Iterator[None]:
    """Run jobs in the background. On leaving, jobs in hand go back to the queue.

    One more process than asked for takes only interactive jobs, so that none waits for a batch.
    """
    name = f"{socket.gethostname()}:{os.getpid()}:{secrets.token_hex(2)}"
    stopping = threading.Event()
    slot = Slot
    threads = [
        threading.Thread(target=_keep_alive, args=(name, processes, stopping), name="heartbeat"),
        threading.Thread(target=_keep_time, args=(stopping,), name="clock"),
    ]
    if settings.REDIS_URL:
        from semweb.jobs.rq_worker import RqSlot

        slot = RqSlot
        threads.append(threading.Thread(target=_keep_filled, args=(stopping,), name="refill"))
    threads.append(slot(name, Priority.INTERACTIVE, stopping))
    threads += (slot(name, Priority.BATCH, stopping) for _ in range(processes))
    try:
        for thread in threads:
            thread.start()
        log.info("Worker %s started", name)
        yield
    finally:
        stopping.set()
        for thread in threads:
            if thread.is_alive():
                thread.join()
        log.info("Worker %s stopped", name)


def _keep_alive(name: str, processes: int, stopping: threading.Event) -> None:
    last_beat = time.time()
    while not stopping.is_set():
        try:
            if not Worker.objects.filter(name=name).update(heartbeat_at=Now()):
                Worker.objects.create(name=name, processes=processes, heartbeat_at=Now())
                Worker.objects.filter(heartbeat_at__lt=Now() - timedelta(days=1)).delete()
            # After an outage every heartbeat is old: the living get one round to renew theirs.
            steady = time.time() - last_beat < 2 * beat_seconds()
            last_beat = time.time()
            if steady:
                retry_abandoned()
        except Exception as error:
            log.error("No heartbeat: %s", error, exc_info=not isinstance(error, OUTAGES))
            connection.close()
        stopping.wait(beat_seconds())
    with suppress(*OUTAGES):
        Worker.objects.filter(name=name).delete()
    connection.close()


def _keep_time(stopping: threading.Event) -> None:
    while not stopping.is_set():
        tick.send_robust(None)  # It logs a receiver's failure, and the next tick tries again.
        connection.close()
        stopping.wait(TICK_SECONDS)


def _keep_filled(stopping: threading.Event) -> None:
    from redis import RedisError

    missed: set[str] = set()
    while not stopping.wait(beat_seconds()):
        try:
            missed = rq_queues.refill(missed)
        except Exception as error:
            if not isinstance(error, (RedisError, *OUTAGES)):  # The slots report an outage.
                log.exception("Cannot refill the queues")
        connection.close()
