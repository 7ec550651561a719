"""`published`: the operator's commitment, dispatched again."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from scheduler.day import Day
from scheduler.errors import NoScheduleError
from scheduler.scheduling import Scheduler
from scheduler.settings import SolveOptions
from tests.days import lawful_patterns, make_day, pick, random_days, running, seeded, unit

PUBLISHED = SolveOptions(solver="published")
BACKUP = unit("Backup", 1000, 100, kind="variable")
PUMPS = [unit(name, 20, kind="pumped_storage", reservoir="Lake", pump_mw=20) for name in "PQ"]
LAKE = [{"reservoir": "Lake", "max_mwh": 100, "initial_mwh": 50}]
OUTAGE = [{"unit": "A", "period": 2, "max_mw": 0}]


def table(**msq_mw):
    return [
        {"unit": name, "period": t, "msq_mw": mw}
        for name, series in msq_mw.items()
        for t, mw in enumerate(series, 1)
        if mw is not None
    ]


def solve(units, msq_mw, **tables):
    day = make_day([80] * 3, *units, BACKUP, published=table(**msq_mw), **tables)
    return Scheduler(day).solve(PUBLISHED)


def test_the_commitment_is_kept_and_the_output_is_not():
    schedule = solve([unit("A", 100, 10, min_mw=10)], {"A": [15, 0, 999]})
    assert schedule.msq_mw["A"] == approx([80, 0, 80])
    assert (schedule.status, schedule.bound) == ("feasible", None)


def test_mip_commits_what_the_table_omits():
    units = [
        unit("A", 50, 10, min_mw=10),
        unit("B", 20, 20, min_mw=10),
        unit("C", 9, 500, min_mw=9),
    ]
    schedule = solve(units, {"A": [0, None, 0]})
    assert schedule.committed == {"A": (0, 1, 0), "B": (1, 1, 1), "C": (0, 0, 0)}


@pytest.mark.parametrize(
    ("rule", "on"),
    [({}, (1, 0, 1)), ({"min_off_hours": 1}, (1, 1, 1)), ({"must_run": True}, (1, 1, 1))],
)
def test_an_msq_of_zero_is_on_only_where_a_rule_needs_it(rule, on):
    assert solve([unit("A", 100, 10, **rule)], {"A": [50, 0, 50]}).committed["A"] == on


def test_the_sign_gives_the_storage_mode():
    schedule = solve(PUMPS, {"P": [-5, 0, 5], "Q": [0, 0, 0]}, reservoirs=LAKE)
    assert schedule.pumping["Lake"] == (1, 0, 0)


@pytest.mark.parametrize(
    ("fields", "msq_mw", "tables", "fault"),
    [
        ({"min_on_hours": 1.5}, [50, 50, 0], {}, "minimum on time in period 3"),
        ({"min_off_hours": 1}, [50, 0, 50], {}, "minimum off time in period 3"),
        ({"max_on_hours": 1}, [50, 50, 50], {}, "maximum on time in period 3"),
        ({"must_run": True}, [50, 0, 50], {}, "must-run rule in period 2"),
        ({"stop_limit_mw": 20}, [0, 0, 0], {}, "stop limit in period 1"),
        ({"ramp_down_mw_per_min": 0.5}, [10, 0, 0], {}, "stop limit in period 2"),
        ({}, [50, 50, 50], {"availability": OUTAGE}, "availability in period 2"),
        ({"min_on_hours": 1.5}, [50, None, 0], {}, "minimum on time in period"),
    ],
)
def test_a_broken_rule_is_named(fields, msq_mw, tables, fault):
    a = running("A", 100, 10, min_mw=10, initial_hours=0, **fields)
    with pytest.raises(NoScheduleError, match=f"A breaks its {fault}"):
        solve([a], {"A": msq_mw}, **tables)


def test_a_reservoir_cannot_pump_and_generate_at_once():
    with pytest.raises(NoScheduleError, match="Q breaks its reservoir's shared mode in period 2"):
        solve(PUMPS, {"P": [0, -5, 0], "Q": [0, 5, 0]}, reservoirs=LAKE)


@seeded(50)
@given(random_days(max_units=1, max_periods=6), st.lists(pick(0, 30, None), min_size=6, max_size=6))
def test_a_table_is_refused_only_if_no_lawful_commitment_fits_it(day, msq_mw):
    msq_mw = msq_mw[: day.periods]
    scheduler = Scheduler(Day.model_validate(day.to_tables() | {"published": table(G0=msq_mw)}))
    cells = list(zip(msq_mw, scheduler.instance.lower_mw[0], strict=True))
    fitting = [
        pattern
        for pattern in lawful_patterns(day, "G0")
        if all(
            mw is None or on == bool(mw) or mw == lower == 0
            for on, (mw, lower) in zip(pattern, cells, strict=True)
        )
    ]
    if fitting:
        assert scheduler.solve(PUBLISHED).committed["G0"] in fitting
    else:
        with pytest.raises(NoScheduleError, match=r"G0 breaks its .* in period \d"):
            scheduler.solve(PUBLISHED)
