"""Events, the solver policy and frames."""

import pytest
from pytest import approx

import pricing
from pricing import Rules, SolveOptions
from tests.days import make_day, running, unit
from tests.support import CASES

POLICY = SolveOptions(solver="policy")


def events(run):
    return [(event.kind, event.period) for event in run.events]


def priced_at(price):
    return make_day([50], running("A", 100, price), unit("Spare", 10, 2000, kind="variable"))


@pytest.mark.parametrize(
    ("price", "kinds"),
    [
        (1200, ["price_cap", "high_shadow_price"]),
        (1000, ["price_cap", "high_shadow_price"]),
        (500.01, ["high_price", "high_shadow_price"]),
        (500, []),
        (0, []),
        (-0.01, ["low_shadow_price"]),
        (-100, ["price_floor", "low_shadow_price"]),
    ],
)
def test_price_events(price, kinds):
    assert events(pricing.solve(priced_at(price))) == [(kind, 1) for kind in kinds]


def test_uplift_alone_can_make_a_high_price():
    assert events(pricing.solve(pricing.read_day(CASES / "costly_start.json"))) == [
        ("high_price", 2)
    ]


def test_a_schedule_is_priced_again_under_other_thresholds():
    day, rules = priced_at(300), Rules(price_cap=250, high_shadow_price=100)
    run = pricing.price(day, pricing.solve(day).schedule, rules)
    assert (run.schedule.raw_shadow_price, run.shadow_price, run.smp) == ((300,), (250,), (250,))
    assert events(run) == [("price_cap", 1), ("high_shadow_price", 1)]


def test_in_the_overlap_only_slack_is_an_event():
    run = pricing.solve(make_day([50, 150], running("A", 100, 20), day={"trading_periods": 1}))
    assert (run.shadow_price, run.smp, events(run)) == ((20, 1000), (20,), [("slack", 2)])


def unreachable_target(spare_mw):
    """Pumping flat out stores 2 x 0.5 x 40 x 0.75 = 30 MWh of the 50 wanted."""
    pump = unit("Pump", 40, kind="pumped_storage", reservoir="L", pump_mw=40, cycle_efficiency=0.75)
    lake = {"reservoir": "L", "max_mwh": 100, "initial_mwh": 0, "target_mwh": 50}
    return make_day([100 - spare_mw] * 2, running("A", 100, 20), pump, reservoirs=[lake])


def test_an_unreachable_target_is_an_alarm_and_nothing_else():
    found = pricing.investigate(unreachable_target(spare_mw=50), options=POLICY)
    run = found.run
    assert run.schedule.slack["energy_limit"] == approx([0, 20])
    assert (events(run), run.smp, run.superseded) == ([("offer_data_alarm", 2)], (20, 20), None)
    assert (found.verdict, found.operator_tests, run.schedule.violation_mwh) == ("none", (), 0)


def test_only_the_unreachable_part_is_an_alarm():
    found = pricing.investigate(unreachable_target(spare_mw=32))
    amounts = {event.kind: event.value for event in found.run.events if event.slack}
    assert amounts == approx({"offer_data_alarm": 20, "slack": 6})
    assert (found.verdict, found.unavoidable_mwh) == ("infeasible", approx(6))


@pytest.mark.parametrize(
    ("day", "again"),
    [
        (priced_at(20), False),
        (priced_at(-20), False),  # A low shadow price is an event, but calls for no second run.
        (priced_at(600), True),
        (priced_at(1000), True),
        (priced_at(-100), True),
        (make_day([50, 150], running("A", 100, 20), day={"trading_periods": 1}), True),
    ],
)
def test_the_policy_runs_mip_after_an_event_and_keeps_both(day, again):
    run = pricing.solve(day, options=POLICY)
    solvers = [kept.schedule.solver for kept in (run.superseded, run) if kept]
    assert solvers == ["lr-classic", "mip"][: 1 + again]


def test_the_policy_goes_on_when_its_first_solver_has_no_schedule():
    rules = Rules(policy_first_solver="published").with_factors({"under_generation": None})
    run = pricing.solve(pricing.read_day(CASES / "missed_start.json"), rules, POLICY)
    assert (run.schedule.solver, run.schedule.is_clean, run.superseded) == ("mip", True, None)


def test_frames():
    day = make_day([50, 150], running("A", 100, 20), day={"trading_periods": 1})
    frames = pricing.frames(day, pricing.solve(day))
    assert list(frames.prices.start_time.dt.strftime("%H:%M")) == ["06:00", "06:30"]
    assert list(frames.prices.raw_shadow_price) == [20, 7300]
    assert frames.prices.smp.dropna().to_dict() == {1: 20}
    assert frames.slack.under_generation.to_dict() == {1: 0, 2: 50}
    assert (frames.msq_mw.loc[2, "A"], frames.committed.loc[2, "A"]) == (100, 1)
    assert frames.events.values.tolist() == [["slack", 2, 50, "under_generation"]]
    assert frames.spells.running_cost.tolist() == [500]
