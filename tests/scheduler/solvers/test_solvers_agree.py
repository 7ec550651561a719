"""On random days, the solvers agree with each other and with enumeration."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from scheduler.audit.units import check_unit, unit_views
from scheduler.day import Day
from scheduler.dispatch.economic import Dispatcher
from scheduler.highs import Deadline
from scheduler.scheduling import Scheduler
from scheduler.settings import SchedulingRules, SolveOptions
from scheduler.solvers.mip import branch_and_bound
from scheduler.solvers.search import search_mip
from scheduler.solvers.task import Task
from tests.days import lawful_patterns, pick, random_days, seeded

NO_ADDER = SchedulingRules(tie_breaking_adder=0)


@seeded(60)
@given(random_days(max_units=2, max_periods=4))
def test_mip_equals_enumeration(day):
    scheduler = Scheduler(day, NO_ADDER)
    matrix = scheduler.models.dispatch
    dispatcher = Dispatcher(matrix, matrix.penalised(NO_ADDER.penalties))
    names = scheduler.instance.names[: scheduler.instance.committed_units]
    cheapest = min(
        dispatcher.dispatch(np.array(on, bool), np.reshape(mode, (-1, day.periods)) == 1).objective
        for on in product(*(lawful_patterns(day, name) for name in names))
        for mode in product([0, 1], repeat=day.periods * len(day.reservoirs))
    )
    assert scheduler.solve().objective == pytest.approx(cheapest, rel=1e-7, abs=1e-3)


@seeded(60)
@given(random_days(), pick(73, 73, 0.05))
def test_every_solver_passes_the_audit_and_no_bound_exceeds_the_optimum(day, factor):
    rules = NO_ADDER.with_factors({"under_generation": factor, "over_generation": factor})
    solved = {
        solver: Scheduler(day, rules).solve(SolveOptions(solver=solver, gap=0))
        for solver in ("mip", "lr", "lr-classic", "published")
    }
    optimum = solved["mip"].objective
    noise = 1e-6 * abs(optimum) + 1e-3
    assert solved["mip"].status == "optimal"
    assert all(schedule.objective >= optimum - noise for schedule in solved.values())
    assert all(step.dual <= optimum + noise for step in solved["lr-classic"].iterations)
    assert solved["lr"].bound <= optimum + noise
    assert solved["lr"].objective <= solved["lr-classic"].objective + noise


@seeded(80)
@given(random_days(max_units=1, max_periods=7))
def test_dynamic_programme_admits_exactly_the_lawful_patterns(day):
    responder = Scheduler(day).models.responder
    own, lawful = responder.forced[0], set(lawful_patterns(day, "G0"))
    patterns = np.array(list(product([0, 1], repeat=day.periods)))
    patterns = patterns[((2 * patterns - 1) * own >= 0).all(axis=1)]
    units = np.zeros(len(patterns), np.int64)
    response = responder.respond(np.zeros((1, day.periods)), units, 2 * patterns - 1)
    assert set(map(tuple, patterns[np.isfinite(response.cost)])) == lawful


@seeded(50)
@given(random_days())
def test_shadow_price_is_the_cost_of_a_little_more_or_less_demand(day):
    scheduler = Scheduler(day, NO_ADDER)
    schedule = scheduler.solve()
    matrix = scheduler.models.dispatch
    commitment = [
        np.array(list(table.values()), bool).reshape(-1, day.periods)
        for table in (schedule.committed, schedule.pumping)
    ]
    for t, basis in enumerate(schedule.price_basis):
        if basis != "dearest_offer":
            step = 1e-3 if basis == "more" else -1e-3
            programme = matrix.penalised(NO_ADDER.penalties)
            broken = {
                (b.slack, b.source, b.period - 1) for b in schedule.breaches if b.amount > b.alarm
            }
            kept = [j for j, piece in matrix.piece_of_column.items() if piece[:3] not in broken]
            programme = programme.fixing(kept, programme.lower[kept])  # No new breach sets a price.
            shift = step * (np.arange(programme.row_lower.size) == matrix.rows("balance").row[t])
            programme = replace(
                programme,
                row_lower=programme.row_lower + shift,
                row_upper=programme.row_upper + shift,
            )
            moved = Dispatcher(matrix, programme).dispatch(*commitment).objective
            slope = (moved - schedule.objective) / step / day.period_hours
            assert schedule.raw_shadow_price[t] == pytest.approx(slope, rel=1e-5, abs=1e-2)


@seeded(80)
@given(random_days(max_units=1, max_periods=10), st.data())
def test_dynamic_programme_equals_the_mip_of_one_unit(day, data):
    """With the balance dropped, the model leaves one unit answering fixed prices."""
    prices = st.lists(pick(-50, 10, 40, 90, 400), min_size=day.periods, max_size=day.periods)
    price = np.array([data.draw(prices)], float)
    alone = {"units": [u.model_dump() | {"energy_limit_mwh": None} for u in day.units[:1]]}
    alone |= {
        name: [r for r in getattr(day, name) if r.unit == "G0"]
        for name in ("offers", "availability")
    }
    scheduler = Scheduler(Day.model_validate({"day": day.day, "demand": day.demand, **alone}))
    matrix = scheduler.models.commitment
    balance = matrix.programme.coefficients.tocsr()[matrix.rows("balance").row]
    cost = matrix.programme.cost - day.period_hours * price[0] @ balance
    cost[matrix.slack] = 0
    best = branch_and_bound(matrix, replace(matrix.programme, cost=cost), 0, Deadline(60))
    response = scheduler.models.responder.respond(price)
    assert response.cost[0] == pytest.approx(best.objective, abs=1e-3)
    faults = []
    paid = check_unit(unit_views(day)["G0"], response.output_mw[0], response.on[0], faults)
    assert not faults
    assert paid - day.period_hours * price[0] @ response.output_mw[0] == pytest.approx(
        best.objective, abs=1e-3
    )


@seeded(40)
@given(random_days(), pick(0, 0.005, 0.2), pick({}, {"over_generation": None}))
def test_the_search_for_large_days_proves_what_plain_branching_does(day, gap, factors):
    scheduler = Scheduler(day, NO_ADDER.with_factors(factors))
    task = Task(scheduler.models, scheduler.rules.penalties, gap, Deadline(60))
    matrix = scheduler.models.between(
        scheduler.instance.fleet.must_be_on, scheduler.instance.fleet.may_be_on
    )
    optimum = branch_and_bound(matrix, task.programme(matrix), 0, Deadline(60)).objective
    choice = search_mip(task)
    if optimum == np.inf:
        assert (choice.commitment, choice.bound) == (None, np.inf)
    else:
        cost, noise = (
            task.dispatcher().dispatch(*choice.commitment).objective,
            1e-6 * abs(optimum) + 1e-3,
        )
        assert cost - gap * abs(cost) - noise <= choice.bound <= optimum + noise
