"""What the browser is asked to show, and the prices and runs that it covers."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from django.db.models import F, Q, QuerySet, TextField
from django.db.models.functions import Cast
from numpy.typing import NDArray
from pydantic_core import from_json

from pricing.events.kinds import Bounds
from pricing.markets import PriceMarket, market_of_offers
from pricing.published.events import shadow_of
from semweb.days.demo_rows import without_demo
from semweb.prices.models import POINT, PriceDay, Series, between, bounds_on
from semweb.runs.models import Purpose, Status, StoredRun

SOURCES = {
    "published": "Published prices",
    "runs": "Our market runs",
    "analysis": "Our analysis runs",
}
ORDERS = {
    "newest": "Newest first",
    "oldest": "Oldest first",
    "highest": "Highest price",
    "longest": "Longest",
}
NOT_INVESTIGATED = "not_investigated"


@dataclass(frozen=True)
class Selection:
    """Empty means any. With no `source`, that is published prices and market runs."""

    first: date | None = None
    last: date | None = None
    kind: str = ""
    cause: str = ""
    source: str = ""
    series: int | None = None
    run_type: str = ""
    solver: str = ""
    verdict: str = ""
    threshold: float | None = None  # Default: that of the rule set in force, or of a run's own.
    unusual: bool = False
    demo: bool = True
    order: str = "newest"
    draw: str = ""  # "all" for every price, and otherwise only the main one.

    def dates(self, field: str) -> Q:
        return between(self.first, self.last, field)


@dataclass(frozen=True)
class Published:
    """A series over the days selected. `day_of` gives each point's place in the lists by day."""

    series: Series
    days: list[date]
    markets: list[PriceMarket]
    usual: list[tuple[float | None, float | None]]
    points: NDArray[Any]
    day_of: NDArray[np.intp]
    shadow: "Published | None" = None  # Of the same market run, for an SMP.

    @property
    def prices(self) -> NDArray[np.float64]:
        return self.points["price"]

    @cached_property
    def seconds(self) -> NDArray[np.int64]:
        """When each point starts, since 1970."""
        days = zip(self.markets, self.days, strict=True)
        starts = np.array([market.day_start(day).timestamp() for market, day in days], np.int64)
        return np.asarray(starts[self.day_of] + self.points["second"])

    def bounds(self, high_price_on: Callable[[date], float]) -> list[Bounds]:
        days = zip(self.markets, self.days, self.usual, strict=True)
        return [bounds_on(market, day, high_price_on(day), *usual) for market, day, usual in days]

    def prices_at(self, seconds: list[int]) -> list[float | None]:
        """None for a time that has no price, or two."""
        sure = ~(self.points["conflict"] | self.points["never_occurred"])
        times, prices = self.seconds[sure], self.prices[sure]
        places = np.searchsorted(times, seconds).tolist()
        return [
            prices.item(place) if place < times.size and times[place] == second else None
            for place, second in zip(places, seconds, strict=True)
        ]

    def daily_peaks(self) -> list[float]:
        firsts = np.searchsorted(self.day_of, np.arange(len(self.days)))
        peaks: list[float] = np.maximum.reduceat(self.prices, firsts).tolist()
        return peaks


def published_prices(selection: Selection) -> list[Published]:
    """The main price first. Context, such as load, is left out."""
    if selection.source not in ("", "published") or selection.solver or selection.verdict:
        return []
    stored = sorted(Series.objects.prices(), key=lambda series: series.rank)
    chosen = [
        series
        for series in stored
        if selection.series in (None, series.pk) and selection.run_type in ("", series.run_type)
        if selection.demo or selection.series or not series.synthetic
        if not (series.is_ours and selection.source == "published")
    ]
    shadows = {
        series: shadow_of(series, [s for s in stored if s.synthetic == series.synthetic])
        for series in chosen
    }
    wanted = {series.pk: series for series in (*chosen, *shadows.values()) if series}
    days = PriceDay.objects.filter(selection.dates("trading_day"), series__in=list(wanted))
    rows = days.order_by("series_id", "trading_day").values_list(
        "series_id",
        Cast("trading_day", TextField()),
        "market",
        "count",
        "packed",
        "usual_low",
        "usual_high",
    )
    found = {}
    for series_id, group in groupby(rows, lambda row: row[0]):
        _, dates, markets, counts, packed, lows, highs = zip(*group, strict=True)
        points = np.frombuffer(b"".join(packed), POINT)
        day_of = np.repeat(np.arange(len(counts)), counts)
        series, trading_days = wanted[series_id], list(map(date.fromisoformat, dates))
        named = {name: series.market_on(name) for name in set(markets)}
        own, usual = [named[name] for name in markets], list(zip(lows, highs, strict=True))
        found[series] = Published(series, trading_days, own, usual, points, day_of)
    return [
        replace(found[series], shadow=found.get(shadow) if shadow else None)
        for series, shadow in shadows.items()
        if series in found
    ]


def main_prices(published: list[Published]) -> list[Published]:
    """The first in rank, the day-ahead price, and each that is mostly of days which those lack."""
    covered: dict[tuple[bool, bool, str, str], set[date]] = defaultdict(set)
    main = []
    for prices in published:
        series = prices.series
        auction = series.role if series.role == "day_ahead_price" else ""
        days = covered[series.synthetic, series.is_ours, series.area, auction]
        if 2 * len(days.intersection(prices.days)) < len(prices.days):
            main.append(prices)
            days.update(prices.days)
    return main


class RunRow(NamedTuple):
    """As much of a run as the browser needs. Thousands are read for one page."""

    id: int
    day_id: int
    day_name: str
    run_type: str
    solver: str
    verdict: str
    avoidable_verdict: str
    investigation_id: int | None
    peak_smp: float
    synthetic: bool
    period_minutes: float
    smp_json: str
    trading_day: date
    market: PriceMarket

    @property
    def smp(self) -> list[float]:
        prices: list[float] = from_json(self.smp_json)
        return prices

    @property
    def start_seconds(self) -> int:
        return int(self.market.day_start(self.trading_day).timestamp())


def selected_runs(selection: Selection) -> QuerySet[StoredRun]:
    if selection.source == "published" or selection.series is not None:
        return StoredRun.objects.none()
    runs: QuerySet[StoredRun]
    if selection.source == "analysis":
        runs = StoredRun.objects.filter(purpose=Purpose.ANALYSIS, status=Status.DONE)
    else:
        runs = StoredRun.objects.history()
    runs = runs if selection.demo else without_demo(runs)
    same = {"day__run_type": selection.run_type, "solver": selection.solver}
    runs = runs.filter(selection.dates("day__trading_day"), **{k: v for k, v in same.items() if v})
    if selection.verdict == NOT_INVESTIGATED:
        runs = runs.filter(verdict="")
    elif selection.verdict == "none":
        runs = runs.filter(verdict="none")
    elif selection.verdict:
        runs = runs.filter(Q(verdict=selection.verdict) | Q(avoidable_verdict=selection.verdict))
    return runs


def run_rows(runs: QuerySet[StoredRun]) -> list[RunRow]:
    """Oldest first."""
    rows = runs.order_by("id").values_list(
        *("id", "day_id", "day__name", "day__run_type", "solver", "verdict"),
        *("avoidable_verdict", "investigation__id", "peak_smp"),
        *("version__synthetic", "version__period_minutes"),
        Cast("smp", TextField()),
        Cast(F("day__trading_day"), TextField()),
        *("version__start_time", "version__starts_day_before"),
        *("version__timezone", "version__currency"),
    )
    return [
        RunRow._make((*row[:-5], date.fromisoformat(row[-5]), market_of_offers(*row[-4:])))
        for row in rows
    ]
