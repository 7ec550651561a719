"""Local search: change one unit at a time, and keep what a full dispatch shows to be cheaper."""

from collections.abc import Callable, Iterator

import numpy as np

from scheduler.arrays import Flags, Floats, Ints
from scheduler.dispatch.economic import Dispatch, Dispatcher
from scheduler.highs import Deadline
from scheduler.solvers.lr.dual import Dual
from scheduler.solvers.lr.spells import FORCED_OFF, FORCED_ON


def polish(
    dual: Dual,
    dispatcher: Dispatcher,
    best: Dispatch,
    forced: Ints,
    tries: int,
    deadline: Deadline,
    pays: Callable[[float, float], bool] | None = None,
) -> Dispatch:
    """When its tries run out, `pays` hears the cost before and after them, and may renew them."""
    tried: set[tuple[int, bytes]] = set()
    improved, most, before = True, tries, best.objective
    while improved:
        improved = False
        for u, pattern in _promising(dual, best, forced):
            if len(tried) == most and pays and pays(before, best.objective):
                most, before = most + tries, best.objective
            if len(tried) == most or deadline.passed():
                break
            if (u, pattern.tobytes()) in tried:
                continue
            tried.add((u, pattern.tobytes()))
            on = best.commitment.on.copy()
            on[u] = pattern
            found = dispatcher.dispatch(on, below=best.objective)
            if found and found.objective < best.objective - 1e-7 * abs(best.objective):
                best, improved = found, True
                break
    return best


def _promising(dual: Dual, current: Dispatch, forced: Ints) -> Iterator[tuple[int, Flags]]:
    """Changes that the dispatch's own prices favour, which are the only ones that can pay."""
    responder, on = dual.responder, current.commitment.on
    price = dual.unit_prices(dual.multipliers_of(current.duals))
    keep = np.where(on, FORCED_ON, FORCED_OFF)
    now, wanted = (
        responder.respond(price, forced=keep).cost,
        responder.respond(price, forced=forced),
    )
    units, rows = [], []
    for u in np.flatnonzero(wanted.cost < now - 1e-7 * abs(current.objective)):
        edges = np.flatnonzero(np.diff(wanted.on[u] != on[u], prepend=False, append=False))
        for first, end in edges.reshape(-1, 2):
            # The whole stretch, or just one end of it: prices overstate what a large change earns.
            for span in {(first, end), (first, first + 1), (end - 1, end)}:
                row = keep[u].copy()
                row[slice(*span)] *= -1
                units.append(u)
                rows.append(row)
        units.append(u)
        rows.append(np.where(wanted.on[u], FORCED_ON, FORCED_OFF))
    if units:
        changed = responder.respond(price, np.array(units), np.array(rows))
        gain: Floats = now[units] - changed.cost
        size = np.maximum((changed.on != on[units]).sum(axis=1), 1)
        for k in np.argsort(-gain / np.sqrt(size), kind="stable")[: (gain > 0).sum()]:
            yield int(units[k]), changed.on[k]
