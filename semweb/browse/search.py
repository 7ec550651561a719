"""Finding days, published prices, units and runs by what a user types."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime
from typing import NamedTuple

from django.db.models import Q
from django.urls import reverse

from semweb.days.models import KnownUnit, StoredDay
from semweb.prices.models import Series
from semweb.runs.models import StoredRun
from semweb.units.models import Unit

MOST = 30
_DATES = ("%Y-%m-%d", "%d/%m/%Y", "%d-%m-%Y", "%d.%m.%Y", "%d/%m/%y", "%d %b %Y", "%d %B %Y")
_MONTHS = ("%Y-%m", "%b %Y", "%B %Y")


class FoundUnit(NamedTuple):
    name: str
    day: StoredDay


class Found(NamedTuple):
    days: list[StoredDay]
    units: list[FoundUnit]
    runs: list[StoredRun]
    trading_day: date | None = None
    series: Sequence[Series] = ()  # Those with prices on that date.
    registered: Sequence[Unit] = ()  # `units` has only those with offers.

    def only_url(self) -> str | None:
        urls = [each.get_absolute_url() for each in self.days]
        urls += [run.get_absolute_url() for run in self.runs]
        urls += [unit.get_absolute_url() for unit in self.registered]
        if self.series:
            urls.append(reverse("events:day", args=[self.trading_day]))
        return urls[0] if len(urls) == 1 else None


def _read(text: str, patterns: tuple[str, ...]) -> date | None:
    for pattern in patterns:
        with suppress(ValueError):
            return datetime.strptime(text, pattern).date()
    return None


def search(text: str) -> Found:
    if not (text := text.strip()[:200]):
        return Found([], [], [])
    wanted = Q(name__icontains=text)
    series = []
    if trading_day := _read(text, _DATES):
        series = list(Series.objects.filter(days__trading_day=trading_day).distinct())
        wanted |= Q(trading_day=trading_day)
    elif month := _read(text, _MONTHS):
        wanted |= Q(trading_day__year=month.year, trading_day__month=month.month)
    days = StoredDay.objects.select_related("current_version", "lead__run").filter(wanted)
    known = KnownUnit.objects.select_related("day__current_version").filter(name__icontains=text)
    exact = list(Unit.objects.filter(unit__iexact=text))
    number = re.fullmatch(r"(?:run)?\s*#?(\d{1,15})", text, re.IGNORECASE)
    return Found(
        list(days[:MOST]),
        [FoundUnit(u.name, u.day) for u in known[:MOST]],
        list(StoredRun.objects.listed().filter(pk=int(number[1]))) if number else [],
        trading_day,
        series,
        exact if len(exact) == 1 else list(Unit.objects.matching(text)[:MOST]),
    )
