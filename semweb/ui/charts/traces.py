"""A panel of series as Plotly's traces and layout."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from pricing.wording import formats
from semweb.ui import palette
from semweb.ui.charts.axes import Axis, TimeAxis
from semweb.ui.charts.parts import HeatMap, Level, Panel, Series, Values
from semweb.ui.charts.scale import SpikeScale

Json = dict[str, Any]
_DASHES = {"solid": "solid", "dash": "6px,3px", "dot": "2px,2px", "dashdot": "8px,2px,2px,2px"}
BAND_OPACITY = 0.3
ROW_HEIGHT = 15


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
        if one.style == "band":
            traces = [_between(one, heights, [*map(position, one.down_to)])]
        elif isinstance(axis, TimeAxis):
            traces = _on_periods(one, heights)
        else:
            traces = [_style(one) | _on_values(one, heights, panel, axis)]
        data += [trace | {"legendgroup": str(place)} for trace in traces]

    layout: Json = {
        "barmode": "group" if panel.side_by_side else "relative",
        "yaxis": {"type": "log", "dtick": 1} if panel.scale == "log" else {},
        "shapes": [_line(level, "y", position(level.value)) for level in panel.levels],
        "annotations": [
            _caption(level, "y", position(level.value), panel.scale == "log")
            for level in panel.levels
        ],
    }
    for place, mark in enumerate(panel.marks):
        at = mark.value - 0.5 if isinstance(axis, TimeAxis) else mark.value
        logarithmic = isinstance(axis, Axis) and axis.kind == "log"
        layout["shapes"].append(_line(mark, "x", at))
        # Each on a line of its own, so that marks which stand close together stay readable.
        caption = _caption(mark, "x", at, logarithmic) | {"yshift": -16 * (place % 4)}
        layout["annotations"] += [caption] if mark.name else []
    if panel.scale == "price":
        layout["yaxis"], bands = price_axis(scale, panel.height)
        layout["shapes"] += bands
    return {
        "data": data,
        "layout": layout,
        "height": panel.height,
        "decimals": formats.decimals_for(known, panel.decimals),
        "compressed": scale is not None,
        "series": [
            {
                "name": one.name,
                "colour": one.colour,
                "swatch": _swatch(one),
                "values": one.values,
                "x": list(one.x),
                "notes": list(one.notes),
            }
            for one in series
        ],
    }


def price_axis(scale: SpikeScale | None, height: int) -> tuple[Json, list[Json]]:
    """The vertical axis, and the shapes that tint it where it is compressed."""
    axis: Json = {"rangemode": "tozero"}
    if scale is None:
        return axis, []
    ticks = scale.ticks(height)
    axis |= {"tickvals": list(map(scale.position, ticks)), "ticktext": list(map(_tick, ticks))}
    return axis, [_band(*band) for band in scale.bands()]


def _tick(value: float) -> str:
    return f"{formats.number(value / 1e6)}M" if abs(value) >= 1e6 else formats.number(value)


def _swatch(series: Series) -> str:
    if series.style in ("step", "line"):
        return series.dash
    if series.style == "band":
        return "band"
    return "hatched" if series.hatched else "fill"


def _style(series: Series) -> Json:
    if series.style == "bar":
        return {"type": "bar", "marker": {"color": series.colour}}
    if series.style == "dots":
        return {"mode": "markers", "marker": {"color": series.colour, "size": 4 * series.width}}
    line = {"color": series.colour, "width": series.width, "dash": _DASHES[series.dash]}
    line["shape"] = "linear" if series.style == "line" else "hv"
    if series.style == "area":
        area = {"stackgroup": "above", "fillcolor": series.colour}
        return {"mode": "lines", "line": line | {"width": 0}} | area
    return {"mode": "lines", "line": line}


def _on_periods(series: Series, heights: list[float | None]) -> list[Json]:
    trace = _style(series) | {"hoverinfo": "skip", "meta": {"shift": series.shift_px}}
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


def _between(series: Series, upper: Values, lower: Values) -> Json:
    """One outline: along the upper edge, and back along the lower."""
    edges = [edge for period in range(len(upper)) for edge in (period, period + 1)]
    there, back = ([height for height in side for _ in range(2)] for side in (upper, lower))
    fill = {"fill": "toself", "fillcolor": series.colour, "opacity": BAND_OPACITY}
    return fill | {
        "x": edges + edges[::-1],
        "y": there + back[::-1],
        "mode": "none",
        "hoverinfo": "skip",
    }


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
    if series.bases:
        trace["base"] = list(series.bases)
    if series.bar_widths:
        # A block offered at about no price has no height, so its outline shows it.
        seam = 0.5 if sum(len(one.values) for one in panel.series) < 600 else 0
        tallest = max(abs(value or 0) for one in panel.series for value in one.values)
        flat = [abs(value or 0) <= min(tallest / 100, 2) for value in series.values]
        outline = {
            "color": [series.colour if is_flat else "var(--surface)" for is_flat in flat],
            "width": [4 if is_flat else seam for is_flat in flat],
        }
        trace |= {"width": list(series.bar_widths), "offset": 0, "base": 0}
        trace["marker"] = {"color": series.colour, "line": outline}
        if series.hatched:
            stripes = {"fgcolor": "var(--surface)", "bgcolor": series.colour, "solidity": 0.35}
            trace["marker"]["pattern"] = stripes | {"shape": "/", "size": 6}
    return trace


def _line(level: Level, along: str, at: Any) -> Json:
    across = "y" if along == "x" else "x"
    ends = {f"{across}ref": "paper", f"{across}0": 0, f"{across}1": 1}
    ends |= {f"{along}0": at, f"{along}1": at}
    return ends | {"type": "line", "line": {"color": level.colour, "width": 1, "dash": "4px,3px"}}


def _caption(level: Level, along: str, at: Any, logarithmic: bool) -> Json:
    if logarithmic:  # Plotly places an annotation, unlike a shape, by its logarithm.
        at = math.log10(at) if at > 0 else None
    place: Json = {"x": 0, "xref": "paper", "xanchor": "left", "y": at}
    if level.at_right:
        place |= {"x": 1, "xanchor": "right", "bgcolor": "var(--surface)"}
    if along == "x":
        place = {"x": at, "y": 1, "yref": "paper", "bgcolor": "var(--surface)"}
    text = {"text": level.name, "font": {"color": level.colour}, "borderpad": 0}
    return place | text | {"yanchor": "bottom", "showarrow": False, "visible": at is not None}


def _band(knee: float, end: float) -> Json:
    box = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": knee, "y1": end}
    return box | {"fillcolor": "var(--chart-band)", "line": {"width": 0}, "layer": "below"}


def heat_map_spec(heat: HeatMap) -> Json:
    names = list(heat.rows)
    last = len(heat.colours) - 1
    height = min(ROW_HEIGHT * len(names), heat.tallest)
    every = math.ceil(ROW_HEIGHT * len(names) / heat.tallest) or 1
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
        "ticks": "",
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
