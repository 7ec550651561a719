"""What a handler is given."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from django.db import transaction
from django.db.models.functions import Now

from semweb.jobs.claims import held
from semweb.jobs.models import Job


class JobFailedError(Exception):
    """Raised by a handler that cannot do its work. The user is shown the message."""


class ClaimLostError(BaseException):
    """The job was cancelled or given to another worker. Handlers do not catch this."""


@dataclass(frozen=True)
class JobContext:
    job: Job
    progress: Callable[[str], None]

    @contextmanager
    def saving(self) -> Iterator[None]:
        """A transaction that commits only while this attempt still holds the claim."""
        with transaction.atomic():
            if not held(self.job).exists():
                raise ClaimLostError
            yield
            # Locking the row last keeps a long save from blocking heartbeats and cancellation.
            if not held(self.job).update(heartbeat_at=Now()):
                raise ClaimLostError
