"""Handlers for real workers to run. Each leaves a row in the log for every save it commits."""

import multiprocessing
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

from semweb.accounts.log import record
from semweb.jobs.context import JobFailedError


def save(context, **_):
    with context.saving():
        record(None, "saved", "", job=context.job.pk, process=os.getpid())


def refuse(context):
    raise JobFailedError("The day has no demand.")


def divide_by_zero(context, **_):
    return 1 / 0


def hang_then_save(context):
    """Hangs in compiled code that holds the interpreter's lock, on its first attempt."""
    if context.job.attempts == 1:
        context.progress(str(os.getpid()))
        sum(range(10**15))
    save(context)


def wait_for_file(context, path):
    context.progress(str(os.getpid()))
    while not Path(path).exists():
        time.sleep(0.05)
    save(context)


def hang_while_saving(context, path):
    with context.saving():
        record(None, "saved", "", job=context.job.pk)
        if context.job.attempts == 1:
            Path(path).write_text(str(os.getpid()))
            time.sleep(600)


def start_a_helper(context):
    helper = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
    context.progress(str(helper.pid))
    helper.wait()


def kill_own_process(context):
    os.kill(os.getpid(), signal.SIGKILL)


def kill_own_worker(context):
    os.kill(multiprocessing.parent_process().pid, signal.SIGKILL)
    time.sleep(600)
