"""Storing published prices. A price that differs from the stored one is kept beside it."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from math import inf

import numpy as np
from django.db import transaction
from django.db.models import Count, Max

from pricing.published.points import Records, tidied_records
from pricing.published.roles import ROLES, Role, plain_detail
from pricing.published.series import PriceSeries
from scheduler.errors import InputError
from scheduler.tables.headers import name_key
from semweb.accounts.log import record
from semweb.accounts.models import User
from semweb.prices.models import OURS, POINT, PriceDay, Series
from semweb.prices.usual import judge_again, save_usual, update_usual


@dataclass(frozen=True)
class Merge:
    """What storing a series changes."""

    days: list[PriceDay]  # Only those that change.
    added: int
    differing: int  # Times for which another price was stored before.
    replaced: list[int]  # The ids of the stored rows whose place `days` take.
    rejudged: list[PriceDay]  # Other stored rows, whose usual range moves.
    usual: dict[date, tuple[float, float]]  # The range that each of its days then has, if any.
    basis: tuple[object, ...]  # What was stored when all this was worked out.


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
    prices: PriceSeries,
    *,
    replace: bool = False,
    synthetic: bool = False,
    earlier: Merge | None = None,
) -> Merge:
    """An `earlier` merge of the same arguments stands, if the stored series is as it was then."""
    series = stored_series(prices, synthetic=synthetic)
    series = series or Series(**_identity(prices, synthetic), **_described(prices))
    rows = series.days.all() if series.pk else PriceDay.objects.none()
    # A row is replaced when it changes, so the ids tell. They are read before the rows are.
    basis = series.role, series.timezone, *rows.aggregate(Count("pk"), Max("pk")).values()
    if earlier and earlier.basis == basis:
        return earlier
    replace = replace or prices.role.endswith("_forecast")  # A reissue is no conflict.
    readings = prices.packed.readings
    by_day: dict[tuple[date, str], list[Records]] = defaultdict(list)
    for trading_day, market, run in prices.packed.by_day():
        by_day[trading_day, market.name].append(readings[run])
    near = rows.filter(trading_day__range=(min(by_day)[0], max(by_day)[0])) if by_day else []
    stored = {(day.trading_day, day.market): day for day in near}
    days, added, differing = [], 0, 0
    for key, runs in by_day.items():
        day, new = PriceDay(series=series, trading_day=key[0], market=key[1]), np.concatenate(runs)
        if before := stored.get(key):
            old = before.readings
            known = set(old[["start", "value"]].tolist())
            fresh = [pair[0] for pair in new[["start", "value"]].tolist() if pair not in known]
            added += len(fresh)
            differing += len(set(fresh).intersection(old["start"].tolist()))
            new = np.append(new, old[~np.isin(old["start"], new["start"])] if replace else old)
        else:
            added += len(new)
        _pack(day, tidied_records(new))
        if not before or (day.packed, day.backups) != (bytes(before.packed), before.backups):
            days.append(day)
    replaced = [row.pk for day in days if (row := stored.get((day.trading_day, day.market)))]
    changed = [day.trading_day for day in days] if series.makes_events else []
    rejudged = judge_again(rows, changed, days)
    usual = {day.trading_day: _usual(day) for day in [*stored.values(), *rejudged, *days]}
    return Merge(days, added, differing, replaced, rejudged, usual, basis)


def _usual(day: PriceDay) -> tuple[float, float]:
    low, high = day.usual_low, day.usual_high
    return (-inf, inf) if low is None or high is None else (low, high)


def _pack(day: PriceDay, readings: Records) -> None:
    points = np.zeros(len(readings), POINT)
    points["second"] = readings["start"] - int(day.start.timestamp())
    points["price"], points["conflict"] = readings["value"], readings["conflict"]
    points["never_occurred"] = readings["never_occurred"]
    day.packed, day.count = points.tobytes(), len(points)
    day.conflicts = len(set(points["second"][points["conflict"]].tolist()))
    day.backups = points["second"][readings["backup"]].tolist()


@transaction.atomic
def store_prices(
    prices: PriceSeries,
    *,
    user: User | None,
    source: str = "",
    replace: bool = False,
    synthetic: bool = False,
    logged: bool = True,
    earlier: Merge | None = None,
) -> tuple[Series, Merge]:
    """Add to the stored series, or begin one. With `replace`, new prices displace old.

    A large merge is best worked out `earlier`, since other writers wait for this transaction.
    """
    locked = Series.objects.select_for_update()
    if known := stored_series(prices, synthetic=synthetic):
        series = locked.get(pk=known.pk)
    else:
        series, _ = locked.get_or_create(
            defaults=_described(prices), **_identity(prices, synthetic)
        )
    merge = merge_with_stored(prices, replace=replace, synthetic=synthetic, earlier=earlier)
    PriceDay.objects.filter(pk__in=merge.replaced).delete()
    for day in merge.days:
        day.pk, day.series, day.source = None, series, source
    save_usual(series.days.all(), merge.rejudged)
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
        _pack(day, prices.packed.readings)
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


def _judge_again(series: Series, changed: list[date]) -> None:
    if series.makes_events:
        update_usual(PriceDay.objects.filter(series=series), changed)


@transaction.atomic
def remove_series(series: Series, *, user: User | None) -> None:
    """For a column that was loaded by mistake. No run depends on published prices."""
    record(user, "prices.removed", f"Removed the price series {series}")
    series.delete()
