"""One of a worker's threads: it claims a job, has its child run it, and watches."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from django.conf import settings
from django.db import connection
from django.db.models.functions import Now

from semweb.jobs import claims, tickets
from semweb.jobs.child import Child
from semweb.jobs.models import Job, Priority
from semweb.jobs.outcome import Outcome
from semweb.outage import OUTAGES

log = logging.getLogger(__name__)

TICK_SECONDS = 0.25
# Python seldom gives memory back, so a child that a large day has swollen is replaced.
KEPT_CHILD_MB = 1000


def beat_seconds() -> float:
    return float(settings.JOB_SILENCE_SECONDS / 6)


class Slot(threading.Thread):
    def __init__(self, worker: str, up_to: Priority, stopping: threading.Event) -> None:
        super().__init__(name=f"slot-{up_to.name.lower()}")
        self.worker, self.up_to, self.stopping = worker, up_to, stopping
        self._child: Child | None = None
        self._redis_is_down = False

    def run(self) -> None:
        while not self.stopping.is_set():
            try:
                child = self._live_child()
                if job := self._next_job():
                    with claims.logging_job(job):
                        self._run(job, child)
            except Exception as error:
                # A job that was in hand falls silent, and is retried like any abandoned one.
                log.error("Cannot take work: %s", error, exc_info=not isinstance(error, OUTAGES))
                self._drop_child(only_if=not isinstance(error, OUTAGES))
                connection.close()
                self.stopping.wait(2)
        self._drop_child()
        connection.close()

    def _live_child(self) -> Child:
        if self._child and not self._child.process.is_alive():
            self._drop_child()
            self.stopping.wait(1)  # One that cannot start must not be started in a tight loop.
        self._child = self._child or Child()
        return self._child

    def _drop_child(self, *, only_if: bool = True) -> None:
        if self._child and only_if:
            self._child.close()
            self._child = None

    def _next_job(self) -> Job | None:
        if job := self._ticketed_job(wait=False):
            return job
        if job := claims.claim_next(self.worker, up_to=self.up_to):
            return job
        if settings.REDIS_URL and not self._redis_is_down:
            return self._ticketed_job(wait=True)
        self.stopping.wait(TICK_SECONDS)
        return None

    def _ticketed_job(self, *, wait: bool) -> Job | None:
        if not settings.REDIS_URL:
            return None
        try:
            while pk := tickets.take(self.up_to, wait=wait):
                if job := claims.claim(pk, self.worker):
                    return job
            self._redis_is_down = False
        except tickets.RedisDownError as error:
            if not self._redis_is_down:
                log.warning("Polling the database until Redis is back: %s", error)
            self._redis_is_down = True
        return None

    def _run(self, job: Job, child: Child) -> None:
        log.info("Started: %s", job)
        started = time.monotonic()
        outcome = self._watch(job, child)
        self._drop_child(only_if=outcome is None or outcome.errored)
        if outcome is None:
            log.info("Stopped: cancelled, or given back to the queue")
            self._persist(lambda: claims.release(job))
        elif outcome.retry:
            log.warning("Cut short: %s", outcome.error)
            self._persist(lambda: claims.retry(job, outcome.error))
        else:
            self._persist(lambda: claims.finish(job, outcome.error, errored=outcome.errored))
            log.log(
                logging.ERROR if outcome.errored else logging.INFO,
                "Ended after %.1f s: %s",
                time.monotonic() - started,
                outcome.error or "done",
            )
        self._drop_child(only_if=child.memory_mb() > KEPT_CHILD_MB)

    def _watch(self, job: Job, child: Child) -> Outcome | None:
        """None if the worker is stopping or the claim is lost."""
        overdue = threading.Event()

        def end_overdue() -> None:
            overdue.set()
            child.kill()

        # A timer of its own, since this thread may be held up by the database.
        deadline = threading.Timer(job.time_limit_seconds + settings.JOB_GRACE_SECONDS, end_overdue)
        deadline.start()
        try:
            return self._listen(job, child)
        except (EOFError, OSError):
            self._drop_child()
            if overdue.is_set():
                return Outcome(f"Stopped at its time limit of {job.time_limit_seconds:g} s.")
            if self.stopping.is_set():
                return None
            status = child.process.exitcode
            return Outcome(f"The solver's process died (exit status {status}).", retry=True)
        finally:
            deadline.cancel()

    def _listen(self, job: Job, child: Child) -> Outcome | None:
        child.pipe.send((job.pk, job.claim))
        progress = written = ""
        beat_at = time.monotonic()
        while not self.stopping.is_set():
            tick_ends = time.monotonic() + TICK_SECONDS
            while (left := tick_ends - time.monotonic()) > 0 and child.pipe.poll(left):
                message = child.pipe.recv()
                if isinstance(message, Outcome):
                    return message
                progress = message
            quiet = time.monotonic() - beat_at
            try:
                if quiet > beat_seconds() or (progress != written and quiet > 2 * TICK_SECONDS):
                    if not claims.held(job).update(heartbeat_at=Now(), progress=progress):
                        break
                    written, beat_at = progress, time.monotonic()
                elif not claims.held(job).exists():
                    break
            except OUTAGES:
                connection.close()
        return None

    def _persist(self, write: Callable[[], object]) -> None:
        """Write an attempt's end, however long the database is away."""
        while True:
            with suppress(*OUTAGES):
                write()
                return
            connection.close()
            if self.stopping.wait(1):
                return
