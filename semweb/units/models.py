from typing import Self
from urllib.parse import urlencode

from django.db import models
from django.urls import reverse

from pricing.published.units import PARTICULARS


def unit_page_url(unit: str) -> str:
    return f"{reverse('days:units')}?{urlencode({'name': unit})}"


class UnitQuerySet(models.QuerySet["Unit"]):
    def matching(self, text: str) -> Self:
        within = {f"{name}__icontains": text for name in ("unit", "name", "owner")}
        return self.filter(models.Q(**within, _connector=models.Q.OR))


class Unit(models.Model):
    """Every unit that any stored data mentions. Change it only through `units.register`."""

    unit = models.CharField("id", max_length=200, unique=True)
    name = models.CharField(max_length=200, blank=True, help_text="Shown beside its id.")
    owner = models.CharField(max_length=200, blank=True, db_index=True)
    fuel = models.CharField(max_length=200, blank=True)
    jurisdiction = models.CharField(max_length=200, blank=True, help_text="Such as ROI or NI.")
    sources = models.JSONField(
        default=dict, help_text="For each particular: its `Origin`, and the date that it is of."
    )
    created_at = models.DateTimeField(auto_now_add=True)

    objects = UnitQuerySet.as_manager()

    class Meta:
        ordering = ["unit"]

    def __str__(self) -> str:
        return f"{self.name} ({self.unit})" if self.name else self.unit

    def get_absolute_url(self) -> str:
        return unit_page_url(self.unit)

    def shown_facts(self) -> dict[str, str]:
        return {name.capitalize(): getattr(self, name) for name in PARTICULARS}
