"""A reservoir that is out of its limits for many periods running is one shortfall."""

from itertools import groupby
from typing import NamedTuple

from scheduler.arrays import TINY_MW
from scheduler.day import Day
from scheduler.schedule import Schedule


class ReservoirBreach(NamedTuple):
    reservoir: str
    too_low: bool  # Or else above its maximum.
    first_period: int
    last_period: int
    deepest_mwh: float
    violation_mwh: float  # The sum over its periods, which is what the penalty is paid on.

    @property
    def periods(self) -> int:
        return self.last_period - self.first_period + 1

    def __str__(self) -> str:
        way = "low" if self.too_low else "high"
        periods = f"{self.periods:,} period{'s' * (self.periods > 1)}"
        return f"{self.reservoir} is {self.deepest_mwh:,.2f} MWh too {way} at worst, for {periods}"


def reservoir_breaches(day: Day, schedule: Schedule) -> list[ReservoirBreach]:
    """Each unbroken stretch, without offer data alarms, the deepest first."""
    found = []
    for row in day.reservoirs:
        levels = schedule.reservoir_mwh[row.reservoir]
        broken = [
            (breach.period, levels[breach.period - 1] <= row.max_mwh + TINY_MW, amount)
            for breach in schedule.breaches
            if (breach.slack, breach.source) == ("energy_limit", row.reservoir)
            and (amount := breach.amount - breach.alarm) > TINY_MW
        ]
        for (_, too_low), items in groupby(enumerate(broken), lambda x: (x[1][0] - x[0], x[1][1])):
            periods, _, mwh = zip(*(item for _, item in items), strict=True)
            found.append(
                ReservoirBreach(row.reservoir, too_low, periods[0], periods[-1], max(mwh), sum(mwh))
            )
    return sorted(found, key=lambda breach: -breach.deepest_mwh)
