"""When a unit may start and stop, and how warm it is when it does (N.17.2)."""

from typing import NamedTuple

from scheduler.model.constraints.variables import Statement, Variable, total
from scheduler.model.fleet import COLD, HOT, WARM


class Switches(NamedTuple):
    """A unit's variables by period. Each start is also counted in `warmer`, where it qualifies."""

    on: list[Variable]
    start: list[Variable]
    stop: list[Variable]
    warmer: dict[int, list[Variable | None]]  # HOT: it is hot. WARM: it is warm or hot.


def switches(m: Statement, u: int) -> Switches:
    """A unit is on if it was on or starts, and does not stop."""
    fleet, on = m.instance.fleet, m.on[u]
    start = [m.variable(0, 1, binary=True) for _ in on]
    stop = [m.variable(0, 1, binary=True) for _ in on]
    for t, before in enumerate([int(fleet.initial_on[u]), *on[:-1]]):
        m.require(total([on[t], -before, -start[t], stop[t]]) == 0)
    return Switches(on, start, stop, {})


def minimum_times(m: Statement, u: int, unit: Switches) -> None:
    """A recent start keeps the unit on, unless an outage came since; a recent stop keeps it off."""
    min_on, min_off = m.instance.fleet.min_on.item(u), m.instance.fleet.min_off.item(u)
    available_from = 0
    for t, on in enumerate(unit.on):
        if m.upper_mw[u][t] == 0:
            available_from = t
        m.require(total([*unit.start[max(t - min_on + 1, available_from) : t + 1], -on]) <= 0)
        m.require(total([*unit.stop[max(t - min_off + 1, 0) : t + 1], on]) <= 1)


def maximum_on_time(m: Statement, u: int, unit: Switches) -> None:
    """Once its initial spell must be over, a unit is on only if it started lately enough."""
    fleet = m.instance.fleet
    max_on = fleet.max_on.item(u)
    deadline = fleet.last_stop.item(u) if fleet.initial_on[u] else max_on
    outage = deadline < len(unit.on) and m.upper_mw[u][deadline] == 0
    if max_on > len(unit.on) and outage:
        return
    for t in range(deadline, len(unit.on)):
        m.require(total([*unit.start[max(t - max_on + 1, 0) : t + 1], -unit.on[t]]) >= 0)


def warmth(m: Statement, u: int, unit: Switches) -> None:
    """A start costs the cold price, less a saving for each warmer state that it qualifies for."""
    fleet = m.instance.fleet
    costs, limits = fleet.start_cost[u].tolist(), fleet.start_limit_mw[u]
    m.start_costs += [costs[COLD] * start for start in unit.start]
    colder = unit.start
    for state, lasts in ((WARM, fleet.warm_periods.item(u)), (HOT, fleet.hot_periods.item(u))):
        saving = costs[state + 1] - costs[state]
        if saving == 0 and (limits[state] == limits[state + 1]).all():
            continue
        qualified = _qualified_starts(m, u, unit, state, lasts, colder)
        m.start_costs += [-saving * start for start in qualified if start is not None]
        unit.warmer[state] = colder = qualified


def _qualified_starts(
    m: Statement, u: int, unit: Switches, state: int, lasts: int, colder: list[Variable]
) -> list[Variable | None]:
    """Each stop can qualify one start. It waits in a queue from minimum off until it has cooled.

    Without the queue, a fraction of a stop could qualify the same fraction of many starts.
    """
    fleet, periods = m.instance.fleet, len(unit.on)
    min_off = fleet.min_off.item(u)
    qualified: list[Variable | None] = []
    joined: list[Variable] = []
    waiting: list[Variable] = []
    for t in range(periods):
        if t >= min_off and lasts > min_off:
            joined.append(m.variable(0, 1))
            m.require(total([joined[-1], -unit.stop[t - min_off]]) <= 0)
            waiting.append(joined[-1])
        # No start can be colder if even a unit that was off all day would qualify.
        if t < lasts if fleet.initial_on[u] else fleet.initial_warmth[u, t] <= state:
            qualified.append(colder[t])
        elif waiting and colder[t] is not None:
            start, left = m.variable(0, 1), m.variable(0, None)
            m.require(total([start, -colder[t]]) <= 0)
            m.require(total([*waiting, -start, -left]) == 0)
            qualified.append(start)
            waiting = [left]
        else:
            qualified.append(None)
        if waiting and lasts - 1 <= t < periods - 1:
            m.require(total(waiting) <= total(joined[t - lasts + 2 :]))
    return qualified
