"""A chart: panels stacked on one axis, as the JSON that the browser draws."""

import html
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from semweb.ui.charts.axes import Axis, TimeAxis
from semweb.ui.charts.parts import Figure, HeatMap, Level, Panel
from semweb.ui.charts.traces import Json, heat_map_spec, panel_spec
from semweb.ui.exports import to_csv
from semweb.ui.unit_names import named as with_unit_names

# Plotly reads the strings under these keys as markup.
_MARKUP_KEYS = frozenset(
    ("name", "text", "hovertext", "ticktext", "customdata", "labels", "categoryarray", "x", "y")
)
_FIGURES = frozenset((int, float, type(None)))


@dataclass(frozen=True)
class Chart:
    """Panels share zoom and hover, as do all the charts of a page that have the same `TimeAxis`."""

    title: str
    axis: Axis | TimeAxis
    panels: Sequence[Panel | HeatMap | Figure]
    note: str = ""  # A sentence under the title.
    period_links: Sequence[str] = ()  # One URL per period, followed on a click.
    link_hint: str = ""  # What a click gives, such as "Click to see why".

    def spec(self) -> Json:
        return {
            "title": self.title,
            "time": self.axis.spec() if isinstance(self.axis, TimeAxis) else None,
            "xTitle": self.axis.title if isinstance(self.axis, Axis) else "",
            "links": list(self.period_links),
            "linkHint": self.link_hint,
            "panels": [
                self._panel(panel, place == len(self.panels))
                for place, panel in enumerate(self._with_marks_named_once(), 1)
            ],
        }

    def _with_marks_named_once(self) -> Iterator[Panel | HeatMap | Figure]:
        named: Sequence[Level] = ()
        for panel in self.panels:
            if isinstance(panel, Panel) and panel.marks and panel.marks == named:
                yield replace(panel, marks=[replace(mark, name="") for mark in named])
            else:
                named = panel.marks if isinstance(panel, Panel) else ()
                yield panel

    def _panel(self, panel: Panel | HeatMap | Figure, is_last: bool) -> Json:
        if isinstance(panel, Figure):
            spec: Json = {"data": panel.data, "layout": panel.layout, "height": panel.height}
            spec |= {"csv": to_csv(panel.table).decode("utf-8-sig"), "series": []}
        else:
            spec = (
                heat_map_spec(panel) if isinstance(panel, HeatMap) else panel_spec(panel, self.axis)
            )
            spec |= {"empty": "" if spec["series"] else panel.empty}
            if isinstance(self.axis, Axis):
                spec["layout"]["xaxis"] = {"type": self.axis.kind, "minorloglabels": "complete"}
                if self.axis.kind == "log" and _decades(spec["series"]) > 2:
                    spec["layout"]["xaxis"]["dtick"] = 1
                if is_last and self.axis.title:
                    spec["layout"]["xaxis"]["title"] = {"text": self.axis.title}
        return spec | {
            "title": panel.title,
            "unit": panel.unit,
            "key": {}
            if isinstance(panel, Panel)
            else {with_unit_names(k): v for k, v in panel.key.items()},
            "series": [one | {"name": with_unit_names(one["name"])} for one in spec["series"]],
            "data": _escaped(spec["data"]),
            "layout": _escaped(spec["layout"]),
        }


def _decades(series: Sequence[Json]) -> float:
    sizes = [math.log10(x) for one in series for x in one["x"] if x > 0]
    return max(sizes) - min(sizes) if sizes else 0


def _escaped(value: Any, is_markup: bool = False) -> Any:
    if isinstance(value, Mapping):
        return {key: _escaped(item, key in _MARKUP_KEYS) for key, item in value.items()}
    if isinstance(value, list | tuple) and not _FIGURES.issuperset(map(type, value)):
        return [_escaped(item, is_markup) for item in value]
    if isinstance(value, str) and is_markup:
        return html.escape(with_unit_names(value), quote=False).replace("\n", "<br>")
    return value
