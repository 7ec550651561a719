"""What a day's units can give, grouped as charts and tables show it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from pricing.rules import Rules
from pricing.wording.labels import label
from scheduler.arrays import Floats
from scheduler.day import Day
from scheduler.day.rows import UnitRow
from scheduler.model.instance import Instance
from scheduler.model.offers import offer_curves
from semweb.ui import palette


class Block(NamedTuple):
    """A quantity that a unit offers at one price."""

    unit: UnitRow
    mw: float
    price: float


def fuel_of(unit: UnitRow) -> str:
    """The unit's group in a chart. Storage and trade behave unlike the fuel that they use."""
    own_group = unit.kind in ("pumped_storage", "interconnector", "demand_side")
    return label(unit.kind if own_group or not unit.fuel else unit.fuel.lower())


def in_stack_order(fuels: Iterable[str]) -> list[str]:
    places = {fuel: place for place, fuel in enumerate(palette.FUELS)}
    return sorted(set(fuels), key=lambda fuel: (places.get(fuel.lower(), len(places)), fuel))


def by_fuel(day: Day, mw: Mapping[str, Sequence[float] | Floats]) -> dict[str, list[float]]:
    totals = {fuel: np.zeros(day.periods) for fuel in in_stack_order(map(fuel_of, day.units))}
    for unit in day.units:
        totals[fuel_of(unit)] += mw[unit.unit]
    return {fuel: total.tolist() for fuel, total in totals.items() if total.any()}


class Supply:
    """A day's limits and offers by period, as the solvers read them."""

    def __init__(self, day: Day, rules: Rules | None = None) -> None:
        self.day = day
        self.instance = instance = Instance(day, rules or Rules())
        available = instance.available_mw
        self.available_mw = dict(zip(instance.names, available, strict=True))
        self.margin_mw: list[float] = (available.sum(axis=0) - instance.demand_mw).tolist()

    @property
    def tightest_period(self) -> int:
        return int(np.argmin(self.margin_mw[: self.day.trading_periods])) + 1

    def merit_order(self, period: int) -> list[Block]:
        """All that is offered from 0 MW up to each unit's availability, cheapest first."""
        curves, blocks = offer_curves(self.day), []
        for unit in self.day.units:
            own = {} if unit.kind == "pumped_storage" else curves.get(unit.unit, {})
            curve = own.get(period) or own.get(None, [])
            low, top = 0.0, float(self.available_mw[unit.unit][period - 1])
            for step in curve:
                high = top if step is curve[-1] else min(step.quantity_mw, top)
                if high > low:
                    blocks.append(Block(unit, high - low, step.price))
                    low = high
        return sorted(blocks, key=lambda block: (block.price, block.unit.unit))
