"""A series' points, held in one array: years of them as objects would take gigabytes."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, timedelta, timezone
from functools import cache, cached_property
from itertools import groupby, pairwise
from operator import attrgetter
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from pricing.markets import PriceMarket
from pricing.published.price_point import PricePoint

Records = NDArray[Any]
# `start` is in seconds since 1970. The flags are those of a `PricePoint`.
READING = np.dtype(
    [("start", "i8"), ("value", "f8"), ("never_occurred", "?"), ("conflict", "?"), ("backup", "?")]
)
# The seconds from UTC at which it was written, its trading day's ordinal, and its market's place.
DATED_READING = np.dtype([*READING.descr, ("offset", "i4"), ("day", "i4"), ("market", "u2")])
_AT_ONCE = 10_000  # Points that iterating unpacks together.


class PricePoints(Sequence[PricePoint]):
    """Indexes, slices, compares, concatenates and iterates as a tuple of its points does."""

    def __init__(self, records: Records, markets: Sequence[PriceMarket]) -> None:
        self.records, self.markets = records, markets

    @staticmethod
    def of(points: Iterable[PricePoint]) -> "PricePoints":
        if isinstance(points, PricePoints):
            return points
        places: dict[PriceMarket, int] = {}
        rows: list[tuple[object, ...]] = []
        for market, run in groupby(points, attrgetter("market")):
            place = places.setdefault(market, len(places))
            for start, day, _, *reading in run:
                offset = (start.utcoffset() or timedelta()).total_seconds()
                rows.append((start.timestamp(), *reading, offset, day.toordinal(), place))
        return PricePoints(np.array(rows, DATED_READING), list(places))

    @staticmethod
    def joined(parts: Sequence["PricePoints"]) -> "PricePoints":
        if len(parts) == 1:
            return parts[0]
        markets = list(dict.fromkeys(market for part in parts for market in part.markets))
        records = np.concatenate([part.records for part in parts])
        places = [np.take([*map(markets.index, p.markets)], p.records["market"]) for p in parts]
        records["market"] = np.concatenate(places)
        return PricePoints(records, markets)

    def __len__(self) -> int:
        return len(self.records)

    @overload
    def __getitem__(self, at: int) -> PricePoint: ...
    @overload
    def __getitem__(self, at: slice | NDArray[Any]) -> "PricePoints": ...
    def __getitem__(self, at: int | slice | NDArray[Any]) -> "PricePoint | PricePoints":
        if isinstance(at, slice | np.ndarray):
            return PricePoints(self.records[at], self.markets)
        return self._point(self.records[at].item())

    def __iter__(self) -> Iterator[PricePoint]:
        for first in range(0, len(self), _AT_ONCE):
            yield from map(self._point, self.records[first : first + _AT_ONCE].tolist())

    def _point(self, record: tuple[Any, ...]) -> PricePoint:
        start, price, never_occurred, conflict, backup, offset, day, market = record
        when = datetime.fromtimestamp(start, _zone(offset)), date.fromordinal(day)
        return PricePoint(*when, self.markets[market], price, never_occurred, conflict, backup)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, tuple | PricePoints):
            return NotImplemented
        return len(self) == len(other) and all(a == b for a, b in zip(self, other, strict=True))

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __add__(self, other: Iterable[PricePoint]) -> tuple[PricePoint, ...]:
        return (*self, *other)

    def __radd__(self, other: Iterable[PricePoint]) -> tuple[PricePoint, ...]:
        return (*other, *self)

    def __repr__(self) -> str:
        return repr(tuple(self))

    @property
    def readings(self) -> Records:
        """As READING records."""
        return self.records[list(READING.names or ())].astype(READING)

    @cached_property
    def starts(self) -> NDArray[np.int64]:
        return np.ascontiguousarray(self.records["start"])

    @property
    def trading_days(self) -> list[date]:
        return list(map(date.fromordinal, np.unique(self.records["day"]).tolist()))

    def by_market(self) -> Iterator[tuple[PriceMarket, "PricePoints"]]:
        for run in self._runs("market"):
            yield self[run.start].market, self[run]

    def by_day(self) -> Iterator[tuple[date, PriceMarket, slice]]:
        """The places of each trading day's points. The day on which markets changed comes twice."""
        for run in self._runs("day", "market"):
            first = self[run.start]
            yield first.trading_day, first.market, run

    def _runs(self, *fields: str) -> list[slice]:
        firsts = np.flatnonzero(_changes(self.records, *fields)).tolist()
        return [slice(*ends) for ends in pairwise([*firsts, len(self)])]


def tidied(points: Iterable[PricePoint]) -> PricePoints:
    """In order of time, without exact repeats, and with the conflicts marked."""
    given = PricePoints.of(points)
    return PricePoints(tidied_records(given.records), given.markets)


def tidied_records(records: Records) -> Records:
    """Likewise, for any records with the fields of READING. Of exact repeats, the first stays."""
    if (np.diff(records["start"]) > 0).all() and not records["conflict"].any():
        return records
    records = records[np.lexsort((records["value"], records["never_occurred"], records["start"]))]
    records = records[_changes(records, "start", "never_occurred", "value")]
    is_first = _changes(records, "start", "never_occurred")
    records["conflict"] = ~(is_first & np.append(is_first[1:], True))
    return records


def _changes(records: Records, *fields: str) -> NDArray[np.bool_]:
    """The first record, and each that differs from the one before in any of these fields."""
    changes = np.ones(len(records), bool)
    changes[1:] = np.any([records[name][1:] != records[name][:-1] for name in fields], axis=0)
    return changes


@cache
def _zone(offset: int) -> timezone:
    return timezone(timedelta(seconds=offset))
