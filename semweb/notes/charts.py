"""A market's charts in a note, each with the table that a workbook holds of it."""

from datetime import date

import numpy as np

from pricing.published.price_shapes import DURATIONS, by_time_of_day, costs_by, duration_curve
from pricing.wording import formats
from semweb.notes.figures import Market
from semweb.ui import palette
from semweb.ui.charts import Axis, Chart, HeatMap, Panel, Series, TimeAxis
from semweb.ui.charts.traces import tidy
from semweb.ui.papers import Blocks, Sheet
from semweb.ui.tables import Column, Table

_MOST_DAYS_AS_ROWS, _MOST_DAYS_AS_BARS = 366, 92
_A_DAY_WITH_NO_CLOCK_CHANGE = date(2021, 1, 15)


def _itself(day: date) -> date:
    return day


def _month(day: date) -> date:
    return day.replace(day=1)


def duration_blocks(market: Market) -> Blocks:
    unit = formats.price_unit(market.prices.market.currency)
    curves = {str(days): duration_curve(one).tolist() for days, one in market.by_range.items()}
    colours = palette.BLUE, palette.ORANGE, palette.GREY
    series = [
        Series(name, curve, colour, "line", x=DURATIONS, width=1.5 + (colour == colours[0]))
        for (name, curve), colour in zip(curves.items(), colours, strict=False)
    ]
    panel = Panel("Price", unit, series, scale="price", height=280)
    note = "The price was at least this high for that share of the time."
    yield Chart("Price duration curve", Axis("Share of the time (%)"), [panel], note)
    columns = [Column("Share of the time", "%"), *(Column(name, unit) for name in curves)]
    rows = zip(DURATIONS, *curves.values(), strict=True)
    yield Sheet(Table(f"Duration, {market.prices.title}", columns, list(rows)))


def heat_blocks(market: Market) -> Blocks:
    by_day, own = market.note.days.days <= _MOST_DAYS_AS_ROWS, market.prices.market
    step, cells = by_time_of_day(market.prices, _itself if by_day else _month)
    means = np.array(list(cells.values()))
    # A few spikes would otherwise leave every other cell one shade.
    low, high = np.nanpercentile(means, [1, 99])
    shades = ((means - low) / ((high - low) or 1)).clip(0, 1)
    names = [formats.calendar_date(row) if by_day else f"{row:%b %Y}" for row in cells]
    rows, shaded = (
        dict(zip(names, map(tidy, each.round(2).tolist()), strict=True)) for each in (means, shades)
    )
    start = own.day_start(_A_DAY_WITH_NO_CLOCK_CHANGE).astimezone(own.clock)
    axis, unit = (
        TimeAxis(start, step, means.shape[1], dated=False),
        formats.price_unit(own.currency),
    )
    key = {
        f"{formats.amount(low, own.currency)} or less": "var(--heat-low)",
        f"{formats.amount(high, own.currency)} or more": "var(--heat-high)",
    }
    heat = HeatMap("Price", unit, rows, shaded, key=key, decimals=2, tallest=460)
    yield Chart(f"Price by {'trading day' if by_day else 'month'} and time", axis, [heat])
    columns = [Column("Trading day"), *(Column(f"{edge:%H:%M}") for edge in axis.edges()[:-1])]
    table = [(day, *row) for day, row in zip(cells, rows.values(), strict=True)]
    yield Sheet(Table(f"Prices, {market.prices.title}", columns, table))


def cost_blocks(market: Market) -> Blocks:
    by_day = market.note.days.days <= _MOST_DAYS_AS_BARS
    costs = costs_by(market.prices, _itself if by_day else _month)
    cost, uplift = np.array(list(costs.values())).T
    parts = {"Cost": cost}
    if market.compared.figures.uplift_cost is not None:
        parts = {"Shadow price": cost - uplift, "Uplift": uplift}
    dates = [str(row) if by_day else f"{row:%b %Y}" for row in costs]
    series = [
        Series(name, (part / 1e6).tolist(), colour, "bar", x=dates)
        for (name, part), colour in zip(parts.items(), (palette.BLUE, palette.ORANGE), strict=False)
    ]
    money, row = formats.symbol(market.prices.market.currency), "Trading day" if by_day else "Month"
    if len(costs) > 1:
        axis = Axis(kind="date" if by_day else "category")
        yield Chart(f"Cost by {row.lower()}", axis, [Panel("Cost", f"{money}m", series)])
    columns = [Column(row), *(Column(name, money) for name in parts)]
    rows = zip(costs, *(part.tolist() for part in parts.values()), strict=True)
    yield Sheet(Table(f"Cost, {market.prices.title}", columns, list(rows)))
