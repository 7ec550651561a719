"""The sweep that adds points where its curves bend."""

from pytest import approx

import pricing
from tests.days import make_day, running
from tests.support import CASES

COSTLY_START = pricing.read_day(CASES / "costly_start.json")


def test_it_solves_on_each_side_of_the_binding_point():
    market = pricing.Market(COSTLY_START)
    first, *_, last = pricing.adaptive_sweep(market, "under_generation", [73, 0.1])
    assert (first.points, first.max_offer) == ((), 200)
    assert last.binding_point.factor == approx(0.8)
    short = {point.factor: point.slack_total > 0 for point in last.points}
    assert {0.76: True, 0.84: False, 73: False}.items() <= short.items()


def test_it_includes_the_cap_point_so_that_its_line_reaches_the_cap():
    """The figures are those of the operator's paper for 2016."""
    market = pricing.Market(make_day([130], running("A", 100, 402.18)))
    *_, last = pricing.adaptive_sweep(market, "under_generation", [0.2487, 73])
    peaks = {point.factor: point.peak_shadow_price for point in last.points}
    assert (peaks[0.2487], peaks[0.4973]) == (approx(500.11, abs=0.005), 1000)
