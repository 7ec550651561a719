"""Storing published prices. A price that differs from the stored one is kept beside it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
from django.db import transaction

from pricing.published.roles import ROLES, Role, plain_detail
from pricing.published.series import PricePoint, PriceSeries, tidied
from scheduler.errors import InputError
from scheduler.tables.headers import name_key
from semweb.accounts.log import record
from semweb.accounts.models import User
from semweb.prices.models import OURS, POINT, PriceDay, Series
from semweb.prices.usual import update_usual


@dataclass(frozen=True)
class Merge:
    """What storing a series changes."""

    days: list[PriceDay]  # Only those that change.
    added: int
    differing: int  # Times for which another price was stored before.


def _identity(prices: PriceSeries, synthetic: bool) -> dict[str, object]:
    return {
        "key": name_key(prices.name)[:250] or prices.name,
        "run_type": prices.run_type,
        "detail": prices.detail[:250],
        "period_minutes": prices.period_minutes,
        "synthetic": synthetic,
        "area": prices.market.area[:40],
    }


def _described(prices: PriceSeries) -> dict[str, str]:
    market = prices.market
    return {
        "name": prices.name,
        "role": prices.role,
        "currency": market.currency,
        "timezone": market.clock.key,
    }


def stored_series(prices: PriceSeries, *, synthetic: bool = False) -> Series | None:
    """The series from a column of the same name, or else the one that the market calls the same."""
    identity = _identity(prices, synthetic)
    key, _ = identity.pop("key"), identity.pop("detail")

    def detail_of(series: Series | PriceSeries) -> str:
        """Earlier releases kept each publisher's own spelling."""
        return name_key(plain_detail(series.role, series.detail[:250]))

    found = Series.objects.filter(**identity, currency=prices.market.currency)
    alike = [
        s
        for s in found
        if not s.is_ours and (s.detail == prices.detail[:250] or detail_of(s) == detail_of(prices))
    ]
    same = [series for series in alike if series.key == key]
    is_named = prices.role not in ("price", "other")
    same += [s for s in alike if s.role == prices.role and (is_named or s.label == prices.label)]
    return same[0] if same else None


def merge_with_stored(
    prices: PriceSeries, *, replace: bool = False, synthetic: bool = False
) -> Merge:
    replace = replace or prices.role.endswith("_forecast")  # A reissue is no conflict.
    by_day: dict[tuple[date, str], list[PricePoint]] = defaultdict(list)
    for point in prices.points:
        by_day[point.trading_day, point.market.name].append(point)
    series = stored_series(prices, synthetic=synthetic)
    stored = {}
    if by_day and series:
        found = series.days.filter(trading_day__range=(min(by_day)[0], max(by_day)[0]))
        stored = {(day.trading_day, day.market): day for day in found}
    series = series or Series(**_identity(prices, synthetic), **_described(prices))
    days, added, differing = [], 0, 0
    for (trading_day, market), points in by_day.items():
        day = stored.get((trading_day, market)) or PriceDay(
            series=series, trading_day=trading_day, market=market
        )
        old = day.points if day.pk else []
        known, old_times = {(p.start_time, p.price) for p in old}, {p.start_time for p in old}
        fresh = [point for point in points if (point.start_time, point.price) not in known]
        added += len(fresh)
        differing += len({point.start_time for point in fresh} & old_times)
        if replace:
            new_times = {point.start_time for point in points}
            old = [point for point in old if point.start_time not in new_times]
        if _pack(day, tidied([*points, *old])):
            days.append(day)
    return Merge(days, added, differing)


def _pack(day: PriceDay, points: tuple[PricePoint, ...]) -> bool:
    """Put the points into the row, and say whether that changes it."""
    start, before = day.start, (bytes(day.packed), day.backups)
    records = [
        ((p.start_time - start).total_seconds(), p.price, p.never_occurred, p.conflict)
        for p in points
    ]
    day.packed = np.array(records, POINT).tobytes()
    day.count = len(points)
    day.conflicts = len({point.start_time for point in points if point.conflict})
    day.backups = [int((p.start_time - start).total_seconds()) for p in points if p.backup]
    return (day.packed, day.backups) != before


@transaction.atomic
def store_prices(
    prices: PriceSeries,
    *,
    user: User | None,
    source: str = "",
    replace: bool = False,
    synthetic: bool = False,
    logged: bool = True,
) -> tuple[Series, Merge]:
    """Add to the stored series, or begin one. With `replace`, new prices displace old."""
    locked = Series.objects.select_for_update()
    if known := stored_series(prices, synthetic=synthetic):
        series = locked.get(pk=known.pk)
    else:
        series, _ = locked.get_or_create(
            defaults=_described(prices), **_identity(prices, synthetic)
        )
    merge = merge_with_stored(prices, replace=replace, synthetic=synthetic)
    PriceDay.objects.filter(pk__in=[day.pk for day in merge.days if day.pk]).delete()
    for day in merge.days:
        day.pk, day.series, day.source = None, series, source
    _judge_again(series, [day.trading_day for day in merge.days], merge.days)
    PriceDay.objects.bulk_create(merge.days, batch_size=500)
    if merge.days and logged:
        summary = f"Stored {merge.added:,} prices of {series}"
        replaced = merge.differing if replace else 0
        record(user, "prices.stored", summary, url=series.get_absolute_url(), replaced=replaced)
    return series, merge


@transaction.atomic
def store_our_prices(prices: PriceSeries, trading_day: date, *, synthetic: bool) -> None:
    """One trading day of a series that we work out. It replaces all that the day held."""
    identity = _identity(prices, synthetic) | {"key": OURS + name_key(prices.name)}
    series, _ = Series.objects.get_or_create(defaults=_described(prices), **identity)
    series.days.filter(trading_day=trading_day).delete()
    if prices.points:
        day = PriceDay(series=series, trading_day=trading_day, market=prices.points[0].market.name)
        _pack(day, prices.points)
        day.save()
    _judge_again(series, [trading_day])


@transaction.atomic
def change_role(series: Series, role: Role, *, user: User | None) -> None:
    """Its values stay as they are. Only a price makes events."""
    if role != series.role:
        summary = f"Gave the series {series} the role {ROLES[role]}"
        record(user, "prices.role_changed", summary, url=series.get_absolute_url(), was=series.role)
        series.role = role
        series.save(update_fields=["role"])
        _judge_again(series, list(series.days.values_list("trading_day", flat=True)))


@transaction.atomic
def change_limits(
    series: Series, cap: float | None, floor: float | None, *, user: User | None
) -> None:
    """Of another country's prices, whose market is not known here. None is no limit."""
    if not series.area:
        raise InputError("An Irish price has the cap and floor of its market.")
    if cap is not None and floor is not None and floor >= cap:
        raise InputError("The floor must be below the cap.")
    if (cap, floor) != (series.price_cap, series.price_floor):
        summary = f"Changed the cap and floor of the series {series}"
        record(
            user,
            "prices.limits_changed",
            summary,
            url=series.get_absolute_url(),
            cap=cap,
            floor=floor,
        )
        series.price_cap, series.price_floor = cap, floor
        series.save(update_fields=["price_cap", "price_floor"])


def _judge_again(series: Series, changed: list[date], unsaved: Sequence[PriceDay] = ()) -> None:
    if series.makes_events:
        update_usual(PriceDay.objects.filter(series=series), changed, unsaved)


@transaction.atomic
def remove_series(series: Series, *, user: User | None) -> None:
    """For a column that was loaded by mistake. No run depends on published prices."""
    record(user, "prices.removed", f"Removed the price series {series}")
    series.delete()
