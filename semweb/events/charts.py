"""The duration curve and the counts by month."""

from collections import Counter
from collections.abc import Iterable
from datetime import date, timedelta

import numpy as np
import pydantic_core
from django.http import QueryDict
from numpy.typing import ArrayLike

from pricing.events.kinds import KINDS
from pricing.wording import formats
from pricing.wording.labels import label
from semweb.events.episodes import Found
from semweb.events.timeline import price_unit, run_groups, series_colour
from semweb.ui import palette
from semweb.ui.charts import Axis, Chart, Figure, Panel, Series
from semweb.ui.tables import Column, Table

_CURVE_POINTS = 50


def duration_curve(found: Found) -> Chart | None:
    curves = [
        _curve(str(prices.series), series_colour(prices.series), prices.prices)
        for prices in found.drawn
    ]
    for name, colour, runs in run_groups(found):
        smp = pydantic_core.from_json(f"[{','.join(run.smp_json[1:-1] for run in runs)}]")
        curves.append(_curve(name, colour, np.fromiter(smp, float, len(smp))))
    panel = Panel("", price_unit(found), curves, scale="price", height=240)
    note = "The share of periods with a price at least this high."
    return Chart("Duration curve", Axis("% of periods"), [panel], note) if curves else None


def _curve(name: str, colour: str, prices: ArrayLike) -> Series:
    falling = np.sort(prices)[::-1]
    count = len(falling)
    # Events sit at the two ends, so the points crowd there.
    ends = np.geomspace(1, count, _CURVE_POINTS // 2)
    ranks = np.unique(np.rint([*ends, *(count + 1 - ends), *np.linspace(1, count, _CURVE_POINTS)]))
    shares = (100 * ranks / count).tolist()
    notes = [f"{formats.number(share)}% of {count:,} periods" for share in shares]
    return Series(
        name, falling[ranks.astype(int) - 1].tolist(), colour, "line", x=shares, notes=notes
    )


def monthly_counts(
    tally: Counter[tuple[str, str, str]], days: Iterable[date], filters: QueryDict
) -> Chart | None:
    """A bar for each month of `days`. One with no prices has no count, so it has no place."""
    if not tally:
        return None
    by_kind: dict[str, Counter[str]] = {kind: Counter() for kind in KINDS}
    for (month, kind, _), count in tally.items():
        by_kind[kind][month] += count
    firsts = sorted({date(day.year, day.month, 1) for day in days})
    names = {f"{first:%Y-%m}": f"{first:%b %Y}" for first in firsts}
    links = {month: _month_link(month, filters) for month in {month for month, _, _ in tally}}
    data = [
        {
            "type": "bar",
            "name": label(kind),
            "x": [names[month] for month in counts],
            "y": list(counts.values()),
            "width": min(0.8, len(names) / 8),
            "marker": {"color": palette.EVENTS[kind]},
            "hovertemplate": "%{x}<br>%{fullData.name}: %{y}<extra></extra>",
            "meta": {"links": [links[month] for month in counts]},
        }
        for kind, counts in by_kind.items()
        if counts
    ]
    xaxis: dict[str, object] = {
        "type": "category",
        "categoryarray": list(names.values()),
        "tickangle": 0,
    }
    xaxis |= {"range": [-0.6, len(names) - 0.4], "nticks": 5}
    is_few = max(sum(counts[month] for counts in by_kind.values()) for month in links) < 6
    layout = {"barmode": "stack", "xaxis": xaxis, "yaxis": {"dtick": 1} if is_few else {}}
    columns = [Column(name) for name in ("Month", "Kind", "Solver", "Events")]
    table = Table("Counts", columns, [(*key, count) for key, count in tally.items()])
    key = {label(kind): palette.EVENTS[kind] for kind, counts in by_kind.items() if counts}
    figure = Figure(data, layout, table, height=240, key=key)
    note = "Months that have prices. Click one to see it in detail."
    return Chart("Events by month", Axis(kind="category"), [figure], note)


def _month_link(month: str, filters: QueryDict) -> str:
    first = date.fromisoformat(f"{month}-01")
    last = (first + timedelta(days=31)).replace(day=1) - timedelta(days=1)
    query = filters.copy()
    query.pop("page", None)
    query["first"], query["last"] = str(first), str(last)
    return f"?{query.urlencode()}"
