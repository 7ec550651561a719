"""An auction's charts: a day's prices, a period's curves, and who sold."""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime, timedelta

import numpy as np

from pricing.published.auctions.curves import Curve, Curves
from pricing.published.auctions.day import AuctionDay
from pricing.published.auctions.periods import AuctionPeriod
from pricing.published.auctions.trades import Sales
from pricing.wording import formats
from scheduler.arrays import Floats
from semweb.ui import palette
from semweb.ui.charts import Axis, Chart, Level, Panel, Series, TimeAxis

_NEAR = 0.12  # The share of the volume that the close view shows on each side of the crossing.
_LONG_SLOPE = 100  # Per MWh.
_MEMBERS = 12
_MW = Axis("MW")


def day_chart(
    day: AuctionDay, periods: Sequence[AuctionPeriod], link: Callable[[datetime], str]
) -> Chart:
    lengths = [curves.minutes for curves in day.curves.values()]
    minutes = min([*lengths, day.trades.minutes] if day.trades else lengths)
    step, first = timedelta(minutes=minutes), day.starts[0]
    by_place = {(start - first) // step: p for start, p in zip(day.starts, periods, strict=True)}
    placed = [by_place.get(place) for place in range(max(by_place) + 1)]

    def series(name: str, field: str, colour: str, **style: object) -> list[Series]:
        values = [period and getattr(period, field) for period in placed]
        is_known = any(value is not None for value in values)
        return [Series(name, values, colour, **style)] * is_known  # type: ignore[arg-type]

    prices = [
        *series("Where the curves cross", "price", palette.BLUE),
        *series("Published", "published_price", palette.INK, dash="dot" if day.curves else "solid"),
        *series("With the shift", "shifted_price", palette.GREEN),
    ]
    panels = [Panel("Price", formats.price_unit(day.market.currency), prices, scale="price")]
    for title, unit, field, colour in (
        ("Supply between the price and the cap", "MW", "mw_to_cap", palette.SKY),
        ("Concentration of sellers", "HHI", "hhi", palette.ORANGE),
    ):
        if bars := series(title, field, colour, style="bar"):
            panels.append(Panel(title, unit, bars, decimals=0, height=120))
    return Chart(
        "Through the day",
        TimeAxis(day.local(first), minutes, len(placed)),
        panels,
        period_links=[link(period.start_time) if period else "" for period in placed],
        link_hint="Click to open this period",
    )


def curve_charts(day: AuctionDay, period: AuctionPeriod, shift_mw: float | None) -> list[Chart]:
    """Near the crossing, where there is one, and then the whole of both curves."""
    curves = day.curves_at(period.start_time.astimezone(UTC))
    if curves is None or not (curves.supply or curves.demand):
        return []
    unit, reach = formats.price_unit(curves.currency), curves.reach(day.limits)
    supply, demand = curves.supply.outline(reach), curves.demand.outline(reach)
    drawn = {"Supply": supply, "Demand": demand}
    if shift_mw and period.shifted_price is not None:
        name = f"Supply {formats.signed(formats.mw(shift_mw))}"
        drawn[name] = Curve("sell", supply.price, np.maximum(supply.mw + shift_mw, 0))
    published = period.published_price
    levels = (
        [] if published is None else [Level(_published(published, curves), published, palette.INK)]
    )
    dots = [
        Series(name, [price], colour, "dots", width=2.5, x=[mw])
        for name, price, mw, colour in (
            ("Crossing", period.price, period.volume_mw, palette.INK),
            ("Shifted crossing", period.shifted_price, period.shifted_volume_mw, palette.GREEN),
        )
        if price is not None
    ]
    bent = {name: _subdivided(curve) for name, curve in drawn.items()}
    whole = Panel("Price", unit, [*_lines(bent), *dots], levels, scale="price", height=340)
    charts = [Chart("The whole curves", _MW, [whole])]
    if period.volume_mw is not None:
        box = _box(period, period.volume_mw, supply, abs(shift_mw or 0))
        near = {name: _within(curve, *box) for name, curve in drawn.items()}
        panel = Panel("Price", unit, [*_lines(near), *dots], levels, height=340)
        charts.insert(0, Chart("Supply and demand near the price", _MW, [panel]))
    return charts


def sellers_chart(sales: Sales) -> Chart:
    members = list(sales.by_member.items())
    shown, rest = members[:_MEMBERS], members[_MEMBERS:]
    shown += [(f"{len(rest)} others", sum(mw for _, mw in rest))] * bool(rest)
    names, sold_mw = [name for name, _ in shown], [mw for _, mw in shown]
    notes = [f"{name}: {formats.percent(mw / sales.sold_mw, 1)}" for name, mw in shown]
    bars = Series("Sold", sold_mw, palette.BLUE, "bar", x=names, notes=notes)
    panel = Panel("Sold", "MW", [bars], decimals=1, height=280)
    return Chart("Sales by member", Axis(kind="category"), [panel])


def _published(price: float, curves: Curves) -> str:
    return f"Published, {formats.amount(price, curves.currency)}"


def _lines(curves: dict[str, Curve]) -> list[Series]:
    colours = palette.BLUE, palette.ORANGE, palette.GREEN
    return [
        Series(name, curve.price.tolist(), colour, "line", x=curve.mw.round(3).tolist())
        for (name, curve), colour in zip(curves.items(), colours, strict=False)
        if curve
    ]


def _box(
    period: AuctionPeriod, volume_mw: float, supply: Curve, shift_mw: float
) -> tuple[tuple[float, float], tuple[float, float]]:
    """The prices and the MW to show: both crossings, with some of the curves on each side."""
    half_mw = max(_NEAR * volume_mw, 1.5 * shift_mw)
    marked = period.price_low, period.price_high, period.shifted_price, period.published_price
    known = [price for price in marked if price is not None]
    low, high = min(known), max(known)
    # As far as supply rises across the view, unless that would flatten the crossing.
    most = max(high - low, 0.5 * abs(high), 10)
    left, right = np.interp([volume_mw - half_mw, volume_mw + half_mw], supply.mw, supply.price)
    below, above = np.clip([low - left, right - high], 0.1 * most, most).tolist()
    return (low - below, high + above), (volume_mw - half_mw, volume_mw + half_mw)


def _subdivided(curve: Curve) -> Curve:
    """With points along each long slope, which bends on a scale that compresses spikes."""
    slopes = np.flatnonzero((np.diff(curve.price) > _LONG_SLOPE) & (np.diff(curve.mw) != 0))
    places = np.arange(len(curve))
    return _at(curve, np.union1d(places, slopes[:, None] + np.linspace(0, 1, 13)))


def _at(curve: Curve, places: Floats) -> Curve:
    """A place between two whole numbers is that far between those two points."""
    if not curve:
        return curve
    own = np.arange(len(curve))
    return Curve(curve.side, np.interp(places, own, curve.price), np.interp(places, own, curve.mw))


def _within(curve: Curve, prices: tuple[float, float], mw: tuple[float, float]) -> Curve:
    """The part inside a box. Both coordinates run one way, so it is a single stretch."""
    places, way = np.arange(len(curve)), 1 if curve.side == "sell" else -1
    by_price = np.interp(prices, curve.price, places)
    by_mw = np.interp(way * np.array(mw)[::way], way * curve.mw, places)
    first, last = max(by_price[0], by_mw[0]), min(by_price[1], by_mw[1])
    between = places[(places > first) & (places < last)]
    return _at(curve, np.concatenate([[first], between, [last]]) if first < last else np.empty(0))
