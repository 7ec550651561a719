"""Why this price, why no more, and what the solver missed."""

import pytest
from hypothesis import given
from pytest import approx

import pricing
from pricing import Rules, SolveOptions
from pricing.explanation.limits import REASONS
from tests.days import make_day, pick, random_days, seeded, unit
from tests.support import CASES

PUBLISHED = SolveOptions(solver="published")
GAS = unit("Gas", 200, kind="variable", steps=[(100, 10), (200, 100)])
PUMP = unit("A", 50, kind="pumped_storage", reservoir="Lake", pump_mw=40, cycle_efficiency=0.8)
TRADER = unit("A", 100, 5, kind="interconnector", interconnector="Link", min_mw=-100)


def lake(**fields):
    return {"reservoirs": [{"reservoir": "Lake", "max_mwh": 100, "initial_mwh": 0} | fields]}


def link(**fields):
    limits = {"interconnector": "Link", "max_import_mw": 90, "max_export_mw": 90}
    return {"interconnectors": [limits | fields]}


def published(*msq_mw):
    return [{"unit": "A", "period": t, "msq_mw": mw} for t, mw in enumerate(msq_mw, 1)]


def why(day, period, options=None):
    return pricing.explain(day, pricing.solve(day, options=options), period)


@seeded(40)
@given(random_days(), pick({}, {}, {"under_generation": 0.5, "energy_limit": 0.1}))
def test_the_lines_add_up_to_the_raw_price_in_every_unmarked_period(day, factors):
    rules = Rules().with_factors(factors)
    run = pricing.solve(day, rules)
    balance = {None: 1, "under_generation": 1, "over_generation": -1}
    for period in range(1, day.periods + 1):
        found = pricing.explain(day, run, period, rules)
        output_mw = sum(series[period - 1] for series in run.schedule.msq_mw.values())
        assert sum(step.used_mw for step in found.merit_order) == approx(output_mw, abs=1e-5)
        assert sum(cause.uplift for cause in found.uplift_causes) == approx(
            found.uplift or 0, abs=1e-4
        )
        assert {limit.reason for limit in found.limits} <= REASONS.keys()
        if found.basis == "dearest_offer":
            continue
        assert sum(line.amount for line in found.lines) == approx(found.raw_shadow_price, abs=1e-5)
        for other in range(1, day.periods + 1):
            moved = sum(x.mw * balance.get(x.slack, 0) for x in found.lines if x.period == other)
            extra_mw = (other == period) * (1 if found.basis == "more" else -1)
            assert moved == approx(extra_mw, abs=1e-7)


@pytest.mark.parametrize(
    ("day", "period", "lines"),
    [
        (
            pricing.read_day(CASES / "ramp_sets_price.json"),
            1,  # 20 - (100 - 20)
            [("A", 1, 1, 20, "demand"), ("A", 2, 1, 20, "ramp"), ("B", 2, -1, 100, "balance")],
        ),
        (make_day([210], GAS), 1, [("under_generation", 1, 1, 36_500, "demand")]),
        (make_day([200], GAS), 1, [("Gas", 1, -1, 100, "demand")]),
        (
            make_day([50, 120], GAS, PUMP, **lake()),
            2,
            [
                ("A", 2, 1, 0, "demand"),
                ("Gas", 1, 1.25, 10, "balance"),
                ("A", 1, -1.25, 0, "reservoir"),
            ],
        ),
        (
            make_day([20, 180], GAS, unit("A", 100, 2, kind="energy_limited", energy_limit_mwh=45)),
            1,
            [("Gas", 1, 1, 10, "demand")],
        ),
        (
            make_day(
                [220, 180],
                GAS,
                unit("A", 90, 2, kind="energy_limited", energy_limit_mwh=20),
                availability=[{"unit": "Gas", "period": 1, "max_mw": 190}],
            ),
            1,
            [
                ("A", 1, 1, 2, "demand"),
                ("Gas", 2, 1, 100, "balance"),
                ("A", 2, -1, 2, "energy_limit"),
            ],
        ),
        (
            make_day([20, 180], GAS, TRADER, **link(ramp_mw_per_min=1)),
            1,
            [
                ("A", 1, 1, 5, "demand"),
                ("A", 2, 1, 5, "interconnector_ramp"),
                ("Gas", 2, -1, 100, "balance"),
            ],
        ),
    ],
)
def test_chains(day, period, lines):
    found = why(day, period).lines
    assert [(x.unit or x.slack, x.period, round(x.mw, 6), x.price, x.link) for x in found] == lines


def test_the_merit_order_marks_the_setter():
    found = why(make_day([130], GAS, unit("Off", 50, 300, min_mw=50)), 1)
    assert [(s.unit, s.price, s.used_mw, s.committed, s.sets_price) for s in found.merit_order] == [
        ("Gas", 10, 100, True, False),
        ("Gas", 100, 30, True, True),
        ("Off", 300, 0, False, False),
    ]


def test_uplift_is_put_down_to_the_spell_that_needs_it():
    [cause] = why(pricing.read_day(CASES / "uplift_shares.json"), 2).uplift_causes
    assert (cause.spell.unit, cause.spell.to_recover) == ("B", approx(3000))
    assert (cause.uplift, cause.share) == approx((120, 1))


def test_a_period_outside_the_horizon_is_refused():
    with pytest.raises(pricing.InputError, match="1 to 1"):
        why(make_day([1], GAS), 2)


def a(**fields):
    return unit("A", 100, 20, **{"min_mw": 10} | fields)


def on(initial_mw=10, **fields):
    return a(initial_mw=initial_mw, **fields)


OUT = {"availability": [{"unit": "A", "period": 1, "max_mw": 0}]}
SHORT, SURPLUS = 900, -900
# The period in question is the one with SHORT or SURPLUS.
LIMITS = [
    ("unavailable", a(), [SHORT], OUT),
    ("min_off_time", a(min_off_hours=2, initial_hours=1), [SHORT], {}),
    ("min_off_time", on(min_off_hours=2), [50, SHORT], OUT),
    ("max_on_time", on(max_on_hours=2, initial_hours=2), [SHORT], {}),
    ("max_on_time", a(max_on_hours=0.5), [50, SHORT], {"published": published(50, 0)}),
    ("stopped", on(min_off_hours=2), [50, SHORT], {"published": published(0, 0)}),
    ("not_started", a(), [SHORT], {"published": published(0)}),
    ("higher_limit", a(), [SHORT], {}),
    ("start_limit", a(start_limit_mw=30), [SHORT], {}),
    ("stop_limit", on(stop_limit_mw=30), [SHORT, 50], {"published": published(30, 0)}),
    ("ramp_up", on(ramp_up_mw_per_min=1), [SHORT], {}),
    ("energy_limit", a(energy_limit_mwh=20), [SHORT], {}),
    ("reservoir_floor", PUMP, [SHORT], lake(initial_mwh=5)),
    ("mode", PUMP, [SHORT], lake(initial_mwh=50) | {"published": published(-5)}),
    ("transfer_capacity", TRADER, [SHORT], link()),
    ("interconnector_ramp", TRADER, [SHORT], link(ramp_mw_per_min=1)),
    ("off", a(), [SURPLUS], {}),
    ("must_run", a(must_run=True), [SURPLUS], {}),
    ("min_on_time", on(min_on_hours=2, initial_hours=1), [SURPLUS], {}),
    ("min_on_time", a(min_on_hours=2), [50, SURPLUS], {"published": published(50, 10)}),
    ("cannot_stop", on(30, ramp_down_mw_per_min=1), [SURPLUS], {}),
    ("kept_on", on(), [SURPLUS], {"published": published(10)}),
    ("ramp_down", on(100, ramp_down_mw_per_min=1), [SURPLUS], {}),
    (
        "ramp_ahead",
        on(ramp_up_mw_per_min=1),
        [SURPLUS, 900, 900],
        {"published": published(9, 9, 9)},
    ),
    ("lower_limit", a(kind="variable"), [SURPLUS], {}),
    ("pumping_limit", PUMP, [SURPLUS], lake()),
    ("reservoir_full", PUMP, [SURPLUS], lake(max_mwh=5)),
    ("transfer_capacity", TRADER, [SURPLUS], link()),
]


@pytest.mark.parametrize(("reason", "subject", "demand_mw", "tables"), LIMITS)
def test_why_a_unit_gave_no_more_or_no_less(reason, subject, demand_mw, tables):
    day = make_day(demand_mw, subject, GAS, **tables)
    rules = Rules().with_factors({"energy_limit": 1000})
    period = 1 + [abs(mw) for mw in demand_mw].index(900)
    found = pricing.explain(day, pricing.solve(day, rules, PUBLISHED), period, rules)
    assert found.direction == ("more" if demand_mw[period - 1] > 0 else "less")
    assert {limit.unit: limit.reason for limit in found.limits}["A"] == reason


@pytest.mark.parametrize(
    ("msq_mw", "demand_mw", "missed"),
    [
        ((0, 0, 0), [50, 250, 50], ("start", 2, 2, 50)),
        ((0, 0, 9), [50, 250, 250], ("start_earlier", 2, 2, 50)),
        ((9, 0, 0), [250, 250, 50], ("stay_on", 2, 2, 50)),
        ((9, 9, 9), [250, 0, 250], ("stop", 2, 2, 50)),
        ((9, 9, 0), [250, 0, 50], ("stop_earlier", 2, 2, 50)),
        ((0, 9, 9), [50, 0, 250], ("stay_off", 2, 2, 50)),
    ],
)
def test_missed_starts_and_stops(msq_mw, demand_mw, missed):
    day = make_day(demand_mw, unit("A", 50, 300, min_mw=50), GAS, published=published(*msq_mw))
    found = pricing.investigate(day, options=PUBLISHED)
    [switch] = pricing.missed_switches(found.run, found.clean_run)
    assert found.verdict == "solver_artefact"
    assert (switch.action, switch.first_period, switch.last_period, switch.relief_mw) == missed
