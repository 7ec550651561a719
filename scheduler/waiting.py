"""The clock of time limits, and work in other threads: to share it, or so that Ctrl-C is heard."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from queue import Empty, SimpleQueue
from typing import Any, Generic, Self, TypeVar

_Result = TypeVar("_Result")
_paused = threading.local()


def clock() -> float:
    """Seconds for time limits to count by."""
    return time.monotonic() - float(getattr(_paused, "seconds", 0))


@contextmanager
def clock_stopped() -> Iterator[None]:
    """For work that a process does once, so that its first solve gets as long as its second."""
    stopped_at = clock()
    try:
        yield
    finally:
        _paused.seconds = time.monotonic() - stopped_at


class Errand:
    """Work in a thread of its own, since Python sees no signal while compiled code runs.

    What the work calls back runs in the waiting thread, so an exception there is raised as usual
    rather than swallowed by the compiled code. The work is then `abandoned`, and should stop.
    """

    def __init__(self) -> None:
        self.abandoned = False
        self._requests: SimpleQueue[Callable[[], None]] = SimpleQueue()
        self._answers: SimpleQueue[Any] = SimpleQueue()

    def call_back(self, function: Callable[[], _Result]) -> _Result | None:
        """For the work to call. None if nobody is waiting any more."""
        if self.abandoned:
            return None
        self._requests.put(lambda: self._answers.put(function()))
        answer: _Result | None = self._answers.get()
        return answer

    def wait_for(self, work: Callable[[], _Result]) -> _Result:
        outcome: Future[_Result] = Future()

        def run() -> None:
            try:
                outcome.set_result(work())
            except BaseException as error:
                outcome.set_exception(error)
            self._requests.put(lambda: None)

        try:
            threading.Thread(target=run, name="semweb-errand").start()
            while not outcome.done():
                try:  # On Windows, no signal ends a wait that has no timeout.
                    request = self._requests.get(timeout=0.2)
                except Empty:
                    continue
                request()
        except BaseException:
            self.abandoned = True
            self._answers.put(None)
            raise
        return outcome.result()


class Job(Generic[_Result]):
    """Work that a crew's thread does ahead, or else whoever asks for its result."""

    def __init__(self, work: Callable[[], _Result], pool: ThreadPoolExecutor | None) -> None:
        self._work, self._future = work, pool and pool.submit(work)

    def result(self) -> _Result:
        return self._future.result() if self._future else self._work()

    def cancel(self) -> None:
        if self._future:
            self._future.cancel()


class Crew:
    """Threads that take jobs in the order given. A crew of one does only what is asked for."""

    def __init__(self, threads: int) -> None:
        self._pool = ThreadPoolExecutor(threads, "semweb-crew") if threads > 1 else None

    def begin(self, work: Callable[[], _Result]) -> Job[_Result]:
        return Job(work, self._pool)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown(wait=False, cancel_futures=True)
