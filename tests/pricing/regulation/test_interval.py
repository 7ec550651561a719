import pytest

from pricing.regulation.interval import interval_over_days


def test_the_interval_is_students():
    found = interval_over_days([10, 20, 30])  # The tables give 4.303 for two degrees of freedom.
    assert (found.low, found.high) == pytest.approx((20 - 24.84, 20 + 24.84), abs=0.01)
    assert not found.differs_from_zero
    assert interval_over_days([-110, -120, -130]).differs_from_zero


def test_one_day_has_no_interval_and_no_effect_is_not_told_from_zero():
    assert interval_over_days([5]) is None
    assert not interval_over_days([0, 0]).differs_from_zero
