"""One of a worker's threads: it claims a job, has its child run it, and watches."""

import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from django.conf import settings
from django.db import connection
from django.db.models.functions import Now

from semweb.jobs import claims
from semweb.jobs.child import Child
from semweb.jobs.models import Job, Priority
from semweb.jobs.outcome import Outcome
from semweb.outage import OUTAGES

log = logging.getLogger(__name__)

T = TypeVar("T")

TICK_SECONDS = 0.25
# Python seldom gives memory back, so a child that a large day has swollen is replaced.
KEPT_CHILD_MB = 1000


def beat_seconds() -> float:
    return float(settings.JOB_SILENCE_SECONDS / 6)


class Slot(threading.Thread):
    """It finds its work in the job table. `RqSlot` is given it by RQ."""

    def __init__(self, worker: str, up_to: Priority, stopping: threading.Event) -> None:
        super().__init__(name=f"slot-{up_to.name.lower()}")
        self.worker, self.up_to, self.stopping = worker, up_to, stopping
        self._child: Child | None = None
        self._overdue = threading.Event()

    def run(self) -> None:
        while not self.stopping.is_set():
            try:
                self.live_child()
                self.take_work()
            except Exception as error:
                # A job that was in hand falls silent, and is retried like any abandoned one.
                log.error("Cannot take work: %s", error, exc_info=not isinstance(error, OUTAGES))
                self._drop_child(only_if=not isinstance(error, OUTAGES))
                connection.close()
                self.stopping.wait(2)
        self._drop_child()
        connection.close()

    def take_work(self) -> None:
        if job := claims.claim_next(self.worker, up_to=self.up_to):
            deadline = self.start_deadline(job.time_limit_seconds + settings.JOB_GRACE_SECONDS)
            try:
                self.attempt(job)
            finally:
                deadline.cancel()
        else:
            self.stopping.wait(TICK_SECONDS)

    def beat(self) -> None:
        """Called as often as a job's claim is renewed."""

    def was_told_to_stop(self) -> bool:
        """Whether someone killed the child in order to cancel its job."""
        return False

    def live_child(self) -> Child:
        if self._child and not self._child.process.is_alive():
            self._drop_child()
            self.stopping.wait(1)  # One that cannot start must not be started in a tight loop.
        self._child = self._child or Child()
        return self._child

    @property
    def child_pid(self) -> int:
        return (child.process.pid or 0) if (child := self._child) else 0

    def kill_child(self) -> None:
        """Safe from any thread."""
        if child := self._child:
            child.kill()

    def _drop_child(self, *, only_if: bool = True) -> None:
        if self._child and only_if:
            self._child.close()
            self._child = None

    def start_deadline(self, seconds: float) -> threading.Timer:
        """A thread of its own, since the slot's may be held up by the database."""

        def end_overdue() -> None:
            self._overdue.set()
            self.kill_child()

        self._overdue.clear()
        timer = threading.Timer(seconds, end_overdue)
        timer.start()
        return timer

    def attempt(self, job: Job) -> Outcome | None:
        """Run a claimed job and write its end. None if it was cancelled or given back."""
        with claims.logging_job(job):
            log.info("Started: %s", job)
            started, child = time.monotonic(), self.live_child()
            outcome = self._watch(job, child)
            self._drop_child(only_if=outcome is None or outcome.errored)
            if outcome is None:
                log.info("Stopped: cancelled, or given back to the queue")
                give_up = claims.call_off if self.was_told_to_stop() else claims.release
                self.persist(lambda: give_up(job))
            elif outcome.retry:
                log.warning("Cut short: %s", outcome.error)
                self.persist(lambda: claims.retry(job, outcome.error))
            else:
                self.persist(lambda: claims.finish(job, outcome.error, errored=outcome.errored))
                log.log(
                    logging.ERROR if outcome.errored else logging.INFO,
                    "Ended after %.1f s: %s",
                    time.monotonic() - started,
                    outcome.error or "done",
                )
            self._drop_child(only_if=child.memory_mb() > KEPT_CHILD_MB)
            return outcome

    def _watch(self, job: Job, child: Child) -> Outcome | None:
        try:
            return self._listen(job, child)
        except (EOFError, OSError):
            self._drop_child()
            if self._overdue.is_set():
                return Outcome(f"Stopped at its time limit of {job.time_limit_seconds:g} s.")
            if self.stopping.is_set() or self.was_told_to_stop():
                return None
            status = child.process.exitcode
            return Outcome(f"The solver's process died (exit status {status}).", retry=True)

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
                    self.beat()
                elif not claims.held(job).exists():
                    break
            except OUTAGES:
                connection.close()
        return None

    def persist(self, query: Callable[[], T]) -> T | None:
        """Ask the database until it answers, or the worker stops."""
        while True:
            with suppress(*OUTAGES):
                return query()
            connection.close()
            if self.stopping.wait(1):
                return None
