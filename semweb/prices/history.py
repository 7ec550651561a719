"""The published prices of a range of days, with the volumes that give their cost."""

from collections.abc import Collection
from datetime import date

from django.db.models import Max, Min, TextField
from django.db.models.functions import Cast

from pricing.published.date_range import DateRange
from pricing.published.market_prices import VOLUME_ROLES, Priced, prices_in
from pricing.published.named_readings import NamedReadings
from pricing.published.roles import PRICE_ROLES
from pricing.wording.formats import calendar_date
from semweb.prices.models import OURS, PriceDay, Series
from semweb.prices.published_day import read_series

_PUBLISHED = PriceDay.objects.exclude(series__key__startswith=OURS).order_by()


def stored_history(days: DateRange, *, synthetic: bool = False) -> list[NamedReadings]:
    """The main price first. What we work out ourselves is left out."""
    rows = _PUBLISHED.filter(trading_day__range=(days.first, days.last))
    rows = rows.filter(series__synthetic=synthetic, series__role__in=[*PRICE_ROLES, *VOLUME_ROLES])
    held = list(rows.values_list("series_id", "market").distinct())
    series = Series.objects.in_bulk({pk for pk, _ in held})
    return [
        NamedReadings(series[pk], read_series(series[pk], market, [(days.first, days.last)]))
        for pk, market in sorted(held, key=lambda pair: (series[pair[0]].rank, pair[1]))
    ]


def stored_prices(days: DateRange, *, synthetic: bool = False) -> list[Priced]:
    return prices_in(stored_history(days, synthetic=synthetic), days)


def stored_range(
    *, synthetic: bool = False, markets: Collection[str] = (), within: DateRange | None = None
) -> DateRange | None:
    """From the first day with a price to the last. `markets` are keys of `PriceMarket`."""
    rows = _PUBLISHED.filter(series__synthetic=synthetic, series__role__in=list(PRICE_ROLES))
    rows = rows.filter(trading_day__range=(within.first, within.last)) if within else rows
    ends = list(
        rows.values_list("series_id", "market").annotate(Min("trading_day"), Max("trading_day"))
    )
    series = Series.objects.in_bulk({pk for pk, *_ in ends})
    days = [
        day
        for pk, market, *own in ends
        if not markets or series[pk].market_on(market).key in markets
        for day in own
    ]
    return DateRange(min(days), max(days)) if days else None


def missing_in_words(days: DateRange, *, synthetic: bool = False) -> str:
    """For a range with no prices."""
    held, kind = stored_range(synthetic=synthetic), "synthetic" if synthetic else "published"
    if held is None:
        return f"No {kind} prices are stored yet."
    ends = f"{calendar_date(held.first)}, and the last on {calendar_date(held.last)}"
    return f"No {kind} price is stored for {days}. The first that is stored is on {ends}."


def months_with_prices(*, synthetic: bool = False) -> list[date]:
    """The first day of each, in order."""
    rows = _PUBLISHED.filter(series__synthetic=synthetic, series__role__in=list(PRICE_ROLES))
    days = rows.values_list(Cast("trading_day", TextField()), flat=True).distinct()
    return sorted(date.fromisoformat(f"{month}-01") for month in {day[:7] for day in days})
