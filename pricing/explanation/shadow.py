"""The shadow price as a sum of redispatch lines, and the merit order that it sits in."""

from collections import defaultdict
from typing import Literal

from scheduler.arrays import TINY_MW
from scheduler.immutable import Record
from scheduler.model.instance import Instance
from scheduler.schedule import Move, Schedule

# Why a line is there: it meets the change in demand, or follows from a limit that links periods,
# or balances such a move in another period.
Link = Literal["demand", "ramp", "energy_limit", "reservoir", "interconnector_ramp", "balance"]


class PriceLine(Move):
    amount: float  # MW x price; with the sign turned where the price is the saving from less.
    link: Link


class MeritStep(Record):
    """A block of one unit's range. Blocks that cannot move come first, then the rest by price."""

    unit: str
    fuel: str | None
    price: float | None  # None for output that cannot move: lower limits and storage.
    width_mw: float  # Negative for the room to export or pump.
    used_mw: float
    committed: bool
    sets_price: bool


def price_lines(instance: Instance, schedule: Schedule, t: int) -> tuple[PriceLine, ...]:
    moves = schedule.redispatch[t]
    sign = -1 if schedule.price_basis[t] == "less" else 1
    own: dict[str | None, list[Move]] = defaultdict(list)
    for move in moves:
        if move.slack is None:
            own[move.unit].append(move)

    def link(move: Move) -> Link:
        if move.period == t + 1:
            return "demand"
        if move.slack or move.unit is None:
            return "energy_limit" if move.slack == "energy_limit" else "balance"
        kind = instance.units[instance.index[move.unit]].kind
        others = [other for other in own[move.unit] if other.period != move.period]
        if kind == "pumped_storage":
            return "reservoir"
        if any(abs(o.period - move.period) == 1 and o.mw * move.mw > 0 for o in others):
            return "interconnector_ramp" if kind == "interconnector" else "ramp"
        return "energy_limit" if others and kind == "energy_limited" else "balance"

    lines = [
        PriceLine(**dict(move), amount=sign * move.mw * move.price, link=link(move))
        for move in moves
    ]
    return tuple(sorted(lines, key=lambda x: (abs(x.period - t - 1), x.period, -sign * x.mw)))


def merit_order(
    instance: Instance, schedule: Schedule, t: int, lines: tuple[PriceLine, ...]
) -> tuple[MeritStep, ...]:
    """The `used_mw` of all blocks add up to the period's output."""
    steps, blocks = instance.steps, []
    setters = [line for line in lines if line.period == t + 1 and line.slack is None]
    for u, unit in enumerate(instance.units):
        output_mw, lower_mw = schedule.msq_mw[unit.unit][t], instance.lower_mw.item(u, t)
        on = not unit.is_committed or bool(schedule.committed[unit.unit][t])
        prices = [line.price for line in setters if line.unit == unit.unit]
        parts: list[tuple[float | None, float, float, bool]] = []
        if unit.kind == "pumped_storage":
            parts.append((None, output_mw, output_mw, bool(prices)))
        elif on:
            parts.append((None, lower_mw, lower_mw, False))
        else:
            parts.append((instance.offer_price(u, t, lower_mw), lower_mw, 0, False))
        for k in steps.of(u, t):
            price, width_mw = steps.price.item(k), steps.width_mw.item(k)
            used_mw = min(max(output_mw - steps.from_mw.item(k), 0), width_mw)
            sets = any(abs(price + instance.tie_break[k] - moved) < 1e-8 for moved in prices)
            parts.append((price, width_mw, used_mw, sets))
        blocks += [
            MeritStep(
                unit=unit.unit,
                fuel=unit.fuel,
                price=price,
                width_mw=width_mw,
                used_mw=used_mw,
                committed=on,
                sets_price=sets,
            )
            for price, width_mw, used_mw, sets in parts
            if abs(width_mw) > TINY_MW or sets
        ]
    return tuple(sorted(blocks, key=lambda b: (b.price is not None, b.price or 0, -b.used_mw)))
