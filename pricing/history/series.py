"""A published price series."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from itertools import pairwise
from math import gcd
from typing import NamedTuple

from pricing.history.markets import Market
from scheduler.tables.headers import name_key

_USUAL_MINUTES = (5, 15, 30, 60)
_RUN_TYPES = {"ea": "EA1", "ea1": "EA1", "ea2": "EA2", "wd1": "WD1", "ep1": "EP1", "ep2": "EP2"}


class PricePoint(NamedTuple):
    start_time: datetime  # At the fixed offset from UTC at which it was written.
    trading_day: date
    market: Market
    price: float
    never_occurred: bool = False  # The clocks skipped this time.
    conflict: bool = False  # Another row gives this time a different price.


@dataclass(frozen=True)
class PriceSeries:
    name: str
    period_minutes: int
    points: tuple[PricePoint, ...]  # In order of time.
    missing: int = 0  # Rows with no price.

    @property
    def run_type(self) -> str:
        """The market run that the name ends with, as SMPEP2 does, or else empty."""
        match = re.fullmatch(
            r"(?:.*(?:smp|price))?(ea[12]?|wd1|ep[12])(?:smp|price)?(?:eur)?", name_key(self.name)
        )
        return _RUN_TYPES[match[1]] if match else ""

    @property
    def conflicts(self) -> list[datetime]:
        return sorted({point.start_time for point in self.points if point.conflict})


def tidied(points: Iterable[PricePoint]) -> tuple[PricePoint, ...]:
    """In order of time, without exact repeats, and with the conflicts marked."""
    by_time: dict[tuple[datetime, bool], dict[float, PricePoint]] = {}
    for point in points:
        prices = by_time.setdefault((point.start_time, point.never_occurred), {})
        prices.setdefault(point.price, point)
    return tuple(
        point if point.conflict == (len(prices) > 1) else point._replace(conflict=len(prices) > 1)
        for _, prices in sorted(by_time.items(), key=lambda item: item[0])
        for _, point in sorted(prices.items())
    )


def period_minutes(times: Iterable[datetime]) -> int:
    """The usual step between times, or where they are scattered, the longest that fits."""
    seconds = sorted({int(moment.timestamp()) for moment in times})
    steps = Counter((after - before) // 60 for before, after in pairwise(seconds))
    for usual, _ in steps.most_common(1):
        if usual in _USUAL_MINUTES and (usual < 60 or len(seconds) > 12):
            return usual
    return gcd(30, *steps)
