"""The stages of a search that work by Lagrangian relaxation. `search` gives their order."""

from dataclasses import replace
from itertools import cycle

import numpy as np

from scheduler.arrays import Floats
from scheduler.dispatch.economic import Dispatch
from scheduler.highs import Highs
from scheduler.solvers.lr import polish as polishing
from scheduler.solvers.lr.blending import Blend
from scheduler.solvers.lr.classic import repair_capacity, solve_classic
from scheduler.solvers.lr.dive import Dive
from scheduler.solvers.lr.energy_cases import finer_cases
from scheduler.solvers.lr.master import OPENING_STEPS, open_master
from scheduler.solvers.lr.subgradient import climb
from scheduler.solvers.lr.windows import SWEEPS, recommit, windows
from scheduler.solvers.mip import within_gap
from scheduler.solvers.standing import Standing

_DIVE_STEPS = 50
_POLISH_TRIES = 25
_POLISH_HEADWAY = 0.03  # A polish that closes this share of the gap earns as many tries again.
_LEVELS, _SPLITS_PER_ROUNDING = (0.4, 0.55, 0.25, 0.7), 4
_JOINING_STEPS = 60  # Of the subgradient, to smooth the prices where windows meet.
_SWEEP_HEADWAY = 0.1  # A sweep that closes less than this share of the gap is the last.
_TIGHTEST_GAP = 0.002


def recall(s: Standing) -> None:
    """Start from what earlier solves of the day found."""
    for start in s.task.starts:
        s.consider(*start)
    if s.task.multipliers is not None:
        point = s.dual.at(np.clip(s.task.multipliers, s.dual.lowest, s.dual.highest))
        s.add_points([point] if point else [])


def classic(s: Standing) -> None:
    """All of `lr-classic`: its subgradient steps and its capacity repair."""
    if not s.points:
        s.task.progress("Adjusting the Lagrange multipliers")
        best, points, s.iterations = solve_classic(s.dual, s.dispatcher, s.task.deadline)
        s.add_points(points)
        if best:
            s.consider(*best.commitment)


def subgradient(s: Standing) -> None:
    if not s.points:
        s.task.progress("Finding a bound by Lagrangian relaxation")
        s.add_points(climb(s.dual, OPENING_STEPS, s.task.deadline)[0])


def master_programme(s: Standing) -> None:
    master, found = open_master(s.dual, s.points, s.forced, s.task.deadline)
    if found:
        s.add_points([found[0]])
        s.diver = Dive(master, *found, s.forced)
    s.consider(repair_capacity(s.dual.responder, s.points[-1]))
    if s.best is None and not (found and found[1].balances):
        _rule_out(s)


def energy_cases(s: Standing) -> None:
    """Where energy limits bind, tighten the relaxation while that pays, and round its blends."""
    if s.diver is None or not s.dual.limit_unit.size:
        return
    deadline, (master, point, blend) = s.task.deadline, s.diver.root
    least_gain, levels = max(s.task.gap, _TIGHTEST_GAP) * master.scale, cycle(_LEVELS)
    for splits, found in enumerate(finer_cases(master, point, s.forced, least_gain, deadline), 1):
        master, point, blend = found
        s.raise_bound(point.value)
        s.task.progress(f"Tightening the energy limits: the bound is {s.bound:,.0f}")
        if point.value > s.points[-1].value + least_gain / 2:
            # A dive through so many cases would take long, and do worse than rounding.
            s.tighter, s.diver = (master.dual, point), None
            if splits % _SPLITS_PER_ROUNDING == 0:
                round_blend(s, blend, next(levels))
        if s.settles(s.cost, s.bound):
            return
    if s.tighter:
        for level in _LEVELS:
            if not s.settles(s.cost, s.bound):
                round_blend(s, blend, level)
        # One level for all can tip the same large unit the wrong way each time.
        for by_unit in np.random.default_rng(0).uniform(0.2, 0.8, (len(_LEVELS), len(s.forced), 1)):
            if s.is_rough():
                round_blend(s, blend, by_unit)


def round_blend(s: Standing, blend: Blend, level: float | Floats) -> None:
    """Each unit is on where its share is above the level, as nearly as its rules allow."""
    if s.best and s.task.deadline.passed():
        return
    share = blend.share_on(len(s.forced))
    s.consider(s.dual.responder.cheapest_patterns(level - share, s.forced).on)
    _polish(s, s.latest, 2 * _POLISH_TRIES)
    s.report()


def dive(s: Standing) -> None:
    """Go on with the dive until it gives a schedule that is not far off, and better."""
    if s.diver is None:
        return
    before = s.cost
    for on in s.diver.commitments(_DIVE_STEPS, s.to_beat, s.task.deadline):
        s.consider(on)
        if s.cost < before and not s.is_rough():
            return


def dive_by_window(s: Standing) -> None:
    if not s.has_run_windows:
        s.has_run_windows = True
        _sweep(s, 0, s.relaxation[1].multipliers)


def sweep_long_horizon(s: Standing, looseness: float = 1) -> None:
    """The windows' own prices, end to end, give a far better bound than subgradient steps alone."""
    deadline, s.has_run_windows = s.task.deadline, True

    def is_done() -> bool:
        return within_gap(s.cost, s.bound, looseness * s.task.gap) or deadline.passed()

    for sweep in range(SWEEPS):
        gap, multipliers = s.cost - s.bound, _sweep(s, sweep, s.points[-1].multipliers)
        if not is_done():
            s.add_points(climb(s.dual, _JOINING_STEPS, deadline, multipliers)[0])
        s.report()
        if is_done() or s.cost - s.bound > (1 - _SWEEP_HEADWAY) * gap:
            break
    if s.uses_slack():
        polish_best(s)


def _sweep(s: Standing, sweep: int, multipliers: Floats) -> Floats:
    deadline, dual = s.task.deadline, s.relaxation[0]
    for window in windows(s.instance.periods, sweep):
        if s.best and not deadline.passed():
            on, multipliers = recommit(dual, s.best, multipliers, s.forced, window, deadline)
            if on is not None:
                s.consider(on)
    return multipliers


def polish(s: Standing) -> None:
    """Of the schedule tried last, which may end cheaper than the best although it began dearer."""
    _polish(s, s.latest or s.best)


def polish_best(s: Standing) -> None:
    _polish(s, s.best)


def _polish(s: Standing, start: Dispatch | None, tries: int = _POLISH_TRIES) -> None:
    def pays(before: float, now: float) -> bool:
        is_open = not s.settles(min(now, s.cost), s.bound)
        return is_open and before - now > _POLISH_HEADWAY * (before - s.bound)

    if start:
        deadline = s.task.deadline
        s.keep(polishing.polish(s.dual, s.dispatcher, start, s.forced, tries, deadline, pays))


def weigh_slack(s: Standing) -> None:
    """What a cheap slack saves, such as one start, fits inside the gap. Look for it anyway."""
    matrix, programme = s.dispatcher.matrix, s.dispatcher.programme
    prices = programme.cost[matrix.slack][programme.upper[matrix.slack] > 0]
    if s.task.thorough or (prices <= s.dear_cost).any():
        polish_best(s)


def _rule_out(s: Standing) -> None:
    """A hard limit that not even a fractional commitment keeps would only mislead the dive."""
    programme = s.task.programme(s.task.models.commitment)
    highs = Highs(replace(programme, cost=np.zeros_like(programme.cost)))
    highs.run(s.task.deadline)
    if highs.infeasible:
        s.raise_bound(np.inf)
