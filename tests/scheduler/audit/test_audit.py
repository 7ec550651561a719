"""The audit catches a schedule that was tampered with, or that a stricter day would forbid."""

import pytest

from scheduler import scheduling
from scheduler.audit import audit
from scheduler.errors import AuditError
from scheduler.schedule import Schedule
from scheduler.scheduling import Scheduler
from scheduler.settings import SchedulingRules
from tests.days import make_day, running, unit

RULES = SchedulingRules()


def day_with(availability=(), **fields):
    """A gives 100, 40, 0, 0, 100, 100. The last period is short, and the lake ends 5 MWh low."""
    return make_day(
        [90, 30, -10, -10, 90, 150],
        running("A", **{"max_mw": 100, "price": 10, "min_mw": 20, "initial_hours": 0} | fields),
        unit("Pump", 20, kind="pumped_storage", reservoir="Lake", pump_mw=20),
        unit("Trader", 10, 50, kind="interconnector", interconnector="Link", min_mw=10),
        reservoirs=[{"reservoir": "Lake", "max_mwh": 100, "initial_mwh": 0, "target_mwh": 65}],
        interconnectors=[{"interconnector": "Link", "max_import_mw": 10, "max_export_mw": 0}],
        availability=availability,
    )


@pytest.fixture(scope="module")
def schedule():
    found = Scheduler(day_with()).solve()
    assert found.msq_mw["A"] == pytest.approx([100, 40, 0, 0, 100, 100])
    return found


@pytest.mark.parametrize(
    ("stricter", "fault"),
    [
        ({"max_mw": 99}, "operating limits in period 1"),
        ({"min_mw": 41}, "operating limits in period 2"),
        ({"availability": [{"unit": "A", "period": 2, "max_mw": 0}]}, "availability in period 2"),
        ({"must_run": True}, "must-run rule in period 3"),
        ({"ramp_up_mw_per_min": 1.6}, "ramp up in period 1"),
        ({"ramp_down_mw_per_min": 1.9}, "ramp down in period 2"),
        ({"start_limit_mw": 99}, "start limit in period 5"),
        ({"ramp_up_mw_per_min": 2, "block_load_cold_mw": 69}, "start limit in period 5"),
        ({"stop_limit_mw": 39}, "stop limit in period 3"),
        ({"ramp_down_mw_per_min": 2.6}, "stop limit in period 3"),
        ({"min_on_hours": 1.1}, "minimum on time in period 3"),
        ({"min_off_hours": 1.1}, "minimum off time in period 5"),
        ({"max_on_hours": 1, "initial_hours": 0.5}, "maximum on time in period 2"),
        ({"energy_limit_mwh": 169}, "energy_limit at A in period 6 is misstated by 1"),
        ({"start_cost_cold": 1}, "production_cost"),
        ({"no_load_cost": 1}, "production_cost"),
        ({"price": 10.01}, "production_cost"),
    ],
)
def test_a_broken_rule_is_named(schedule, stricter, fault):
    with pytest.raises(AuditError, match=fault):
        audit(day_with(**stricter), RULES, schedule)


def test_rules_that_are_just_kept_pass(schedule):
    times = {"min_on_hours": 1, "min_off_hours": 1, "max_on_hours": 1}
    limits = {"ramp_down_mw_per_min": 2, "stop_limit_mw": 40, "energy_limit_mwh": 170}
    audit(day_with(**times, **limits), RULES, schedule)


@pytest.mark.parametrize(
    ("path", "change", "fault"),
    [
        (("objective",), 1, "Its objective"),
        (("production_cost",), 1, "Its production_cost"),
        (("penalty_cost",), 1, "Its penalty_cost"),
        (("max_offer",), 1, "Its max_offer"),
        (("violation_mwh",), 1, "Its violation_mwh"),
        (("bound",), 1, "above its objective"),
        (("msq_mw", "A", 1), 1, "over_generation in period 2"),
        (("committed", "A", 0), -1, "operating limits in period 1"),
        (("pumping", "Lake", 0), -1, "Pump is not in its reservoir's mode in period 1"),
        (("reservoir_mwh", "Lake", 2), 1, "level of Lake is misstated in period 3"),
        (("flow_mw", "Link", 3), 1, "flow on Link is misstated in period 4"),
        (("slack", "under_generation", 5), -1, "under_generation in period 6"),
        (("slack", "import_capacity", 0), 1, "import_capacity in period 1"),
        (("breaches", 0, "amount"), 1, "energy_limit at Lake in period 6"),
        (("breaches", 0, "alarm"), 1, "energy_limit alarm in period 6"),
        (("msq_mw", "A"), [0], "msq_mw does not cover"),
    ],
)
def test_a_changed_figure_is_named(schedule, path, change, fault):
    fields = place = schedule.model_dump(mode="json")
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] += change
    with pytest.raises(AuditError, match=fault):
        audit(day_with(), RULES, Schedule.model_validate(fields))


def test_a_hard_limit_may_not_be_broken(schedule):
    with pytest.raises(AuditError, match="hard limit energy_limit is broken in period 6"):
        audit(day_with(), RULES.with_factors({"energy_limit": None}), schedule)


def test_a_solver_s_fault_is_an_error_and_no_result(monkeypatch):
    honest = scheduling.describe
    monkeypatch.setattr(scheduling, "describe", lambda *a: honest(*a) | {"production_cost": 0})
    with pytest.raises(AuditError, match="production_cost"):
        Scheduler(day_with()).solve()
