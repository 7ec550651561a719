"""Filling the register. Each particular comes from the most trusted source that gives it."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from enum import IntEnum
from typing import NamedTuple

from django.db import transaction

from pricing.published.units import PARTICULARS, UnitEntry
from pricing.readers.unit_register import read_unit_report
from pricing.wording.phrases import counted
from scheduler.day import Day
from scheduler.tables import Source
from semweb.accounts.log import record
from semweb.accounts.models import User
from semweb.units.models import Unit

_AT_ONCE = 500


class Origin(IntEnum):
    """The least trusted first. The numbers are stored."""

    SYNTHETIC = 0
    SEMOPX = 1  # A member may only trade for the unit.
    DAY = 2
    SEMO = 3
    ADMIN = 4


ORIGINS = {
    Origin.SYNTHETIC: "a synthetic day",
    Origin.SEMOPX: "SEMOpx's members",
    Origin.DAY: "a day's offers",
    Origin.SEMO: "SEMO's register",
    Origin.ADMIN: "an admin",
}


class Revision(NamedTuple):
    """What storing some entries changes."""

    added: list[Unit]
    touched: list[Unit]  # Stored units with a new value, or a better source for one.
    changes: list[tuple[str, str, str, str]]  # Unit, particular, before and after.

    def __str__(self) -> str:
        changed = len({unit for unit, *_ in self.changes})
        if not (self.added or changed):
            return "The register has all of this already."
        return f"New units: {len(self.added):,}. Units changed: {changed:,}."


def _stored(ids: Iterable[str]) -> Iterator[Unit]:
    wanted = sorted(set(ids))
    for start in range(0, len(wanted), _AT_ONCE):
        yield from Unit.objects.filter(unit__in=wanted[start : start + _AT_ONCE])


def revision(
    given: Mapping[str, Mapping[str, str]], origin: Origin, as_of: date | None
) -> Revision:
    """`given` holds each unit's particulars. Of two from one origin, the later date wins."""
    stored = {unit.unit: unit for unit in _stored(given)}
    source, found = [int(origin), str(as_of or "")], Revision([], [], [])
    for unit_id, particulars in given.items():
        unit = stored.get(unit_id) or Unit(unit=unit_id)
        is_touched = False
        for name, value in particulars.items():
            was, known = getattr(unit, name), unit.sources.get(name, [])
            if source >= known and (was, known) != (value, source):
                found.changes.extend([(unit_id, name, was, value)] * bool(unit.pk and was != value))
                setattr(unit, name, value)
                unit.sources[name], is_touched = source, True
        if not unit.pk:
            found.added.append(unit)
        elif is_touched:
            found.touched.append(unit)
    return found


def particulars_of(entries: Iterable[UnitEntry]) -> dict[str, dict[str, str]]:
    return {e.unit: e.model_dump(exclude={"unit"}, exclude_none=True) for e in entries}


@transaction.atomic
def register(
    given: Mapping[str, Mapping[str, str]], origin: Origin, as_of: date | None = None
) -> Revision:
    found = revision(given, origin, as_of)
    # One statement, which also copes with a unit that another writer has just added.
    rows = [*found.added, *found.touched]
    fields = [*PARTICULARS, "sources"]
    Unit.objects.bulk_create(
        (Unit(unit=row.unit, **{name: getattr(row, name) for name in fields}) for row in rows),
        batch_size=_AT_ONCE,
        update_conflicts=True,
        unique_fields=["unit"],
        update_fields=fields,
    )
    return found


def register_ids(ids: Iterable[str]) -> None:
    """Units of which nothing else is known, so that search finds them."""
    rows = (Unit(unit=unit[:200]) for unit in sorted(set(ids)) if unit)
    Unit.objects.bulk_create(rows, batch_size=_AT_ONCE, ignore_conflicts=True)


def register_day(day: Day) -> None:
    given = {
        row.unit: row.model_dump(include={"owner", "fuel"}, exclude_none=True) for row in day.units
    }
    register(given, Origin.SYNTHETIC if day.day.synthetic else Origin.DAY, day.trading_day)


@transaction.atomic
def store_unit_report(source: Source, *, user: User | None) -> Revision:
    """Read and store one of SEMO's PUB_DailyUnitData files. Raises InputError if it is not one."""
    entries, as_of = read_unit_report(source)
    return _logged(register(particulars_of(entries), Origin.SEMO, as_of), user, source.name)


@transaction.atomic
def edit_units(
    given: Mapping[str, Mapping[str, str]], *, user: User | None, source: str = ""
) -> Revision:
    """An admin's word, which no later file overrules. An empty text clears a particular."""
    return _logged(register(given, Origin.ADMIN), user, source)


def _logged(found: Revision, user: User | None, source: str) -> Revision:
    if units := {unit.unit for unit in found.added} | {unit for unit, *_ in found.changes}:
        which = min(units) if len(units) == 1 else counted(len(units), "unit")
        summary = f"Registered {which}" + (f" from {source}" if source else "")
        record(user, "units.registered", summary, changes=found.changes)
    return found


def owners_of(ids: Iterable[str]) -> dict[str, str]:
    return {unit.unit: unit.owner for unit in _stored(ids) if unit.owner}


def owners_on(day: Day) -> dict[str, str]:
    """The day's own owners, which are those of its date, unless an admin has said otherwise."""
    owners = {row.unit: row.owner for row in day.units if row.owner}
    for unit in _stored(row.unit for row in day.units):
        origin = unit.sources.get("owner", [None])[0]
        if origin == Origin.SYNTHETIC and not day.day.synthetic:
            continue
        if unit.owner and (origin == Origin.ADMIN or unit.unit not in owners):
            owners[unit.unit] = unit.owner
    return owners
