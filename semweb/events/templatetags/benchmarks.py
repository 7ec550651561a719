"""A benchmark run beside the day-ahead price, for the run's own page."""

from bisect import bisect_right
from statistics import fmean
from typing import Any

from django import template

from pricing.wording import formats
from scheduler.day import Day
from semweb.prices.models import PriceDay
from semweb.runs.models import StoredRun
from semweb.ui import palette
from semweb.ui.charts import Chart, Panel, Series, TimeAxis

register = template.Library()


@register.inclusion_tag("events/benchmark.html")
def beside_day_ahead(run: StoredRun) -> dict[str, Any]:
    day = run.version.inputs
    if not day.day.benchmark:
        return {}
    stored = PriceDay.objects.select_related("series").filter(
        trading_day=run.day.trading_day,
        series__role="day_ahead_price",
        series__area="",
        series__synthetic=day.day.synthetic,
    )
    context: dict[str, Any] = {"run": run}
    if not (prices := max(stored, key=lambda found: found.count, default=None)):
        return context
    theirs, currency = _by_period(prices, day), day.day.currency
    if both := [(a, b) for a, b in zip(run.result.smp, theirs, strict=True) if b is not None]:
        ours, day_ahead = (formats.price(fmean(side), currency) for side in zip(*both, strict=True))
        series = [
            Series("Benchmark SMP", run.result.smp, run.colour),
            Series(str(prices.series), theirs, palette.INK, width=1.5),
        ]
        panel = Panel("Price", formats.price_unit(currency), series, scale="price", height=220)
        note = f"The benchmark averages {ours}, and the day-ahead market {day_ahead}."
        context["prices"] = Chart("Beside the day-ahead price", TimeAxis.of_day(day), [panel], note)
    return context


def _by_period(prices: PriceDay, day: Day) -> list[float | None]:
    """The mean of the prices that overlap each trading period."""
    points = sorted(prices.points, key=lambda point: point.start_time)
    starts = [point.start_time.timestamp() for point in points]
    seconds = 60 * prices.series.period_minutes
    found: list[float | None] = []
    for period in range(1, day.trading_periods + 1):
        start, end = (day.period_start(p).timestamp() for p in (period, period + 1))
        within = points[bisect_right(starts, start - seconds) : bisect_right(starts, end - 1)]
        found.append(fmean(point.price for point in within) if within else None)
    return found
