"""Subgradient steps on the multipliers."""

import numpy as np

from scheduler.arrays import Floats
from scheduler.highs import Deadline
from scheduler.schedule import Iteration
from scheduler.solvers.lr.dual import Dual, Point

# The first and the last, as shares of the typical price.
_STEP_SIZES, _NEAR_STEP_SIZES = (0.15, 0.003), (0.01, 0.001)
_MOMENTUM = 0.6
_STUBBORN = 12  # Steps for which a limit stays broken the same way before its price races.


def climb(
    dual: Dual, steps: int, deadline: Deadline, near: Floats | None = None
) -> tuple[list[Point], tuple[Iteration, ...]]:
    """Take shrinking steps. Return every fourth point, and the best one last.

    From multipliers that are already `near` the best, the steps are far shorter.
    """
    instance = dual.matrix.instance
    periods, multipliers = instance.periods, dual.opening if near is None else near
    first, last = _STEP_SIZES if near is None else _NEAR_STEP_SIZES
    # An energy limit's excess is small beside the system's, so each is measured against itself.
    sizes = np.maximum(
        (instance.upper_mw[dual.limit_unit] * dual.limit_hours).sum(axis=1) / 2, 1e-6
    )
    direction, streak = np.zeros(multipliers.size), np.zeros(multipliers.size)
    gain = np.ones(multipliers.size)
    kept: list[Point] = []
    history: list[Iteration] = []
    best: Point | None = None
    for k, step in enumerate(np.geomspace(first, last, steps)):
        point = dual.at(multipliers)
        if point is None:
            return [], ()
        if best is None or point.value > best.value:
            best = point
        mismatch = float(np.sqrt(np.mean(point.excess[:periods] ** 2)))
        history.append(
            Iteration(iteration=k + 1, dual=point.value, best_dual=best.value, mismatch_mw=mismatch)
        )
        if k % 4 == 0:
            kept.append(point)
        if not point.excess.any() or deadline.passed():
            break
        scaled = point.excess / np.append(np.full(periods, max(mismatch, 1e-9)), sizes)
        streak = np.where(scaled * streak > 0, streak + np.sign(scaled), np.sign(scaled))
        gain = np.where(abs(streak) > _STUBBORN, gain * 1.3, np.maximum(gain / 2, 1))
        direction = _MOMENTUM * direction + (1 - _MOMENTUM) * scaled
        moved = multipliers + step * dual.typical_price * gain * direction
        multipliers = np.clip(moved, dual.lowest, dual.highest)
        gain = np.where(moved == multipliers, gain, np.maximum(gain / 1.3, 1))
    assert best is not None
    return [*kept, best], tuple(history)
