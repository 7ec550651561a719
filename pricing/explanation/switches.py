"""The starts and stops that a solver missed."""

from itertools import groupby
from typing import Literal

from pricing.runs.run import Run
from scheduler.immutable import Record


class MissedSwitch(Record):
    """Periods in which the better run has a unit on and this run does not, or the reverse."""

    unit: str
    action: Literal["start", "start_earlier", "stay_on", "stop", "stop_earlier", "stay_off"]
    first_period: int
    last_period: int
    relief_mw: float  # The most that the unit's output differs, the helpful way, during slack.


def missed_switches(run: Run, better: Run) -> tuple[MissedSwitch, ...]:
    """Every difference in commitment, those that relieve `run`'s slack most coming first."""
    ours, theirs = run.schedule, better.schedule
    surplus = ("over_generation", "export_capacity")
    strained = {
        (b.period - 1, -1 if b.slack in surplus else 1) for b in ours.breaches if b.amount > b.alarm
    }
    found = []
    for unit, on in ours.committed.items():
        wanted = theirs.committed[unit]
        gain_mw = [b - a for a, b in zip(ours.msq_mw[unit], theirs.msq_mw[unit], strict=True)]
        changes = [b - a for a, b in zip(on, wanted, strict=True)]
        for sign, group in groupby(range(len(on)), changes.__getitem__):
            if sign == 0:
                continue
            periods = list(group)
            first, last, state = periods[0], periods[-1], wanted[periods[0]]
            continues = first > 0 and wanted[first - 1] == state
            earlier = on[last + 1 : last + 2] == (state,)
            names = (
                ("stay_on", "start_earlier", "start")
                if sign > 0
                else ("stay_off", "stop_earlier", "stop")
            )
            # An earlier start helps after its own periods too, while the unit climbs.
            reach = range(first - 4 * continues, last + 1 + 4 * earlier)
            relief_mw = [sign * gain_mw[t] for t, way in strained if way == sign and t in reach]
            found.append(
                MissedSwitch.model_validate(
                    {
                        "unit": unit,
                        "action": names[0 if continues else 1 if earlier else 2],
                        "first_period": first + 1,
                        "last_period": last + 1,
                        "relief_mw": max([0, *relief_mw]),
                    }
                )
            )
    return tuple(
        sorted(found, key=lambda switch: (-switch.relief_mw, switch.first_period, switch.unit))
    )
