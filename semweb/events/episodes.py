"""Events: consecutive periods of one kind, in published prices and in our own runs."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, tzinfo
from functools import cache, cached_property
from typing import Any, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
from django.db.models import QuerySet
from django.urls import reverse
from numpy.typing import NDArray

from pricing.markets import MARKETS
from pricing.published.events import HIGH_PRICE, cause_of
from pricing.wording import formats
from pricing.wording.labels import label
from semweb.events.selection import (
    Published,
    RunRow,
    Selection,
    day_start_seconds,
    main_prices,
    published_prices,
    run_rows,
    selected_runs,
)
from semweb.prices.models import Series
from semweb.published.facts import published_target
from semweb.runs.models import RunEvent, StoredRun

PRICE_KINDS = ("price_cap", "price_floor", "high_price")
# The gravest first.
KINDS = (*PRICE_KINDS, "slack", "high_shadow_price", "low_shadow_price", "offer_data_alarm")
GRAVITY = {kind: place for place, kind in enumerate(KINDS)}
_CAP, _FLOOR, _HIGH, _NONE = range(4)


@cache
def _days_root() -> str:
    return reverse("events:day", args=[date.min]).removesuffix(f"{date.min}/")


def day_url(trading_day: date) -> str:
    """A page links to thousands of days, and reversing each would take most of its time."""
    return f"{_days_root()}{trading_day}/"


class Event(NamedTuple):
    """Times are seconds since 1970. It has either a series or a run."""

    trading_day: date
    kind: str
    start: float
    end: float
    peak: float  # When the value occurred.
    value: float  # The most extreme price, or the most slack.
    series: Series | None = None
    run: RunRow | None = None
    slack: str = ""
    conflict: bool = False
    threshold: float | None = None  # Above which it was found, if one was chosen.
    cause: str = ""  # At its peak: uplift, shadow_price or unknown. Slack and alarms have none.

    @property
    def zone(self) -> tzinfo:
        """A run's times are shown on its day's clock."""
        return ZoneInfo(self.run.timezone) if self.run else UTC

    @property
    def start_time(self) -> datetime:
        return datetime.fromtimestamp(self.start, self.zone)

    @property
    def end_time(self) -> datetime:
        return datetime.fromtimestamp(self.end, self.zone)

    @property
    def peak_time(self) -> datetime:
        return datetime.fromtimestamp(self.peak, self.zone)

    @property
    def owner(self) -> Series | RunRow:
        owner = self.series or self.run
        assert owner is not None
        return owner

    @property
    def is_published(self) -> bool:
        return self.series is not None and not self.series.is_ours

    @property
    def periods(self) -> int:
        return round((self.end - self.start) / 60 / self.owner.period_minutes)

    @property
    def peak_period(self) -> int:
        """Of a run's event."""
        assert self.run is not None
        return round((self.peak - self.run.start_seconds) / 60 / self.run.period_minutes) + 1

    @property
    def source(self) -> str:
        return f"{label(self.run.solver)} run {self.run.id}" if self.run else str(self.series)

    @property
    def unit(self) -> str:
        if self.slack or self.kind == "offer_data_alarm":
            return "MWh" if self.slack in ("energy_limit", "") else "MW"
        return formats.price_unit(self.run.currency if self.run else "EUR")

    @property
    def amount(self) -> str:
        if self.unit in ("MW", "MWh"):
            return formats.quantity(self.value, self.unit)
        return formats.price(self.value, self.run.currency if self.run else "EUR")

    @property
    def target(self) -> str:
        """What investigating it would look at."""
        if self.is_published:
            return published_target(self.owner.id, self.peak, self.threshold)
        return f"run:{self.run.id}" if self.run else f"day:{self.trading_day}:{self.owner.run_type}"

    @property
    def url(self) -> str:
        owner = "run" if self.run else "series"
        chosen = "" if self.threshold is None else f"&threshold={self.threshold:f}"
        query = f"{owner}={self.owner.id}&kind={self.kind}&at={self.start:.0f}{chosen}"
        return f"{day_url(self.trading_day)}?{query}"


@dataclass
class Found:
    """All that a selection covers, read in a fixed number of queries."""

    selection: Selection

    @cached_property
    def published(self) -> list[Published]:
        return published_prices(self.selection)

    @cached_property
    def drawn(self) -> list[Published]:
        return self.published if self.selection.draw == "all" else main_prices(self.published)

    @cached_property
    def runs(self) -> list[RunRow]:
        return run_rows(selected_runs(self.selection))

    @cached_property
    def trading_days(self) -> set[date]:
        published = {day for prices in self.published for day in prices.days}
        return published | {run.trading_day for run in self.runs}

    @cached_property
    def latest_runs(self) -> list[RunRow]:
        """One for each stored day, in order of date."""
        latest = {run.day_id: run for run in self.runs}
        return sorted(latest.values(), key=lambda run: run.trading_day)

    @cached_property
    def events(self) -> list[Event]:
        selection = self.selection
        threshold = selection.threshold
        events = [e for prices in self.published for e in _published_events(prices, threshold)]
        runs = selected_runs(selection)
        events += _with_causes(_run_events(runs, self.runs, threshold), runs)
        events = _without_published_echoes(events, self.published)
        if selection.kind:
            events = [event for event in events if event.kind == selection.kind]
        else:
            events = _without_echoes(events)
        if selection.cause:
            events = [event for event in events if event.cause == selection.cause]
        direction = 1 if selection.order == "oldest" else -1
        events.sort(key=lambda event: (direction * event.start, GRAVITY[event.kind]))
        if selection.order == "highest":
            events.sort(key=lambda event: (event.kind not in PRICE_KINDS, -event.value))
        elif selection.order == "longest":
            events.sort(key=lambda event: event.start - event.end)
        return events


def _without_echoes(events: list[Event]) -> list[Event]:
    """Leave out a shadow price event that lies within an SMP event of the same run."""
    spans: dict[tuple[int, bool], list[Event]] = defaultdict(list)
    for event in events:
        if event.run and event.kind in PRICE_KINDS:
            spans[event.run.id, event.kind == "price_floor"].append(event)

    def is_echo(event: Event) -> bool:
        alike = spans.get((event.owner.id, event.kind == "low_shadow_price"), ())
        return any(other.start <= event.start and event.end <= other.end for other in alike)

    return [e for e in events if not (e.kind.endswith("shadow_price") and is_echo(e))]


def _without_published_echoes(events: list[Event], published: list[Published]) -> list[Event]:
    """Leave out a published shadow price's event that lies within one of its SMP."""
    shadows = {prices.series: prices.shadow.series for prices in published if prices.shadow}
    spans: dict[tuple[Series | None, date], list[Event]] = defaultdict(list)
    for event in events:
        if event.series in shadows:
            spans[shadows[event.series], event.trading_day].append(event)
    return [
        event
        for event in events
        if not any(
            smp.start <= event.start and event.end <= smp.end
            for smp in spans.get((event.series, event.trading_day), ())
        )
    ]


def _stretches(
    group: NDArray[Any], kind: NDArray[Any], seconds: NDArray[Any], prices: NDArray[Any], step: Any
) -> Iterator[tuple[int, int, int]]:
    """The first, last and most extreme point of each unbroken stretch of one group and kind."""
    at = np.flatnonzero(kind != _NONE)
    at = at[np.lexsort((seconds[at], kind[at], group[at]))]
    opens = np.ones(len(at), bool)
    reach = np.broadcast_to(step, seconds.shape)[at][1:] + 0.5
    opens[1:] = (
        (np.diff(group[at]) != 0) | (np.diff(kind[at]) != 0) | (np.diff(seconds[at]) > reach)
    )
    firsts = np.flatnonzero(opens)
    lasts = np.flatnonzero(np.roll(opens, -1))
    mildness = np.where(kind[at] == _FLOOR, prices[at], -prices[at])
    peaks = np.lexsort((mildness, np.cumsum(opens)))[firsts]
    return zip(at[firsts].tolist(), at[lasts].tolist(), at[peaks].tolist(), strict=True)


def _published_events(published: Published, threshold: float | None) -> list[Event]:
    high = HIGH_PRICE if threshold is None else threshold
    # Nearly all prices are ordinary in either market, and need no second look.
    above = min(high, *(market.price_cap - 1 for market in MARKETS.values()))
    below = max(market.price_floor for market in MARKETS.values())
    at = np.flatnonzero((published.prices > above) | (published.prices <= below))
    day_of, points = published.day_of[at], published.points[at]
    days, day_place = np.unique(day_of, return_inverse=True)
    pairs = [(published.markets[day], published.days[day]) for day in days.tolist()]
    cap = np.array([MARKETS[market].cap_on(day) for market, day in pairs])[day_place]
    floor = np.array([MARKETS[market].price_floor for market, _ in pairs])[day_place]
    seconds = (
        np.array([day_start_seconds(*pair) for pair in pairs], int)[day_place] + points["second"]
    )
    prices, step = points["price"], published.series.period_minutes * 60
    kind = np.select([prices >= cap, prices <= floor, prices > high], [_CAP, _FLOOR, _HIGH], _NONE)
    conflicts = np.concatenate(([0], np.cumsum(points["conflict"])))
    stretches = list(_stretches(day_of, kind, seconds, prices, step))
    peaks = [peak for _, _, peak in stretches]
    shadows: list[float | None] = [None] * len(peaks)
    if published.series.role == "shadow_price":
        shadows = prices[peaks].tolist()
    elif published.shadow and peaks:
        shadows = published.shadow.prices_at(seconds[peaks].tolist())
    return [
        Event(
            published.days[day_of.item(first)],
            PRICE_KINDS[kind.item(first)],
            seconds.item(first),
            seconds.item(last) + step,
            seconds.item(peak),
            prices.item(peak),
            published.series,
            conflict=conflicts.item(last + 1) > conflicts.item(first),
            threshold=threshold,
            cause=cause_of(PRICE_KINDS[kind[peak]], shadow, cap[peak], floor[peak], high),
        )
        for (first, last, peak), shadow in zip(stretches, shadows, strict=True)
    ]


def _with_causes(events: list[Event], runs: QuerySet[StoredRun]) -> list[Event]:
    """Our runs' events, each judged by its own run's cap, floor and threshold."""
    highs = [event.value for event in events if event.kind in ("price_cap", "high_price")]
    limits = (f"rules_json__{name}" for name in ("price_cap", "price_floor", "high_price"))
    peaking = runs.filter(peak_smp__gte=min(highs) - 0.01) if highs else runs.none()
    known = {pk: rest for pk, *rest in peaking.values_list("pk", "shadow_price", *limits)}

    def cause(event: Event) -> str:
        if event.kind not in ("price_cap", "high_price"):
            return "" if event.kind in ("slack", "offer_data_alarm") else "shadow_price"
        if event.owner.id not in known:
            return "unknown"
        shadow, cap, floor, high = known[event.owner.id]
        high = high if event.threshold is None else event.threshold
        return cause_of(event.kind, shadow[event.peak_period - 1], cap, floor, high)

    return [event._replace(cause=cause(event)) for event in events]


def _run_events(
    runs: QuerySet[StoredRun], rows: list[RunRow], threshold: float | None
) -> list[Event]:
    by_id = {run.id: run for run in rows}
    stored = RunEvent.objects.filter(run__in=runs.order_by().values("pk")).order_by("id")
    columns = ("run_id", "kind", "slack", "first_period", "last_period", "peak_period", "value")
    events = []
    for run_id, kind, slack, first, last, peak, value in stored.values_list(*columns):
        # A run may have ended since the rows were read.
        if (run := by_id.get(run_id)) and (threshold is None or kind != "high_price"):
            start, step = run.start_seconds, run.period_minutes * 60
            times = start + (first - 1) * step, start + last * step, start + (peak - 1) * step
            events.append(Event(run.trading_day, kind, *times, value, None, run, slack))
    return events if threshold is None else events + _high_prices(rows, events, threshold)


def _high_prices(rows: list[RunRow], stored: list[Event], threshold: float) -> list[Event]:
    """Runs store high prices at their own threshold, so another is applied to their SMP."""
    runs = [run for run in rows if run.peak_smp > threshold]
    if not runs:
        return []
    smp = [run.smp for run in runs]
    group = np.repeat(np.arange(len(runs)), list(map(len, smp)))
    prices, firsts = np.concatenate(smp), np.searchsorted(group, np.arange(len(runs)))
    step = np.array([run.period_minutes * 60 for run in runs])[group]
    starts = np.array([run.start_seconds for run in runs])[group]
    seconds = starts + (np.arange(len(group)) - firsts[group]) * step
    kind = np.where(prices > threshold, _HIGH, _NONE)
    place = {run.id: first for run, first in zip(runs, firsts.tolist(), strict=True)}
    for event in stored:
        if event.run and event.run.id in place and event.kind in PRICE_KINDS:
            offset = round((event.start - event.run.start_seconds) / 60 / event.run.period_minutes)
            kind[place[event.run.id] + offset :][: event.periods] = _NONE
    return [
        Event(
            (run := runs[group.item(first)]).trading_day,
            "high_price",
            seconds.item(first),
            seconds.item(last) + step.item(last),
            seconds.item(peak),
            prices.item(peak),
            run=run,
            threshold=threshold,
        )
        for first, last, peak in _stretches(group, kind, seconds, prices, step)
    ]
