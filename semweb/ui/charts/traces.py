"""A panel of series as Plotly's traces and layout."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from semweb.ui import formats, palette
from semweb.ui.charts.axes import Axis, TimeAxis
from semweb.ui.charts.parts import HeatMap, Level, Panel, Series, Values
from semweb.ui.charts.scale import SpikeScale

Json = dict[str, Any]
ROW_HEIGHT = 15
TALLEST_HEAT_MAP = 900


def tidy(values: Values) -> list[float | None]:
    """JSON has no NaN, and digits beyond these are the solver's noise."""
    return [None if v is None or not math.isfinite(v) else round(float(v), 6) for v in values]


def panel_spec(panel: Panel, axis: Axis | TimeAxis) -> Json:
    series = [
        replace(one, values=tidy(one.values), colour=one.colour or palette.nth(place))
        for place, one in enumerate(panel.series)
    ]
    known = [value for one in series for value in one.values if value is not None]
    levels = [level.value for level in panel.levels]
    scale = SpikeScale.fit(known + levels) if panel.scale == "price" else None
    position: Callable[[float], float] = scale.position if scale else float

    data = []
    for place, one in enumerate(series):
        heights = [None if value is None else position(value) for value in one.values]
        if isinstance(axis, TimeAxis):
            traces = _on_periods(one, heights)
        else:
            traces = [_style(one) | _on_values(one, heights, panel, axis)]
        data += [trace | {"legendgroup": str(place)} for trace in traces]

    layout: Json = {
        "barmode": "group" if panel.side_by_side else "relative",
        "yaxis": {"type": "log"} if panel.scale == "log" else {},
        "shapes": [_line(level, "y", position(level.value)) for level in panel.levels],
    }
    middle = 0.5 if isinstance(axis, TimeAxis) else 0
    for place, mark in enumerate(panel.marks):
        layout["shapes"].append(
            _line(mark, "x", mark.value - middle if middle else mark.value, place)
        )
    if scale:
        ticks = scale.ticks()
        layout["yaxis"] = {
            "tickvals": [scale.position(tick) for tick in ticks],
            "ticktext": [formats.number(tick) for tick in ticks],
        }
        layout["shapes"] += [_band(*band) for band in scale.bands()]
    elif panel.scale == "price":
        layout["yaxis"] = {"rangemode": "tozero"}
    return {
        "data": data,
        "layout": layout,
        "height": panel.height,
        "decimals": panel.decimals,
        "compressed": scale is not None,
        "series": [
            {
                "name": one.name,
                "colour": one.colour,
                "swatch": one.dash if one.style in ("step", "line") else "fill",
                "values": one.values,
                "x": list(one.x),
                "notes": list(one.notes),
            }
            for one in series
        ],
    }


def _style(series: Series) -> Json:
    if series.style == "bar":
        return {"type": "bar", "marker": {"color": series.colour}}
    if series.style == "dots":
        return {"mode": "markers", "marker": {"color": series.colour, "size": 4 * series.width}}
    line = {"color": series.colour, "width": series.width, "dash": series.dash}
    line["shape"] = "linear" if series.style == "line" else "hv"
    if series.style == "area":
        area = {"stackgroup": "above", "fillcolor": series.colour}
        return {"mode": "lines", "line": line | {"width": 0}} | area
    return {"mode": "lines", "line": line}


def _on_periods(series: Series, heights: list[float | None]) -> list[Json]:
    trace = _style(series) | {"hoverinfo": "skip"}
    if series.style not in ("step", "area"):
        return [trace | {"x0": 0.5, "dx": 1, "y": heights}]
    # Two points a period, so that the last period and one before a gap are drawn in full.
    trace["x"] = [edge for period in range(len(heights)) for edge in (period, period + 1)]
    y = [height for height in heights for _ in range(2)]
    if series.style == "step":
        return [trace | {"y": y}]
    # Pumping and exports stack downward from zero.
    sides = {"above": [max(h or 0, 0) for h in y], "below": [min(h or 0, 0) for h in y]}
    return [trace | {"y": part, "stackgroup": side} for side, part in sides.items() if any(part)]


def _on_values(series: Series, heights: list[float | None], panel: Panel, axis: Axis) -> Json:
    def hover(place: int) -> str:
        figure = f"{formats.number(series.values[place], panel.decimals)} {panel.unit}"
        x = series.x[place]
        where = f"{axis.title}: {formats.number(x)}" if isinstance(x, int | float) else str(x)
        return f"{series.notes[place] if series.notes else where}\n{series.name}: {figure}"

    trace: Json = {
        "x": list(series.x),
        "y": heights,
        "hovertext": [hover(place) for place in range(len(heights))],
        "hoverinfo": "text",
        "meta": {"links": list(series.links)},
    }
    if series.bar_widths:
        outline = {"color": "var(--surface)", "width": 0.5 if len(heights) < 200 else 0}
        trace |= {"width": list(series.bar_widths), "offset": 0, "base": 0}
        trace["marker"] = {"color": series.colour, "line": outline}
    return trace


def _line(level: Level, along: str, at: Any, place: int = 0) -> Json:
    across = "y" if along == "x" else "x"
    label = {"text": level.name, "font": {"size": 11, "color": level.colour}, "textangle": 0}
    if along == "x":
        # Each on a line of its own, so that marks which stand close together stay readable.
        text = "\n" * (place % 4) + level.name
        label |= {"text": text, "textposition": "end", "xanchor": "right", "yanchor": "top"}
    else:
        label |= {"textposition": "start", "xanchor": "left", "yanchor": "bottom"}
    return {
        "type": "line",
        f"{across}ref": "paper",
        f"{across}0": 0,
        f"{across}1": 1,
        f"{along}0": at,
        f"{along}1": at,
        "line": {"color": level.colour, "width": 1, "dash": "dash"},
        "label": label,
    }


def _band(knee: float, end: float) -> Json:
    box = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": knee, "y1": end}
    return box | {"fillcolor": "var(--chart-band)", "line": {"width": 0}, "layer": "below"}


def heat_map_spec(heat: HeatMap) -> Json:
    names = list(heat.rows)
    last = len(heat.colours) - 1
    height = min(ROW_HEIGHT * len(names), TALLEST_HEAT_MAP)
    every = math.ceil(ROW_HEIGHT * len(names) / TALLEST_HEAT_MAP) or 1
    trace = {
        "type": "heatmap",
        "z": [tidy((heat.shades or heat.rows)[name]) for name in names],
        "x0": 0.5,
        "dx": 1,
        "ygap": 2 if every == 1 else 0,
        "colorscale": [[place / last, colour] for place, colour in enumerate(heat.colours)],
        "showscale": False,
        "hoverinfo": "skip",
    }
    yaxis = {
        "tickvals": list(range(0, len(names), every)),
        "ticktext": [name if len(name) < 24 else f"{name[:12]}…{name[-10:]}" for name in names][
            ::every
        ],
        "range": [len(names) - 0.5, -0.5],
        "showgrid": False,
        "zeroline": False,
        "automargin": True,
    }
    return {
        "data": [trace | ({"zmin": 0, "zmax": 1} if heat.shades else {})],
        "layout": {"yaxis": yaxis},
        "height": height + 44,
        "decimals": heat.decimals,
        "heat": True,
        "series": [{"name": name, "values": tidy(heat.rows[name])} for name in names],
    }
