"""Convex piecewise-linear cost curves over a unit's output, for the dynamic programme.

A curve is where it begins, its cost there, and a run of rows in a pool of pieces (width in MW, and
slope).
"""

from scheduler.arrays import Floats
from scheduler.solvers.lr.compiling import inner

WIDTH, SLOPE = 0, 1
NEAR_MW = 1e-7


@inner
def advance(
    pool: Floats,
    first: int,
    end: int,
    from_mw: float,
    cost: float,
    down_mw: float,
    up_mw: float,
    lower_mw: float,
    upper_mw: float,
    stage: Floats,
    stage_first: int,
    stage_end: int,
    out: Floats,
    filled: int,
) -> tuple[float, float, int]:
    """Carry a curve through a ramp into the next period, and add that period's own pieces.

    The result's pieces are appended to `out`. Returns where it begins, its cost there and the end
    of its pieces, which is -1 if the period's limits are out of reach.
    """
    # A ramp stretches the curve at its lowest point, by a flat piece.
    at_mw, flat = from_mw - down_mw, down_mw + up_mw
    begins_mw = max(at_mw, lower_mw)
    if begins_mw > upper_mw + NEAR_MW:
        return 0.0, 0.0, -1
    j, stage_mw = stage_first, lower_mw
    while j < stage_end and stage_mw + stage[j, WIDTH] <= begins_mw:
        cost += stage[j, WIDTH] * stage[j, SLOPE]
        stage_mw += stage[j, WIDTH]
        j += 1
    if j < stage_end:
        cost += (begins_mw - stage_mw) * stage[j, SLOPE]
    i = first
    while i < end or flat >= 0:
        if flat >= 0 and (i == end or pool[i, SLOPE] >= 0):
            width, slope, flat = flat, 0.0, -1.0
        else:
            width, slope = pool[i, WIDTH], pool[i, SLOPE]
            i += 1
        reach_mw = at_mw + width
        if at_mw < begins_mw:
            cost += slope * (min(reach_mw, begins_mw) - at_mw)
            at_mw = min(reach_mw, begins_mw)
        while j < stage_end and at_mw < min(reach_mw, upper_mw):
            top_mw = min(reach_mw, upper_mw, stage_mw + stage[j, WIDTH])
            if top_mw - at_mw > 1e-11:
                out[filled, WIDTH], out[filled, SLOPE] = top_mw - at_mw, slope + stage[j, SLOPE]
                filled += 1
            at_mw = top_mw
            if at_mw >= stage_mw + stage[j, WIDTH]:
                stage_mw += stage[j, WIDTH]
                j += 1
        if at_mw >= begins_mw and (j == stage_end or at_mw >= upper_mw):
            break
    return begins_mw, cost, filled if at_mw >= begins_mw - NEAR_MW else -1


@inner
def lowest(
    pool: Floats, first: int, end: int, from_mw: float, cost: float, cap_mw: float
) -> tuple[float, float]:
    """The output, at most the cap, at which a curve is lowest; and its cost there."""
    for i in range(first, end):
        if pool[i, SLOPE] >= 0 or from_mw >= cap_mw:
            break
        width = min(pool[i, WIDTH], cap_mw - from_mw)
        from_mw += width
        cost += width * pool[i, SLOPE]
    return from_mw, cost


@inner
def lies_below(
    pool: Floats,
    first: int,
    end: int,
    at_mw: float,
    cost: float,
    other_first: int,
    other_end: int,
    other_mw: float,
    other_cost: float,
) -> bool:
    """Whether a curve covers another's outputs at no more cost. Checking its corners suffices."""
    if at_mw > other_mw + NEAR_MW:
        return False
    i = first
    for k in range(other_first, other_end + 1):
        while i < end and at_mw + pool[i, WIDTH] <= other_mw:
            at_mw += pool[i, WIDTH]
            cost += pool[i, WIDTH] * pool[i, SLOPE]
            i += 1
        if i == end and other_mw > at_mw + NEAR_MW:
            return False
        here = cost + (other_mw - at_mw) * pool[i, SLOPE] if i < end else cost
        if here > other_cost + 1e-12 * abs(other_cost) + 1e-10:
            return False
        if k < other_end:
            other_mw += pool[k, WIDTH]
            other_cost += pool[k, WIDTH] * pool[k, SLOPE]
    return True
