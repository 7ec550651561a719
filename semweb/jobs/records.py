"""What every record that a job fills in has: who asked, its status, and its place in the queue."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, ClassVar

from django.conf import settings
from django.db import models
from django.http import HttpRequest

from scheduler.settings import SolveOptions
from semweb.accounts.log import record
from semweb.accounts.models import User, user_field
from semweb.jobs import queue
from semweb.jobs.models import ACTIVE, Job, Status

# For a filter: the records whose work has not failed or been cancelled, and so need no repeating.
REUSABLE = models.Q(job__status__in=[*ACTIVE, Status.DONE])


class JobBacked(models.Model):
    """A row whose result a job stores. It has no job if a command made it, or until it asks."""

    job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="+")

    # The keyword under which its handler gets its id. Queued jobs store it, so it stays for good.
    job_argument: ClassVar[str]

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        raise NotImplementedError

    @property
    def has_result(self) -> bool:
        raise NotImplementedError

    @property
    def is_working(self) -> bool:
        return not self.has_result and self.job is not None and self.job.active

    @property
    def needs_work(self) -> bool:
        """False if asking again should give this record as it is."""
        return not (self.has_result or self.is_working)

    @property
    def work_status(self) -> str:
        """`done`, `waiting` while it has no job, or else its job's status."""
        if self.has_result:
            return Status.DONE
        return self.job.status if self.job else "waiting"

    def queue(
        self,
        handler: Callable[..., object],
        *,
        user: User | None,
        seconds: float,
        title: str,
        batch: bool = False,
        log_as: str = "",
    ) -> None:
        """Give it a job. Call this in the transaction that saves it. `log_as` is a deed's name."""
        self.job = queue.enqueue(
            handler,
            user=user,
            args={self.job_argument: self.pk},
            time_limit_seconds=seconds,
            batch=batch,
            title=title,
            url=self.get_absolute_url(),
        )
        type(self)._default_manager.filter(pk=self.pk).update(job=self.job)
        if log_as:
            record(user, log_as, title, url=self.job.url)

    def cancel_work(self) -> None:
        """The caller has checked who may."""
        if self.job:
            queue.cancel(self.job, user=None)


class JobRecord(JobBacked):
    """A user's request for long work, and what came of it."""

    requested_by = user_field()
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        abstract = True


class StepwiseRecord(JobRecord):
    """Work whose job stores each step as it ends, so that its page can show the steps so far."""

    options_json = models.JSONField()
    format_version = models.PositiveSmallIntegerField(default=1)
    revision = models.PositiveIntegerField(default=0, help_text="Rises with each step stored.")
    finished = models.BooleanField(default=False, help_text="Every step has ended.")

    class Meta:
        abstract = True

    @cached_property
    def options(self) -> SolveOptions:
        return SolveOptions.model_validate(self.options_json)

    @property
    def has_result(self) -> bool:
        return self.finished

    def store_step(self, **fields: Any) -> None:
        """Call this within the job's `context.saving()`."""
        row = type(self)._default_manager.filter(pk=self.pk)
        row.update(revision=models.F("revision") + 1, **fields)

    def has_no_news_for(self, request: HttpRequest) -> bool:
        """Whether this is a page's poll, and no step has been stored since the page was drawn."""
        return "HX-Request" in request.headers and request.GET.get("seen") == str(self.revision)


def within_job_limit(seconds: float) -> float:
    """For work of several solves, which will seldom all run to their time limits."""
    return float(min(seconds, settings.MAX_JOB_SECONDS))
