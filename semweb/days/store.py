"""Storing days. Nothing that is stored changes: a correction is a new version."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from django.db import transaction

from scheduler.day import Day
from scheduler.errors import InputError
from semweb.accounts.log import record
from semweb.accounts.models import User
from semweb.days.models import DayContent, DayVersion, KnownUnit, StoredDay
from semweb.days.patches import patch_between
from semweb.units.register import register_day


class Stored(NamedTuple):
    version: DayVersion
    created: bool


def name_for(day: Day, name: str = "") -> str:
    """The name under which `store_day` would keep the day.

    A name stays with one date and run type. Where it belongs to another, they are added to it.
    """
    if day.trading_day is None:
        raise InputError("A day needs a date before it can be stored. Give it a trading_day.")
    run_type = day.day.run_type
    dated = str(day.trading_day) if run_type == "EP2" else f"{day.trading_day}_{run_type}"
    name = "".join(filter(str.isprintable, name)).strip()[:200] or dated
    others = StoredDay.objects.exclude(trading_day=day.trading_day, run_type=run_type)
    while others.filter(name=name).exists():
        name = f"{name}_{run_type if str(day.trading_day) in name else dated}"
    return name


@transaction.atomic
def store_day(
    day: Day, name: str = "", *, user: User | None, note: str = "", current: bool = True
) -> Stored:
    """Keep a day, as a new version of the one with that name unless its content is the same.

    With `current=False` the version waits, as a proposed correction does, for `make_current`.
    """
    stored, _ = StoredDay.objects.select_for_update().get_or_create(
        name=name_for(day, name),
        defaults=day.day.model_dump(include={"trading_day", "run_type"}),
    )
    content_hash = day.content_hash()
    numbered = stored.versions.filter(base=None)
    in_force_or_waiting = numbered.filter(pk__gte=stored.current_version_id or 0)
    version = in_force_or_waiting.filter(content_hash=content_hash).first()
    created = version is None
    if version is None:
        number = numbered.count() + 1
        fields = {"day": stored, "number": number, "author": user, "note": note}
        version = _create(day, day.to_tables(), content_hash=content_hash, **fields)
        url = version.get_absolute_url()
        record(user, "day.stored", f"Stored {version}", url=url, content_hash=content_hash)
    if current or stored.current_version_id is None:
        make_current(version)
    return Stored(version, created)


@transaction.atomic
def make_current(version: DayVersion) -> None:
    """Make this the version that the day's page shows and that new runs use."""
    if version.is_scenario:
        raise InputError("A scenario cannot become a day's data.")
    stored = version.day
    stored.current_version = version
    stored.save(update_fields=["current_version"])
    names = [unit.unit for unit in version.inputs.units]
    KnownUnit.objects.filter(day=stored).exclude(name__in=names).delete()
    known = [KnownUnit(name=name, day=stored) for name in names]
    KnownUnit.objects.bulk_create(known, ignore_conflicts=True)
    earlier = KnownUnit.objects.filter(name__in=names, day__trading_day__lt=stored.trading_day)
    earlier.update(day=stored)
    register_day(version.inputs)


@transaction.atomic
def store_scenario(
    base: DayVersion,
    changed: Day,
    title: str,
    *,
    user: User | None,
    changes: Sequence[Mapping[str, Any] | str] = (),
) -> DayVersion:
    """Keep a what-if as the rows in which it differs from its base. It is never market history."""
    content_hash = changed.content_hash()
    if same := base.scenarios.filter(content_hash=content_hash, note=title).first():
        return same
    fields = {"day": base.day, "base": base, "author": user, "note": title, "changes": [*changes]}
    scenario = _create(
        changed, patch_between(base.inputs, changed), content_hash=content_hash, **fields
    )
    record(user, "scenario.stored", f"Stored {scenario}", url=scenario.get_absolute_url())
    return scenario


def _create(inputs: Day, tables: Mapping[str, Any], **fields: Any) -> DayVersion:
    version = DayVersion.objects.create(
        synthetic=inputs.day.synthetic,
        currency=inputs.day.currency,
        unit_count=len(inputs.units),
        periods=inputs.periods,
        period_minutes=inputs.day.period_minutes,
        start_time=inputs.day.start_time,
        starts_day_before=inputs.day.starts_day_before,
        timezone=inputs.day.timezone,
        peak_demand_mw=max(row.schedule_demand_mw for row in inputs.demand),
        **fields,
    )
    DayContent.objects.create(version=version, tables=json.dumps(tables, separators=(",", ":")))
    version.inputs = inputs
    return version
