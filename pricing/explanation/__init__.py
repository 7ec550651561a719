"""Why this price? Read from a stored run, without solving anything."""

from pricing.explanation.limits import Direction, UnitLimit, strained_direction, unit_limits
from pricing.explanation.shadow import MeritStep, PriceLine, merit_order, price_lines
from pricing.rules import Rules
from pricing.runs.run import Run, Spell
from scheduler.day import Day
from scheduler.errors import InputError
from scheduler.immutable import Record
from scheduler.model.instance import Instance
from scheduler.schedule import Breach, PriceBasis


class UpliftCause(Record):
    spell: Spell
    uplift: float  # Its part of the period's uplift, per MWh.
    share: float


class Explanation(Record):
    period: int
    demand_mw: float
    raw_shadow_price: float
    shadow_price: float
    uplift: float | None  # None in the overlap, as is `smp`.
    smp: float | None
    basis: PriceBasis
    lines: tuple[PriceLine, ...]  # Their amounts add up to the raw shadow price, unless marked.
    merit_order: tuple[MeritStep, ...]
    uplift_causes: tuple[UpliftCause, ...]
    breaches: tuple[Breach, ...]
    direction: Direction | None  # What the period's slack stood in for; None without slack.
    limits: tuple[UnitLimit, ...]  # Why each unit did not move that way.
    by_convex_hull: bool = False  # SMP is the convex-hull price, which no one offer sets.


def explain(day: Day, run: Run, period: int, rules: Rules | None = None) -> Explanation:
    """Everything behind one period's price. Periods count from 1."""
    if not 1 <= period <= day.periods:
        raise InputError(f"Period {period} is outside this day's horizon of 1 to {day.periods}.")
    instance, schedule, t = Instance(day, rules or Rules()), run.schedule, period - 1
    priced = t < len(run.smp)
    lines = price_lines(instance, schedule, t)
    causes = [
        UpliftCause(spell=spell, uplift=amount, share=amount / run.uplift[t])
        for spell in run.spells
        if priced and spell.uplift_caused and (amount := spell.uplift_caused[t]) > 1e-6
    ]
    direction = strained_direction(instance, schedule, t)
    return Explanation(
        period=period,
        demand_mw=day.demand[t].schedule_demand_mw,
        raw_shadow_price=schedule.raw_shadow_price[t],
        shadow_price=run.shadow_price[t],
        uplift=run.uplift[t] if priced else None,
        smp=run.smp[t] if priced else None,
        basis=schedule.price_basis[t],
        lines=lines,
        merit_order=merit_order(instance, schedule, t, lines),
        uplift_causes=tuple(sorted(causes, key=lambda cause: -cause.uplift)),
        breaches=tuple(breach for breach in schedule.breaches if breach.period == period),
        direction=direction,
        limits=unit_limits(instance, schedule, t, direction) if direction else (),
        by_convex_hull=priced and run.convex_hull is not None,
    )
