"""Calling a job's handler."""

from collections.abc import Callable

from django.utils.module_loading import import_string

from scheduler.errors import InputError, NoScheduleError
from semweb.jobs.context import ClaimLostError, JobContext, JobFailedError
from semweb.jobs.models import Job


def call_handler(job: Job, progress: Callable[[str], None]) -> str:
    """The reason that the work could not be done, or "". Any exception is a fault."""
    try:
        import_string(job.handler)(JobContext(job, progress), **job.args)
    except (JobFailedError, InputError, NoScheduleError) as error:
        return str(error) or type(error).__name__
    except ClaimLostError:
        pass
    return ""
