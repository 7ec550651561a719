"""How sure an effect is, from how much it varies between the days that it was measured on."""

import math
from collections.abc import Sequence
from statistics import fmean, stdev

from scipy.special import stdtrit

from scheduler.immutable import Record

CONFIDENCE = 0.95


class Interval(Record):
    """Student's interval for the mean effect on a day, were the days a sample of their kind."""

    days: int
    mean: float
    low: float
    high: float
    confidence: float = CONFIDENCE
    differs_from_zero: bool


def interval_over_days(effects: Sequence[float]) -> Interval | None:
    """None for fewer than two days, which say nothing of the spread."""
    if (days := len(effects)) < 2:
        return None
    mean = fmean(effects)
    reach = float(stdtrit(days - 1, (1 + CONFIDENCE) / 2)) * stdev(effects) / math.sqrt(days)
    return Interval(
        days=days,
        mean=mean,
        low=mean - reach,
        high=mean + reach,
        differs_from_zero=abs(mean) > reach,
    )
