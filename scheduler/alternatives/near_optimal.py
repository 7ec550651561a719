"""Commitments that cost little more than the best: all of a tiny day's, or a step away from one."""

from typing import NamedTuple

import numpy as np

from scheduler.alternatives.commitment_trials import Trials
from scheduler.arrays import Flags, Floats, Ints
from scheduler.dispatch.economic import Dispatch
from scheduler.highs import Deadline, Highs
from scheduler.model.constraints.build import build_matrix
from scheduler.model.instance import Commitment

_MOST_DECISIONS, _MOST_COMMITMENTS = 40, 4096
_REPAIR_TRIES = 4


def every_commitment(trials: Trials, ceiling: float, deadline: Deadline) -> list[Commitment] | None:
    """All that cost no more than `ceiling`, or None if they are too many to list."""
    instance, penalties = trials.instance, trials.rules.penalties
    if (instance.committed_units + len(instance.reservoirs)) * instance.periods > _MOST_DECISIONS:
        return None
    matrix = build_matrix(instance, penalties, range(instance.committed_units))
    programme, switches = matrix.penalised(penalties), np.append(matrix.on, matrix.mode)
    fleet = instance.fleet
    programme.lower[matrix.on], programme.upper[matrix.on] = fleet.must_be_on, fleet.may_be_on
    highs, found = Highs(programme), list[Commitment]()
    paths: list[list[bool]] = [[]]
    while paths:
        if len(found) > _MOST_COMMITMENTS or deadline.passed():
            return None
        path = paths.pop()
        highs.change_to(programme.fixing(switches[: len(path)], np.array(path, bool)))
        relaxed = highs.solve()
        if relaxed is None or relaxed.objective > ceiling:
            continue
        if len(path) == switches.size:
            found.append(matrix.commitment(relaxed.x))
        else:
            column = switches[len(path)]
            values = {bool(programme.lower[column]), bool(programme.upper[column])}
            paths += [[*path, value] for value in sorted(values)]
    return found


class Switch(NamedTuple):
    """Put a unit on, or take it off, in the periods from `first` up to `end`."""

    unit: int
    first: int
    end: int
    on: bool


def switched(
    trials: Trials, start: Dispatch, switch: Switch, enough: float, deadline: Deadline
) -> Dispatch | None:
    """After the switch, the other units make up for it unless it costs no more than `enough`."""
    responder = trials.models.responder
    forced = responder.forced.copy()
    span = switch.unit, slice(switch.first, switch.end)
    state = 1 if switch.on else -1
    if (forced[span] == -state).any():
        return None
    forced[span] = state
    nearest = responder.cheapest_patterns(np.where(start.commitment.on, -1.001, 1.0), forced)
    if not np.isfinite(nearest.cost).all():
        return None
    found = trials.dispatch(Commitment(nearest.on, start.commitment.pumping))
    if found and found.objective > enough:
        found = trials.improve(found, _REPAIR_TRIES, deadline, forced)
    return found


def marginal_switches(trials: Trials, start: Dispatch, weight: Floats, room: float) -> list[Switch]:
    """Starts and stops that the dispatch's prices leave most in doubt, for the energy they move.

    `weight` says how much each period matters. A switch whose own loss exceeds `room` is left out.
    """
    dual, responder, on = trials.dual, trials.models.responder, start.commitment.on
    price = dual.unit_prices(dual.multipliers_of(start.duals))
    keep: Ints = np.where(on, 1, -1)
    now = responder.respond(price, forced=keep)
    switches = [
        switch
        for switch in _small_switches(on, int(np.argmax(weight)))
        if weight[switch.first : switch.end].any()
        and not responder.forced[switch.unit, switch.first : switch.end].any()
    ]
    if not switches:
        return []
    units = np.array([switch.unit for switch in switches])
    forced = keep[units]
    for row, switch in zip(forced, switches, strict=True):
        if switch.on:  # Its minimum on time may keep it on for longer than asked.
            row[:] = np.where(row > 0, row, responder.forced[switch.unit])
        row[switch.first : switch.end] = 1 if switch.on else -1
    changed = responder.respond(price, units, forced)
    loss = changed.cost - now.cost[units]
    moved_mw = abs(changed.output_mw - now.output_mw[units]) @ weight
    possible = np.flatnonzero((loss <= room) & (moved_mw > 1e-3))
    doubt = (abs(loss[possible]) + 0.02 * room) / np.sqrt(moved_mw[possible])
    return [switches[k] for k in possible[np.argsort(doubt, kind="stable")]]


def _small_switches(on: Flags, peak: int) -> list[Switch]:
    """Each spell dropped, shortened or lengthened; and each idle unit started for the peak."""
    periods, switches = on.shape[1], list[Switch]()
    for u, pattern in enumerate(on):
        edges = np.flatnonzero(np.diff(pattern, prepend=False, append=False))
        for first, end in edges.reshape(-1, 2).tolist():
            spans = (first, end), (first, first + 1), (end - 1, end)
            switches += [Switch(u, *span, on=False) for span in spans]
            switches += [Switch(u, t, t + 1, on=True) for t in (first - 1, end) if 0 <= t < periods]
        if not pattern[peak]:
            switches.append(Switch(u, peak, peak + 1, on=True))
    return list(dict.fromkeys(switches))
