"""The capacity that a day lacked: what was out from its start, and what it lost on the way."""

from collections.abc import Iterator
from itertools import groupby
from typing import Literal

from scheduler.arrays import Floats
from scheduler.immutable import Record
from scheduler.model.instance import Instance

_LEAST_MW = 0.05


class Outage(Record):
    """An unbroken stretch of periods in which a unit or a link is below its usual capacity."""

    name: str
    what: Literal["unit", "import", "export"]
    first_period: int
    last_period: int
    usual_mw: float
    lost_mw: float  # The most in any period.
    standing: bool  # The day began with it. Otherwise it came during the day.

    @property
    def is_total(self) -> bool:
        return self.lost_mw >= self.usual_mw

    @property
    def is_trip(self) -> bool:
        return self.what == "unit" and self.is_total and not self.standing


def outages(instance: Instance) -> list[Outage]:
    """Those that came during the day are first, and then the largest.

    Wind and traders are left out, since their limits follow the weather and their nominations.
    """
    found: list[Outage] = []
    for unit, upper_mw in zip(instance.units, instance.upper_mw, strict=True):
        if unit.is_committed or unit.kind == "pumped_storage":
            found += _stretches(unit.unit, "unit", unit.max_mw, upper_mw, unit.initial_mw)
    for link in instance.links:
        name, row = link.row.interconnector, link.row
        flow_mw = row.initial_flow_mw
        found += _stretches(name, "import", row.max_import_mw, link.max_import_mw, flow_mw)
        found += _stretches(name, "export", row.max_export_mw, link.max_export_mw, -flow_mw)
    return sorted(found, key=lambda one: (one.standing, -one.lost_mw, one.name))


def _stretches(
    name: str,
    what: Literal["unit", "import", "export"],
    usual_mw: float,
    limit_mw: Floats,
    initial_mw: float,
) -> Iterator[Outage]:
    def state(t: int) -> str:
        return "full" if usual_mw - limit_mw[t] < _LEAST_MW else "part" if limit_mw[t] else "out"

    before_mw = initial_mw
    for kind, group in groupby(range(len(limit_mw)), state):
        periods = list(group)
        least_mw = float(limit_mw[periods].min())
        # Before the day only the output is known, which shows a fall if it is above the limit.
        fell = before_mw - limit_mw[periods[0]] >= _LEAST_MW
        if kind != "full":
            yield Outage(
                name=name,
                what=what,
                first_period=periods[0] + 1,
                last_period=periods[-1] + 1,
                usual_mw=usual_mw,
                lost_mw=usual_mw - least_mw,
                standing=not fell,
            )
        before_mw = float(limit_mw[periods[-1]])


def max_offer_units(instance: Instance) -> list[str]:
    """Whose offer the penalty prices rest on. Nobody's, if every offer is below the least."""
    limited = ((instance.lower_mw != 0) | (instance.upper_mw != 0)).any(axis=1)
    dearest = {step.unit for step in instance.day.offers if step.price == instance.max_offer}
    return sorted(name for name in dearest if limited[instance.index[name]])
