"""The sweep that adds points where its curves bend."""

from pytest import approx

import pricing
from tests.support import CASES

COSTLY_START = pricing.read_day(CASES / "costly_start.json")


def test_it_solves_on_each_side_of_the_binding_point():
    market = pricing.Market(COSTLY_START)
    first, *_, last = pricing.adaptive_sweep(market, "under_generation", [73, 0.1])
    assert (first.points, first.max_offer) == ((), 200)
    assert last.binding_point.factor == approx(0.8)
    short = {point.factor: point.slack_total > 0 for point in last.points}
    assert {0.76: True, 0.84: False, 73: False}.items() <= short.items()
