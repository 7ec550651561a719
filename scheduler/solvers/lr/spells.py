"""The dynamic programme that commits and loads one unit exactly, under all its own rules.

Each spell in progress carries a curve: the least cost so far, by output now. A spell is dropped
once another is as cheap at every output and as free to stop, so few are alive at a time.
"""

import numpy as np

from scheduler.arrays import Flags, Floats, Ints
from scheduler.model.fleet import COLD, Fleet
from scheduler.solvers.lr.compiling import compiled, inner
from scheduler.solvers.lr.curves import NEAR_MW, SLOPE, WIDTH, advance, lies_below, lowest

FORCED_OFF, FREE, FORCED_ON = -1, 0, 1
_INITIAL = COLD + 1  # In place of a warmth: the spell began before the day.
# A live spell's whole numbers, then its real ones.
_START, _WARMTH, _MAY_STOP, _MUST_STOP, _FIRST, _END = range(6)
_FROM_MW, _COST, _LEAST, _TO_MW = range(4)


@inner
def stays_off(
    fleet: Fleet, u: int, base: Floats, stage: Floats, stage_first: Ints, forced: Ints
) -> bool:
    """A quick test: the unit is off, and no spell could earn a start even if it had no ramps."""
    costs = fleet.start_cost
    start_cost, earned = min(costs[u, 0], costs[u, 1], costs[u, COLD]), 0.0
    if fleet.initial_on[u]:
        return False
    for t in range(base.size):
        if forced[t] == FORCED_OFF:
            earned = 0.0
            continue
        earned = max(earned, 0.0) - base[t]
        for j in range(stage_first[t], stage_first[t + 1]):
            earned -= stage[j, WIDTH] * min(stage[j, SLOPE], 0.0)
        if forced[t] == FORCED_ON or earned >= start_cost - 1e-6:
            return False
    return True


@compiled
def best_spells(
    fleet: Fleet,
    u: int,
    base: Floats,
    stage: Floats,
    stage_first: Ints,
    forced: Ints,
    on: Flags,
    output_mw: Floats,
) -> float:
    """Write the cheapest commitment and outputs, and return their cost (inf if there are none).

    A period on costs `base` at the lower limit, and above it follows its pieces of `stage`.
    """
    periods, begins_on = base.size, fleet.initial_on[u]
    min_on, min_off, max_on = fleet.min_on[u], fleet.min_off[u], fleet.max_on[u]
    lower, upper = fleet.lower_mw[u], fleet.upper_mw[u]
    up, down = fleet.ramp_up_mw[u], fleet.ramp_down_mw[u]
    start_limit, stop_limit = fleet.start_limit_mw[u], fleet.stop_limit_mw[u]
    start_cost, initial_warmth = fleet.start_cost[u], fleet.initial_warmth[u]
    hot, warm = fleet.hot_periods[u], fleet.warm_periods[u]

    stopped = np.empty(periods + 1)  # The least cost of stopping in each period...
    trail = np.empty((5, periods + 1), np.int64)  # ...that spell, and the stop before each start.
    spells, curves = np.empty((3 * periods + 1, 6), np.int64), np.empty((3 * periods + 1, 4))
    # Each period's curves are written to one half of the pool while the other is read.
    room = 256
    pool = np.empty((2 * room, 2))
    live = used = off_from = 0
    stopped[0] = 0.0 if begins_on else np.inf
    trail[0, 0], trail[1, 0] = 0, _INITIAL
    if begins_on:
        spells[0, _START], spells[0, _WARMTH], spells[0, _MAY_STOP] = 0, _INITIAL, 0
        spells[0, _MUST_STOP], spells[0, _FIRST], spells[0, _END] = fleet.last_stop[u], 0, 0
        curves[0, _FROM_MW], curves[0, _COST] = fleet.initial_mw[u], 0.0
        live = 1
    coldest = -1  # The best stop that is long enough ago for a start.
    for t in range(periods):
        a, b = stage_first[t], stage_first[t + 1]
        if used + (live + 3) * (b - a + 2) > room:
            room = 2 * (room + (live + 3) * (b - a + 2))
            pool = _grown(pool, room, spells, live, t)
        filled = half = (t % 2) * room
        kept = 0
        for s in range(live if forced[t] != FORCED_OFF else 0):
            if spells[s, _MUST_STOP] > t:
                from_mw, cost, end = advance(
                    pool, spells[s, _FIRST], spells[s, _END], curves[s, _FROM_MW], curves[s, _COST],
                    down[t], up[t], lower[t], upper[t], stage, a, b, pool, filled,
                )  # fmt: skip
                if end >= 0:
                    for k in range(_FIRST):
                        spells[kept, k] = spells[s, k]
                    spells[kept, _FIRST], spells[kept, _END], filled = filled, end, end
                    curves[kept, _FROM_MW], curves[kept, _COST] = from_mw, cost + base[t]
                    kept += 1

        latest = t - min_off
        if coldest < off_from:
            coldest = -1
        if latest >= off_from and (coldest < 0 or stopped[latest] <= stopped[coldest]):
            coldest = latest
        hotter_cost, continuing = np.inf, kept
        for w in range(COLD + 1 if forced[t] != FORCED_OFF else 0):
            origin, lasts = coldest, hot if w == 0 else warm
            if w < COLD and 0 <= coldest <= t - lasts:
                origin = -1
                for r in range(max(off_from, t - lasts + 1), latest + 1):
                    if origin < 0 or stopped[r] < stopped[origin]:
                        origin = r
            cost = stopped[origin] if origin >= 0 else np.inf
            if not begins_on and off_from == 0 and initial_warmth[t] == w and cost >= 0:
                cost, origin = 0.0, -1
            cost += start_cost[w]
            if cost < hotter_cost:
                hotter_cost, trail[2 + w, t] = cost, origin
                if (
                    kept > continuing
                    and start_limit[w, t] == start_limit[spells[kept - 1, _WARMTH], t]
                ):
                    kept -= 1
                spells[kept, _START], spells[kept, _WARMTH] = t, w
                spells[kept, _MAY_STOP], spells[kept, _MUST_STOP] = (
                    t + min_on,
                    min(t + max_on, periods),
                )
                spells[kept, _FIRST] = filled
                curves[kept, _FROM_MW], curves[kept, _COST] = lower[t], cost + base[t]
                filled = advance(
                    pool, 0, 0, lower[t], 0.0, 0.0, upper[t], lower[t], start_limit[w, t],
                    stage, a, b, pool, filled,
                )[2]  # fmt: skip
                spells[kept, _END] = filled
                kept += 1
        if forced[t] == FORCED_ON:
            off_from = t + 1

        stopped[t + 1], used = np.inf, filled - half
        cut_short = t + 1 == periods or upper[t + 1] == 0
        for s in range(kept):
            first, end = spells[s, _FIRST], spells[s, _END]
            from_mw, cost = curves[s, _FROM_MW], curves[s, _COST]
            curves[s, _LEAST] = lowest(pool, first, end, from_mw, cost, np.inf)[1]
            spells[s, _MAY_STOP] = max(spells[s, _MAY_STOP], t + 1)
            if (cut_short or spells[s, _MAY_STOP] == t + 1) and from_mw <= stop_limit[t] + NEAR_MW:
                cost = lowest(pool, first, end, from_mw, cost, stop_limit[t])[1]
                if cost < stopped[t + 1]:
                    stopped[t + 1] = cost
                    trail[0, t + 1], trail[1, t + 1] = spells[s, _START], spells[s, _WARMTH]
        live = _prune(pool, spells, curves, kept) if kept > 1 else kept

    end, best = -1, 0.0 if not begins_on and off_from == 0 else np.inf
    for t in range(off_from, periods + 1):
        if stopped[t] <= best and stopped[t] < np.inf:
            end, best = t, stopped[t]
    for t in range(periods):
        on[t], output_mw[t] = False, 0.0
    while end > 0:
        start, w = trail[0, end], trail[1, end]
        on[start:end] = True
        _load_spell(fleet, u, start, end, w, stage, stage_first, pool, output_mw)
        end = -1 if w == _INITIAL else trail[2 + w, start]
    return best


@compiled
def _grown(pool: Floats, room: int, spells: Ints, live: int, t: int) -> Floats:
    """A larger pool, with the live curves in the half that period t reads."""
    larger, filled = np.empty((2 * room, 2)), ((t + 1) % 2) * room
    for s in range(live):
        first, end = spells[s, _FIRST], spells[s, _END]
        spells[s, _FIRST] = filled
        for i in range(first, end):
            larger[filled, 0], larger[filled, 1] = pool[i, 0], pool[i, 1]
            filled += 1
        spells[s, _END] = filled
    return larger


@inner
def _prune(pool: Floats, spells: Ints, curves: Floats, live: int) -> int:
    """Drop each spell that the cheapest of those at least as free and wide makes pointless."""
    for s in range(live):
        curves[s, _TO_MW] = curves[s, _FROM_MW]
        for i in range(spells[s, _FIRST], spells[s, _END]):
            curves[s, _TO_MW] += pool[i, WIDTH]
    for s in range(live):
        rival = -1
        for r in range(live):
            if (
                r != s
                and curves[r, _LEAST] <= curves[s, _LEAST] + 1e-9
                and spells[r, _MAY_STOP] <= spells[s, _MAY_STOP]
                and spells[r, _MUST_STOP] >= spells[s, _MUST_STOP]
                and curves[r, _FROM_MW] <= curves[s, _FROM_MW] + NEAR_MW
                and curves[r, _TO_MW] >= curves[s, _TO_MW] - NEAR_MW
                and (rival < 0 or curves[r, _LEAST] < curves[rival, _LEAST])
            ):
                rival = r
        if rival >= 0 and lies_below(
            pool,
            spells[rival, _FIRST], spells[rival, _END],
            curves[rival, _FROM_MW], curves[rival, _COST],
            spells[s, _FIRST], spells[s, _END], curves[s, _FROM_MW], curves[s, _COST],
        ):  # fmt: skip
            curves[s, _LEAST] = np.inf
    kept = 0
    for s in range(live):
        if curves[s, _LEAST] < np.inf:
            for k in range(6):
                spells[kept, k] = spells[s, k]
            curves[kept, _FROM_MW], curves[kept, _COST] = curves[s, _FROM_MW], curves[s, _COST]
            kept += 1
    return kept


@inner
def _load_spell(
    fleet: Fleet,
    u: int,
    start: int,
    end: int,
    warmth: int,
    stage: Floats,
    stage_first: Ints,
    pool: Floats,
    output_mw: Floats,
) -> None:
    """Follow the chosen spell again: each period's best output, then ramps from the end back."""
    lower, upper = fleet.lower_mw[u], fleet.upper_mw[u]
    up, down, room = fleet.ramp_up_mw[u], fleet.ramp_down_mw[u], len(pool) // 2
    from_mw, first, last = fleet.initial_mw[u], 0, 0
    for t in range(start, end):
        down_mw, up_mw, top_mw = down[t], up[t], upper[t]
        if t == start and warmth != _INITIAL:
            from_mw, down_mw, up_mw = lower[t], 0.0, upper[t]
            top_mw = fleet.start_limit_mw[u, warmth, t]
        filled = (t % 2) * room
        from_mw, _, last = advance(
            pool, first, last, from_mw, 0.0, down_mw, up_mw, lower[t], top_mw,
            stage, stage_first[t], stage_first[t + 1], pool, filled,
        )  # fmt: skip
        first = filled
        cap_mw = fleet.stop_limit_mw[u, t] if t == end - 1 else np.inf
        output_mw[t] = lowest(pool, first, last, from_mw, 0.0, cap_mw)[0]
    for t in range(end - 2, start - 1, -1):
        output_mw[t] = min(
            max(output_mw[t], output_mw[t + 1] - up[t + 1]), output_mw[t + 1] + down[t + 1]
        )
