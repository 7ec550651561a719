"""A chart as a PNG picture, drawn from the same description as in the browser."""

import io
import re
import threading
import warnings
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from textwrap import shorten
from typing import Any

import matplotlib
import numpy as np
from django.contrib.staticfiles import finders
from matplotlib import dates, ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, to_rgba
from matplotlib.figure import Figure as Canvas
from matplotlib.patches import Patch
from numpy.typing import NDArray

from pricing.wording import formats
from semweb.ui import palette
from semweb.ui.charts import Axis, HeatMap, Panel, Series, TimeAxis
from semweb.ui.charts.parts import Values
from semweb.ui.charts.scale import SpikeScale
from semweb.ui.charts.traces import BAND_OPACITY, tidy

WIDTH_INCHES = 6.68
_TALLEST_INCHES = 8.2
_PIXELS_PER_INCH = 135  # A panel's height is given for a screen.
_MOST_LABELS = 40
_DASHES = {"solid": "-", "dash": "--", "dot": ":", "dashdot": "-."}
_HALO = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 0.5}
_ASIDE: dict[str, Any] = {"fontsize": 7, "fontweight": "normal", "color": "#566274"}
_STYLE: dict[Any, Any] = {
    "font.size": 7.5,
    "text.parse_math": False,  # A name with two dollar signs is no formula.
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.linewidth": 0.5,
    "axes.titlesize": 8,
    "axes.titleweight": "bold",
    "legend.frameon": False,
}
# Matplotlib's settings and font cache are global, and the server has several threads.
_DRAWING = threading.Lock()

Numbers = NDArray[np.float64]


@cache
def _theme() -> dict[str, str]:
    sheet = Path(str(finders.find("css/theme.css"))).read_text(encoding="utf-8")
    found = re.findall(r"(--[\w-]+): light-dark\((#\w{6})", sheet)
    return {f"var({name})": light for name, light in found}


def colour_of(colour: str) -> str:
    """One of the stylesheet's colours in the light theme, as #rrggbb."""
    return _theme().get(colour, "#b4bcc8") if colour.startswith("var(") else colour


def picture(axis: Axis | TimeAxis, panels: Sequence[Panel | HeatMap]) -> bytes:
    """Panels that each have something to draw."""
    heights = [_inches(panel) for panel in panels]
    height = min(sum(heights) + 0.35 * len(panels) + 0.2, _TALLEST_INCHES)
    with _DRAWING, matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        canvas = Canvas((WIDTH_INCHES, height), layout="constrained")
        plots = canvas.subplots(len(panels), sharex=True, squeeze=False, height_ratios=heights)
        categories = _categories(axis, panels)
        for plot, panel in zip(plots[:, 0], panels, strict=True):
            if isinstance(panel, HeatMap):
                key = _heat_map(plot, panel)
            else:
                key = _panel(plot, panel, axis, categories)
            _head(plot, panel, key)
        _horizontal_axis(plots[-1, 0], axis, categories)
        file = io.BytesIO()
        canvas.savefig(file, format="png", dpi=200)
    return file.getvalue()


def _inches(panel: Panel | HeatMap) -> float:
    if isinstance(panel, HeatMap):
        return 0.2 + 0.12 * min(len(panel.rows), _MOST_LABELS)
    return panel.height / _PIXELS_PER_INCH


def _categories(axis: Axis | TimeAxis, panels: Sequence[Panel | HeatMap]) -> list[str]:
    if not (isinstance(axis, Axis) and axis.kind == "category"):
        return []
    series = [one for panel in panels if isinstance(panel, Panel) for one in panel.series]
    return list(dict.fromkeys(x for one in series for x in one.x))


def _numbers(values: Values) -> Numbers:
    return np.array(tidy(values), dtype=float)


def _places(xs: Sequence[Any], axis: Axis | TimeAxis, categories: list[str]) -> Numbers:
    if isinstance(axis, TimeAxis):
        return np.array([period - 0.5 for period in xs])
    if axis.kind == "date":
        days = np.array([str(x)[:19] for x in xs], dtype="datetime64[s]")
        return np.array(dates.date2num(days))  # type: ignore[no-untyped-call]
    return np.array([*map(categories.index, xs)] if categories else xs, dtype=float)


def _panel(
    plot: Axes, panel: Panel, axis: Axis | TimeAxis, categories: list[str]
) -> list[tuple[Artist, str]]:
    """Returns the key."""
    position = _vertical_axis(plot, panel)
    bars = [one for one in panel.series if one.style == "bar"]
    stacks: dict[tuple[float, bool], float] = {}
    key: list[tuple[Artist, str]] = []
    for place, one in enumerate(panel.series):
        timed = isinstance(axis, TimeAxis)
        x = _places(range(1, len(one.values) + 1) if timed else one.x, axis, categories)
        y, colour = _numbers(one.values), colour_of(one.colour or palette.nth(place))
        if one.style == "band":
            low, tint = position(_numbers(one.down_to)), to_rgba(colour, BAND_OPACITY)
            plot.bar(x, position(y) - low, 1, low, color=tint, linewidth=0, antialiased=False)
            key.append((Patch(color=tint, linewidth=0), one.name))
        elif one.style in ("bar", "area"):
            width: Any = np.diff(np.unique(x)).min() if len(set(x)) > 1 else 1
            width *= 0.8 if one.style == "bar" else 1
            base = np.zeros(len(y))
            if one.bar_widths:
                width = np.array(one.bar_widths)
                x = x + width / 2
            elif one.bases:
                base = _numbers(one.bases)
            elif panel.side_by_side and one in bars:
                width /= len(bars)
                x = x + width * (bars.index(one) - (len(bars) - 1) / 2)
            else:
                base = _stacked(stacks, x, y)
            low, high = position(base), position(base + np.nan_to_num(y))
            fill: dict[str, Any] = {"color": colour, "hatch": "///" * one.hatched, "linewidth": 0}
            plot.bar(x, high - low, width, low, antialiased=one.style == "bar", **fill)
            key.append((Patch(**fill), one.name))
        else:
            key.append((_line(plot, one, x, position(y), colour, timed), one.name))
    _rules(plot, panel, position, _places([m.value for m in panel.marks], axis, categories))
    if panel.scale == "price":
        plot.update_datalim([(0, 0)], updatex=False)
        plot.autoscale_view()
    if isinstance(axis, TimeAxis) and (axis.trading_periods or axis.periods) < axis.periods:
        plot.axvspan(axis.trading_periods or 0, axis.periods, color="#788496", alpha=0.1, lw=0)
        plot.annotate(
            "Overlap", (1, 1), (-2, -8), "axes fraction", "offset points", ha="right", **_ASIDE
        )
    return key


def _stacked(stacks: dict[tuple[float, bool], float], x: Numbers, y: Numbers) -> Numbers:
    """Where each value starts. Negative ones stack downward from zero."""
    starts = []
    for at, value in zip(x, np.nan_to_num(y), strict=True):
        starts.append(stacks.get((at, value < 0), 0.0))
        stacks[at, value < 0] = starts[-1] + value
    return np.array(starts)


def _line(plot: Axes, series: Series, x: Numbers, y: Numbers, colour: str, timed: bool) -> Artist:
    if series.style == "dots":
        layer = 3 if series.width > 1 else 1.5  # A cloud of small ones lies under the lines.
        return plot.plot(x, y, "o", color=colour, markersize=2.2 * series.width, zorder=layer)[0]
    if timed and series.style == "step":
        x, y = np.column_stack((x - 0.5, x + 0.5)).ravel(), y.repeat(2)
    [line] = plot.plot(
        x,
        y,
        _DASHES[series.dash],
        color=colour,
        linewidth=0.6 * series.width,
        drawstyle="steps-post" if series.style == "step" and not timed else "default",
    )
    shift = series.shift_px * 0.6 / 72
    line.set_transform(
        plot.transData
        + matplotlib.transforms.ScaledTranslation(shift, -shift, plot.figure.dpi_scale_trans)
    )
    return line


def _vertical_axis(plot: Axes, panel: Panel) -> Callable[[Numbers], Numbers]:
    """Returns what turns values into heights."""
    plot.grid(axis="y", color=colour_of("var(--line)"), linewidth=0.5)
    known = [value for one in panel.series for value in tidy(one.values) if value is not None]
    scale = None
    if panel.scale == "price":
        scale = SpikeScale.fit(known + [level.value for level in panel.levels])
    if scale:
        ticks = scale.ticks(panel.height)
        plot.set_yticks([*map(scale.position, ticks)], [*map(_tick, ticks)])
        for band in scale.bands():
            plot.axhspan(*band, color=colour_of(palette.RED), alpha=0.06, lw=0)
        plot.use_sticky_edges = False
        plot.set_title("Compressed in the tinted band", loc="right", **_ASIDE)
        return lambda values: np.array([*map(scale.position, values)], dtype=float)
    if panel.scale == "log" and any(value > 0 for value in known):
        plot.set_yscale("log", nonpositive="mask")
        plot.yaxis.set_minor_locator(ticker.NullLocator())
    else:
        whole = all(value == int(value) for value in known)
        plot.yaxis.set_major_locator(ticker.MaxNLocator(5, steps=[1, 2, 5, 10], integer=whole))
    plot.yaxis.set_major_formatter(lambda value, _: _tick(value))
    return lambda values: values


def _tick(value: float) -> str:
    return f"{formats.number(value / 1e6)}M" if abs(value) >= 1e6 else formats.number(value)


def _rules(plot: Axes, panel: Panel, position: Callable[[Numbers], Numbers], at: Numbers) -> None:
    """The labelled straight lines."""
    line: dict[str, Any] = {"linewidth": 0.6, "linestyle": "--"}
    text: dict[str, Any] = {"textcoords": "offset points", "fontsize": 7, "in_layout": False}
    if panel.levels:
        plot.margins(y=0.1)  # Room for a label over the highest.
    for level in panel.levels:
        [y], colour = position(_numbers([level.value])), colour_of(level.colour)
        plot.axhline(y, color=colour, **line)
        x, offset, side = (1, -2, "right") if level.at_right else (0, 2, "left")
        frame = ("axes fraction", "data")
        plot.annotate(level.name, (x, y), (offset, 2), frame, ha=side, color=colour, **text)
    for place, (mark, x_value) in enumerate(zip(panel.marks, at, strict=True)):
        colour, down = colour_of(mark.colour), -9 * (place % 4 + 1)
        plot.axvline(x_value, color=colour, **line)
        frame = ("data", "axes fraction")
        plot.annotate(mark.name, (x_value, 1), (2, down), frame, color=colour, bbox=_HALO, **text)


def _heat_map(plot: Axes, heat: HeatMap) -> list[tuple[Artist, str]]:
    names = list(heat.rows)
    cells = np.full((len(names), max(map(len, heat.rows.values()))), np.nan)
    for place, name in enumerate(names):
        row = _numbers((heat.shades or heat.rows)[name])
        cells[place, : len(row)] = row
    colours = LinearSegmentedColormap.from_list("", [*map(colour_of, heat.colours)])
    low, high = (0, 1) if heat.shades else (None, None)
    plot.pcolormesh(cells, cmap=colours, vmin=low, vmax=high)
    shown = range(0, len(names), -(-len(names) // _MOST_LABELS))
    plot.set_yticks([at + 0.5 for at in shown], [_short(names[at]) for at in shown], fontsize=6.5)
    plot.invert_yaxis()
    return [(Patch(color=colour_of(colour)), name) for name, colour in heat.key.items()]


def _short(name: str, length: int = 24) -> str:
    is_short = max(map(len, name.split("\n"))) <= length
    return name if is_short else f"{name[: length // 2]}…{name[2 - length // 2 :]}"


def _head(plot: Axes, panel: Panel | HeatMap, key: list[tuple[Artist, str]]) -> None:
    """The title, and under it the key, in as many rows as its names need."""
    title = f"{panel.title} ({panel.unit})" if panel.unit and panel.title else panel.title
    title = title or panel.unit
    key = [(mark, shorten(name, 70, placeholder="…")) for mark, name in key if name]
    if [name for _, name in key] == [panel.title]:
        key = []
    rows = 0
    if key:
        marks, names = zip(*key, strict=True)
        columns = min(len(key), max(1, 104 // (max(map(len, names)) + 6)))
        rows = -(-len(key) // columns)
        spacing = {"borderaxespad": 0, "borderpad": 0.2, "labelspacing": 0.3, "columnspacing": 1.2}
        plot.legend(
            marks, names, loc="lower left", bbox_to_anchor=(0, 1.02), ncols=columns, **spacing
        )
    plot.set_title(title, loc="left", pad=7 + 10.5 * rows)


def _horizontal_axis(plot: Axes, axis: Axis | TimeAxis, categories: list[str]) -> None:
    if isinstance(axis, TimeAxis):
        spec = axis.spec()
        hours = axis.periods * axis.period_minutes / 60
        spacing = next((h for h in (0.25, 0.5, 1, 2, 3, 6, 12) if hours / h <= 12), None)
        every = max(1, round((spacing or 24 * -(-hours // 192)) * 60 / axis.period_minutes))
        ticks, days = range(0, axis.periods + 1, every), spec["dates"]
        new_day = {at: days[at] for at in ticks if at == 0 or days[at] != days[at - every]}
        if every in new_day:  # A day that starts at 23:00 has no room for both dates.
            del new_day[0]
        labels = [f"{spec['clock'][at]}\n{new_day.get(at, '')}".strip() for at in ticks]
        plot.set_xticks(ticks, labels)
        plot.set_xlim(0, axis.periods)
        return
    plot.set_xlabel(axis.title)
    if categories:
        ticks = range(0, len(categories), -(-len(categories) // _MOST_LABELS))
        labels = [_short(str(categories[at])) for at in ticks]
        slant = len(labels) * (max(map(len, "\n".join(labels).split("\n"))) + 1) > 100
        plot.set_xticks(ticks, labels, rotation=40 * slant, ha="right" if slant else "center")
        plot.set_xlim(-0.5, len(categories) - 0.5)
    elif axis.kind == "date":
        start, end = plot.dataLim.intervalx  # Matplotlib would put years around a lone date.
        if 0 <= end - start < 6:
            plot.set_xlim((start + end) / 2 - 3, (start + end) / 2 + 3)
        calendar: Any = dates
        plot.xaxis.set_major_locator(calendar.AutoDateLocator(minticks=3, maxticks=8))
        plot.xaxis.set_major_formatter(
            lambda value, _: formats.calendar_date(calendar.num2date(value).date())
        )
    else:
        if axis.kind == "log":
            plot.set_xscale("log")
            plot.xaxis.set_minor_locator(ticker.NullLocator())
        plot.xaxis.set_major_formatter(lambda value, _: _tick(value))
