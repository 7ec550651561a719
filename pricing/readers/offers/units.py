"""Units and their offers, from commercial and technical offer data."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from typing import Any, Literal

from pricing.readers.offers.assumptions import Assumptions
from pricing.readers.offers.reports import Row

Cells = dict[str, Any]
_WARMTHS = ("hot", "warm", "cold")


@dataclass(frozen=True)
class Unit:
    name: str
    commercial: Sequence[Row]
    technical: Row

    @property
    def is_wind(self) -> bool:
        return "wind" in self.technical.text("Fuel Type").casefold()

    @property
    def is_storage(self) -> bool:
        is_flagged = self.technical.flag("Pump Storage")
        return bool(is_flagged) or self.is_battery or bool(re.search("PUMP.*STOR", self._fuel))

    @property
    def is_battery(self) -> bool:
        return "BATTERY" in self._fuel

    @property
    def _fuel(self) -> str:
        return self._either("Fuel Type")

    @property
    def is_northern(self) -> bool:
        return self._either("Jurisdiction") == "NI"

    @property
    def is_demand_side(self) -> bool:
        return self._either("Resource Type") == "DSU" or self.name.startswith("DSU_")

    def _either(self, field: str) -> str:
        texts = (row.text(field).upper() for row in (*self.commercial, self.technical))
        return next(filter(None, texts), "")

    @property
    def complex_offers(self) -> list[Row]:
        return [row for row in self.commercial if _is_complex(row)]


def _is_complex(row: Row) -> bool:
    kind = row.text("Bid Type").casefold()
    if kind not in ("", "c", "complex", "s", "simple"):
        raise row.fault("The bid type is neither Complex nor Simple.", "BidType")
    return not kind.startswith("s")


def offer_rows(
    unit: Unit, starts: Sequence[datetime], euro_rate: float, assumed: Assumptions
) -> list[Cells]:
    """A period that no offer covers keeps the one before, or else takes the first."""
    rows = [row for row in unit.complex_offers if _steps(row)]
    if not rows and (rows := [row for row in unit.commercial if _steps(row)]):
        assumed.add("A unit with only a simple offer has no start or no-load cost", unit.name)
    if not rows:
        return []
    rows.sort(key=lambda row: row.start or starts[0])
    current, curves = rows[0], []
    for start in starts:
        current = next((row for row in reversed(rows) if row.covers(start)), current)
        curves.append(_steps(current))
    usual = max(curves, key=curves.count)
    by_period = [(None, usual), *((t, c) for t, c in enumerate(curves, 1) if c != usual)]
    return [
        {"unit": unit.name, "period": period, "quantity_mw": mw, "price": price * euro_rate}
        for period, curve in by_period
        for mw, price in curve
    ]


def _steps(row: Row) -> list[tuple[float, float]]:
    steps: list[tuple[float, float]] = []
    for n in range(1, 11):
        mw, price = row.number(f"Inc Quantity {n}"), row.number(f"Inc Price {n}")
        # Unused steps are left out, or padded with zeros or with the last one.
        if (mw is None and price is None) or (steps and not mw and not price):
            continue
        if mw is None or price is None:
            raise row.inconsistency(f"Inc step {n} needs both a price and a quantity.")
        if (mw, price) not in steps and (mw or price):
            steps.append((mw, price))
    return steps


def unit_row(unit: Unit, euro_rate: float, hours_each: float, assumed: Assumptions) -> Cells:
    """Without `max_mw` where the technical data gives none."""
    data = unit.technical
    low, high = data.number("Minimum Generation") or 0, data.number("Maximum Generation")
    row: Cells = {"unit": unit.name, "fuel": data.text("Fuel Type").lower() or None, "max_mw": high}
    if data.flag("Under Test"):
        assumed.add("A unit under test is scheduled on its offers like any other", unit.name)
    if unit.is_storage:
        return row | _storage(unit, assumed)
    if unit.is_wind or (data.flag("Dispatchable") is False and not unit.is_demand_side):
        return row | {"kind": "variable"}
    row |= {"min_mw": max(low, 0)} | _costs(unit, euro_rate, assumed)
    if unit.is_demand_side:
        return row | {
            "kind": "demand_side",
            "ramp_up_mw_per_min": data.number("Maximum Ramp Up Rate") or None,
            "ramp_down_mw_per_min": data.number("Maximum Ramp Down Rate") or None,
            # The time for which its demand is down is the time for which it is on.
            "min_on_hours": data.number("Minimum Down Time"),
            "max_on_hours": data.number("Maximum Down Time") or None,
        }
    if data.flag("Energy Limit"):
        if (limit_mwh := data.number("Energy Limit MWh", "Energy Limit")) is None:
            raise data.inconsistency(
                "This unit is energy limited, and has no limit.", "EnergyLimitMWh"
            )
        row |= {"kind": "energy_limited", "energy_limit_mwh": limit_mwh}
    for column, field in (
        ("min_on_hours", "Minimum On Time"),
        ("min_off_hours", "Minimum Off Time"),
        ("max_on_hours", "Maximum On Time"),
    ):
        row[column] = hours_each * (data.number(field) or 0) or None
    for warmth in _WARMTHS:
        row[f"block_load_{warmth}_mw"] = data.number(f"Block Load {warmth}")
    for warmth in _WARMTHS[:2]:
        row[f"{warmth}_hours"] = data.number(f"{warmth} Cooling Boundary")
    for way in ("up", "down"):
        row[f"ramp_{way}_mw_per_min"] = _single_ramp(unit, way, max(low, 0), high or 0, assumed)
    return row


def _costs(unit: Unit, euro_rate: float, assumed: Assumptions) -> Cells:
    def of(row: Row) -> dict[str, float | None]:
        if unit.is_demand_side:
            return {"start_cost_cold": row.number("Shutdown Cost")}
        starts = {f"start_cost_{w}": row.number(f"Startup Cost {w}") for w in _WARMTHS}
        return starts | {"no_load_cost": row.number("No Load Cost")}

    first, *later = [of(row) for row in unit.complex_offers] or [{}]
    if any(costs != first for costs in later):
        assumed.add("The first start and no-load costs offered hold all day", unit.name)
    colder = first.get("start_cost_cold")
    if colder is None:  # The coldest start that is offered stands for those beyond it.
        colder = first["start_cost_cold"] = first.get("start_cost_warm") or first.get(
            "start_cost_hot"
        )
    for column in "start_cost_warm", "start_cost_hot":
        if (cost := first.get(column)) is not None and cost > (colder or 0):
            assumed.warn("A start that costs more than a colder one is cut to that cost", unit.name)
        elif cost is not None:
            colder = cost
        if cost is not None:
            first[column] = colder
    return {column: cost * euro_rate for column, cost in first.items() if cost is not None}


def _storage(unit: Unit, assumed: Assumptions) -> Cells:
    data = unit.technical
    if not data.number("Maximum Storage Capacity"):
        raise data.inconsistency("This storage unit has no capacity.", "MaximumStorageCapacity")
    shares = (row.number("Pump Storage Cyc Efy") for row in (*unit.commercial, data))
    if not (efficiency := next(filter(None, shares), None)):
        assumed.add("Storage with no cycle efficiency has no losses", unit.name)
        efficiency = 1
    pump_mw = data.number("Pumping Load Cap") or min(data.number("Minimum Generation") or 0, 0)
    if not pump_mw and unit.is_battery:
        assumed.add("A battery with no charging limit charges as fast as it discharges", unit.name)
        pump_mw = data.number("Maximum Generation") or 0
    return {
        "kind": "pumped_storage",
        "pump_mw": abs(pump_mw),
        "cycle_efficiency": efficiency / 100 if efficiency > 1 else efficiency,
    }


def _single_ramp(
    unit: Unit, way: Literal["up", "down"], low_mw: float, high_mw: float, assumed: Assumptions
) -> float | None:
    """The rate that takes as long as the curve does between minimum and maximum generation."""
    data = unit.technical
    rates = [rate for n in range(1, 6) if (rate := data.number(f"Ramp {way} Rate {n}"))]
    breaks = [mw for n in range(1, 5) if (mw := data.number(f"Ramp {way} Break Point {n}"))]
    breaks = breaks[: max(len(rates) - 1, 0)]
    if breaks != sorted(breaks) or min(rates, default=0) < 0:
        raise data.inconsistency(
            f"The ramp {way} curve needs positive rates and rising break points."
        )
    rates = rates[: len(breaks) + 1]
    if len(set(rates)) < 2 or high_mw <= low_mw:
        return rates[0] if rates else None
    assumed.add(
        "A ramp curve is the one rate that takes as long from minimum to maximum generation",
        unit.name,
    )
    edges = [low_mw, *(min(max(mw, low_mw), high_mw) for mw in breaks), high_mw]
    # Rates down are numbered from the top of the range, and their break points from the bottom.
    from_bottom = rates if way == "up" else rates[::-1]
    minutes = sum((b - a) / rate for (a, b), rate in zip(pairwise(edges), from_bottom, strict=True))
    return (high_mw - low_mw) / minutes


def reservoir_rows(units: Sequence[tuple[Unit, Cells]], assumed: Assumptions) -> list[Cells]:
    """Also names each storage unit's reservoir in its row."""
    found: dict[object, Cells] = {}
    for unit, row in units:
        if not unit.is_storage:
            continue
        data = unit.technical
        high = data.number("Maximum Storage Capacity") or 0
        low = data.number("Minimum Storage Capacity") or 0
        levels = dict.fromkeys(("initial_mwh", "target_mwh"), (low + high) / 2)
        new = {"reservoir": f"{unit.name} reservoir", "max_mwh": high, "min_mwh": low} | levels
        owner = unit.name if unit.is_battery else data.text("Participant Name") or unit.name
        shared = found.setdefault((owner, low, high), new)
        row["reservoir"] = shared["reservoir"]
        assumed.add(
            "A battery is storage of its own, whose target is half full"
            if unit.is_battery
            else "A participant's storage units with the same capacity share one reservoir, whose "
            "target is half full",
            unit.name,
        )
    return list(found.values())
