"""`semweb solve` and `semweb investigate`: what scripts rely on."""

import io
import json

import pytest
from pytest import approx

from scheduler.files import write_day
from scheduler.settings import SLACK_NAMES, SOLVER_NAMES
from semweb.cli import main
from tests.days import make_day, running, unit
from tests.support import CASES

SHORT, COSTLY = CASES / "short_of_capacity.json", CASES / "costly_start.json"


@pytest.fixture
def call(capfd):
    """The exit status and the JSON. It reads the file descriptor, to which HiGHS would write."""

    def run(*words):
        status = main([*map(str, words), "--json"])
        return status, json.loads(capfd.readouterr().out)

    return run


@pytest.mark.parametrize("solver", SOLVER_NAMES)
def test_solve(call, solver):
    status, result = call("solve", SHORT, "--solver", solver, "--penalty", "under_generation=10")
    penalty = 10 * 5 * 402.18
    assert (status, result["solver"], result["max_offer"]) == (0, solver, 402.18)
    assert result["status"] in ("optimal", "feasible")
    assert result["seconds"] >= 0
    assert result["penalty_cost"] == approx(penalty * 30 / 2)
    assert result["objective"] == approx(result["production_cost"] + result["penalty_cost"])
    assert (result["bound"] is None) == (solver == "published")
    assert result["raw_shadow_price"] == approx([402.18, penalty])
    assert (result["shadow_price"], result["smp"]) == ([402.18, 1000], [402.18, 1000])
    assert (result["uplift"], result["committed"]) == ([0, 0], {"A": [1, 1]})
    assert result["msq_mw"]["A"][1] == 100
    assert result["slack"] == {name: [0, 0] for name in SLACK_NAMES} | {"under_generation": [0, 30]}
    assert [(event["kind"], event["period"]) for event in result["events"]] == [
        (kind, 2) for kind in ("price_cap", "high_shadow_price", "slack")
    ]
    if solver == "policy":
        assert (result["superseded"]["solver"], result["scheduled_by"]) == ("lr-classic", "mip")


@pytest.mark.parametrize(("date", "periods"), [("2015-03-28", 46), ("2015-10-24", 50)])
def test_a_clock_change_day_without_committed_units(call, tmp_path, date, periods):
    wind = unit("Wind", 100, -20, kind="variable")
    write_day(make_day([50] * 60, wind, day={"trading_day": date}), tmp_path / "day.json")
    _, result = call("solve", tmp_path / "day.json")
    assert (result["smp"], result["shadow_price"]) == ([-20] * periods, [-20] * 60)
    assert (result["committed"], result["objective"]) == ({}, -30_000)


@pytest.mark.parametrize("command", ["solve", "investigate"])
def test_no_schedule_gives_a_reason_and_status_1(call, command):
    status, result = call(command, SHORT, "--penalty", "under_generation=off")
    assert (status, result.keys()) == (1, {"solver", "status", "seconds", "reason"})
    assert result["status"] == "infeasible"
    assert "under_generation in period 2 by 30 MW" in result["reason"]


def test_a_hard_limit_and_no_time_prove_nothing(call):
    hurried = COSTLY, "--penalty", "under_generation=off", "--time-limit", "1e-9"
    status, result = call("solve", *hurried)
    assert (status, result["status"]) == (1, "time_limit")
    status, result = call("investigate", *hurried, "--binding-points")
    assert (status, result["verdict"], result["binding_point"]) == (0, "undetermined", {})


def test_a_published_schedule_that_breaks_a_rule(call, tmp_path):
    table = [{"unit": "A", "period": 1, "msq_mw": 0}]
    day = make_day([50], running("A", 100, 20, min_mw=10, must_run=True), published=table)
    write_day(day, tmp_path / "day.json")
    status, result = call("solve", tmp_path / "day.json", "--solver", "published")
    assert (status, result["status"]) == (1, "infeasible")
    assert "A breaks its must-run rule in period 1" in result["reason"]


def test_investigate(call):
    status, result = call("investigate", SHORT)
    assert (status, result["verdict"], result["unavoidable_mwh"]) == (0, "infeasible", 15)
    assert result["operator_test"] == {"under_generation": "infeasibility"}
    assert "binding_point" not in result


def test_binding_points(call):
    _, result = call("investigate", COSTLY, "--binding-points")
    assert (result["verdict"], result["unavoidable_mwh"], result["operator_test"]) == (
        "none",
        0,
        {},
    )
    assert result["binding_point"] == dict.fromkeys(SLACK_NAMES) | {"under_generation": 0.8}


def test_a_search_cut_short_does_not_claim_that_a_slack_never_pays(call):
    _, result = call("investigate", COSTLY, "--binding-points", "--time-limit", "1e-9")
    assert "under_generation" not in result["binding_point"]


def test_a_penalty_flag_overrides_the_rules_file(call, tmp_path):
    (rules := tmp_path / "rules.json").write_text(
        '{"price_cap": 3000, "penalties": {"under_generation": "off"}}'
    )
    _, result = call("solve", SHORT, "--rules", rules, "--penalty", "under_generation=73")
    assert result["smp"] == [402.18, 3000]


@pytest.mark.parametrize("command", ["solve", "investigate"])
@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["missing.json"], "missing.json"),
        ([SHORT, "--gap", "-1"], "--gap -1"),
        ([SHORT, "--gap", "nan"], "--gap nan"),
        ([SHORT, "--time-limit", "0"], "--time-limit 0"),
        ([SHORT, "--threads", "0"], "--threads 0"),
        ([SHORT, "--penalty", "under_generation"], "NAME=FACTOR"),
        ([SHORT, "--penalty", "shortage=1"], "No slack is called 'shortage'"),
        ([SHORT, "--penalty", "energy_limit=-1"], "energy_limit.factor"),
        ([SHORT, "--rules", "missing.json"], "missing.json"),
    ],
)
def test_bad_input_names_its_cause(capfd, command, words, cause):
    assert main([command, *map(str, words), "--json"]) == 2
    printed = capfd.readouterr()
    assert printed.out == ""
    assert cause in printed.err


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["solve", SHORT], "price_cap"),
        (["investigate", SHORT], "at least 15 MWh goes unmet"),
        (["investigate", COSTLY, "--binding-points"], "never pays"),
        (["investigate", CASES / "missed_start.json", "--solver", "published"], "disagrees"),
    ],
)
def test_summaries(capfd, words, said):
    assert main(list(map(str, words))) == 0
    assert said in capfd.readouterr().out


def test_a_name_that_the_console_cannot_show_is_escaped(monkeypatch, tmp_path):
    table = [{"unit": "Oileán", "period": 1, "msq_mw": 0}]
    day = make_day([50], running("Oileán", 100, 20, min_mw=10, must_run=True), published=table)
    write_day(day, tmp_path / "day.json")
    monkeypatch.setattr("sys.stdout", console := io.TextIOWrapper(io.BytesIO(), "ascii"))
    assert main(["solve", str(tmp_path / "day.json"), "--solver", "published"]) == 1
    console.seek(0)
    assert r"Oile\xe1n breaks" in console.read()
