"""A day's units as a table."""

from urllib.parse import urlencode

from django.urls import reverse

from pricing.wording import formats
from pricing.wording.labels import label
from scheduler.model.offers import offer_curves
from semweb.days.models import DayVersion
from semweb.days.supply import Supply, fuel_of
from semweb.ui.tables import Column, Link, Table


def unit_url(version: DayVersion, unit: str) -> str:
    query = urlencode({"name": unit, "version": version.pk})
    return f"{reverse('days:unit', args=[version.day_id])}?{query}"


def units_table(supply: Supply, version: DayVersion | None = None) -> Table:
    """Of a stored version, each unit links to its page."""
    day, currency = supply.day, supply.day.day.currency
    curves = offer_curves(day)
    rows = []
    for unit in day.units:
        prices = [step.price for curve in curves.get(unit.unit, {}).values() for step in curve]
        rows.append(
            (
                Link(unit.unit, unit_url(version, unit.unit)) if version else unit.unit,
                *(label(unit.kind), fuel_of(unit) if unit.fuel else None),
                *(unit.min_mw, unit.max_mw, float(supply.available_mw[unit.unit].min())),
                *(min(prices, default=None), max(prices, default=None)),
                *((unit.start_cost_cold, unit.starts_on) if unit.is_committed else (None, None)),
            )
        )
    columns = [Column("Unit"), Column("Kind"), Column("Fuel")]
    columns += [
        Column(name, "MW", 0, adds_up=True)
        for name in ("Lower limit", "Higher limit", "Least available")
    ]
    columns += [
        Column(f"{end} offer", formats.price_unit(currency), 2) for end in ("Lowest", "Highest")
    ]
    columns += [Column("Cold start", formats.symbol(currency), 0), Column("On at the start")]
    return Table("Units", columns, rows)
