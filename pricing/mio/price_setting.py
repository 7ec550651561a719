"""Who is at the margin of an interval, who is held away from it, and the price that follows."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pricing.mio.allowed_output import DOWN, UP, Span
from pricing.mio.intervals import Intervals
from pricing.mio.passes import Outcome, Pass
from pricing.mio.result import Bar, Basis, Constraint
from pricing.rules.mio import MioRules
from scheduler.arrays import TINY_MW, Floats
from scheduler.dispatch.shadow_prices import directions
from scheduler.highs import Highs, Solution

_TINY_PRICE = 1e-7


class Price(NamedTuple):
    raw: float
    basis: Basis
    setter: int | None = None


class Hold(NamedTuple):
    constraint: Constraint
    way: int  # UP: held above where its offer alone would put it.


class Margin:
    """Of the first interval of one pass."""

    def __init__(self, day: Intervals, outcome: Outcome, solved: Pass) -> None:
        self._day, self._outcome, self._pass = day, outcome, solved
        self._window = window = solved.window
        self._steps = steps = window.first_steps
        self._unit = window.unit[steps]
        above_start = solved.output_mw[self._unit] - window.from_mw[steps]
        self._used, self._open = (
            above_start > TINY_MW,
            above_start < window.width_mw[steps] - TINY_MW,
        )

    @cached_property
    def holds(self) -> dict[int, Hold]:
        """The units that would move, given a little more demand, if nothing stopped them."""
        count, free = len(self._day.names), self._free_move
        marginal = np.inf if free is None else free.objective
        cost = self._window.programme.cost[self._steps]
        last, following = np.full(count, -np.inf), np.full(count, np.inf)
        np.maximum.at(last, self._unit[self._used], cost[self._used])
        np.minimum.at(following, self._unit[self._open], cost[self._open])
        rising = np.zeros(count) if free is None else self._rise_mw(free.x)
        holds = {}
        for u in np.unique(self._unit[rising[self._unit] <= TINY_MW]).tolist():
            span, mw = self._pass.spans[u], self._pass.output_mw.item(u)
            at_ceiling = mw >= span.high - TINY_MW
            if last[u] > marginal + _TINY_PRICE:
                at_floor = mw <= span.low + TINY_MW
                constraint, way = span.floor if at_floor else self._held_from_afar(u, UP), UP
            elif at_ceiling and (np.isinf(following[u]) or following[u] <= marginal + _TINY_PRICE):
                constraint, way = span.ceiling, DOWN
            elif following[u] < marginal - _TINY_PRICE:
                constraint, way = self._held_from_afar(u, DOWN), DOWN
            else:
                continue
            if constraint:
                holds[u] = Hold(constraint, way)
        return holds

    def barred(self, options: MioRules) -> dict[int, Bar]:
        """Being moved early for later demand is no bar."""
        day, t = self._day, self._outcome.t
        bars: dict[int, Bar] = {}
        if options.bar_held_units:
            bars |= {u: c for u, (c, _) in self.holds.items() if c != "reach_pass_1"}
        for u in range(day.instance.committed_units, len(day.names)):
            mw = self._pass.output_mw.item(u)
            if day.names[u] in day.plan.followed_mw:
                bars |= {u: "follows_schedule"} if abs(mw) > TINY_MW else {}
            elif day.minimum_mw[u, t] == day.instance.upper_mw[u, t] != 0:
                bars[u] = "fixed"
        if options.bar_non_compliant:
            flagged = np.flatnonzero(day.non_compliant[:, t] & day.on[:, t])
            bars |= dict.fromkeys(flagged.tolist(), "non_compliant")
        return bars

    def price(self, options: MioRules, bars: dict[int, Bar], last: Price | None) -> Price:
        """Where no unit may set it: the other rule, the last price, or the dearest offer in use."""
        if options.rule == "incremental":
            chosen, other = self._incremental, self._highest_slice
        else:
            chosen, other = self._highest_slice, self._incremental
        if price := chosen(bars):
            return price
        if price := other(bars):
            return price._replace(basis="other_rule")
        if last:
            return Price(last.raw, "last_price")
        dearest = self._highest_slice({u: bar for u, bar in bars.items() if bar == "non_compliant"})
        return Price(dearest.raw if dearest else 0.0, "dearest_offer")

    @cached_property
    def _imbalance(self) -> Basis | None:
        if self._window.first_slack_mw(self._pass.x, "under_generation") > TINY_MW:
            return "shortfall"
        if self._window.first_slack_mw(self._pass.x, "over_generation") > TINY_MW:
            return "surplus"
        return None

    def _incremental(self, bars: dict[int, Bar]) -> Price | None:
        """The cost of the next MW from the units that may set the price."""
        move = self._free_move
        frozen = self._steps[np.isin(self._unit, list(bars))]
        if move is not None and (abs(move.x[frozen]) > TINY_MW).any():
            move = self._next_mw(frozen.tolist())
        if move is None:
            return None
        raw, rise_mw = float(self._window.price @ move.x), self._rise_mw(move.x)
        if rise_mw.max() > TINY_MW:
            return Price(raw, "offer", int(rise_mw.argmax()))
        return Price(raw, self._imbalance) if self._imbalance else None

    def _highest_slice(self, bars: dict[int, Bar]) -> Price | None:
        if self._imbalance:
            return self._incremental(bars)
        producing = abs(self._pass.output_mw[self._unit]) > TINY_MW
        slices = self._steps[self._used & producing & ~np.isin(self._unit, list(bars))]
        if not slices.size:
            return None
        top = slices[self._window.programme.cost[slices].argmax()]
        return Price(self._window.price.item(top), "offer", self._window.unit.item(top))

    @cached_property
    def _free_move(self) -> Solution | None:
        return self._next_mw([])

    def _next_mw(self, frozen: list[int]) -> Solution | None:
        """The cheapest way to serve one more MW. It uses no slack unless the dispatch does."""
        cone = directions(self._window.programme, self._pass.x)
        lower, upper, slack = cone.lower.copy(), cone.upper.copy(), self._window.slack >= 0
        if not (self._pass.x[slack] > TINY_MW).any():
            upper[slack] = 0
        lower[frozen] = upper[frozen] = 0
        more = np.zeros(cone.row_lower.size)
        more[0] = 1
        cone = replace(cone, row_lower=cone.row_lower + more, row_upper=cone.row_upper + more)
        return Highs(replace(cone, lower=lower, upper=upper), presolve="off").solve()

    def _rise_mw(self, move: Floats) -> Floats:
        return np.bincount(self._unit, move[self._steps], len(self._day.names)).astype(float)

    def _held_from_afar(self, u: int, way: int) -> Constraint | None:
        """What holds a unit that touches no bound of its own: its link, or later demand."""
        for link, span in zip(self._day.instance.links, self._outcome.link_spans, strict=True):
            if u in link.units:
                return _link_hold(span, self._pass.output_mw[link.units].sum(), way)
        return "reach_pass_1"


def _link_hold(span: Span, flow_mw: float, way: int) -> Constraint | None:
    if way == UP and flow_mw <= span.low + TINY_MW:
        return span.floor
    if way == DOWN and flow_mw >= span.high - TINY_MW:
        return span.ceiling
    return "reach_pass_1"
