"""On random days, the solvers agree with each other and with enumeration."""

import os
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings

from scheduler.audit.units import check_unit, unit_views
from scheduler.dispatch import Dispatcher
from scheduler.scheduling import Scheduler
from scheduler.settings import SchedulingRules, SolveOptions
from tests.days import pick, random_days

NO_ADDER = SchedulingRules(tie_breaking_adder=0)


def seeded(examples):
    """SEMWEB_FUZZ multiplies the examples, and lets them vary."""
    more = int(os.environ.get("SEMWEB_FUZZ", 0))
    return settings(
        max_examples=examples * max(more, 1),
        derandomize=not more,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


def lawful_patterns(day, name):
    """Every on-off pattern that the audit accepts at the lowest output that ramps allow."""
    view = unit_views(day)[name]
    for on in product([0, 1], repeat=day.periods):
        output, before, was_on, faults = [], view.unit.initial_mw, view.unit.starts_on, []
        for t, now in enumerate(on):
            before = now * max(view.low[t], before - view.ramp_down_into(t) if was_on else 0)
            output.append(before)
            was_on = now
        check_unit(view, output, on, faults)
        if not faults:
            yield on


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
    own, lawful = responder.caps.forced[0], set(lawful_patterns(day, "G0"))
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
            shift = step * (np.arange(programme.row_lower.size) == matrix.rows("balance").row[t])
            programme = replace(
                programme,
                row_lower=programme.row_lower + shift,
                row_upper=programme.row_upper + shift,
            )
            moved = Dispatcher(matrix, programme).dispatch(*commitment).objective
            slope = (moved - schedule.objective) / step / day.period_hours
            assert schedule.raw_shadow_price[t] == pytest.approx(slope, rel=1e-5, abs=1e-2)
