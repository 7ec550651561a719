"""Points in an array act as a tuple of them does."""

from datetime import UTC, datetime, timedelta, timezone

import pytest

from pricing.markets import IMBALANCE, SEM
from pricing.published.points import PricePoints, tidied
from pricing.published.series import PricePoint, PriceSeries


def point(minute, price, market=IMBALANCE, zone=UTC, **flags):
    start = datetime(2019, 7, 1, 12, minute, tzinfo=UTC).astimezone(zone)
    return PricePoint(start, start.date(), market, price, **flags)


SUMMER = timezone(timedelta(hours=1))
POINTS = (point(0, 1.5, SEM, SUMMER), point(5, -2, backup=True), point(10, 3, never_occurred=True))


def test_they_act_as_a_tuple():
    packed = PricePoints.of(POINTS)
    assert (packed, POINTS, hash(packed)) == (POINTS, packed, hash(POINTS))
    assert packed not in (POINTS[:2], POINTS[::-1], list(POINTS))
    assert (packed[-1], packed[1:], packed[::-1]) == (POINTS[-1], POINTS[1:], POINTS[::-1])
    assert packed[:1] + POINTS[1:] == POINTS[:1] + packed[1:] == packed[:1] + packed[1:] == POINTS
    assert packed[0].start_time.isoformat() == "2019-07-01T13:00:00+01:00"
    assert PriceSeries("Price", 5, packed) == PriceSeries("Price", 5, POINTS)
    assert not packed[:0]
    with pytest.raises(IndexError):
        packed[3]


def test_joined_parts_keep_their_markets():
    parts = [PricePoints.of(part) for part in (POINTS[1:], (), POINTS)]
    assert PricePoints.joined(parts) == POINTS[1:] + POINTS


def test_tidying_sorts_drops_repeats_and_marks_conflicts():
    skipped = point(5, 1, never_occurred=True)
    given = [
        skipped,
        point(5, 9),
        point(5, 7, backup=True),
        point(5, 7),
        point(0, 4, conflict=True),
    ]
    both = point(5, 7, conflict=True, backup=True), point(5, 9, conflict=True)
    assert tidied(given) == (point(0, 4), *both, skipped)
