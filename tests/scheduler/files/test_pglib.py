import json
from datetime import date

import pytest

from scheduler.files import day_from_tables, read_day
from tests.scheduler.files.samples import problems
from tests.support import reference_data


def instance(**changed):
    unit = {
        "must_run": 0,
        "power_output_minimum": 10,
        "power_output_maximum": 40,
        "ramp_up_limit": 6,
        "ramp_down_limit": 30,
        "ramp_startup_limit": 25,
        "ramp_shutdown_limit": 12,
        "time_up_minimum": 4,
        "time_down_minimum": 2,
        "power_output_t0": 0,
        "unit_on_t0": 0,
        "time_up_t0": 0,
        "time_down_t0": 7,
        "startup": [{"lag": 2, "cost": 100}, {"lag": 5, "cost": 150}, {"lag": 9, "cost": 300}],
        "piecewise_production": points((10, 150), (20, 350), (40, 950)),
    }
    wind = {"power_output_minimum": [0, 1], "power_output_maximum": [8, 3]}
    return {
        "time_periods": 2,
        "demand": [20, 30],
        "reserves": [1, 1],
        "thermal_generators": {"A": unit | changed},
        "renewable_generators": {"1_WIND_1": wind},
    }


def points(*pairs):
    return [{"mw": mw, "cost": cost} for mw, cost in pairs]


@pytest.fixture
def read(tmp_path):
    def read(document, name="case.json", **kwargs):
        (tmp_path / name).write_text(json.dumps(document))
        return read_day(tmp_path / name, **kwargs)

    return read


def test_conversion_by_hand(read):
    warnings = []
    day = read(instance(), "case_2020-01-27.json", warn=warnings.append)
    wind, unit = day.units
    assert (day.trading_day, day.period_hours, day.trading_periods) == (date(2020, 1, 27), 1, 2)
    # Slopes 200 / 10 and 600 / 20; 150 at 10 MW is 20 x 10 - 50.
    assert [(s.quantity_mw, s.price) for s in day.offers] == [(8, 0), (20, 20), (40, 30)]
    assert unit.no_load_cost == -50
    assert (unit.start_costs, unit.hot_hours, unit.warm_hours) == ((100, 150, 300), 5, 9)
    assert (unit.start_limit_mw, unit.stop_limit_mw) == (10 + 6, 12)
    assert (unit.ramp_up_mw_per_min, unit.starts_on, unit.initial_hours) == (0.1, False, 7)
    assert (wind.kind, wind.fuel) == ("variable", "wind")
    assert [(row.min_mw, row.max_mw) for row in day.availability] == [(0, 8), (1, 3)]
    assert ["reserve" in warning.message for warning in warnings] == [True]


def test_with_two_lags_a_start_is_hot_or_cold(read):
    unit = read(instance(startup=[{"lag": 2, "cost": 1}, {"lag": 6, "cost": 3}])).units[1]
    assert (unit.start_costs, unit.hot_hours, unit.warm_hours) == ((1, 3, 3), 6, 6)


def test_a_name_with_no_date_gives_an_undated_day(read):
    day = read(instance())
    assert day.trading_day is None
    assert day_from_tables(day.to_tables()) == day


def test_rounding_is_no_falling_price_but_a_concave_cost_is(read):
    straight = points((0.1, 0.3), (0.2, 0.6), (0.3, 0.9), (0.7, 2.1 - 1e-13))
    assert read(instance(piecewise_production=straight)).offers[-1].price == pytest.approx(3)
    [problem] = problems(read, instance(piecewise_production=points((1, 1), (2, 9), (3, 10))))
    assert problem.unit == "A" and "convex" in problem.message


def test_faults_name_the_generator_and_key(read):
    [problem] = problems(read, instance(ramp_up_limit="fast"))
    assert (problem.unit, problem.column) == ("A", "ramp_up_limit")
    assert problems(read, instance() | {"demand": [1]})[0].table == "demand"


@pytest.mark.parametrize("name", ["ca_2014-09-01.json", "rts_2020-01-27.json"])
def test_offers_cost_what_the_published_points_do(name):
    path = reference_data(f"pglib/{name}")
    day = read_day(path)
    no_load = {unit.unit: unit.no_load_cost for unit in day.units}
    assert (day.periods, day.trading_periods) == (48, 24)
    for unit, generator in json.loads(path.read_text())["thermal_generators"].items():
        steps = [step for step in day.offers if step.unit == unit]
        for point in generator["piecewise_production"]:
            edges = [0, *(min(step.quantity_mw, point["mw"]) for step in steps)]
            energy = sum(s.price * (edges[i + 1] - edges[i]) for i, s in enumerate(steps))
            assert no_load[unit] + energy == pytest.approx(point["cost"], rel=1e-9)
