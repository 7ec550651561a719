"""Prices over time with their events: every period for some weeks, and peaks beyond."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any
from zoneinfo import ZoneInfo

from pricing.events.kinds import GRAVITY, PRICE_KINDS
from pricing.wording import formats
from pricing.wording.labels import label
from scheduler.day.clock import zone_in_words
from semweb.events.date_axis import DateAxis
from semweb.events.episodes import Found
from semweb.events.event import Event
from semweb.events.selection import RunRow
from semweb.prices.models import Series
from semweb.ui import palette
from semweb.ui.charts import Axis, Chart, Figure
from semweb.ui.charts.scale import SpikeScale
from semweb.ui.charts.traces import price_axis
from semweb.ui.tables import Column, Table

MOST_DAYS_IN_DETAIL = 45
MOST_DAYS_ONE_BY_ONE = 1500
MOST_MARKS = 500
# Hues that no kind of price event uses.
_MAIN_COLOURS = {
    "smp": palette.INDIGO,
    "imbalance_price": palette.PINK,
    "day_ahead_price": palette.SKY,
}
_SERIES_COLOURS = (palette.OLIVE, palette.GREY, palette.INK)
RUNS_COLOUR = palette.GREEN


@dataclass
class Line:
    name: str
    colour: str
    times: list[str]
    prices: list[float | None]  # None breaks the line.


def series_colour(series: Series) -> str:
    """Each market's main price has a strong colour of its own."""
    is_main = series.run_type in ("EP2", "") and not (series.detail or series.is_ours)
    if is_main and not series.synthetic and series.role in _MAIN_COLOURS:
        return _MAIN_COLOURS[series.role]
    return _SERIES_COLOURS[(series.pk - 1) % len(_SERIES_COLOURS)]


def run_groups(found: Found) -> list[tuple[str, str, list[RunRow]]]:
    """Name, colour and runs, so that synthetic days are never pooled with real ones."""
    groups = (("Our runs", RUNS_COLOUR, False), ("Our runs (synthetic)", palette.MUTED, True))
    return [
        (name, colour, runs)
        for name, colour, synthetic in groups
        if (runs := [run for run in found.latest_runs if run.synthetic == synthetic])
    ]


def price_unit(found: Found, runs: Iterable[RunRow] | None = None) -> str:
    """Of the published prices and these runs, or else all the runs found."""
    currencies = {run.market.currency for run in runs or found.runs}
    currencies |= {prices.series.currency for prices in found.drawn}
    return formats.price_unit(currencies.pop()) if len(currencies) == 1 else "per MWh"


def timeline(found: Found, title: str = "Timeline", height: int = 340) -> Chart | None:
    if not (days := found.trading_days):
        return None
    axis = DateAxis(days)
    in_detail = axis.length_days <= MOST_DAYS_IN_DETAIL
    by_week = len(days) > MOST_DAYS_ONE_BY_ONE
    lines = list(_every_period(found) if in_detail else _peaks(found, 7 if by_week else 1))
    events = [event for event in found.episodes if event.kind in PRICE_KINDS]
    marked = sorted(events, key=lambda e: (GRAVITY[e.kind], -e.value))[:MOST_MARKS]
    known = [price for line in lines for price in line.prices if price is not None]
    scale = SpikeScale.fit(known + [event.value for event in marked])
    unit = price_unit(found)
    # A line's point takes the click from a mark that lies on it, so it needs the link too.
    links = {time: e.url for e in reversed(marked) for time in _times_of(e, in_detail, found.clock)}
    data = [_line_trace(line, scale, in_detail, links) for line in lines]
    data += _marks(marked, scale, in_detail, found.clock)
    yaxis, bands = price_axis(scale, height)
    layout = {"xaxis": axis.layout(), "yaxis": yaxis, "shapes": bands + axis.break_lines()}
    key = {line.name: line.colour for line in lines}
    key |= {label(k): palette.EVENTS[k] for k in PRICE_KINDS if any(e.kind == k for e in marked)}
    note = "Drag to zoom, and click a mark to open it."
    if len({event.is_published for event in marked}) > 1:
        note += " Circles are published, diamonds ours."
    if len(found.drawn) < len(found.published):
        note += " Only the main price is drawn, with the events of all."
    if len(axis.stretches) > 1:
        note += " A dotted line stands for months with no prices."
    if len(marked) < len(events):
        note += f" The {MOST_MARKS:,} gravest events are marked."
    what = "Price" if in_detail else f"Peak of each {'week' if by_week else 'trading day'}"
    measure = f"{unit}, compressed in the tinted band" if scale else unit
    figure = Figure(data, layout, _table(lines, unit, found.clock), what, height, key, measure)
    return Chart(title, Axis(kind="date"), [figure], note)


def _clock_time(seconds: float, clock: ZoneInfo) -> str:
    return datetime.fromtimestamp(seconds, clock).isoformat(" ", "minutes")[:16]


def _times_of(event: Event, in_detail: bool, clock: ZoneInfo) -> list[str]:
    if not in_detail:
        return [event.trading_day.isoformat()]
    step = (event.end - event.start) / event.periods
    return [_clock_time(event.start + step * n, clock) for n in range(event.periods + 1)]


def _every_period(found: Found) -> Iterator[Line]:
    def line(name: str, colour: str, points: list[tuple[float, float, float]]) -> Line:
        drawn = Line(name, colour, [], [])
        for place, (start, end, price) in enumerate(points, 1):
            drawn.times.append(_clock_time(start, found.clock))
            drawn.prices.append(price)
            if place == len(points) or points[place][0] not in (start, end):
                drawn.times += [_clock_time(end, found.clock)] * 2
                drawn.prices += [price, None]
        return drawn

    for prices in found.drawn:
        step = prices.series.period_minutes * 60
        pairs = zip(prices.seconds.tolist(), prices.prices.tolist(), strict=True)
        points = [(start, start + step, price) for start, price in pairs]
        yield line(str(prices.series), series_colour(prices.series), points)
    for name, colour, runs in run_groups(found):
        points = [
            (run.start_seconds + step * n, run.start_seconds + step * (n + 1), price)
            for run in runs
            for step in [run.period_minutes * 60]
            for n, price in enumerate(run.smp)
        ]
        yield line(name, colour, points)


def _peaks(found: Found, span_days: int) -> Iterator[Line]:
    """The highest price of each span, on the trading day when it occurred."""

    def line(name: str, colour: str, days: Iterable[date], peaks: Iterable[float]) -> Line:
        highest: dict[int, tuple[float, date]] = {}
        for day, peak in zip(days, peaks, strict=True):
            span = (day.toordinal() - 1) // span_days
            if span not in highest or peak > highest[span][0]:
                highest[span] = peak, day
        drawn = Line(name, colour, [], [])
        for span, (peak, day) in highest.items():
            if drawn.times and span - 1 not in highest:
                drawn.times.append(drawn.times[-1])
                drawn.prices.append(None)
            drawn.times.append(day.isoformat())
            drawn.prices.append(peak)
        return drawn

    for prices in found.drawn:
        colour = series_colour(prices.series)
        yield line(str(prices.series), colour, prices.days, prices.daily_peaks())
    for name, colour, runs in run_groups(found):
        yield line(name, colour, (r.trading_day for r in runs), (r.peak_smp for r in runs))


def _line_trace(
    line: Line, scale: SpikeScale | None, in_detail: bool, links: dict[str, str]
) -> dict[str, Any]:
    heights = line.prices
    if scale:
        low, high = scale.low, scale.high
        heights = [p if p is None or low <= p <= high else scale.position(p) for p in heights]
    when = "%{x|%-d %b %Y, %H:%M}" if in_detail else "%{x|%-d %b %Y}"
    is_sparse = not in_detail and 10 * line.prices.count(None) >= len(line.prices) - 1
    return {
        "name": line.name,
        "x": line.times,
        "y": heights,
        "customdata": line.prices,
        "meta": {"links": {at: links[time] for at, time in enumerate(line.times) if time in links}},
        "mode": "lines+markers" if is_sparse else "lines",
        "marker": {"size": 4},
        "line": {"color": line.colour, "width": 1.2, "shape": "hv" if in_detail else "linear"},
        "hovertemplate": when + "<br>%{fullData.name}: %{customdata:,.2f}<extra></extra>",
    }


def _marks(
    events: list[Event], scale: SpikeScale | None, in_detail: bool, clock: ZoneInfo
) -> list[dict[str, Any]]:
    groups: dict[tuple[str, bool], list[Event]] = {}
    for event in reversed(events):  # The gravest are drawn last, on top.
        groups.setdefault((event.kind, event.is_published), []).append(event)
    outline = {"color": "var(--surface)", "width": 1}
    return [
        {
            "name": label(kind),
            "mode": "markers",
            "x": [
                _clock_time(e.peak, clock) if in_detail else e.trading_day.isoformat()
                for e in group
            ],
            "y": [scale.position(e.value) if scale else e.value for e in group],
            "customdata": [event.value for event in group],
            "text": [event.source for event in group],
            "hovertemplate": "%{x|%-d %b %Y}<br>%{fullData.name}: %{customdata:,.2f}<br>%{text}"
            "<extra></extra>",
            "marker": {
                "color": palette.EVENTS[kind],
                "size": 10 if len(events) < 200 else 6,
                "symbol": "circle" if is_published else "diamond",
                "line": outline,
            },
            "cliponaxis": False,
            "meta": {"links": [event.url for event in group]},
        }
        for (kind, is_published), group in groups.items()
    ]


def _table(lines: list[Line], unit: str, clock: ZoneInfo) -> Table:
    rows = [
        (line.name, time, price)
        for line in lines
        for time, price, after in zip(line.times, line.prices, [*line.prices[1:], 0], strict=True)
        # In detail, the point before a break only closes the last step.
        if price is not None and (after is not None or " " not in time)
    ]
    columns = [Column("Series"), Column(zone_in_words(clock.key)), Column("Price", unit)]
    return Table("Timeline", columns, rows)
