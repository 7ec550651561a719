"""What offers must satisfy."""

from collections import defaultdict
from itertools import pairwise

from scheduler.day.rows import AvailabilityRow, OfferRow, UnitRow
from scheduler.tables import Report, Rows
from scheduler.tables.numbers import exceeds
from scheduler.tables.problems import listed

# The market's PFLOOR and PCAP. An offer beyond them is only a warning, so no rule set is needed.
USUAL_PRICES = (-100, 1000)


def check_steps(offers: Rows[OfferRow], units: Rows[UnitRow], report: Report) -> None:
    problem = offers.table.problem
    floor, cap = USUAL_PRICES
    storage = {unit.unit for unit in units.valid if unit.kind == "pumped_storage"}
    curves = defaultdict(list)
    warned = set()
    for index, step in offers:
        curves[step.unit, step.period].append((step.quantity_mw, step.price, index))
        is_unusual = exceeds(step.price, cap) or exceeds(floor, step.price)
        if step.unit not in warned and (step.unit in storage or is_unusual):
            warned.add(step.unit)
            message = (
                "Pumped storage makes no offers, so these do not affect its schedule."
                if step.unit in storage
                else f"The price {step.price:,.12g} is outside PFLOOR to PCAP ({floor} to {cap:,})."
            )
            report.warn(problem(message, index, "price", unit=step.unit))
    levelled: dict[int, float] = {}  # Prices that fall by floating-point noise alone.
    for (unit, _), steps in curves.items():
        for (quantity, given, before), (next_quantity, next_price, index) in pairwise(
            sorted(steps)
        ):
            price = levelled.get(before, given)
            if next_price < price and not exceeds(price, next_price):
                levelled[index] = price
            elif next_price < price:
                message = (
                    f"The price falls from {price:.12g} at {quantity:g} MW to "
                    f"{next_price:.12g} at {next_quantity:g} MW."
                )
                fix = "Prices never fall as the quantity rises."
                report.error(problem(message, index, "price", fix, unit))
    if levelled:
        offers.valid = [
            step.model_copy(update={"price": levelled[index]}) if index in levelled else step
            for index, step in offers
        ]


def check_offers_cover(
    offers: Rows[OfferRow],
    units: Rows[UnitRow],
    availability: Rows[AvailabilityRow],
    periods: int,
    report: Report,
) -> None:
    """Every unit but storage needs steps in each period in which it is available."""
    unsure = offers.broken_values("unit") | availability.broken_values("unit")
    if None in unsure:
        return
    offered = {(step.unit, step.period) for step in offers.valid}
    pending = [
        (index, unit)
        for index, unit in units
        if unit.kind != "pumped_storage"
        and unit.unit not in unsure
        and (unit.unit, None) not in offered
    ]
    limits = {(row.unit, row.period): row for row in availability.valid} if pending else {}
    for index, unit in pending:
        bare = [
            period
            for period in range(1, periods + 1)
            if (unit.unit, period) not in offered
            and _is_available(unit, limits.get((unit.unit, period)))
        ]
        if bare and not offers.table.rows:
            message, fix = "The table is missing or has no rows.", "Give each unit a price."
            report.error(offers.table.problem(message, fix=fix))
            return
        if bare:
            when = "" if len(bare) == periods else f" in period {listed(bare)}"
            message = f"The unit is available but has no offer{when}."
            fix = "Add its steps to the offers table."
            report.error(units.table.problem(message, index, "unit", fix, unit.unit))


def _is_available(unit: UnitRow, row: AvailabilityRow | None) -> bool:
    higher = unit.max_mw if row is None or row.max_mw is None else row.max_mw
    lower = unit.min_mw if row is None or row.min_mw is None else row.min_mw
    return higher != 0 or lower < 0
