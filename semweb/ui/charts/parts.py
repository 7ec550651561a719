"""What a chart is made of. Every name and label here is plain text, never markup."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

from semweb.ui import palette
from semweb.ui.tables import Table

Values = Sequence[float | None]
Dash = Literal["solid", "dash", "dot", "dashdot"]


@dataclass(frozen=True)
class Series:
    """One value per period on a `TimeAxis` (it may stop early), or one per `x` on an `Axis`."""

    name: str
    values: Values
    colour: str | None = None  # From `semweb.ui.palette`. Default: by its place in the panel.
    style: Literal["step", "line", "area", "bar", "dots", "band"] = "step"  # Areas and bars stack.
    dash: Dash = "solid"
    width: float = 2
    _: KW_ONLY
    shift_px: float = 0  # Draws a line this far down and right, beside one that it would hide.
    down_to: Sequence[float] = ()  # The lower edge of a band. On a `TimeAxis` only.
    bases: Sequence[float] = ()  # Where each bar starts, as in a waterfall. On an `Axis` only.
    x: Sequence[Any] = ()
    bar_widths: Sequence[float] = ()  # Each bar then starts at its x, as in a merit order.
    hatched: bool = False  # For bars with `bar_widths`.
    notes: Sequence[str] = ()  # Shown on hover, one per value.
    links: Sequence[str] = ()  # Followed on a click, one per value. On an `Axis` only.


@dataclass(frozen=True)
class Level:
    """A labelled straight line, such as the price cap."""

    name: str
    value: Any
    colour: str = palette.MUTED
    at_right: bool = False  # A horizontal one's label, to keep it clear of another's.


@dataclass(frozen=True)
class Panel:
    title: str
    unit: str
    series: Sequence[Series]
    levels: Sequence[Level] = ()  # Horizontal.
    marks: Sequence[Level] = ()  # Vertical: at a value of x, or a period's number.
    scale: Literal["linear", "log", "price"] = "linear"  # "price" compresses spikes.
    decimals: int = 2
    height: int = 220
    side_by_side: bool = False  # Bars stand next to each other instead of stacking.
    empty: str = "Nothing to show."  # Said in place of a panel without series.


@dataclass(frozen=True)
class HeatMap:
    """A row of cells per name, on a `TimeAxis`. None leaves a cell empty."""

    title: str
    unit: str
    rows: Mapping[str, Values]
    shades: Mapping[str, Values] | None = None  # From 0 to 1. Default: the values themselves.
    colours: Sequence[str] = ("var(--heat-low)", "var(--heat-high)")
    key: Mapping[str, str] = field(default_factory=dict)  # The legend: text to colour.
    decimals: int = 0
    tallest: int = 900  # In pixels. With more rows than fit, only some are labelled.
    empty: str = "Nothing to show."


@dataclass(frozen=True)
class Figure:
    """Any other Plotly figure, as plain dicts. Its text is escaped and its colours themed.

    A line break in hover text is a newline. A trace's `meta={"links": [...]}` makes its points
    clickable, in the shape of its data.
    """

    data: Sequence[Mapping[str, Any]]
    layout: Mapping[str, Any]
    table: Table  # What "Download data" gives.
    title: str = ""
    height: int = 280
    key: Mapping[str, str] = field(default_factory=dict)
    unit: str = ""
