"""How the commitments of two runs differ."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Literal

from pricing.runs.run import Run
from scheduler.immutable import Record

# In the second run, a whole spell is added or dropped, one is longer or shorter, or a reservoir
# is in the other mode.
Kind = Literal["started", "not_started", "kept_on", "taken_off", "set_to_pump", "set_to_generate"]
_KINDS: dict[tuple[bool, bool], Kind] = {
    (True, True): "started",
    (True, False): "kept_on",
    (False, True): "not_started",
    (False, False): "taken_off",
}


class Recommitment(Record):
    """A stretch of periods in which a unit is on in only one of two runs."""

    unit: str  # Or the reservoir.
    first_period: int
    last_period: int
    kind: Kind
    energy_mwh: float


def recommitments(before: Run, after: Run, period_hours: float) -> list[Recommitment]:
    """Whole starts come first, and then the largest. Idle units and storage modes are last."""
    old, new, found = before.schedule, after.schedule, []
    size = min(len(old.raw_shadow_price), len(new.raw_shadow_price))
    for unit, on, periods in _differences(old.committed, new.committed, size):
        running = new if on else old
        around = (t for t in (periods[0] - 1, periods[-1] + 1) if 0 <= t < size)
        whole = not any(running.committed[unit][t] for t in around)
        energy_mwh = period_hours * sum(running.msq_mw[unit][t] for t in periods)
        found.append(_change(unit, periods, _KINDS[on, whole], round(energy_mwh, 6)))
    for reservoir, pumps, periods in _differences(old.pumping, new.pumping, size):
        found.append(_change(reservoir, periods, "set_to_pump" if pumps else "set_to_generate", 0))
    return sorted(
        found, key=lambda c: (not c.energy_mwh, not c.kind.endswith("started"), -c.energy_mwh)
    )


def _differences(
    old: Mapping[str, Sequence[int]], new: Mapping[str, Sequence[int]], size: int
) -> Iterator[tuple[str, bool, list[int]]]:
    """Each name and stretch of periods that is 1 on one side only, and whether that is the new."""
    for name in sorted({*old, *new}):
        was, now = (side.get(name, (0,) * size) for side in (old, new))
        ways = [now[t] - was[t] for t in range(size)]
        for way, periods in groupby(range(size), ways.__getitem__):
            if way:
                yield name, way > 0, list(periods)


def _change(name: str, periods: list[int], kind: Kind, energy_mwh: float) -> Recommitment:
    first, last = periods[0] + 1, periods[-1] + 1
    return Recommitment(
        unit=name, first_period=first, last_period=last, kind=kind, energy_mwh=energy_mwh
    )
