from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

import pricing
from pricing.regulation.impact import outcome
from scheduler.audit.units import check_unit, unit_views
from scheduler.highs import Highs
from tests.days import make_day, pick, random_days, running, seeded, unit
from tests.support import CASES, reference_data

PENALTY_FACTOR, LIMIT_FACTOR = 2, 0.3
RULES = pricing.Rules(tie_breaking_adder=0).with_factors(
    {
        "under_generation": PENALTY_FACTOR,
        "over_generation": PENALTY_FACTOR,
        "energy_limit": LIMIT_FACTOR,
    }
)


def hull_of(day, rules=None, solver="mip"):
    market = pricing.Market(day, rules)
    run = market.solve(pricing.SolveOptions(solver=solver))
    return run, pricing.convex_hull(market, run)


def test_a_costly_start_is_spread_over_the_peakers_whole_capacity():
    run, hull = hull_of(pricing.read_day(CASES / "costly_start.json"))
    # 200 + 3,000 / 25 MWh. At that price its 5 MWh earn 1,600 and cost 4,000.
    assert hull.price == (20, 320)
    assert hull.dual_value == pytest.approx(3500)
    assert hull.lost_opportunity == {"A": 0, "Peaker": 2400}
    assert hull.energy_payments == pytest.approx(45 * 20 + 55 * 320)
    assert hull.total_payments == pytest.approx(18_500 + 2400)
    assert hull.smp_payments == pytest.approx(45 * run.smp[0] + 55 * run.smp[1])
    assert hull.converged


def test_the_scheme_is_a_rule_that_changes_prices_and_not_the_schedule():
    day, rules = pricing.read_day(CASES / "costly_start.json"), pricing.Rules()
    proposed = rules.changed({"price_scheme": "convex_hull"})
    usual, run = pricing.solve(day), pricing.solve(day, proposed)
    assert run.smp == pricing.price(day, usual.schedule, proposed).smp == (20, 320)
    assert run.schedule.msq_mw == usual.schedule.msq_mw
    assert proposed.schedules_like(rules)
    assert outcome(day, run, proposed).energy_payments == pytest.approx(18_500)
    assert "price_scheme" not in rules.model_dump()
    assert "convex_hull" not in usual.model_dump()


def test_side_payments_are_owed_at_the_capped_price():
    day = pricing.read_day(CASES / "costly_start.json")
    _, hull = hull_of(day, pricing.Rules(price_cap=300))
    assert hull.price == (20, 320)
    assert hull.side_payments == pytest.approx(4000 - 5 * 300)


@st.composite
def grid_days(draw):
    """Every corner of a unit's schedules is at a multiple of 10 MW."""
    ramp = draw(pick(None, 2 / 3))
    units = [
        unit(
            name,
            30,
            steps=[(20, draw(pick(10, 40))), (30, 60)],
            min_mw=draw(pick(0, 10, 20)),
            start_cost_cold=draw(pick(0, 300, 900)),
            no_load_cost=draw(pick(0, 200)),
            min_on_hours=draw(pick(0, 1)),
            **fields,
        )
        for name, fields in (
            ("Gas", {"ramp_up_mw_per_min": ramp, "ramp_down_mw_per_min": ramp}),
            ("Hydro", {"kind": "energy_limited", "energy_limit_mwh": draw(pick(5, 15, 25))}),
        )
    ]
    tables = {}
    if draw(st.booleans()):
        pumps = {"reservoir": "Lake", "pump_mw": 20, "cycle_efficiency": 0.5}
        units.append(unit("Pump", 10, kind="pumped_storage", **pumps))
        level = {"max_mwh": 10, "initial_mwh": draw(pick(0, 10))}
        tables["reservoirs"] = [{"reservoir": "Lake", **level}]
    demand = draw(st.lists(pick(-15, 5, 15, 35, 55), min_size=3, max_size=3))
    return make_day(demand, *units, **tables)


def every_schedule(day, view):
    """Each lawful output of one unit on the grid, with its cost and its own penalties."""
    row, excess_price = view.unit, 0.5 * LIMIT_FACTOR * 5 * 60
    if row.kind == "pumped_storage":
        for mw in product((-20, -10, 0, 10), repeat=3):
            drawn_mwh = np.cumsum([0.5 * m * (0.5 if m < 0 else 1) for m in mw])
            level = day.reservoirs[0].initial_mwh - drawn_mwh
            yield mw, excess_price * abs(level - level.clip(0, 10)).sum()
        return
    for states in product((None, 0, 10, 20, 30), repeat=3):
        mw, faults = [state or 0 for state in states], []
        cost = check_unit(view, mw, [state is not None for state in states], faults)
        if not faults:
            yield mw, cost + excess_price * max(sum(mw) / 2 - (row.energy_limit_mwh or 99), 0)


@seeded(25)
@given(grid_days())
def test_dual_value_equals_the_programme_over_every_unit_schedule(day):
    views, slack_cost = unit_views(day).values(), 0.5 * PENALTY_FACTOR * 5 * 60
    columns = [
        ([*mw, *np.eye(len(views))[k]], cost)
        for k, view in enumerate(views)
        for mw, cost in every_schedule(day, view)
    ]
    columns += [(way * row, slack_cost) for row in np.eye(3, 3 + len(views)) for way in (1, -1)]
    entries, costs = zip(*columns, strict=True)
    needs = [row.schedule_demand_mw for row in day.demand] + [1] * len(views)
    blend = linprog(costs, A_eq=np.transpose(entries), b_eq=needs)
    assert hull_of(day, RULES)[1].dual_value == pytest.approx(blend.fun, rel=2e-6, abs=1e-4)


@seeded(25)
@given(random_days(max_periods=5), st.booleans())
def test_lost_opportunity_adds_up_to_the_duality_gap(day, curved):
    steps = [{"quantity": 5, "price": 40}] * curved
    rules = RULES.changed(
        {f"penalties.{n}.steps": steps for n in ("energy_limit", "under_generation")}
    )
    run, hull = hull_of(day, rules)
    lost, objective = [*hull.lost_opportunity.values()], run.schedule.objective
    noise = 1e-6 * abs(objective) + 1e-3
    assert hull.converged
    assert min(*lost, hull.slack_lost_opportunity) >= -noise
    gap = objective - hull.dual_value
    assert sum(lost) + hull.slack_lost_opportunity == pytest.approx(gap, abs=noise)


def test_hard_limits_stay_hard():
    day = make_day([90, 110], running("A", price=20), unit("B", 50, 200, start_cost_cold=3000))
    rules = pricing.Rules().with_factors({"under_generation": None, "over_generation": None})
    assert hull_of(day, rules)[1].price == (20, 320)


def test_prices_of_an_all_island_day_do_not_depend_on_the_solver():
    day = pricing.read_day(reference_data("ireland/2015-06-02.json"))
    (run, hull), (_, other) = hull_of(day), hull_of(day, solver="lr-classic")
    assert hull.converged
    assert hull.price == other.price
    assert hull.dual_value <= run.schedule.objective


def limited_peaker():
    """At 100, the peaker would like to run all day, but has the energy for one period."""
    peaker = unit("Peaker", 50, 10, min_mw=50, start_cost_cold=600)
    peaker |= {"kind": "energy_limited", "energy_limit_mwh": 30}
    return make_day([60, 80, 70, 90], running("Base", 100, 100), peaker)


def test_out_of_time_gives_prices_with_a_true_gap_and_more_time_gives_the_best():
    market = pricing.Market(limited_peaker())
    run = market.solve()
    hurried = pricing.convex_hull(market, run, pricing.SolveOptions(time_limit_seconds=1e-9))
    best = pricing.convex_hull(market, run, pricing.SolveOptions())
    # 150 MWh at 100, less 25 MWh that save 90 each, plus the start.
    assert best.converged
    assert best.dual_value == pytest.approx(15_000 - 25 * 90 + 600)
    assert not hurried.converged
    assert hurried.dual_value < best.dual_value
    assert hurried.dual_value * (1 + hurried.tolerance) == pytest.approx(best.dual_value)


def test_a_blend_that_runs_out_of_time_is_not_taken_for_an_impossible_day(monkeypatch):
    solve = Highs.solve

    def too_late(highs, deadline=None, **options):
        if deadline:
            monkeypatch.setattr(deadline, "_seconds", 0)
            highs.set(presolve="off")
        return solve(highs, deadline, **options)

    market = pricing.Market(limited_peaker())
    run = market.solve()
    monkeypatch.setattr(Highs, "solve", too_late)
    hull = pricing.convex_hull(market, run)
    assert hull.dual_value * (1 + hull.tolerance) == pytest.approx(run.schedule.objective)


def test_the_scheme_keeps_the_time_limit_of_its_run():
    rules = pricing.Rules().changed({"price_scheme": "convex_hull"})
    options = pricing.SolveOptions(solver="lr", time_limit_seconds=1e-9)
    assert not pricing.solve(limited_peaker(), rules, options).convex_hull.converged
