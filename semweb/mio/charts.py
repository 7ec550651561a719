from collections.abc import Sequence

from pricing.mio.result import BASES, FALLBACKS, MioResult
from pricing.rules.mio import INTERVAL_MINUTES
from pricing.wording import formats
from scheduler.day import Day
from semweb.mio.models import Variant
from semweb.ui import palette
from semweb.ui.charts import Chart, HeatMap, Panel, Series, TimeAxis

_ROLES = {
    "Sets the price": palette.GREEN,
    "Moved early": palette.ORANGE,
    "Held by a ramp": palette.SKY,
    "Held by another constraint": palette.INDIGO,
    "Non-compliant": palette.RED,
    "Fixed output": palette.GREY,
}
_SETS, _EARLY, _RAMP, _HELD, _NON_COMPLIANT, _FOLLOWS = range(len(_ROLES))
_ROLE_OF_BAR = {
    "ramp": _RAMP,
    "non_compliant": _NON_COMPLIANT,
    "follows_schedule": _FOLLOWS,
    "fixed": _FOLLOWS,
}


def time_axis(day: Day, result: MioResult) -> TimeAxis:
    return TimeAxis(
        day.period_start(1), INTERVAL_MINUTES, len(result.price), result.trading_intervals
    )


def set_by(result: MioResult, t: int) -> str:
    basis, setter = result.basis[t], result.setter[t]
    if basis == "offer":
        return setter or ""
    return f"{BASES[basis]} ({setter})" if setter else BASES[basis]


def price_chart(day: Day, variants: Sequence[Variant], links: Sequence[str]) -> Chart:
    first = variants[0].result
    intervals = range(len(first.price))
    prices = [
        Series(
            variant.name,
            variant.result.price,
            variant.colour,
            shift_px=2 * variant.place - len(variants) + 1,
            notes=[set_by(variant.result, t) for t in intervals],
        )
        for variant in variants
    ]
    marked = [
        next((v.result.price[t] for v in variants if v.result.basis[t] in FALLBACKS), None)
        for t in intervals
    ]
    if any(price is not None for price in marked):
        prices.append(Series("No unit may set it", marked, palette.INK, "dots", width=1.5))
    moves = list(first.moved_early_mw.values())
    early = [
        Series(name, mw, colour, "bar")
        for name, way, colour in (
            ("Raised early", max, palette.ORANGE),
            ("Lowered early", min, palette.SKY),
        )
        if any(mw := [sum(way(move[t], 0) for move in moves) for t in intervals])
    ]
    demand = Series("Schedule Demand", first.demand_mw, palette.INK, "line")
    panels = [
        Panel("Price", formats.price_unit(day.day.currency), prices, scale="price", height=280),
        Panel("Moved early", "MW", early, decimals=1, height=110, empty="No unit was moved early."),
        Panel("Demand", "MW", [demand], decimals=0, height=120),
    ]
    axis = time_axis(day, first)
    return Chart(
        "Price by interval", axis, panels, period_links=links, link_hint="Click to see who set it"
    )


def sequences_chart(day: Day, variant: Variant, links: Sequence[str]) -> Chart | None:
    """None where the two sequences are the same."""
    result = variant.result
    if not result.gap_mw:
        return None
    widest = sorted(result.gap_mw, key=lambda unit: -sum(map(abs, result.gap_mw[unit])))[:3]
    panels = [
        Panel(
            unit,
            "MW",
            [
                Series("Constrained, as dispatched", result.constrained_mw[unit], palette.INK),
                Series("Unconstrained", result.dispatch_mw[unit], variant.colour, shift_px=2),
            ],
            decimals=1,
            height=110,
        )
        for unit in widest
    ]
    by_interval = list(zip(*result.gap_mw.values(), strict=True))
    gaps = [
        Series(name, [sum(way(mw, 0) for mw in gaps) for gaps in by_interval], colour, "bar")
        for name, way, colour in (
            ("Dispatched above", max, palette.ORANGE),
            ("Dispatched below", min, palette.SKY),
        )
    ]
    return Chart(
        f"The two sequences: {variant.name.lower()}",
        time_axis(day, result),
        [Panel("Gap, all units", "MW", gaps, decimals=1, height=130), *panels],
        note="Units follow the constrained sequence, and the unconstrained one sets the price. "
        "Below the gap are the units that differ most.",
        period_links=links,
    )


def roles_chart(day: Day, variant: Variant, links: Sequence[str]) -> Chart:
    result = variant.result
    roles = {
        unit: [_role(result, unit, t) for t in range(len(result.price))]
        for unit in result.dispatch_mw
    }
    roles = {unit: row for unit, row in roles.items() if set(row) - {None, _FOLLOWS}}
    last = len(_ROLES) - 1
    heat = HeatMap(
        "Output",
        "MW",
        {unit: result.dispatch_mw[unit] for unit in roles},
        {
            unit: [None if role is None else role / last for role in row]
            for unit, row in roles.items()
        },
        colours=list(_ROLES.values()),
        key=_ROLES,
        empty="No unit set a price, was barred or moved early.",
    )
    title = f"Who set the price, and who could not: {variant.name.lower()}"
    return Chart(
        title,
        time_axis(day, result),
        [heat],
        note="Storage and energy-limited units never can, and are left out.",
        period_links=links,
        link_hint="Click for the reasons",
    )


def _role(result: MioResult, unit: str, t: int) -> int | None:
    if result.setter[t] == unit:
        return _SETS
    if unit in result.barred and (bar := result.barred[unit][t]):
        return _ROLE_OF_BAR.get(bar, _HELD)
    return _EARLY if unit in result.moved_early_mw and result.moved_early_mw[unit][t] else None
