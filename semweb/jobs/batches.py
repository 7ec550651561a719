"""Work that fans out into steps, each a batch job, and that resumes where it stopped."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from django.db import models
from django.urls import reverse

from scheduler.settings import SolveOptions
from semweb.accounts.models import Authored, User
from semweb.jobs.context import JobContext
from semweb.jobs.health import live_workers
from semweb.jobs.models import ACTIVE, Job, Status
from semweb.jobs.queue import cancel, enqueue

FORMAT_VERSION = 1
State = Literal["waiting", "done", "failed", "stopped"]
S = TypeVar("S", bound="Step")


class Step(models.Model):
    """One piece of a batch. Its result is written once."""

    kind = models.CharField(max_length=32)
    key = models.CharField(max_length=200, help_text="What it works on, such as a version's id.")
    name = models.TextField()
    trading_day = models.DateField(null=True)
    job = models.ForeignKey(Job, models.PROTECT, null=True, related_name="+")
    format_version = models.PositiveSmallIntegerField(default=FORMAT_VERSION)
    result = models.JSONField(null=True)
    finished = models.BooleanField(default=False)
    error = models.TextField(blank=True, help_text="Why it failed, if it ran without a job.")

    class Meta:
        abstract = True
        ordering = ["trading_day", "name", "id"]

    def __str__(self) -> str:
        return self.name

    @property
    def state(self) -> State:
        if self.finished:
            return "done"
        if self.job and self.job.active:
            return "waiting"
        return "failed" if self.failure else "stopped"

    @property
    def failure(self) -> str:
        return self.job.error if self.job and self.job.status == Status.FAILED else self.error

    def finish(self, context: JobContext, result: dict[str, Any]) -> None:
        with context.saving():
            steps = type(self)._default_manager
            steps.filter(pk=self.pk, finished=False).update(result=result, finished=True, error="")


@dataclass(frozen=True)
class Tally:
    done: int = 0
    failed: int = 0
    waiting: int = 0
    stopped: int = 0

    @property
    def total(self) -> int:
        return self.done + self.failed + self.waiting + self.stopped

    @property
    def ended(self) -> int:
        return self.done + self.failed

    @property
    def is_complete(self) -> bool:
        """Every step has a result or a stated failure."""
        return 0 < self.total == self.ended


def light(steps: "models.QuerySet[S]") -> "models.QuerySet[S]":
    """With their states, and without their results."""
    return steps.select_related("job").defer("result")


def tally(steps: Iterable[Step]) -> Tally:
    return Tally(**Counter[str](step.state for step in steps))


def queue_steps(
    steps: Iterable[Step],
    handler: Callable[[JobContext, int], None],
    *,
    user: User | None,
    seconds: Callable[[Step], float],
    title: str,
    url: str,
) -> None:
    """Give a job to each step that has neither a result nor a job under way."""
    for step in steps:
        if step.state in ("failed", "stopped"):
            step.error = ""
            step.job = enqueue(
                handler,
                user=user,
                args={"step_id": step.pk},
                time_limit_seconds=seconds(step),
                batch=True,
                title=f"{title}: {step}",
                url=url,
            )
            step.save(update_fields=["job", "error"])


class BatchRecord(Authored):
    """A record whose evidence is a batch. Its app has the routes of `batch_views.batch_routes`."""

    options_json = models.JSONField()
    format_version = models.PositiveSmallIntegerField(default=FORMAT_VERSION)

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        return self._route("detail")

    def _route(self, name: str) -> str:
        return reverse(f"{self._meta.app_label}:{name}", args=[self.pk])

    def all_steps(self) -> "models.QuerySet[Any]":
        raise NotImplementedError

    @property
    def options(self) -> SolveOptions:
        return SolveOptions.model_validate(self.options_json)

    @property
    def tally(self) -> Tally:
        return tally(light(self.all_steps()))

    def cancel_work(self) -> None:
        """The caller has checked who may. What is done is kept."""
        for job in Job.objects.filter(pk__in=self.all_steps().values("job"), status__in=ACTIVE):
            cancel(job, user=None)

    def progress(self) -> dict[str, Any]:
        """For templates/jobs/batch_status.html, which also takes `may_work`."""
        steps = list(light(self.all_steps()))
        counts = tally(steps)
        running = [step for step in steps if step.job and step.job.status == Status.RUNNING]
        return {
            "tally": counts,
            "running": running[:3],
            "no_worker": counts.waiting and not live_workers().exists(),
            "progress_url": self._route("progress"),
            "action_url": self._route("work"),
        }
