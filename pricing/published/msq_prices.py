"""Setting published MSQ beside the SMP and shadow price of the same market run."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from itertools import groupby

import numpy as np

from pricing.published.attribution import Attribution, attribute_day
from pricing.published.events import AnySeries, shadow_of
from pricing.published.msq import PublishedMsq
from pricing.published.readings import Readings
from pricing.published.roles import rank_of
from pricing.published.series import PriceSeries
from scheduler.arrays import Floats
from scheduler.errors import InputError, Problem
from scheduler.tables import Warn
from scheduler.tables.problems import listed


def prices_for(
    run_type: str, period_minutes: int, history: Sequence[AnySeries]
) -> tuple[AnySeries, AnySeries] | None:
    """The SMP and shadow price that go with MSQ. Of an unnamed run, they are the most final."""
    pairs = [
        (smp, shadow)
        for smp in sorted(history, key=lambda series: rank_of(series.role, series.run_type))
        if smp.period_minutes == period_minutes and (shadow := shadow_of(smp, history))
    ]
    if run_type:
        pairs = [pair for wanted in (run_type, "") for pair in pairs if pair[0].run_type == wanted]
    return pairs[0] if pairs else None


def attribute_msq(
    msq: PublishedMsq, smp: Readings, shadow: Readings, run_type: str
) -> Attribution | None:
    """None unless some period has all three."""
    paid, marginal = _by_period(smp, msq), _by_period(shadow, msq)
    if np.isnan(paid - marginal + np.array(list(msq.msq_mw.values()))).all():
        return None
    return attribute_day(
        *(msq.trading_day, paid, marginal, msq.msq_mw),
        run_type=run_type,
        period_hours=msq.period_minutes / 60,
        price_cap=msq.market.price_cap,
    )


def _by_period(readings: Readings, msq: PublishedMsq) -> Floats:
    """A time with two prices has none that can be trusted."""
    points, prices = readings.points, np.full(msq.periods, np.nan)
    place, off = divmod(points["start"] - int(msq.start_time.timestamp()), msq.period_minutes * 60)
    sure = (place >= 0) & (place < prices.size) & (off == 0)
    sure &= ~(points["never_occurred"] | points["conflict"])
    prices[place[sure]] = points["value"][sure]
    return prices


def attribute(
    history: Iterable[PriceSeries],
    msq: Iterable[PublishedMsq],
    trading_day: date | None = None,
    *,
    warn: Warn | None = None,
) -> list[Attribution]:
    """Trace the uplift of each day that has SMP, shadow price and MSQ, or of one such day."""
    days = _by_day(history)
    schedules = [one for one in msq if trading_day in (None, one.trading_day)]
    if not schedules:
        raise InputError(
            f"There is no published MSQ{f' for {trading_day}' if trading_day else ''}."
        )
    # A schedule that names its run comes later, and so replaces one that does not.
    schedules.sort(key=lambda one: (one.trading_day, one.run_type))
    found: dict[tuple[date, str], Attribution] = {}
    unpriced = []
    for one in schedules:
        pair = prices_for(one.run_type, one.period_minutes, days[one.trading_day])
        prices = [Readings.of(one.market, s.period_minutes, s.points) for s in pair or ()]
        if pair and (day := attribute_msq(one, prices[0], prices[1], pair[0].run_type)):
            found[day.trading_day, day.run_type] = day
        else:
            unpriced.append(f"{one.trading_day} {one.run_type}".strip())
    message = f"There is MSQ, but no SMP and shadow price to go with it, for {listed(unpriced, 5)}."
    if not found:
        fix = "Give a price history that has both, for the same days, run and length of period."
        raise InputError([Problem(message, fix=fix)])
    if unpriced and warn:
        warn(Problem(message, fix="Those days are left out."))
    return list(found.values())


def _by_day(history: Iterable[PriceSeries]) -> defaultdict[date, list[PriceSeries]]:
    days = defaultdict(list)
    for series in history:
        for trading_day, points in groupby(series.points, lambda point: point.trading_day):
            days[trading_day].append(replace(series, points=tuple(points)))
    return days
