"""What each unit traded in an auction: who sold, how concentrated that was, and who sold less."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from scheduler.arrays import Floats

LEAST_CHANGE_MW = 10  # A smaller difference from a unit's usual sales is not listed.


class Unit(NamedTuple):
    member: str
    name: str


@dataclass(frozen=True, eq=False)
class Trades:
    """Each unit's orders, netted. A negative quantity is sold."""

    units: tuple[Unit, ...]
    start: datetime
    minutes: int
    traded_mw: Floats  # By unit and period.

    @property
    def starts(self) -> list[datetime]:
        step = timedelta(minutes=self.minutes)
        return [self.start + step * period for period in range(self.traded_mw.shape[1])]

    def same_as(self, other: "Trades") -> bool:
        is_alike = (self.units, self.starts) == (other.units, other.starts)
        return is_alike and np.array_equal(self.traded_mw, other.traded_mw)

    def at(self, moment: datetime) -> "Sales | None":
        """Those of the period that contains a moment."""
        period = (moment - self.start) // timedelta(minutes=self.minutes)
        if not 0 <= period < self.traded_mw.shape[1]:
            return None
        traded_mw = self.traded_mw[:, period]
        sellers = np.flatnonzero(traded_mw < 0).tolist()
        return Sales({self.units[place]: -traded_mw.item(place) for place in sellers})


@dataclass(frozen=True)
class Sales:
    """One period's."""

    by_unit: dict[Unit, float]  # MW, of the units that sold.

    @property
    def sold_mw(self) -> float:
        return round(sum(self.by_unit.values()), 6)

    @property
    def by_member(self) -> dict[str, float]:
        """The largest first."""
        totals: dict[str, float] = defaultdict(float)
        for unit, mw in self.by_unit.items():
            totals[unit.member] += mw
        return {name: round(totals[name], 6) for name in sorted(totals, key=lambda m: -totals[m])}

    @property
    def hhi(self) -> float | None:
        """The sum of the members' squared shares in per cent: 10,000 for a single seller."""
        total = self.sold_mw
        return sum((100 * mw / total) ** 2 for mw in self.by_member.values()) if total else None


class Departure(NamedTuple):
    """A unit that sold more or less than its median at that time on the days before."""

    unit: Unit
    sold_mw: float
    usual_mw: float
    days_as_far: int  # Of those days, how many were at least as far to the same side.

    @property
    def change_mw(self) -> float:
        return round(self.sold_mw - self.usual_mw, 6)


def departures(now: Sales, earlier: Sequence[Sales]) -> list[Departure]:
    """The largest fall first, and the largest rise last. A unit that is absent sold nothing."""
    days = [*earlier, now]
    # A unit that changes hands is still the same unit, and goes by its latest member.
    units = {unit.name: unit for sales in days for unit in sales.by_unit}
    rows = {name: row for row, name in enumerate(units)}
    sold_mw = np.zeros((len(units), len(days)))
    for day, sales in enumerate(days):
        for unit, mw in sales.by_unit.items():
            sold_mw[rows[unit.name], day] += mw
    before, today = sold_mw[:, :-1], sold_mw[:, -1]
    usual = np.median(before, axis=1)
    as_far = ((before - today[:, None]) * np.sign(today - usual)[:, None] >= 0).sum(axis=1)
    found = map(Departure, units.values(), today.tolist(), usual.tolist(), as_far.tolist())
    listed = (each for each in found if abs(each.change_mw) >= LEAST_CHANGE_MW)
    return sorted(listed, key=lambda each: (each.change_mw, each.unit))
