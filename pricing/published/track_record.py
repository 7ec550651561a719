"""The estimate beside a price's own history: how well it has done, and the periods most alike."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from pricing.published.drivers import Part
from pricing.published.estimate import DayEstimate, Estimator
from scheduler.arrays import Floats

_NEAR_MINUTES = 60


class TrackRecord(NamedTuple):
    """Mean absolute errors, over the periods that have an estimate."""

    periods: int
    error: float
    usual_error: float  # Of the usual price alone.

    @classmethod
    def of(cls, price: Floats, usual: Floats, expected: Floats) -> "TrackRecord | None":
        known = ~np.isnan(expected)
        if not known.any():
            return None
        errors = (float(abs(price - guess)[known].mean()) for guess in (expected, usual))
        return cls(int(known.sum()), *errors)


class Similar(NamedTuple):
    start: int  # In seconds since 1970.
    price: float
    levels: dict[Part, float]


def track_record(estimator: Estimator, days: Iterable[DayEstimate]) -> TrackRecord | None:
    rows = [(estimator.prices[day.rows], day.usual, day.expected) for day in days]
    return TrackRecord.of(*np.hstack(rows)) if rows else None


def similar_periods(
    estimator: Estimator, day: DayEstimate, row: int, count: int = 5
) -> list[Similar]:
    """Within an hour of the same clock time, one from each of the earlier days most alike."""
    apart = abs(estimator.minutes[: day.rows.start] - estimator.minutes[row])
    earlier = np.flatnonzero(apart <= _NEAR_MINUTES)
    gaps = {part: values[earlier] - values[row] for part, values in day.used.items()}
    if not gaps or np.isnan(sum(gaps.values())).all():
        return []
    # A MW of load counts as one of wind. A price and a volume each count by their own spread.
    scales = {part: np.nanstd(gap) or 1 if "day_ahead" in gaps else 1 for part, gap in gaps.items()}
    distance = np.sum([(gap / scales[part]) ** 2 for part, gap in gaps.items()], axis=0)
    order = earlier[np.argsort(distance, kind="stable")[: np.count_nonzero(~np.isnan(distance))]]
    firsts = np.sort(np.unique(estimator.days[order], return_index=True)[1])[:count]
    return [
        Similar(
            estimator.starts.item(at),
            estimator.prices.item(at),
            {part: values.item(at) for part, values in day.used.items()},
        )
        for at in order[firsts].tolist()
    ]
