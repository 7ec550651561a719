"""What an admin removes can be fetched again: the record that its reports are held goes with it."""

from datetime import date
from typing import Any

from django.db.models import Max, Min
from django.db.models.signals import pre_delete
from django.dispatch import receiver

from pricing.fetching.catalogue import CURVES, DAY, REPORTS
from pricing.published.roles import AUCTION_ROLES
from pricing.readers.semo_reports import ACTIONS_REPORT
from semweb.fetching.models import FetchedReport
from semweb.fetching.store import SOURCE
from semweb.prices.models import Series
from semweb.prices.stack_store import stacks_removed


@receiver(pre_delete, sender=Series)
def _forget_series(instance: Series, **kwargs: Any) -> None:
    """Forecasts need nothing: their reports are kept whole, and each fetch reads them again."""
    days = instance.days.all()
    if instance.role in AUCTION_ROLES and not (instance.area or instance.synthetic):
        kind = "auctions"
    else:
        kind, days = "prices", days.filter(source=SOURCE)
    span = days.aggregate(first=Min("trading_day"), last=Max("trading_day"))
    if span["first"] and not instance.role.endswith("_forecast"):
        names = [
            report.name for report in REPORTS if kind in report.kinds and report.name != CURVES
        ]
        _forget(names, span["first"], span["last"])


@receiver(stacks_removed)
def _forget_stacks(trading_day: date, **kwargs: Any) -> None:
    _forget([ACTIONS_REPORT], trading_day, trading_day)


def _forget(reports: list[str], first: date, last: date) -> None:
    # A trading day starts on the evening before its date.
    FetchedReport.objects.filter(report__in=reports, day__range=(first - DAY, last)).delete()
