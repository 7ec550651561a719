from collections.abc import Callable
from datetime import date
from functools import cached_property
from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse

from pricing.events.kinds import HIGH_PRICE
from pricing.rules import Rules
from semweb.records.models import WriteOnce

FORMAT_VERSION = 1
BUILT_IN_ID = 0


class RuleSet(WriteOnce):
    name = models.CharField(max_length=200, unique=True)
    applies_from = models.DateField(
        null=True,
        blank=True,
        help_text="Its first trading day. Without one, it applies only where it is chosen.",
    )
    note = models.TextField(blank=True, help_text="Where it comes from.")
    format_version = models.PositiveSmallIntegerField(default=FORMAT_VERSION)
    rules_json = models.JSONField()
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = [models.F("applies_from").desc(nulls_last=True), "-id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("rulesets:detail", args=[self.pk])

    @cached_property
    def rules(self) -> Rules:
        return Rules.model_validate(self.rules_json)

    @property
    def is_built_in(self) -> bool:
        return self.pk == BUILT_IN_ID

    @property
    def row(self) -> "RuleSet | None":
        """For a foreign key, in which the built-in set is null."""
        return None if self.is_built_in else self


def built_in() -> RuleSet:
    """The engine's defaults. They have no row, and apply until a stored set does."""
    return RuleSet(
        pk=BUILT_IN_ID,
        name="2016 parameters",
        note="The market operator's proposed values for 2016, which commands use by default.",
        rules_json=Rules().model_dump(mode="json"),
    )


def in_force(trading_day: date) -> RuleSet:
    """The set that started last on or before the day; of two with one date, the newer."""
    return RuleSet.objects.filter(applies_from__lte=trading_day).first() or built_in()


def every_rule_set() -> list[RuleSet]:
    """Latest first, with those that are never in force at the end."""
    stored = list(RuleSet.objects.select_related("author"))
    dated = sum(rule_set.applies_from is not None for rule_set in stored)
    return [*stored[:dated], built_in(), *stored[dated:]]


def find_rule_set(pk: int) -> RuleSet | None:
    return built_in() if pk == BUILT_IN_ID else RuleSet.objects.filter(pk=pk).first()


def high_price_by_day() -> Callable[[date], float]:
    """The threshold of the rule set in force on any trading day, read in one query."""
    dated = RuleSet.objects.exclude(applies_from=None)
    latest_first: list[Any] = list(dated.values_list("applies_from", "rules_json__high_price"))
    return lambda day: next((price for start, price in latest_first if start <= day), HIGH_PRICE)
