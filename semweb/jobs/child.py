"""The process that runs handlers, one after another, so that its imports stay warm.

It is spawned, so nothing here may import a model before Django is set up.
"""

import ctypes
import multiprocessing
import os
import signal
import sys
import threading
from contextlib import suppress
from importlib import import_module
from multiprocessing import resource_tracker
from typing import Any, Protocol

import psutil

from semweb.jobs.outcome import Outcome

# Imported while the process waits for its first job.
PRELOADED = ["semweb.urls", "pricing.runs.solving"]


class Pipe(Protocol):
    def send(self, obj: Any) -> None: ...
    def recv(self) -> Any: ...


class Child:
    """The worker's end. It sends a job's id and claim, and hears progress, then an Outcome."""

    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=(theirs,), name="semweb-solver")
        if sys.platform != "win32":
            # Inherited, which shields the child from Ctrl-C until it can ignore it. The tracker
            # goes first because starting it clears the mask.
            resource_tracker.ensure_running()
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        self.process.start()
        theirs.close()
        self._family = psutil.Process(self.process.pid)

    def memory_mb(self) -> float:
        try:
            return self._family.memory_info().rss / 2**20
        except psutil.Error:
            return 0

    def kill(self) -> None:
        """Safe from any thread, and more than once."""
        _kill_descendants(self._family)
        with suppress(psutil.Error):
            self._family.kill()

    def close(self) -> None:
        self.kill()
        self.process.join()
        self.pipe.close()


def _kill_descendants(process: psutil.Process) -> None:
    with suppress(psutil.Error):
        for descendant in process.children(recursive=True):
            with suppress(psutil.Error):
                descendant.kill()


def _die_with_parent() -> None:
    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            _kill_descendants(psutil.Process())
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    if sys.platform == "linux":
        # The thread cannot run while compiled code holds the interpreter's lock; the kernel can.
        set_parent_death_signal = 1
        ctypes.CDLL(None).prctl(set_parent_death_signal, int(signal.SIGKILL))


def _serve(pipe: Pipe) -> None:
    # Ctrl-C reaches the whole process group, and the worker decides what follows.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _die_with_parent()
    with suppress(psutil.Error):
        # Where solvers share the web server's cores, pages go first.
        psutil.Process().nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 5))
    import django

    django.setup()
    for module in PRELOADED:
        import_module(module)

    lock = threading.Lock()

    def say(message: str | Outcome) -> None:
        with lock:
            pipe.send(message)

    from semweb.jobs.execution import attempt

    with suppress(EOFError, ConnectionError):
        while True:
            pk, claim = pipe.recv()
            say(attempt(pk, claim, say))
