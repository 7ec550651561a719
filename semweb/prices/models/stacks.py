"""Imbalance stacks, by day and five-minute period."""

import json
from datetime import date, datetime
from functools import cached_property
from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse

from pricing.imbalance.stacks import PERIOD
from pricing.markets import IMBALANCE
from pricing.wording import formats
from semweb.records.models import WriteOnce

FORMAT_VERSION = 1


class ImbalanceDay(models.Model):
    """An I-SEM trading day, with a summary that `prices.stack_store` keeps up to date."""

    trading_day = models.DateField(help_text="From 23:00 Irish time on the evening before.")
    synthetic = models.BooleanField(default=False)
    rules_json = models.JSONField(default=dict, help_text="Those under which it was summarised.")
    period_count = models.PositiveSmallIntegerField(default=0, help_text="Periods with a stack.")
    unpriced_count = models.PositiveSmallIntegerField(default=0)
    all_flagged_count = models.PositiveSmallIntegerField(default=0)
    differing_count = models.PositiveSmallIntegerField(default=0, help_text="From the published.")
    spike_count = models.PositiveSmallIntegerField(default=0)
    peak_price = models.FloatField(null=True)
    lowest_price = models.FloatField(null=True)
    outline = models.JSONField(default=list, help_text="Each half hour's most extreme price.")

    class Meta:
        ordering = ["-trading_day", "synthetic"]
        constraints = [
            models.UniqueConstraint(fields=["trading_day", "synthetic"], name="one_imbalance_day")
        ]

    def __str__(self) -> str:
        return formats.calendar_date(self.trading_day)

    def get_absolute_url(self) -> str:
        return reverse("imbalance:day", args=[self.pk])

    @cached_property
    def start(self) -> datetime:
        return IMBALANCE.day_start(self.trading_day)

    @property
    def length(self) -> int:
        """288 periods, or 276 or 300 when the clocks change."""
        return (
            self.number_of(IMBALANCE.day_start(date.fromordinal(self.trading_day.toordinal() + 1)))
            - 1
        )

    def start_of(self, number: int) -> datetime:
        return self.start + PERIOD * (number - 1)

    def number_of(self, start_time: datetime) -> int:
        return (start_time - self.start) // PERIOD + 1

    def period_url(self, start_time: datetime) -> str:
        return f"{self._url}{self.number_of(start_time)}/"

    @cached_property
    def _url(self) -> str:
        return self.get_absolute_url()


class StoredPeriod(WriteOnce):
    """What is known of a five-minute period. A correction is a new row, and the old one stays."""

    day = models.ForeignKey(ImbalanceDay, models.PROTECT, related_name="periods")
    start_time = models.DateTimeField()
    current = models.BooleanField(default=True)
    has_stack = models.BooleanField()
    uploaded = models.BooleanField(default=False, help_text="Its stack is no fetch's to replace.")
    format_version = models.PositiveSmallIntegerField(default=FORMAT_VERSION)
    content = models.TextField(help_text="JSON: the published figures, and `actions` by column.")
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["start_time", "id"]
        constraints = [
            models.UniqueConstraint(
                fields=["day", "start_time"],
                condition=models.Q(current=True),
                name="one_current_period",
            )
        ]

    def __str__(self) -> str:
        return formats.moment(self.start_time)

    @cached_property
    def facts(self) -> dict[str, Any]:
        return dict(json.loads(self.content))
