"""How the commitments of two runs differ."""

from itertools import groupby
from typing import Literal

from pricing.market.run import Run
from scheduler.immutable import Record

# In the second run, a whole spell is added or dropped, or one is longer or shorter.
Kind = Literal["started", "not_started", "kept_on", "taken_off"]
_KINDS: dict[tuple[bool, bool], Kind] = {
    (True, True): "started",
    (True, False): "kept_on",
    (False, True): "not_started",
    (False, False): "taken_off",
}


class Recommitment(Record):
    """A stretch of periods in which a unit is on in only one of two runs."""

    unit: str
    first_period: int
    last_period: int
    kind: Kind
    energy_mwh: float


def recommitments(before: Run, after: Run, period_hours: float) -> list[Recommitment]:
    """Whole starts come first, and then the largest. An idle unit that moves no energy is last."""
    old, new, found = before.schedule, after.schedule, []
    for unit in sorted({*old.committed, *new.committed}):
        size = min(len(old.raw_shadow_price), len(new.raw_shadow_price))
        was, now = (side.committed.get(unit, (0,) * size) for side in (old, new))
        ways = [now[t] - was[t] for t in range(size)]
        for way, group in groupby(range(size), ways.__getitem__):
            if not way:
                continue
            periods = list(group)
            running = new if way > 0 else old
            around = (t for t in (periods[0] - 1, periods[-1] + 1) if 0 <= t < size)
            whole = not any(running.committed[unit][t] for t in around)
            energy_mwh = period_hours * sum(running.msq_mw[unit][t] for t in periods)
            found.append(
                Recommitment(
                    unit=unit,
                    first_period=periods[0] + 1,
                    last_period=periods[-1] + 1,
                    kind=_KINDS[way > 0, whole],
                    energy_mwh=round(energy_mwh, 6),
                )
            )
    return sorted(
        found, key=lambda c: (not c.energy_mwh, not c.kind.endswith("started"), -c.energy_mwh)
    )
