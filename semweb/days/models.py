import json
from functools import cached_property

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.text import capfirst

from pricing.markets import PriceMarket, market_of_offers
from scheduler.day import Day
from scheduler.day.clock import IRISH_TIME, SEM_START, zone_in_words
from semweb.days.patches import patched
from semweb.records.models import WriteOnce
from semweb.ui.shown import ShownFacts

FORMAT_VERSION = 1


class StoredDay(models.Model):
    """A named trading day. Several may share a date. Change it only through `days.store`."""

    name = models.CharField(max_length=240, unique=True)
    trading_day = models.DateField(db_index=True)
    run_type = models.CharField(max_length=3)
    # Empty only within the transaction that stores the first version.
    current_version = models.OneToOneField(
        "DayVersion", models.PROTECT, null=True, related_name="current_of"
    )

    class Meta:
        ordering = ["-trading_day", "name"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("days:detail", args=[self.pk])

    def shown_facts(self) -> ShownFacts:
        return {"Current data": capfirst(self.current.label)}

    @property
    def current(self) -> "DayVersion":
        assert self.current_version is not None
        return self.current_version


class DayVersion(WriteOnce):
    """One state of a day's inputs: a numbered version, or a scenario made from one."""

    day = models.ForeignKey(StoredDay, models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField(null=True, help_text="From 1. A scenario has none.")
    base = models.ForeignKey("self", models.PROTECT, null=True, related_name="scenarios")
    note = models.TextField(blank=True, help_text="Where it came from, or a scenario's title.")
    changes = models.JSONField(default=list, help_text="A scenario's changes, as asked for.")
    content_hash = models.CharField(max_length=64, db_index=True)
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    created_at = models.DateTimeField(auto_now_add=True)

    synthetic = models.BooleanField()
    currency = models.CharField(max_length=8)
    unit_count = models.PositiveIntegerField()
    periods = models.PositiveIntegerField()
    period_minutes = models.FloatField(default=30)
    peak_demand_mw = models.FloatField()
    start_time = models.TimeField(default=SEM_START)
    starts_day_before = models.BooleanField(default=False)
    timezone = models.CharField(max_length=64, default=IRISH_TIME.key)

    class Meta:
        ordering = ["-id"]
        constraints = [models.UniqueConstraint(fields=["day", "number"], name="one_version_number")]

    def __str__(self) -> str:
        return f"{self.day}, {self.label}"

    def get_absolute_url(self) -> str:
        return f"{reverse('days:detail', args=[self.day_id])}?version={self.pk}"

    @property
    def is_scenario(self) -> bool:
        return self.base_id is not None

    @property
    def label(self) -> str:
        return f"scenario “{self.note}”" if self.is_scenario else f"version {self.number}"

    @property
    def market(self) -> PriceMarket:
        return market_of_offers(
            self.start_time, self.starts_day_before, self.timezone, self.currency
        )

    @property
    def clock(self) -> str:
        """Whose time the day's pages show, such as "Irish time"."""
        return zone_in_words(self.timezone)

    @property
    def has_sem_clock(self) -> bool:
        return (self.start_time, self.timezone) == (SEM_START, IRISH_TIME.key)

    @cached_property
    def inputs(self) -> Day:
        """The day as the engine takes it. This costs a query, so lists do without it."""
        text = self.content.tables
        if self.base:
            return patched(self.base.inputs, json.loads(text))
        return Day.model_validate_json(text)


class DayContent(WriteOnce):
    """A version's tables or a scenario's patch, kept apart so that no list loads them."""

    version = models.OneToOneField(
        DayVersion, models.PROTECT, primary_key=True, related_name="content"
    )
    format_version = models.PositiveSmallIntegerField(default=FORMAT_VERSION)
    tables = models.TextField(help_text="JSON, as text so that every database keeps it exactly.")

    def __str__(self) -> str:
        return f"Content of {self.version}"


class KnownUnit(models.Model):
    """A unit that some stored day has, with the latest such day. Search looks here."""

    name = models.CharField(max_length=200, unique=True)
    day = models.ForeignKey(StoredDay, models.PROTECT, related_name="+")

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name
