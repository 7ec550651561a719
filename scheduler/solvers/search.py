"""The search behind `lr` and `mip`: a Lagrangian bound, then better and better schedules.

Each stage runs only while the gap is still open. All limits on effort are counts, never seconds,
so the result is the same on any machine unless the time limit intervenes.

The stages share one `Standing`. Any stage may offer it a schedule, so the cost only falls, and a
proven bound, so the bound only rises. All else that a stage leaves there decides what may come
after it:

    Step  Stages                   Need               Leave
    1     recall                                      `points`, if an earlier solve gave multipliers
    2     subgradient, classic     no `points` yet    `points` (and classic's `iterations`)
    3     master_programme         `points`           the last `points`, and the `diver`
          energy_cases             the `diver`        if it pays, a `tighter` dual and no `diver`
    4     dive                     the `diver`        the `diver`, to go on from
          polish                   `latest`
          dive_by_window           `points`, `best`   `has_run_windows`, so that it runs once
          sweep_long_horizon       `points`, `best`   the same, and better `points`
          branch_and_price         `points`, `best`
    5     nearby_mip, then proof   `points`, `seen`
    6     weigh_slack              `best`

A search may skip a step, but never goes back to an earlier one. The stages of step 4 may come in
any order and more than once, and the tree calls the windows and the polish itself. Every schedule
offered becomes `latest` and joins `seen`, so a polish belongs straight after the stage whose
schedule it should improve. Step 6 runs even when the gap is closed.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from scheduler.solvers.lr.windows import LONG_HORIZON
from scheduler.solvers.lr_stages import (
    classic,
    dive,
    dive_by_window,
    energy_cases,
    master_programme,
    polish,
    recall,
    subgradient,
    sweep_long_horizon,
    weigh_slack,
)
from scheduler.solvers.mip import is_small
from scheduler.solvers.partial_mip import nearby_mip, proof
from scheduler.solvers.standing import Standing
from scheduler.solvers.task import Choice, Task
from scheduler.solvers.tree.search import branch_and_price

Stage = Callable[[Standing], None]

# Better schedules alone seldom close a tighter gap, so the tree comes before the search for them.
_TIGHT_GAP = 0.002


def search_lr(task: Task) -> Choice:
    s = Standing(task)
    _run(s, recall)
    if not s.is_at_dead_end():
        if s.instance.periods > LONG_HORIZON:
            _run(s, classic, partial(sweep_long_horizon, looseness=2), looseness=3)
        else:
            whole = master_programme, energy_cases, dive, polish
            _run(s, classic, *whole, dive_by_window, looseness=3)
        if s.is_rough():
            _run(s, dive, polish)
        if s.best is None or is_small(s.instance) or (s.uses_slack() and s.is_rough()):
            _run(s, nearby_mip)
    weigh_slack(s)
    return s.choice()


def search_mip(task: Task) -> Choice:
    s = Standing(task)
    _run(s, recall)
    if s.instance.periods > LONG_HORIZON:
        _run(s, classic, sweep_long_horizon, polish, looseness=1)
    elif s.is_at_dead_end():
        _run(s, branch_and_price)
    else:
        _run(s, subgradient, master_programme, energy_cases, looseness=1)
        if task.thorough:
            # A study starts from a schedule that is good already, and a dive would seldom beat it.
            _run(s, branch_and_price)
        _run(s, dive, polish, looseness=1)
        if task.gap < _TIGHT_GAP and not task.enough:
            _run(s, branch_and_price)
        _run(s, dive_by_window, looseness=1)
        if task.gap >= _TIGHT_GAP or task.enough:
            _run(s, dive, polish, branch_and_price)
    if s.is_far():
        _run(s, nearby_mip)
    _run(s, proof)
    weigh_slack(s)
    return s.choice()._replace(iterations=())


def _run(s: Standing, *stages: Stage, looseness: float | None = None) -> None:
    """Stop when the gap is closed. With a `looseness`, it must also hide little."""
    task = s.task
    for stage in stages:
        settled = s.settles(s.cost, s.bound)
        if settled and looseness and not task.enough:
            settled = s.hides_little(looseness)
        if settled or s.bound == np.inf:
            return
        if s.best and task.deadline.passed():
            return
        before = s.cost, s.bound
        stage(s)
        if before != (s.cost, s.bound):
            s.report()
