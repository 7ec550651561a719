from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models


class Status(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"


ACTIVE = (Status.QUEUED, Status.RUNNING)


class Priority(models.IntegerChoices):
    """The lower goes first."""

    INTERACTIVE = 0
    BATCH = 1


class Job(models.Model):
    """A call to a handler. Change its status only through `queue` and `claims`."""

    Status = Status

    handler = models.CharField(max_length=200)
    args = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    title = models.TextField()
    url = models.TextField(blank=True, help_text="The page that shows the result.")
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    priority = models.PositiveSmallIntegerField(choices=Priority)
    time_limit_seconds = models.FloatField()

    status = models.CharField(max_length=16, choices=Status, default=Status.QUEUED)
    progress = models.TextField(blank=True)
    error = models.TextField(blank=True, help_text="Why the job failed.")
    errored = models.BooleanField(
        default=False, help_text="It failed through a fault of the system, not of its input."
    )
    attempts = models.PositiveSmallIntegerField(default=0)
    claim = models.UUIDField(null=True)
    worker = models.CharField(max_length=300, blank=True)

    created_at = models.DateTimeField(auto_now_add=True)
    started_at = models.DateTimeField(null=True)
    heartbeat_at = models.DateTimeField(null=True)
    ended_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]
        indexes = [
            models.Index(fields=["status", "priority", "id"]),
            models.Index(fields=["owner", "status", "priority", "time_limit_seconds"]),
        ]

    def __str__(self) -> str:
        return self.title

    @property
    def active(self) -> bool:
        return self.status in ACTIVE

    @property
    def seconds(self) -> float | None:
        """How long the last attempt took, once the job has ended."""
        if self.started_at is None or self.ended_at is None:
            return None
        return (self.ended_at - self.started_at).total_seconds()

    @property
    def batch(self) -> bool:
        return self.priority == Priority.BATCH


class Worker(models.Model):
    """A `semweb worker` process, as it last reported."""

    name = models.CharField(max_length=300, unique=True)
    processes = models.PositiveSmallIntegerField()
    started_at = models.DateTimeField(auto_now_add=True)
    heartbeat_at = models.DateTimeField()

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name
