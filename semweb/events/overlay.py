"""One trading day in context: published prices with our runs laid over them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, date, datetime, tzinfo
from typing import get_args

from pricing.wording import formats
from pricing.wording.labels import label
from pricing.wording.phrases import listed
from semweb.events.episodes import Found
from semweb.events.event import Event
from semweb.events.selection import RunRow, Selection, run_rows
from semweb.events.timeline import price_unit, series_colour
from semweb.runs.models import Purpose, Status, StoredRun
from semweb.ui import palette
from semweb.ui.charts import Chart, Level, Panel, Series, TimeAxis
from semweb.ui.charts.parts import Dash
from semweb.ui.tables import Column, Table

MOST_RUNS = 4
_FINEST_SECONDS = 300
_DASHES: tuple[Dash, ...] = get_args(Dash)
Point = tuple[float, float, float]  # Start and end in seconds since 1970, and price.


@dataclass(frozen=True)
class Overlay:
    axis: TimeAxis
    published: list[Series]
    runs: list[Series]
    unit: str

    def _place_of(self, event: Event) -> int | None:
        place = int((event.peak - self.axis.start.timestamp()) // (self.axis.period_minutes * 60))
        return place if 0 <= place < self.axis.periods else None

    def others_then(self, event: Event) -> str:
        """The other side's prices at the event's peak."""
        if (place := self._place_of(event)) is None:
            return ""
        prices = [
            f"{formats.number(value, 2)} {self.unit} in {series.name}"
            for series in (self.published if event.run else self.runs)
            if (value := series.values[place]) is not None
        ]
        whose = "the published price" if event.run else "our price"
        return f"At that time {whose} is {listed(prices)}." if prices else ""

    def chart(self, event: Event | None) -> Chart:
        marks = []
        if event and (place := self._place_of(event)) is not None:
            marks = [Level(label(event.kind), place + 1, palette.EVENTS[event.kind])]
        series = self.published + self.runs
        panel = Panel("Price", self.unit, series, marks=marks, scale="price", height=300)
        both = self.published and self.runs
        note = "Published prices are solid lines, and our runs dashed." if both else ""
        return Chart("The trading day", self.axis, [panel], note)

    def table(self, event: Event | None = None) -> Table:
        series = self.published + self.runs
        columns = [Column("Start"), *(Column(one.name, self.unit, 2) for one in series)]
        starts = self.axis.edges()[:-1]
        rows = list(zip(starts, *(one.values for one in series), strict=True))
        marked = [
            place
            for place, start in enumerate(starts)
            if event and event.start_time <= start < event.end_time
        ]
        return Table("Prices", columns, rows, marked)


def day_found(trading_day: date, focus: StoredRun | None, threshold: float | None) -> Found:
    """The day's published prices and market runs, or with an analysis run, those like it."""
    source = "analysis" if focus and focus.purpose == Purpose.ANALYSIS else ""
    return Found(
        Selection(
            trading_day,
            trading_day,
            source=source,
            threshold=threshold,
            unusual=True,
            order="oldest",
        )
    )


def overlay(
    trading_day: date, focus: StoredRun | None, draw: str = "", area: str | None = None
) -> Overlay | None:
    """With an `area`, which for Ireland is empty, only its prices are drawn."""
    found = Found(Selection(trading_day, trading_day, draw=draw))
    found.published = [one for one in found.published if area in (None, one.series.area)]
    runs = [] if area else _runs_to_draw(found, focus)
    colours = dict(
        StoredRun.objects.filter(pk__in=[run.id for run in runs]).values_list("pk", "colour_place")
    )
    lines: list[tuple[Series, list[Point], bool]] = []
    for prices in found.drawn:
        step, colour = prices.series.period_minutes * 60, series_colour(prices.series)
        lower: dict[float, Point] = {}
        higher: dict[float, Point] = {}
        for start, price in zip(prices.seconds.tolist(), prices.prices.tolist(), strict=True):
            if start in higher:
                lower.setdefault(start, higher[start])
            higher[start] = (start, start + step, price)
        lines.append((Series(str(prices.series), [], colour), list(higher.values()), False))
        if lower:
            other = Series(f"{prices.series}, conflicting row", [], colour, "dots")
            lines.append((other, list(lower.values()), False))
    days = list(dict.fromkeys(run.day_id for run in runs))
    for run in runs:
        start, length = run.start_seconds, run.period_minutes * 60
        points = [(start + length * n, start + length * (n + 1), p) for n, p in enumerate(run.smp)]
        name = f"{label(run.solver)} run {run.id} of {run.day_name}"
        name += " (synthetic)" if run.synthetic else ""
        # Each stored day's runs take the same colours, so the dashes tell days apart.
        dash = _DASHES[min(days.index(run.day_id) + bool(found.published), len(_DASHES) - 1)]
        series = Series(name, [], palette.nth(colours[run.id]), dash=dash)
        lines.append((series, points, True))
    if not lines:
        return None
    clocks = {run.market.clock for run in runs} | {prices.series.clock for prices in found.drawn}
    is_irish = any(not prices.series.area for prices in found.drawn)
    zone = UTC if is_irish or len(clocks) > 1 else clocks.pop()  # UTC is shown as Irish time.
    axis = _axis((point for _, points, _ in lines for point in points), zone)
    drawn = [(_sampled(series, points, axis), is_run) for series, points, is_run in lines]
    unit = price_unit(found, runs)
    return Overlay(
        axis, [s for s, is_run in drawn if not is_run], [s for s, is_run in drawn if is_run], unit
    )


def _runs_to_draw(found: Found, focus: StoredRun | None) -> list[RunRow]:
    """The run asked for, then the latest of each stored day and solver."""
    wanted = StoredRun.objects.filter(pk=focus.pk, status=Status.DONE) if focus else None
    runs = run_rows(wanted) if wanted is not None else []
    latest = {(run.day_id, run.solver): run for run in found.runs}
    runs += (run for run in reversed(latest.values()) if run not in runs[:1])
    return runs[:MOST_RUNS]


def _axis(points: Iterable[Point], zone: tzinfo) -> TimeAxis:
    starts, ends, _ = zip(*points, strict=True)
    lengths = (round(end - start) for start, end in zip(starts, ends, strict=True))
    step = max(math.gcd(*lengths), _FINEST_SECONDS)
    periods = min(math.ceil((max(ends) - min(starts)) / step), 2000)
    return TimeAxis(datetime.fromtimestamp(min(starts), zone), step / 60, periods)


def _sampled(series: Series, points: list[Point], axis: TimeAxis) -> Series:
    first, step = axis.start.timestamp(), axis.period_minutes * 60
    values: list[float | None] = [None] * axis.periods
    for start, end, price in points:
        last = min(math.ceil((end - first) / step - 1e-6), axis.periods)
        for period in range(int((start - first) / step + 1e-6), last):
            known = values[period]
            values[period] = price if known is None else max(known, price, key=abs)
    return Series(series.name, values, series.colour, series.style, series.dash)
