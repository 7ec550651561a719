"""Storing published MSQ. A later value replaces the one stored, as a re-settled day's does."""

import hashlib
import json
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
from django.db import transaction
from django.urls import reverse

from pricing.published.msq import PublishedMsq
from pricing.wording.phrases import counted
from semweb.accounts.log import record
from semweb.accounts.models import User
from semweb.prices.models import MsqDay, between
from semweb.units.register import register_ids


@dataclass(frozen=True)
class MsqMerge:
    """What storing some days of MSQ changes."""

    days: list[MsqDay]  # Only those that change.
    added: int  # Days.
    replaced: int  # Values for which another was stored before.


def merge_msq(schedules: Sequence[PublishedMsq], *, synthetic: bool = False) -> MsqMerge:
    dates = [msq.trading_day for msq in schedules]
    found = MsqDay.objects.filter(trading_day__range=(min(dates), max(dates)), synthetic=synthetic)
    stored = {(day.trading_day, day.run_type): day for day in found}
    days, added, replaced = [], 0, 0
    for msq in schedules:
        if day := stored.get((msq.trading_day, msq.run_type)):
            old = day.unpacked()
            replaced += msq.differences_from(old)
            changed = _pack(day, msq.laid_over(old))
        else:
            day = MsqDay(trading_day=msq.trading_day, run_type=msq.run_type, synthetic=synthetic)
            added += 1
            changed = _pack(day, msq)
        if changed:
            days.append(day)
    return MsqMerge(days, added, replaced)


def _pack(day: MsqDay, msq: PublishedMsq) -> bool:
    """Put the values into the row, and say whether that changes it."""
    before = day.digest
    day.market, day.period_minutes = msq.market.name, msq.period_minutes
    day.units = sorted(msq.msq_mw)
    values = np.array([msq.msq_mw[unit] for unit in day.units], "<f8").tobytes()
    day.packed = zlib.compress(values)
    day.digest = hashlib.sha256(json.dumps(day.units).encode() + values).hexdigest()
    return day.digest != before


@transaction.atomic
def store_msq(
    schedules: Sequence[PublishedMsq],
    *,
    user: User | None,
    source: str = "",
    synthetic: bool = False,
) -> MsqMerge:
    merge = merge_msq(schedules, synthetic=synthetic)
    for day in merge.days:
        day.source = source
        day.save()
    register_ids(unit for day in merge.days for unit in day.units)
    if merge.days:
        summary = f"Stored the published MSQ of {counted(len(merge.days), 'trading day')}"
        record(user, "msq.stored", summary, url=reverse("events:uplift"), replaced=merge.replaced)
    return merge


@transaction.atomic
def remove_msq(first: date | None, last: date | None, *, synthetic: bool, user: User | None) -> int:
    """For a file that was loaded by mistake. Gives the number of days."""
    days = MsqDay.objects.filter(between(first, last), synthetic=synthetic)
    if dates := sorted(set(days.values_list("trading_day", flat=True))):
        record(user, "msq.removed", f"Removed the published MSQ of {dates[0]} to {dates[-1]}")
        days.delete()
    return len(dates)
