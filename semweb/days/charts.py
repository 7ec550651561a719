"""Charts of a day's inputs."""

from itertools import accumulate

from pricing.wording import formats
from pricing.wording.phrases import time_of
from scheduler.day import Day
from semweb.days.supply import Supply, by_fuel, fuel_of, in_stack_order
from semweb.ui import palette
from semweb.ui.charts import Axis, Chart, Level, Panel, Series, TimeAxis


def demand_series(day: Day) -> Series:
    return Series("Schedule Demand", [row.schedule_demand_mw for row in day.demand], palette.INK)


def fuel_areas(totals: dict[str, list[float]]) -> list[Series]:
    return [Series(fuel, mw, palette.fuel_colour(fuel), "area") for fuel, mw in totals.items()]


def demand_chart(day: Day, supply: Supply | None = None) -> Chart:
    supply = supply or Supply(day)
    areas = fuel_areas(by_fuel(day, supply.available_mw))
    panels = [Panel("Availability", "MW", [*areas, demand_series(day)], decimals=0, height=260)]
    if any(short := [max(-mw, 0) for mw in supply.margin_mw]):
        bars = Series("Shortfall", short, palette.RED, "bar")
        panels.append(Panel("Shortfall", "MW", [bars], decimals=1, height=110))
    if any(price_takers := [row.price_taker_mw for row in day.demand]):
        taken = Series("Price takers", price_takers, palette.GREEN, "area")
        panels.append(Panel("Price takers", "MW", [taken], decimals=0, height=110))
    note = "Availability takes no account of ramps, start limits or stored energy."
    return Chart("Demand and availability", TimeAxis.of_day(day), panels, note)


def offer_stack_chart(day: Day, period: int, supply: Supply | None = None) -> Chart:
    supply = supply or Supply(day)
    blocks = supply.merit_order(period)
    starts = accumulate((block.mw for block in blocks), initial=0.0)
    placed = list(zip(starts, blocks, strict=False))
    series = []
    for fuel in in_stack_order(fuel_of(block.unit) for block in blocks):
        own = [(start, block) for start, block in placed if fuel_of(block.unit) == fuel]
        series.append(
            Series(
                fuel,
                [block.price for _, block in own],
                palette.fuel_colour(fuel),
                "bar",
                x=[round(start, 3) for start, _ in own],
                bar_widths=[round(block.mw, 3) for _, block in own],
                notes=[f"{block.unit.unit}, {formats.mw(block.mw)}" for _, block in own],
            )
        )
    demand_mw = day.demand[period - 1].schedule_demand_mw
    panel = Panel(
        "Offer price",
        formats.price_unit(day.day.currency),
        series,
        marks=[Level(f"Demand {formats.mw(demand_mw)}", demand_mw, palette.INK)],
        scale="price",
        height=280,
        empty="No unit offers anything in this period.",
    )
    note = "Offer steps up to each unit's availability, cheapest first."
    stores = [unit.unit for unit in day.units if unit.kind == "pumped_storage"]
    if stored_mw := sum(supply.available_mw[name][period - 1] for name in stores):
        note += f" Pumped storage adds {formats.mw(stored_mw)} and makes no offers."
    title = f"Offer stack at {time_of(day, period)}"
    return Chart(title, Axis("Cumulative MW"), [panel], note)
