"""`published`: the operator's commitment, read from its Market Schedule Quantities."""

import numpy as np

from scheduler.arrays import Flags, Floats
from scheduler.audit.units import check_unit, unit_views
from scheduler.errors import NoScheduleError
from scheduler.model.fleet import was_on
from scheduler.model.instance import Instance
from scheduler.solvers.lr.response import Responder
from scheduler.solvers.lr.spells import FORCED_OFF, FORCED_ON, FREE


def published_msq(instance: Instance) -> Floats:
    """By unit and period; NaN where the table is silent."""
    msq_mw = np.full(instance.upper_mw.shape, np.nan)
    for row in instance.day.published:
        msq_mw[instance.index[row.unit], row.period - 1] = row.msq_mw
    return msq_mw


def commitment_range(responder: Responder, msq_mw: Floats) -> tuple[Flags, Flags]:
    """Where each unit must and may be on. They differ only where the table is silent."""
    instance, fleet = responder.instance, responder.instance.fleet
    msq_mw = msq_mw[: instance.committed_units]
    silent = np.isnan(msq_mw)
    running = ~silent & (msq_mw != 0)
    # At a lower limit of 0, an MSQ of 0 can mean on: it does where a rule needs that.
    optional = (msq_mw == 0) & (fleet.lower_mw == 0)
    wanted = np.where(silent | optional, FREE, np.where(running, FORCED_ON, FORCED_OFF))
    own = responder.forced
    cost, on, _ = responder.cheapest_patterns(optional * 1.0, np.where(own == FREE, wanted, own))
    unlawful = np.flatnonzero(np.isinf(cost) | (wanted * own < 0).any(axis=1))
    if unlawful.size:
        # The lawful commitment nearest to the table settles the cells that it leaves open.
        nearest = responder.cheapest_patterns(1e-4 * optional - wanted, own).on
        on = np.where(wanted == FREE, nearest, running)
        fault = _first_fault(instance, on, unlawful.item(0))
        raise NoScheduleError(f"In the published schedule, {fault}")
    return np.where(silent, fleet.must_be_on, on), np.where(silent, fleet.may_be_on, on)


def _first_fault(instance: Instance, on: Flags, u: int) -> str:
    """Output as low as ramps allow suits every rule best, so what it breaks, any output would."""
    fleet = instance.fleet
    lowest_mw, before_mw = [], fleet.initial_mw[u]
    for t, continues in enumerate(was_on(fleet, on)[u]):
        reachable_mw = continues * (before_mw - fleet.ramp_down_mw[u, t])
        before_mw = on[u, t] * max(fleet.lower_mw[u, t], reachable_mw)
        lowest_mw.append(before_mw)
    faults: list[str] = []
    check_unit(unit_views(instance.day)[instance.names[u]], lowest_mw, on[u].tolist(), faults)
    return faults[0]


def storage_modes(instance: Instance, msq_mw: Floats) -> Floats:
    """By reservoir and period: 1 for pumping, 0 for generating, NaN where the table is silent."""
    modes = np.empty((len(instance.reservoirs), instance.periods))
    for r, reservoir in enumerate(instance.reservoirs):
        mine = msq_mw[reservoir.units]
        pumping, generating = (mine < 0).any(axis=0), (mine > 0).any(axis=0)
        broken = {
            "availability": (abs(mine) > 0) & (instance.upper_mw[reservoir.units] == 0),
            "reservoir's shared mode": (mine > 0) & pumping,
        }
        for rule, cells in broken.items():
            for k, t in np.argwhere(cells):
                raise NoScheduleError(
                    f"In the published schedule, {instance.names[reservoir.units[k]]} "
                    f"breaks its {rule} in period {t + 1}."
                )
        undecided = np.isnan(mine).any(axis=0) & ~pumping & ~generating
        modes[r] = np.where(undecided, np.nan, pumping)
    return modes
