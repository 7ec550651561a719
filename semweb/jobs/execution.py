"""Calling a job's handler."""

import logging
from collections.abc import Callable
from contextlib import ExitStack
from uuid import UUID

from django.db import connections

from scheduler.errors import InputError, NoScheduleError
from semweb.jobs.claims import logging_job
from semweb.jobs.context import ClaimLostError, JobContext, JobFailedError
from semweb.jobs.handlers import handler_named
from semweb.jobs.models import Job
from semweb.jobs.outcome import Outcome
from semweb.outage import outage_reason

log = logging.getLogger(__name__)


def call_handler(job: Job, progress: Callable[[str], None]) -> str:
    """The reason that the work could not be done, or "". Any exception is a fault."""
    context = JobContext(job, lambda text: progress(_storable(text, 500)))
    try:
        handler_named(job.handler)(context, **job.args)
    except (JobFailedError, InputError, NoScheduleError) as error:
        return _storable(str(error), 10_000) or type(error).__name__
    except ClaimLostError:
        pass
    return ""


def attempt(pk: int, claim: UUID, progress: Callable[[str], None]) -> Outcome:
    with ExitStack() as stack:
        # No connection idles, or goes stale, between jobs.
        stack.callback(connections.close_all)
        try:
            job = Job.objects.filter(pk=pk, claim=claim).first()
            if job is None:
                return Outcome()
            stack.enter_context(logging_job(job))
            return Outcome(call_handler(job, progress))
        except MemoryError:
            return Outcome("The work needed more memory than the worker has.", errored=True)
        except Exception as error:
            log.exception("The handler raised an exception")
            if reason := outage_reason(error):
                return Outcome(reason, retry=True)
            fault = _storable(f"{type(error).__name__}: {error}", 1000)
            return Outcome(f"A fault in semweb stopped this work. {fault}", errored=True)


def _storable(text: str, length: int) -> str:
    # PostgreSQL takes no NUL, and neither database takes half a surrogate pair.
    return text[:length].replace("\0", " ").encode(errors="replace").decode()
