from itertools import product

import numpy as np
import pytest
from hypothesis import given

import pricing
from pricing.runs.payments import payments_by_period
from scheduler.dispatch.to_schedule import describe, final_dispatch
from scheduler.model.instance import Commitment
from tests.days import lawful_patterns, make_day, pick, random_days, running, seeded, unit
from tests.support import reference_data


def range_of(day, **options):
    market, options = pricing.Market(day), pricing.SolveOptions(**options)
    run = market.solve(options)
    return run, pricing.price_range(market, run, options)


@seeded(15)
@given(
    random_days(max_units=2, max_periods=3).filter(lambda day: not day.reservoirs), pick(0.005, 0.3)
)
def test_range_of_a_tiny_day_equals_enumeration(day, gap):

    market = pricing.Market(day)
    best, penalties = market.solve().schedule, market.rules.penalties
    matrix, runs = market.scheduler.models.dispatch, []
    for on in product(*(lawful_patterns(day, name) for name in best.committed)):
        commitment = Commitment(np.array(on, bool), np.empty((0, day.periods), bool))
        dispatched = final_dispatch(matrix, matrix.penalised(penalties), commitment)
        fields = best.model_dump() | describe(matrix, penalties, *dispatched)
        if fields["objective"] - best.bound <= gap * abs(fields["objective"]) + 1e-2:
            runs.append(pricing.price(day, type(best)(**fields)))
    found, paid = range_of(day, gap=gap)[1], [sum(payments_by_period(day, run)) for run in runs]
    assert found.exhaustive
    assert found.schedules == len(runs)
    assert found.smp_low == pytest.approx(np.min([run.smp for run in runs], axis=0))
    assert found.smp_high == pytest.approx(np.max([run.smp for run in runs], axis=0))
    assert (found.payments_low, found.payments_high) == pytest.approx((min(paid), max(paid)))


def spike_day(periods, rival_start_cost):
    """Period 2 is 10 MW short. The peaker covers it for 4,000, and its uplift makes an event."""
    demand = [900, 1010] + [900] * (periods - 2)
    return make_day(
        demand,
        running("Base", 1000, 100, must_run=True),
        unit("Peaker", 50, 200, min_mw=10, start_cost_cold=3000),
        unit("Rival", 200, 100, min_mw=200, start_cost_cold=rival_start_cost, max_on_hours=0.5),
    )


@pytest.mark.parametrize("periods", [3, 24], ids=["listed", "searched"])
def test_an_event_that_a_slightly_dearer_schedule_avoids_is_in_only_some(periods):
    run, found = range_of(spike_day(periods, 3600), gap=0.005)
    [event] = found.events
    assert run.smp[1] == pytest.approx(200 + 3000 / 5, abs=0.01)
    assert (event.kind, event.first_period, event.found_in) == ("high_price", 2, "some")
    # The rival's start less the peaker's, and 5 MWh at 100 in place of 200.
    assert event.extra_cost == pytest.approx(3600 - 3000 - 500)
    assert event.price_without == found.smp_low[1] == pytest.approx(100 + 3600 / 100, abs=0.01)
    assert {(c.unit, c.kind) for c in event.recommitted} == {
        ("Peaker", "not_started"),
        ("Rival", "started"),
    }
    assert found.exhaustive is (periods == 3)


def test_an_event_that_only_a_schedule_outside_the_gap_avoids_is_in_every_one():
    _, found = range_of(spike_day(3, 9000))
    assert [(event.found_in, event.without) for event in found.events] == [("every", None)]


def test_a_run_outside_the_gap_is_left_out_and_its_event_may_be_in_none():
    day = spike_day(3, 1000)
    table = [
        {"unit": name, "period": t, "msq_mw": 10 * (name == "Peaker" and t == 2)}
        for name, t in product(("Peaker", "Rival"), (1, 2, 3))
    ]
    day = type(day).model_validate(day.model_dump() | {"published": table})
    _, found = range_of(day, solver="published")
    assert not found.includes_run
    assert [(event.found_in, event.extra_cost) for event in found.events] == [
        ("none", pytest.approx(1000 - 3000 - 500))
    ]


def test_range_on_real_offers_covers_the_payments_of_both_solvers():
    day = pricing.read_day(reference_data("new_england/ne_2025-06-25.json"))
    run, found = range_of(day)
    for each in run, pricing.solve(day, options=pricing.SolveOptions(solver="lr")):
        assert found.payments_low <= sum(payments_by_period(day, each)) <= found.payments_high
    assert found.objective_high - found.bound <= 0.005001 * found.objective_high
