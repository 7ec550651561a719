"""The two passes, rolled through the day one interval at a time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from pricing.mio.allowed_output import DOWN, UP, Motion, Region, Room, Span
from pricing.mio.intervals import Intervals
from pricing.mio.result import Relaxation
from pricing.mio.windows import Window, Windows
from scheduler.arrays import TINY_MW, Floats
from scheduler.errors import NoScheduleError
from scheduler.highs import Highs
from scheduler.model.instance import Link


@dataclass(frozen=True)
class Pass:
    """One pass's solution, and where each unit was allowed to be in its first interval."""

    window: Window
    x: Floats
    path_mw: Floats  # [unit, interval of the window]
    spans: list[Span]

    @property
    def output_mw(self) -> Floats:
        return self.path_mw[:, 0]


@dataclass(frozen=True)
class Outcome:
    t: int
    demand_mw: float
    first: Pass
    second: Pass
    link_spans: list[Span]  # The flows that each link's capacity and ramp allow.
    relaxed: list[Relaxation]


def roll(intervals: Intervals, windows: Windows, window_intervals: int) -> Iterator[Outcome]:
    state = _State(intervals, windows)
    for t in range(intervals.count):
        yield state.dispatch(t, min(window_intervals, intervals.count - t))


class _State:
    """What one interval's dispatch leaves for the next."""

    def __init__(self, intervals: Intervals, windows: Windows) -> None:
        self.day, self.windows, self.links = intervals, windows, intervals.instance.links
        self.settled = windows.nothing_dispatched()
        self.before_mw = intervals.initial_mw.astype(float)
        self.flow_mw = [link.row.initial_flow_mw for link in self.links]
        self.heading = np.zeros(len(intervals.names), np.int64)
        self.moved_at = np.zeros(len(intervals.names), np.int64)

    def dispatch(self, t: int, length: int) -> Outcome:
        demand_mw = self.day.demand_mw(t, length, self.day.options.timing)
        rooms = [self._linear_room(u, t) for u in range(len(self.day.names))]
        first = self._pass_1(t, demand_mw, [room.hull for room in rooms])
        for u in np.flatnonzero(self.day.on[:, t]).tolist():
            if self.day.names[u] not in self.day.plan.followed_mw:
                self._add_pass_2_constraints(rooms[u], u, t, first.path_mw[u])
        link_rooms = [self._link_room(k, t) for k in range(len(self.links))]
        link_spans = [room.hull for room in link_rooms]
        window = self.windows.cut(t, demand_mw[:1], self.settled)
        for link, room in zip(self.links, link_rooms, strict=True):
            window = _link_reaching_pass_1(window, link, room, first, rooms)
        second = self._pass_2(t, window, rooms)

        output_mw = second.output_mw
        self.flow_mw = [output_mw[link.units].sum() for link in self.links]
        names = [*self.day.names, *(link.row.interconnector for link in self.links)]
        outputs = [*output_mw.tolist(), *self.flow_mw]
        relaxed = [
            Relaxation(interval=t + 1, source=name, constraint=constraint, amount_mw=round(mw, 6))
            for name, room, output in zip(names, rooms + link_rooms, outputs, strict=True)
            for constraint, mw in room.relaxed(output).items()
        ]
        self._advance(t, second)
        return Outcome(t, demand_mw.item(0), first, second, link_spans, relaxed)

    def _linear_room(self, u: int, t: int) -> Room:
        """Availability, then ramps, then minimum loading: the constraints of both passes."""
        day, unit = self.day, self.day.units[u]
        lower, upper = day.instance.lower_mw.item(u, t), day.instance.upper_mw.item(u, t)
        de_rated = unit.is_committed and 0 < upper < unit.max_mw
        room = Room(Span(lower, upper, ceiling="de_rating" if de_rated else None))
        if not day.on[u, t] or unit.unit in day.plan.followed_mw:
            return room
        if day.running[u, t]:
            before = self.before_mw.item(u)
            room.require("ramp", before - day.down_mw.item(u), before + day.up_mw.item(u))
        room.require("ramp", -math.inf, day.limit_mw.item(u, t))
        room.narrow("ramp", -math.inf, day.ceiling_mw.item(u, t))
        room.require("minimum_loading", day.minimum_mw.item(u, t), math.inf)
        room.narrow("minimum_loading", day.floor_mw.item(u, t), math.inf)
        return room

    def _add_pass_2_constraints(self, room: Room, u: int, t: int, path_mw: Floats) -> None:
        """Forbidden regions, then steady operation, then reaching pass 1."""
        day, before = self.day, self.before_mw.item(u)
        if u in day.regions:
            motion = self._motion(u, t)
            room.avoid(day.regions[u], motion, partial(_pass_1_crosses, path_mw, motion))
        waiting = t - self.moved_at[u] <= day.units[u].steady_intervals
        if day.options.steady_operation and waiting and self.heading[u]:
            low, high = (before, math.inf) if self.heading[u] == UP else (-math.inf, before)
            room.require("steady_operation", low, high)
        if len(path_mw) > 1 and day.running[u, t + 1]:
            target = path_mw.item(1)
            low, high = target - day.up_mw.item(u), target + day.linear_down_mw.item(u, t + 1)
            room.require("reach_pass_1", low, high)

    def _motion(self, u: int, t: int) -> Motion:
        day, before = self.day, self.before_mw.item(u)
        up, down = day.up_mw.item(u), day.down_mw.item(u)
        return Motion(
            before_mw=before,
            heading=self.heading.item(u),
            full_ramp_mw={UP: before + up, DOWN: before - down}
            if day.running[u, t]
            else {UP: day.limit_mw.item(u, t)},
            rate_mw={UP: up, DOWN: down},
            limits_mw={UP: day.instance.upper_mw.item(u, t), DOWN: day.minimum_mw.item(u, t)},
        )

    def _link_room(self, k: int, t: int) -> Room:
        """Only for telling what held or broke: in the programme these limits have slacks."""
        link, room = self.links[k], Room(Span(-math.inf, math.inf))
        if link.ramp_mw is not None:
            room.require("ramp", self.flow_mw[k] - link.ramp_mw, self.flow_mw[k] + link.ramp_mw)
        room.require("transfer_capacity", -link.max_export_mw.item(t), link.max_import_mw.item(t))
        return room

    def _pass_1(self, t: int, demand_mw: Floats, spans: list[Span]) -> Pass:
        day, ahead = self.day, slice(t, t + len(demand_mw))
        low = np.maximum(day.floor_mw[:, ahead], day.instance.lower_mw[:, ahead])
        high = np.minimum(day.ceiling_mw[:, ahead], day.instance.upper_mw[:, ahead])
        low[:, 0], high[:, 0] = _ends(spans)
        # A unit that is outside these bounds heads for them at full ramp, and they widen to suit.
        path = np.clip(self.before_mw, low[:, 0], high[:, 0])
        for k in range(1, len(demand_mw)):
            wanted = np.clip(path, low[:, k], high[:, k])
            ramped = np.clip(wanted, path - day.linear_down_mw[:, t + k], path + day.up_mw)
            path = np.where(day.running[:, t + k], ramped, wanted)
            low[:, k], high[:, k] = np.minimum(low[:, k], path), np.maximum(high[:, k], path)
        return _solve(t, self.windows.cut(t, demand_mw, self.settled).within(low, high), spans)

    def _pass_2(self, t: int, window: Window, rooms: list[Room]) -> Pass:
        def solve(spans: list[Span]) -> Pass:
            low, high = _ends(spans)
            return _solve(t, window.within(low[:, None], high[:, None]), spans)

        loose = solve([room.hull for room in rooms])
        choices = {u: room.spans for u, room in enumerate(rooms) if len(room.spans) > 1}
        if not choices:
            return loose
        chosen = {u: span for u in choices if (span := rooms[u].span_at(loose.output_mw.item(u)))}
        if len(chosen) < len(choices):
            chosen = loose.window.cheapest_spans(choices) or {}
            if not chosen:
                raise _no_dispatch(t)
        return solve([chosen.get(u, span) for u, span in enumerate(loose.spans)])

    def _advance(self, t: int, dispatched: Pass) -> None:
        change = dispatched.output_mw - self.before_mw
        moved = abs(change) > TINY_MW
        self.heading[moved], self.moved_at[moved] = np.sign(change[moved]), t
        self.heading[~self.day.on[:, t]] = 0
        self.before_mw = dispatched.output_mw
        self.settled[dispatched.window.columns] = dispatched.x


def _pass_1_crosses(path_mw: Floats, motion: Motion, region: Region, way: int) -> bool:
    """A crossing cannot stop halfway, so it begins only if pass 1 would see it through."""
    at_full_ramp = motion.full_ramp_mw[way] + way * motion.rate_mw[way] * (len(path_mw) - 1)
    reaches_far_edge = ((path_mw - region[way == UP]) * way >= -TINY_MW).any()
    return bool(reaches_far_edge or abs(path_mw[-1] - at_full_ramp) <= TINY_MW)


def _link_reaching_pass_1(
    window: Window, link: Link, room: Room, first: Pass, rooms: list[Room]
) -> Window:
    path_mw = first.path_mw[link.units].sum(axis=0)
    if link.ramp_mw is None or len(path_mw) == 1:
        return window
    low, high = path_mw[1] - link.ramp_mw, path_mw[1] + link.ramp_mw
    room.require("reach_pass_1", low, high)
    # Where pass 1 itself pays to break the ramp, pass 2 need only do as well.
    wanted = min(low, path_mw[0]), max(high, path_mw[0])
    lows, highs = _ends([rooms[u].hull for u in link.units])
    return window.with_total(link.units, *np.clip(wanted, lows.sum(), highs.sum()))


def _ends(spans: list[Span]) -> tuple[Floats, Floats]:
    return np.array([span.low for span in spans]), np.array([span.high for span in spans])


def _solve(t: int, window: Window, spans: list[Span]) -> Pass:
    found = Highs(window.programme, presolve="off").solve()
    if found is None:
        raise _no_dispatch(t)
    return Pass(window, found.x, window.output_mw(found.x), spans)


def _no_dispatch(t: int) -> NoScheduleError:
    return NoScheduleError(
        f"Interval {t + 1} has no dispatch within the limits that were made hard."
    )
