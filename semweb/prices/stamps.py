"""Telling cheaply whether what a day's answers rest on has changed."""

import hashlib
from collections.abc import Callable
from datetime import date, timedelta

from django.db.models import Count, Max

from pricing.events.usual import DAYS_BEFORE
from pricing.evidence.archive import versions
from semweb.prices.models import MsqDay, PriceDay, Series, StoredPeriod
from semweb.rulesets.models import RuleSet

_RELEASE = versions()["semweb"]


def data_stamps(first: date, last: date) -> Callable[[date], str]:
    """For each trading day in the range, a digest of it, the 28 days before it and the rules.

    A row of prices or of a stack is replaced when it changes, so its id tells.
    """
    days = PriceDay.objects.filter(trading_day__range=(first - timedelta(DAYS_BEFORE), last))
    prices = {
        day.toordinal(): (latest, count)
        for day, latest, count in days.order_by()
        .values_list("trading_day")
        .annotate(Max("pk"), Count("pk"))
    }
    periods = StoredPeriod.objects.filter(day__trading_day__range=(first, last), current=True)
    stacks = dict(periods.order_by().values_list("day__trading_day").annotate(Max("pk")))
    msq: dict[date, str] = {}
    for day, digest in MsqDay.objects.filter(trading_day__range=(first, last)).values_list(
        "trading_day", "digest"
    ):
        msq[day] = msq.get(day, "") + digest
    roles = list(Series.objects.values_list("pk", "role", "price_cap", "price_floor"))
    everywhere = repr((_RELEASE, roles, RuleSet.objects.aggregate(Max("pk"))))

    def stamp(day: date) -> str:
        window = list(map(prices.get, range(day.toordinal() - DAYS_BEFORE, day.toordinal() + 1)))
        return hashlib.sha256(
            f"{everywhere}{window}{stacks.get(day)}{msq.get(day)}".encode()
        ).hexdigest()

    return stamp
