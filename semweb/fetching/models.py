from django.conf import settings
from django.db import models
from django.urls import reverse

from pricing.markets import IMBALANCE
from pricing.wording import formats
from pricing.wording.phrases import listed
from semweb.jobs.records import JobRecord


class Fetch(JobRecord):
    """One fetch into the database, and how far it has come."""

    first_day = models.DateField()
    last_day = models.DateField()
    what = models.JSONField()
    automatic = models.BooleanField(default=False, help_text="Made to keep up to date.")
    ended_at = models.DateTimeField(null=True)
    fetched = models.PositiveIntegerField(default=0, help_text="Files stored.")
    skipped = models.PositiveIntegerField(default=0, help_text="Files that were held already.")
    missing = models.JSONField(default=list)
    failures = models.JSONField(default=list)

    job_argument = "fetch_id"

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "fetches"

    def __str__(self) -> str:
        days = dict.fromkeys(map(formats.calendar_date, (self.first_day, self.last_day)))
        return f"{listed(self.what).capitalize()} for {' to '.join(days)}"

    def get_absolute_url(self) -> str:
        return reverse("fetching:detail", args=[self.pk])

    @property
    def has_result(self) -> bool:
        return self.ended_at is not None

    @property
    def status(self) -> str:
        if self.job:
            return self.job.status
        return "unfinished" if self.ended_at is None else "failed" if self.failures else "done"


class FetchedReport(models.Model):
    """The latest publication of a file that is stored. Written with what the file holds."""

    name = models.CharField(max_length=250, unique=True)
    report = models.CharField(max_length=60)
    day = models.DateField()
    publish_time = models.DateTimeField()
    first_start = models.CharField(max_length=40, blank=True, help_text="Its first StartTime.")
    content = models.BinaryField(default=b"", help_text="Of an offer report, deflated.")

    class Meta:
        indexes = [models.Index(fields=["report", "day"])]

    def __str__(self) -> str:
        return self.name


class OfferDay(models.Model):
    """Which files a day was last made from, so that only a new file makes a new version."""

    trading_day = models.DateField(unique=True)
    digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return formats.calendar_date(self.trading_day)


class KeepUp(models.Model):
    """The site's one switch. Its row is also the lock under which fetched reports are stored."""

    enabled = models.BooleanField(default=False)
    what = models.JSONField(default=list)
    since = models.DateField(null=True, help_text="No earlier trading day is fetched.")
    asked_at = models.DateTimeField(null=True)
    looked_back_at = models.DateTimeField(null=True)
    digests_queued_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return "Keep up to date"

    @classmethod
    def current(cls) -> "KeepUp":
        return cls.objects.first() or cls()

    @classmethod
    def locked(cls) -> "KeepUp":
        """Call this in a transaction."""
        return cls.objects.select_for_update().get_or_create(pk=1)[0]


class FetchedEvent(models.Model):
    """A price event on a fetched day. One that grows graver is replaced, and so is new again."""

    trading_day = models.DateField(db_index=True)
    kind = models.CharField(max_length=20)
    start_time = models.DateTimeField()
    end_time = models.DateTimeField()
    peak_time = models.DateTimeField()
    price = models.FloatField(help_text="The most extreme.")
    cause = models.TextField()
    has_stack = models.BooleanField()
    url = models.TextField(help_text="The page that explains it.")

    class Meta:
        ordering = ["-start_time"]

    def __str__(self) -> str:
        return f"{self.amount} at {formats.moment(self.peak_time)}"

    @property
    def amount(self) -> str:
        return formats.price(self.price, IMBALANCE.currency)

    @property
    def minutes(self) -> int:
        return round((self.end_time - self.start_time).total_seconds() / 60)


class Reader(models.Model):
    """How far a user has read the fetched events, by their ids."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    seen_through = models.BigIntegerField(default=0)
    seen_since = models.JSONField(default=list, help_text="The later ones that a page has shown.")
    email = models.EmailField(blank=True, help_text="Where the daily digest goes, if anywhere.")
    mailed_through = models.BigIntegerField(default=0)
    mailed_on = models.DateField(null=True)

    def __str__(self) -> str:
        return str(self.user)
