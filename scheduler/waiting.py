"""The clock of time limits, and work in another thread, so that Ctrl-C is heard."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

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
