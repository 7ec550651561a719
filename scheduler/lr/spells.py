"""The dynamic programme that commits one unit, given what being on costs in each period.

Ramps enter as caps on the periods after a start and before a stop. That relaxes them, so the
Lagrangian bound stays valid, and every commitment it returns admits a dispatch.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeVar, cast

import numba
import numpy as np

from scheduler.arrays import Flags, Floats, Ints
from scheduler.fleet import Fleet

_Function = TypeVar("_Function", bound=Callable[..., object])

# Columns of a cap table, after the three warmths: the initial spell, and the way down to a stop.
INITIAL, STOPPING, WAYS = 3, 4, 5
_DEEPEST = 6
FORCED_OFF, FREE, FORCED_ON = -1, 0, 1


def compiled(function: _Function) -> _Function:
    return cast(_Function, numba.njit(cache=True, error_model="numpy")(function))


class Caps(NamedTuple):
    mw: Floats  # [unit, period, k, way]: k periods after a start, or before the last period on.
    depth: Ints  # By unit: no cap binds from this k on.
    forced: Ints  # [unit, period]: what the unit's own rules settle.


def cap_table(fleet: Fleet) -> Caps:
    count, periods = fleet.upper_mw.shape
    upper = fleet.upper_mw
    mw = np.empty((count, periods, _DEEPEST, WAYS))
    mw[:] = upper[:, :, None, None]
    mw[:, :, 0, :INITIAL] = fleet.start_limit_mw.transpose(0, 2, 1)
    mw[:, :, 0, STOPPING] = fleet.stop_limit_mw
    reach = np.minimum(upper[:, 0], fleet.initial_mw + fleet.ramp_up_mw[:, 0])
    mw[:, 0, 0, INITIAL] = np.where(fleet.initial_on, reach, upper[:, 0])
    for k in range(1, _DEEPEST):
        mw[:, 1:, k, :STOPPING] = mw[:, :-1, k - 1, :STOPPING] + fleet.ramp_up_mw[:, 1:, None]
        mw[:, :-1, k, STOPPING] = mw[:, 1:, k - 1, STOPPING] + fleet.ramp_down_mw[:, 1:]
        # An outage ends a spell, and with it the caps.
        mw[:, 1:, k, :STOPPING][upper[:, :-1] == 0] = np.inf
        mw[:, :-1, k, STOPPING][upper[:, 1:] == 0] = np.inf
        np.minimum(mw[:, :, k], upper[:, :, None], out=mw[:, :, k])
    binds = (mw < upper[:, :, None, None]).any(axis=(1, 3))
    depth = (binds * np.arange(1, _DEEPEST + 1)).max(axis=1, initial=1)
    forced = fleet.must_be_on.astype(np.int64) - ~fleet.may_be_on
    return Caps(np.ascontiguousarray(mw[:, :, : depth.max(initial=1)]), depth, forced)


@compiled
def _capped_cost(extra: Floats, depth: int, first: int, last: int, way: int) -> float:
    """What the caps add to a spell. Where two apply to a period, the tighter costs more."""
    cost = 0.0
    for t in range(first, min(first + depth, last + 1)):
        down = extra[t, last - t, STOPPING] if last - t < depth else 0.0
        cost += max(extra[t, t - first, way], down)
    for t in range(max(first + depth, last + 1 - depth), last + 1):
        cost += extra[t, last - t, STOPPING]
    return cost


@compiled
def best_spells(
    fleet: Fleet,
    caps: Caps,
    u: int,
    on_cost: Floats,
    extra: Floats,
    forced: Ints,
    on: Flags,
    cap_mw: Floats,
) -> float:
    """Write the cheapest commitment and its caps, and return its cost (inf if there is none).

    `on_cost` is by period, and `extra` is what each entry of the unit's cap table adds to it.
    """
    periods, depth = on_cost.size, caps.depth[u]
    min_on, min_off, max_on = fleet.min_on[u], fleet.min_off[u], fleet.max_on[u]
    hot, warm, begins_on = fleet.hot_periods[u], fleet.warm_periods[u], fleet.initial_on[u]
    upper, start_cost, earliest = fleet.upper_mw[u], fleet.start_cost[u], fleet.earliest_start[u]
    initial_warmth, may_end_initial = fleet.initial_warmth[u], fleet.may_end_initial[u]
    floats = np.empty((6, periods + 1))
    links = np.empty((6, periods + 1), np.int64)
    summed = floats[0]  # on_cost before each period.
    stopped = floats[1]  # Least cost of stopping in a period...
    spell_first, spell_way = links[0], links[1]  # ...and the spell that ends there.
    ready, ready_from = floats[2:5], links[2:5]  # By warmth: least cost of starting, and the stop.
    entry, entry_way = floats[5], links[5]  # Of a spell so long that its two ends do not meet.
    summed[0] = 0.0
    for t in range(periods):
        summed[t + 1] = summed[t] + on_cost[t]
    stopped[0] = 0.0 if begins_on and may_end_initial[0] else np.inf
    spell_first[0], spell_way[0] = 0, INITIAL
    off_from = on_from = 0  # No stretch off, or on, can have begun earlier.
    coldest, cheapest = -1, -1  # The best stop, and the best entry, so far that is long enough ago.
    long = max(min_on, 2 * depth)
    for t in range(periods):
        if coldest < off_from:
            coldest = -1
        r = t - min_off
        if r >= off_from and (coldest < 0 or stopped[r] <= stopped[coldest]):
            coldest = r
        entry[t] = np.inf
        for w in range(3):
            origin = coldest
            lasts = hot if w == 0 else warm
            if w < 2 and 0 <= coldest <= t - lasts:
                origin = -1
                for s in range(max(off_from, t - lasts + 1), r + 1):
                    if origin < 0 or stopped[s] < stopped[origin]:
                        origin = s
            cost = stopped[origin] if origin >= 0 else np.inf
            if not begins_on and off_from == 0 and initial_warmth[t] == w and cost >= 0:
                cost, origin = 0.0, -1
            ready[w, t], ready_from[w, t] = cost + start_cost[w], origin
            cost = ready[w, t] - summed[t]
            for k in range(min(depth, periods - t)):
                cost += extra[t + k, k, w]
            if cost < entry[t]:
                entry[t], entry_way[t] = cost, w
        if forced[t] == FORCED_ON:
            off_from = t + 1
        stopped[t + 1] = np.inf
        if forced[t] == FORCED_OFF:
            on_from, cheapest = t + 1, -1
            continue

        newest = t + 1 - long
        if newest >= on_from and (cheapest < 0 or entry[newest] < entry[cheapest]):
            cheapest = newest
        oldest = max(on_from, t + 1 - max_on, earliest[t])
        first, way, best = cheapest, 0, np.inf
        if 0 <= cheapest < oldest:
            first = -1
            for s in range(oldest, newest + 1):
                if first < 0 or entry[s] < entry[first]:
                    first = s
        if first >= 0 and entry[first] < np.inf:
            best, way = entry[first] + summed[t + 1], entry_way[first]
            for k in range(depth):
                best += extra[t - k, k, STOPPING]
        shortest = 1 if t + 1 == periods or upper[t + 1] == 0 else min_on
        for s in range(max(oldest, newest + 1), t + 2 - shortest):
            for w in range(3):
                cost = ready[w, s] + summed[t + 1] - summed[s]
                if cost < best:
                    cost += _capped_cost(extra, depth, s, t, w)
                    if cost < best:
                        best, first, way = cost, s, w
        if on_from == 0 and may_end_initial[t + 1]:
            cost = summed[t + 1] + _capped_cost(extra, depth, 0, t, INITIAL)
            if cost <= best:
                best, first, way = cost, 0, INITIAL
        stopped[t + 1], spell_first[t + 1], spell_way[t + 1] = best, first, way

    end, best = -1, 0.0 if not begins_on and off_from == 0 else np.inf
    for t in range(off_from, periods + 1):
        if stopped[t] < best:
            end, best = t, stopped[t]
    for t in range(periods):
        on[t], cap_mw[t] = False, 0.0
    table = caps.mw[u]
    while end > 0:
        first, way = spell_first[end], spell_way[end]
        for t in range(first, end):
            on[t] = True
            cap_mw[t] = table[t, t - first, way] if t - first < depth else upper[t]
            if end - 1 - t < depth:
                cap_mw[t] = min(cap_mw[t], table[t, end - 1 - t, STOPPING])
        end = -1 if way == INITIAL else ready_from[way, first]
    return best
