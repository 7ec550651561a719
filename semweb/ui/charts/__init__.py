"""Charts, described as data. `{% chart %}` puts one on a page and static/js/charts.js draws it."""

from semweb.ui.charts.axes import Axis, TimeAxis
from semweb.ui.charts.chart import Chart
from semweb.ui.charts.parts import Figure, HeatMap, Level, Panel, Series

__all__ = ["Axis", "Chart", "Figure", "HeatMap", "Level", "Panel", "Series", "TimeAxis"]
