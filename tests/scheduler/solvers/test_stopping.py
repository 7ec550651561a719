"""A solve that is stopped, or that fails, claims no more than it has proven."""

import signal
import threading
from dataclasses import replace

import highspy
import numpy as np
import pytest
from hypothesis import given
from scipy import sparse

from scheduler import highs
from scheduler.highs import Deadline, Highs, LinearProgramme
from scheduler.model.instance import Commitment
from scheduler.scheduling import Scheduler
from scheduler.settings import SchedulingRules, SolveOptions
from scheduler.solvers.mip import branch_and_bound
from scheduler.solvers.search import search_lr, search_mip
from scheduler.solvers.task import Task
from tests.days import make_day, pick, random_days, running, seeded, unit

NO_ADDER = SchedulingRules(tie_breaking_adder=0)


class Stop(Exception):
    pass


def paid_to_run():
    """A synthetic day of lumpy units, whose objective is negative: a bound of 0 would close it."""
    draw = np.random.default_rng(3)
    units = [
        unit(f"G{k}", mw, -90 + k, min_mw=mw - 3, start_cost_cold=400, min_on_hours=1.5)
        for k, mw in enumerate(draw.integers(40, 200, 4).tolist())
    ]
    units += [running(f"Flex {k}", 20, 20 + k, initial_mw=0, must_run=True) for k in range(13)]
    return make_day(draw.integers(100, 400, 6).tolist(), *units)


def market_split(rows=6):
    """Branching takes hours to settle these few equations."""
    weights = np.random.default_rng(0).integers(0, 100, (rows, 10 * (rows - 1))).astype(float)
    half, size = weights.sum(axis=1) // 2, weights.shape[1]
    programme = LinearProgramme(
        -np.ones(size), 0.0, np.zeros(size), np.ones(size), sparse.csc_array(weights), half, half
    )
    return Highs(programme, np.ones(size, bool))


def errands_end():
    for thread in threading.enumerate():
        if thread.name == "semweb-errand":
            thread.join(30)
            assert not thread.is_alive()


@seeded(8)
@given(random_days(max_units=4, min_periods=5), pick(search_mip, search_lr), pick(0, 0.005))
def test_a_solve_whose_time_ends_at_any_progress_call_claims_only_what_is_true(day, search, gap):
    models = Scheduler(day, NO_ADDER).models
    task = Task(models, NO_ADDER.penalties, gap, Deadline(60))
    matrix = models.between(models.instance.fleet.must_be_on, models.instance.fleet.may_be_on)
    optimum = branch_and_bound(matrix, task.programme(matrix), 0, Deadline(60)).objective
    messages = []
    search(replace(task, progress=messages.append))
    for last in range(len(messages)):
        deadline, calls = Deadline(60), iter(range(10_000))

        def run_out(_, last=last, deadline=deadline, calls=calls):
            if next(calls) == last:
                deadline._seconds = 0

        choice = search(replace(task, deadline=deadline, progress=run_out))
        assert choice.bound <= optimum + 1e-6 * abs(optimum) + 1e-3


@pytest.mark.parametrize("reached", ["Branch and price", "Branch and bound: found"])
def test_a_progress_function_stops_the_work_at_any_call_and_nothing_is_kept(reached, monkeypatch):
    if reached != "Branch and price":
        monkeypatch.setattr("scheduler.solvers.search.branch_and_price", lambda _: None)
    options, messages = SolveOptions(gap=0.01, time_limit_seconds=20), []
    scheduler = Scheduler(paid_to_run(), NO_ADDER)
    _ = scheduler.models.responder
    whole = Scheduler(paid_to_run(), NO_ADDER).solve(options, progress=messages.append)
    assert whole.objective < 0
    assert any(message.startswith(reached) for message in messages)
    first = next(k for k, message in enumerate(messages) if message.startswith(reached))
    for last in 0, first, first + 1:
        calls = iter(range(10_000))

        def stop(_, last=last, calls=calls):
            assert threading.current_thread() is threading.main_thread()
            if next(calls) == last:
                raise Stop

        with pytest.raises(Stop):
            scheduler.solve(options, progress=stop)
    errands_end()
    again = scheduler.solve(options)
    assert (again.objective, again.bound) == (whole.objective, whole.bound)


def test_ctrl_c_is_raised_during_branching_which_then_stops():
    timers = [threading.Timer(0.1, signal.raise_signal, [signal.SIGINT])]

    def press(objective, bound):
        if timers:
            timers.pop().start()

    with pytest.raises(KeyboardInterrupt):
        market_split().run(watch=press)
    errands_end()


def test_branching_that_had_no_time_or_failed_proves_nothing(monkeypatch):
    unstarted = market_split()
    unstarted.run(Deadline(0))
    assert unstarted.bound == -np.inf
    monkeypatch.setattr(highspy.Highs, "run", lambda self: highspy.HighsStatus.kError)
    failed = market_split()
    failed.run()
    assert failed.bound == -np.inf


def test_a_call_that_highs_refuses_raises():
    with pytest.raises(RuntimeError, match="changeColsCost"):
        market_split().core.changeColsCost(1, np.array([999], np.int32), np.ones(1))


def test_a_bound_heard_while_branching_is_not_that_of_the_start_alone():
    """The start leaves the cheap unit off. All 8 periods cost 0.5 x 80 x 10 with it on."""
    day = make_day([80] * 8, running("Dear", 100, 50), unit("Cheap", 100, 10, min_mw=20))
    matrix, heard = Scheduler(day, NO_ADDER).models.commitment, []
    start = Commitment(np.array([[False] * 8, [True] * 8]), np.empty((0, 8), bool))
    found = branch_and_bound(
        *(matrix, matrix.penalised(NO_ADDER.penalties), 0, Deadline(60), start),
        enough=lambda cost, bound: heard.append(bound),
    )
    assert found.objective == pytest.approx(3200)
    assert max(heard, default=0) <= 3200 + 1e-6


def test_a_large_linear_programme_can_be_interrupted_too(monkeypatch):
    """It runs aside, so the waiting thread is free to hear a signal."""
    heard, run = threading.Event(), highspy.Highs.run

    def slow(self):
        signal.raise_signal(signal.SIGINT)
        assert heard.wait(30)
        return run(self)

    monkeypatch.setattr(highs, "_QUICK_ENTRIES", 0)
    monkeypatch.setattr(highspy.Highs, "run", slow)
    with pytest.raises(KeyboardInterrupt):
        Highs(market_split().programme).solve()
    heard.set()
    errands_end()
