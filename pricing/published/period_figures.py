"""What a price was over a range of trading days, and what it cost."""

from collections.abc import Callable, Sequence
from datetime import date, timedelta

import numpy as np

from pricing.events.episodes import stretches
from pricing.events.kinds import HIGH_PRICE, NO_EVENT, Bounds, kinds_of
from pricing.published.date_range import DateRange
from pricing.published.market_prices import Priced
from scheduler.arrays import Floats
from scheduler.immutable import Record


class PeriodFigures(Record):
    """A time with two published prices is one period, which each of them has half of."""

    series: str  # The name of its column.
    label: str
    currency: str
    days: int = 0  # With any price.
    periods: int = 0
    gaps: int | None = None  # Periods of the range with no price.
    coverage: float = 0  # The share of the range's hours that have one.
    conflicts: int = 0  # Periods with more than one price.
    mean: float | None = None
    lowest: float | None = None
    highest: float | None = None
    negative_periods: int = 0
    episodes: int = 0  # At the cap or floor, or above the threshold.
    cost: float | None = None  # Over `costed_periods`.
    shadow_cost: float | None = None  # The two parts of an SMP's cost, where they are known.
    uplift_cost: float | None = None
    volume_mwh: float | None = None
    costed_periods: int = 0
    costed_on: tuple[str, ...] = ()  # The series that gave the volume.
    needs: str = "load"  # What a cost takes.


def known_sum(values: Floats) -> float | None:
    return None if np.isnan(values).all() else float(np.nansum(values))


def period_figures(
    parts: Sequence[Priced],
    days: DateRange,
    high_price_on: Callable[[date], float] = lambda _: HIGH_PRICE,
) -> PeriodFigures:
    """Of one price, or of several that cover different days of one market."""
    lead = parts[0]

    def rows(column: Callable[[Priced], Floats]) -> Floats:
        return np.concatenate([column(part) for part in parts])

    price, share = rows(lambda p: p.price.values), rows(lambda p: p.price.shares)
    hours = rows(lambda p: p.price.shares * p.price.minutes / 60)
    real = rows(lambda p: ~p.price.readings.points["never_occurred"] * 1.0)
    mwh = share * rows(lambda p: p.volume_mwh)
    shadow = rows(lambda p: p.shadow_price)
    market = lead.price.market
    whole = market.day_start(days.last + timedelta(days=1)) - market.day_start(days.first)
    whole_hours, covered_hours = whole.total_seconds() / 3600, float(hours @ real)
    return PeriodFigures(
        series=lead.series.name,
        label=lead.series.label,
        currency=market.currency,
        days=len({day for part in parts for day in part.price.days}),
        periods=round(share.sum()),
        gaps=max(round((whole_hours - covered_hours) * 60 / lead.price.minutes), 0),
        coverage=min(round(covered_hours / whole_hours, 9), 1),
        conflicts=round(share[share < 1].sum()),
        mean=float(price @ hours / hours.sum()),
        lowest=float(price.min()),
        highest=float(price.max()),
        negative_periods=sum(np.unique(p.price.periods[p.price.values < 0]).size for p in parts),
        episodes=sum(_episodes(part, high_price_on) for part in parts),
        cost=known_sum(price * mwh),
        shadow_cost=known_sum(shadow * mwh),
        uplift_cost=known_sum((price - shadow) * mwh),
        volume_mwh=known_sum(mwh),
        costed_periods=round(share[~np.isnan(mwh)].sum()),
        costed_on=tuple(dict.fromkeys(label for part in parts for label in part.volume_labels)),
        needs=lead.needs,
    )


def _episodes(part: Priced, high_price_on: Callable[[date], float]) -> int:
    price = part.price
    by_day = [Bounds(*price.market.limits_on(day)[:2], high_price_on(day)) for day in price.days]
    bounds = np.array(by_day)[price.day_of]
    at = np.flatnonzero(kinds_of(price.values, bounds) != NO_EVENT)
    is_low = (price.values[at] <= part.limits[1][at]).astype(int)
    return len(list(stretches(is_low, price.starts[at], 60 * price.minutes, 0)))
