"""With REDIS_URL, each slot is one of RQ's workers, and the slot's warm child is its work horse."""

import logging
import signal
import threading
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from typing import Any

from redis import RedisError
from redis.client import Pipeline
from rq import Queue, SimpleWorker
from rq.exceptions import StopRequested
from rq.job import Job as RqJob
from rq.serializers import JSONSerializer
from rq.timeouts import BaseDeathPenalty

from semweb.jobs import claims, rq_queues
from semweb.jobs.models import Job, Priority, Status
from semweb.jobs.slot import Slot

log = logging.getLogger(__name__)

_births = count(1)


class AttemptFailedError(Exception):
    """Puts the attempt in RQ's registry of failures, with the reason."""


def execute(pk: int) -> str:
    """The function of every RQ job."""
    return _this_slot().execute(pk)


def _this_slot() -> "RqSlot":
    slot = threading.current_thread()
    if not isinstance(slot, RqSlot):
        raise RuntimeError("semweb's jobs need its own workers. Start `semweb worker`.")
    return slot


class RqSlot(Slot):
    _rq_worker: "_Worker | None" = None
    _redis_was_up = True

    def take_work(self) -> None:
        if (state := rq_queues.state()) == "up":
            self._redis_was_up = True
            # A new worker each time, since Redis may have come back without the old one.
            with suppress(RedisError):
                rq_queues.refill()
                self._rq_worker = _Worker(self)
                self._rq_worker.work(logging_level="WARNING")
            self._rq_worker = None
            self.stopping.wait(0.25)
            return
        if self._redis_was_up:
            log.warning("Redis is %s, so polling the database until it is back", state)
        self._redis_was_up = False
        try:
            super().take_work()
        finally:
            if self._rq_worker:
                self._rq_worker.teardown()
                self._rq_worker = None

    def execute(self, pk: int) -> str:
        job = self.persist(lambda: claims.claim(pk, self.worker))
        if job is None:
            return "It was no longer waiting."
        assert self._rq_worker
        outcome = self.attempt(job)
        if outcome is None:
            self._rq_worker.mark_stopped()
            raise AttemptFailedError("Cancelled, or given back to the queue.")
        if outcome.error:
            raise AttemptFailedError(outcome.error)
        return "Done."

    def beat(self) -> None:
        with suppress(RedisError):
            # A job that came from the database has no RQ worker, until Redis is back to list one.
            self._rq_worker = self._rq_worker or _Worker(self)
            self._rq_worker.beat()

    def was_told_to_stop(self) -> bool:
        return self._rq_worker is not None and self._rq_worker.was_told_to_stop()


class _OwnJob(RqJob):
    """Runs nothing but `execute`, whatever another user of Redis writes in a job."""

    success_callback = failure_callback = stopped_callback = None

    @property
    def func(self) -> Callable[[int], str]:
        if self.func_name != rq_queues.FUNCTION:
            raise AttemptFailedError(f"{self.func_name} is not semweb's work.")
        return execute

    def send_webhooks(self, *args: Any, **kwargs: Any) -> None:
        pass


class _KillTheHorse(BaseDeathPenalty):
    """RQ's time-out. An exception would not do, since it cannot interrupt compiled code."""

    def setup_death_penalty(self) -> None:
        self._timer = _this_slot().start_deadline(self._timeout)

    def cancel_death_penalty(self) -> None:
        self._timer.cancel()


class _Worker(SimpleWorker):
    death_penalty_class = _KillTheHorse
    # Short, because the worker notices only between waits that its process is stopping.
    dequeue_timeout = 1
    connection_timeout = rq_queues.SOCKET_SECONDS
    _was_lost = False  # It may no longer hear RQ's commands, so it leaves after its job.

    def __init__(self, slot: RqSlot) -> None:
        self.slot = slot
        super().__init__(
            [rq_queues.queue_name(priority) for priority in Priority if priority <= slot.up_to],
            name=f"{slot.worker}:{next(_births)}",
            connection=rq_queues.redis(),
            serializer=JSONSerializer,
            job_class=_OwnJob,
            worker_ttl=30,
            maintenance_interval=60,
        )

    def _install_signal_handlers(self) -> None:
        """The process has its own, and stops every slot."""

    def check_for_suspension(self, burst: bool) -> None:
        # In burst mode RQ raises, where it would otherwise wait through a stop of the process.
        while not self.slot.stopping.is_set():
            with suppress(StopRequested):
                super().check_for_suspension(burst=True)
                return
            self.set_state("suspended")
            self.slot.stopping.wait(1)
        raise StopRequested

    def heartbeat(self, timeout: int | None = None, pipeline: Pipeline | None = None) -> None:
        """Between jobs, also leave if the process is stopping or Redis has lost this worker."""
        if pipeline is not None:
            super().heartbeat(timeout, pipeline)
            return
        try:
            known = self.connection.hexists(self.key, "birth")
            super().heartbeat(timeout)
        except RedisError as error:
            raise StopRequested from error
        if self.slot.stopping.is_set() or self._was_lost or not known:
            raise StopRequested

    def get_heartbeat_ttl(self, job: RqJob, working_time: float = 0.0) -> int:
        return self.worker_ttl + 60

    def beat(self) -> None:
        """During a job. RQ would not list a worker again that Redis has lost."""
        if not self.connection.hexists(self.key, "birth"):
            self.connection.delete(self.key)
            self.register_birth()  # type: ignore[no-untyped-call]
            self.set_state("busy")
            self._was_lost = True
        super().heartbeat(self.worker_ttl + 60)
        for execution in list(self.executions.values()):
            self.maintain_heartbeats(self._current, execution)

    def execute_job(self, job: RqJob, queue: Queue) -> None:
        self._current, self._stopped_job_id = job, None
        try:
            super().execute_job(job, queue)
        except RedisError as error:
            raise StopRequested from error
        # Only now, when RQ has finished with an attempt that may keep its id.
        if job.func_name == rq_queues.FUNCTION:
            waiting = Job.objects.filter(pk=job.args[0], status=Status.QUEUED)
            if again := self.slot.persist(waiting.first):
                rq_queues.send(again)
        if not self.slot.stopping.is_set():
            self.slot.live_child()

    def handle_exception(self, job: RqJob, *exc_info: Any) -> None:
        if exc_info[0] is not AttemptFailedError:  # The slot has logged those.
            super().handle_exception(job, *exc_info)

    @property
    def horse_pid(self) -> int:
        return self.slot.child_pid if self.executions else 0

    def kill_horse(self, sig: signal.Signals = signal.SIGTERM) -> None:
        self.slot.kill_child()

    def mark_stopped(self) -> None:
        self._stopped_job_id = self._current.id

    def was_told_to_stop(self) -> bool:
        return self._stopped_job_id is not None

    def teardown(self) -> None:
        with suppress(RedisError):
            self.register_death()  # type: ignore[no-untyped-call]
        # Aside, since RQ's listener for commands can take a minute to end.
        threading.Thread(target=self._stop_listening, daemon=True).start()

    def _stop_listening(self) -> None:
        if self.pubsub_thread:
            self.pubsub_thread.stop()  # It closes its connection as it ends.
