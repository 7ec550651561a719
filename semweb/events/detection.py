"""Running the detector over stored prices and stored runs."""

from collections import defaultdict
from collections.abc import Callable
from datetime import date, timedelta
from math import inf

import numpy as np
from django.db.models import QuerySet

from pricing.events.episodes import price_stretches
from pricing.events.kinds import PRICE_KINDS, Bounds, cause_of
from pricing.events.usual import DAYS_BEFORE, usual_ranges
from scheduler.arrays import Floats
from semweb.events.event import Event
from semweb.events.selection import Published, RunRow, Selection, run_rows
from semweb.runs.models import RunEvent, StoredRun


def _shown(bounds: Bounds, selection: Selection) -> Bounds:
    """A filter chooses which prices are listed. Their causes are judged without it."""
    chosen = bounds if selection.unusual else bounds.without_usual
    return (
        chosen if selection.threshold is None else chosen._replace(high_price=selection.threshold)
    )


def published_events(
    published: Published, selection: Selection, high_price_on: Callable[[date], float]
) -> list[Event]:
    prices, seconds, day_of = published.prices, published.seconds, published.day_of
    bounds, step = published.bounds(high_price_on), published.series.period_minutes * 60
    found = price_stretches(prices, seconds, step, day_of, [_shown(b, selection) for b in bounds])
    peaks = [stretch.peak for stretch in found]
    shadows: list[float | None] = [None] * len(peaks)
    if published.series.role == "shadow_price":
        shadows = prices[peaks].tolist()
    elif published.shadow and peaks:
        shadows = published.shadow.prices_at(seconds[peaks].tolist())
    conflicts = published.points["conflict"]
    return [
        Event(
            published.days[day_of.item(first)],
            kind,
            seconds.item(first),
            seconds.item(last) + step,
            seconds.item(peak),
            prices.item(peak),
            published.series,
            conflict=bool(conflicts[first : last + 1].any()),
            threshold=selection.threshold,
            cause=cause_of(prices.item(peak), shadow, bounds[day_of.item(peak)]),
            is_low=is_low,
            passed=bounds[day_of.item(peak)].passed_by(prices.item(peak)),
        )
        for (kind, is_low, first, last, peak), shadow in zip(found, shadows, strict=True)
    ]


def run_events(runs: QuerySet[StoredRun], rows: list[RunRow], selection: Selection) -> list[Event]:
    """Those that the runs stored, and those that only another threshold or the history shows."""
    by_id = {run.id: run for run in rows}
    stored = RunEvent.objects.filter(run__in=runs.order_by().values("pk")).order_by("id")
    if selection.threshold is not None:
        stored = stored.exclude(kind="high_price")
    columns = ("run_id", "kind", "slack", "first_period", "last_period", "peak_period", "value")
    events = []
    for run_id, kind, slack, first, last, peak, value in stored.values_list(*columns):
        if run := by_id.get(run_id):  # Another may have ended since the rows were read.
            start, step = run.start_seconds, run.period_minutes * 60
            times = start + (first - 1) * step, start + last * step, start + (peak - 1) * step
            event = Event(run.trading_day, kind, *times, value, None, run, slack)
            events.append(event._replace(is_low=kind in ("price_floor", "low_shadow_price")))
    if rows and (selection.unusual or selection.threshold is not None):
        events += _judged_again(rows, events, selection)
    return _with_causes(events)


def _judged_again(runs: list[RunRow], stored: list[Event], selection: Selection) -> list[Event]:
    smp = {run.id: np.array(run.smp, float) for run in runs}
    usual = _usual_ranges(runs, smp) if selection.unusual else [(-inf, inf)] * len(runs)
    for event in stored:
        if event.run and event.kind in PRICE_KINDS:
            first = round((event.start - event.run.start_seconds) / 60 / event.run.period_minutes)
            smp[event.run.id][first:][: event.periods] = np.nan
    sizes = list(map(len, smp.values()))
    prices, day_of = np.concatenate(list(smp.values())), np.repeat(np.arange(len(runs)), sizes)
    periods = np.concatenate(list(map(np.arange, sizes)))
    bounds = [_shown(Bounds(inf, -inf, inf, *ends), selection) for ends in usual]
    events = []
    for kind, is_low, first, last, peak in price_stretches(prices, periods, 1, day_of, bounds):
        run = runs[day_of.item(peak)]
        edges = periods.item(first), periods.item(last) + 1, periods.item(peak)
        start, end, at = (run.start_seconds + n * run.period_minutes * 60 for n in edges)
        event = Event(run.trading_day, kind, start, end, at, prices.item(peak), run=run)
        events.append(event._replace(threshold=selection.threshold, is_low=is_low))
    return events


def _usual_ranges(runs: list[RunRow], smp: dict[int, Floats]) -> list[tuple[float, float]]:
    """A run's history is the market runs of the days before that are of its own sort."""

    def sort_of(run: RunRow) -> tuple[object, ...]:
        return run.synthetic, run.run_type, run.market.currency, run.market.clock

    days = [run.trading_day for run in runs]
    span = min(days) - timedelta(days=DAYS_BEFORE), max(days)
    market_runs = StoredRun.objects.history().filter(day__trading_day__range=span)
    ids = set(market_runs.values_list("pk", flat=True))
    unread = run_rows(StoredRun.objects.filter(pk__in=ids - smp.keys()))
    history: dict[tuple[object, ...], dict[date, Floats]] = defaultdict(dict)
    smp = smp | {run.id: np.array(run.smp, float) for run in unread}
    for run in *(run for run in runs if run.id in ids), *unread:
        prices, own = history[sort_of(run)], smp[run.id]
        prices[run.trading_day] = np.concatenate((prices.get(run.trading_day, ()), own))
    ranges = {sort: usual_ranges(history[sort], set(days)) for sort in set(map(sort_of, runs))}
    return [ranges[sort_of(run)][run.trading_day] for run in runs]


def _with_causes(events: list[Event]) -> list[Event]:
    """Each is judged by its own run's cap, floor and threshold."""
    rises = {e.owner.id for e in events if e.kind in PRICE_KINDS and not e.is_low}
    limits = (f"rules_json__{name}" for name in ("price_cap", "price_floor", "high_price"))
    rows = StoredRun.objects.filter(pk__in=rises).values_list("pk", "shadow_price", *limits)
    known = {pk: (shadow, Bounds(*bounds)) for pk, shadow, *bounds in rows}

    def cause(event: Event) -> str:
        if event.kind not in PRICE_KINDS or event.is_low:
            return "" if event.kind in ("slack", "offer_data_alarm") else "shadow_price"
        shadow, bounds = known[event.owner.id]
        return cause_of(event.value, shadow[event.peak_period - 1], bounds)

    return [event._replace(cause=cause(event)) for event in events]
