"""How much a committed unit may give: limits, start and stop limits, and ramps."""

from itertools import zip_longest

from scheduler.model.constraints.starts import Switches
from scheduler.model.constraints.variables import Expression, RowName, Statement, Variable, total
from scheduler.model.fleet import COLD, HOT

# A cap in MW that applies if the variable is 1.
Cap = tuple[float, Variable]


def plain_ramps(m: Statement, u: int) -> None:
    """N.18.3: ramps of a unit whose commitment is given. Each is lifted where the unit is off."""
    fleet = m.instance.fleet
    for t, (up_mw, down_mw) in enumerate(_binding_ramps(m, u)):
        if up_mw is None and down_mw is None:
            continue
        change = m.output_mw(u, t) - (m.output_mw(u, t - 1) if t else fleet.initial_mw.item(u))
        if up_mw is not None:
            m.require(change <= up_mw, RowName("ramp", u, t))
        if down_mw is not None:
            m.require(change >= -down_mw, RowName("ramp", u, t))


def ramps(m: Statement, u: int, unit: Switches) -> None:
    """N.17.3: ramps between two periods on, with the start and stop limits otherwise."""
    fleet = m.instance.fleet
    initial = fleet.initial_mw.item(u)
    for t, (up_mw, down_mw) in enumerate(_binding_ramps(m, u)):
        now, before = m.output_terms(u, t), m.output_terms(u, t - 1) if t else [initial]
        on, start, stop = unit.on[t], unit.start[t], unit.stop[t]
        if up_mw is not None:
            start_mw = fleet.start_limit_mw.item(u, HOT, t)
            lowest_before = m.lower_mw[u][t - 1] if t else initial
            allowed = [up_mw * on, (start_mw - up_mw) * start, -lowest_before * stop]
            m.require(total(now) <= total(before + allowed))
        if down_mw is not None:
            stop_mw = fleet.stop_limit_mw.item(u, t - 1) if t else initial
            allowed = [down_mw * on, -(down_mw + m.lower_mw[u][t]) * start, stop_mw * stop]
            m.require(total(before) <= total(now + allowed))


def _binding_ramps(m: Statement, u: int) -> list[tuple[float | None, float | None]]:
    """Each period's ramps up and down, or None where the operating limits already imply one."""
    fleet, lower, upper = m.instance.fleet, m.lower_mw[u], m.upper_mw[u]
    ups, downs = fleet.ramp_up_mw[u].tolist(), fleet.ramp_down_mw[u].tolist()
    low = high = fleet.initial_mw.item(u)
    could_be_on = bool(fleet.initial_on[u])
    found = []
    for t in range(len(upper)):
        both = could_be_on and upper[t] > 0
        up_binds, down_binds = ups[t] < upper[t] - low, downs[t] < high - lower[t]
        found.append(
            (ups[t] if both and up_binds else None, downs[t] if both and down_binds else None)
        )
        low, high, could_be_on = lower[t], upper[t], upper[t] > 0
    return found


def operating_limits(m: Statement, u: int, unit: Switches) -> None:
    """N.17.2: a step is open only while on, and only as far as a near start or stop allows.

    Stating this for each step, and over the whole climb from a start, keeps the linear
    relaxation close to the integer problem.
    """
    steps, min_on = m.instance.steps, m.instance.fleet.min_on.item(u)
    for t, on in enumerate(unit.on):
        rising, falling = _caps_near(m, u, unit, t)
        for k in steps.of(u, t):
            width = steps.width_mw.item(k)
            top = steps.from_mw.item(k) + width
            after_start = [(min(top - cap, width), v) for cap, v in rising if cap < top]
            before_stop = [(min(top - cap, width), v) for cap, v in falling if cap < top]
            for closed in _exclusive(after_start, before_stop, min_on):
                m.require(total([m.step[k], -width * on, *closed]) <= 0)
        _start_limit_by_warmth(m, u, unit, t)


def _caps_near(m: Statement, u: int, unit: Switches, t: int) -> tuple[list[Cap], list[Cap]]:
    """Caps on period t from each start before it and each stop after it in the same spell."""
    fleet, upper = m.instance.fleet, m.upper_mw[u]
    min_on = fleet.min_on.item(u)
    rising, falling, climb, descent = [], [], 0.0, 0.0
    for s in range(t, max(t - min_on, -1), -1):
        cap = fleet.start_limit_mw.item(u, HOT, s) + climb
        if upper[s] == 0 or cap >= upper[t]:
            break
        rising.append((cap, unit.start[s]))
        climb += fleet.ramp_up_mw.item(u, s)
    for e in range(t, min(t + min_on, len(upper) - 1)):
        cap = fleet.stop_limit_mw.item(u, e) + descent
        if upper[e + 1] == 0 or cap >= upper[t]:
            break
        falling.append((cap, unit.stop[e + 1]))
        descent += fleet.ramp_down_mw.item(u, e + 1)
    return rising, falling


def _exclusive(starts: list[Cap], stops: list[Cap], min_on: int) -> list[list[Expression]]:
    """Group the cuts so that no row counts a start and a stop that could bound one spell."""
    if len(starts) + len(stops) <= min_on or not starts or not stops:
        return [[cut * v for cut, v in starts + stops]]
    if min_on == 1:
        (by_start, start), (by_stop, stop) = starts[0], stops[0]
        return [
            [by_start * start, max(by_stop - by_start, 0) * stop],
            [by_stop * stop, max(by_start - by_stop, 0) * start],
        ]
    nearest = [cap for pair in zip_longest(starts, stops) for cap in pair if cap is not None]
    return [[cut * v for cut, v in nearest[:min_on]]]


def _start_limit_by_warmth(m: Statement, u: int, unit: Switches, t: int) -> None:
    """A colder start has a lower block load than the hot one that the steps allow for."""
    limits = m.instance.fleet.start_limit_mw[u, :, t].tolist()
    if limits[HOT] == limits[COLD]:
        return
    upper = m.upper_mw[u][t]
    allowed = [upper * unit.on[t], (limits[COLD] - upper) * unit.start[t]]
    for state, starts in unit.warmer.items():
        if starts[t] is not None:
            allowed.append((limits[state] - limits[state + 1]) * starts[t])
    m.require(m.output_mw(u, t) <= total(allowed))
