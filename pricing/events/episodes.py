"""Joining events in consecutive periods."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, Protocol, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pricing.events.kinds import NO_EVENT, PRICE_KINDS, Bounds, PriceEventKind, kinds_of
from scheduler.arrays import Floats


class Stretch(NamedTuple):
    """Consecutive periods of one day with one kind of price event, by their places in an array."""

    kind: PriceEventKind
    is_low: bool
    first: int
    last: int
    peak: int


def stretches(
    group: ArrayLike, starts: ArrayLike, length: ArrayLike, gravity: ArrayLike
) -> Iterator[tuple[int, int, int]]:
    """The places of the first, last and gravest period in each unbroken stretch of a group."""
    group, starts, length, gravity = np.broadcast_arrays(group, starts, length, gravity)
    at = np.lexsort((starts, group))
    opens = np.ones(len(at), bool)
    opens[1:] = (np.diff(group[at]) != 0) | (np.diff(starts[at]) > 1.001 * length[at][1:])
    firsts, lasts = np.flatnonzero(opens), np.flatnonzero(np.roll(opens, -1))
    peaks = np.lexsort((-gravity[at], np.cumsum(opens)))[firsts]
    return zip(at[firsts].tolist(), at[lasts].tolist(), at[peaks].tolist(), strict=True)


def price_stretches(
    prices: Floats,
    starts: NDArray[np.number],
    length: ArrayLike,
    day_of: NDArray[np.intp],
    bounds: Sequence[Bounds],
) -> list[Stretch]:
    """The events in prices of many days. `day_of` gives each price's place in `bounds`.

    `starts` and `length` are in any one unit. A price that is NaN makes no event.
    """
    table = np.array(bounds, float).reshape(-1, len(Bounds._fields))
    cap, floor, high_price, usual_low, usual_high = table.T
    # Nearly all prices are ordinary, and need no second look.
    above = np.minimum.reduce([cap, high_price, usual_high])[day_of]
    at = np.flatnonzero((prices >= above) | (prices <= np.maximum(floor, usual_low)[day_of]))
    kind = kinds_of(prices[at], table[day_of[at]])
    at, kind = at[kind != NO_EVENT], kind[kind != NO_EVENT]
    is_low = (prices[at] <= floor[day_of[at]]) | (prices[at] < above[at])
    group = (day_of[at] * NO_EVENT + kind) * 2 + is_low
    lengths = np.broadcast_to(length, prices.shape)[at]
    found = stretches(group, starts[at], lengths, np.where(is_low, -prices[at], prices[at]))
    return [
        Stretch(PRICE_KINDS[kind.item(peak)], is_low.item(peak), *map(at.item, (first, last, peak)))
        for first, last, peak in found
    ]


class Timed(Protocol):
    @property
    def start(self) -> float: ...
    @property
    def end(self) -> float: ...


AnyTimed = TypeVar("AnyTimed", bound=Timed)


def episodes_of(events: Iterable[AnyTimed]) -> list[list[AnyTimed]]:
    """Events that follow or overlap one another, as a five-minute price and its half hour do."""
    episodes: list[list[AnyTimed]] = []
    end = -np.inf
    for event in sorted(events, key=lambda event: event.start):
        if event.start > end + 0.5:
            episodes.append([])
        episodes[-1].append(event)
        end = max(end, event.end)
    return episodes
