"""The figures are worked by hand from the small cases, whose periods are half hours."""

import json

import pytest

from pricing.rules import Rules
from scheduler.files import day_from_tables
from scheduler.settings import SolveOptions
from semweb.days.store import store_day
from semweb.runs.models import StoredRun
from semweb.runs.running import queue_run
from tests.semweb.investigations.support import either_start, investigated, plain
from tests.support import CASES, CORRECTED

EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))
HEADLINES = {
    "merit_order": "There is nothing to explain",
    "short_of_capacity": "No schedule could serve this day: at least 15 MWh goes unmet. "
    "This run is short from 06:30 to 07:00.",
    "negative_demand": "No schedule could balance this day: at least 5 MWh has nowhere to go.",
    "import_capacity_cut": "at least 25 MWh. This run imports above capacity from 06:00 to 06:30.",
    "energy_limit_order": "at least 10 MWh. This run breaks the energy limit of Hydro.",
    # Serving the last 5 MWh costs 3,000 + 1,000, and leaving them 5 x 500.
    "costly_start@0.5": "breaking one saves at least €1,500.",
    "costly_start": "€600 of this €800 is uplift, from Peaker's start at 06:30.",
    "missed_start": "The published commitment missed a schedule that keeps every limit.",
}


@pytest.mark.parametrize("name", [name for name in EXPECTED if "verdict" in EXPECTED[name]])
def test_each_case_gets_its_verdict_in_words_and_a_page(name, solved_case, analyst_client):
    case = EXPECTED[name]
    run = solved_case(name.split("@")[0], case.get("solver", "mip"), **case.get("penalties", {}))
    study = investigated(run)
    assert study.verdict == case["verdict"]
    assert HEADLINES.get(name, "No schedule could") in plain(study.verdict_finding.headline)
    assert study.operator_disagrees == (name == "missed_start")
    assert "Verdict: " in analyst_client.get(study.get_absolute_url()).text


def test_an_artefact_names_the_missed_start_and_the_operators_mistake(solved_case):
    verdict = investigated(solved_case("missed_start", "published")).verdict_finding
    assert tuple(map(either_start, verdict.reasons)) == (
        "The clean schedule starts Peaker at 06:30. It costs €4,000 more to produce, and avoids "
        "€365,000 of penalties.",
        "The price cap goes when MIP solves the day: SMP then peaks at €800.00/MWh.",
    )
    [disagreement] = verdict.evidence[0].sentences
    assert "would call the day infeasible" in disagreement


def _investigate_tables(tables, run_jobs, **asked):
    version = store_day(day_from_tables(tables), user=None).version
    run = queue_run(version, user=None, **asked)
    run_jobs()
    return investigated(StoredRun.objects.get(pk=run.pk))


def test_an_infeasible_day_says_how_much_was_avoidable(run_jobs):
    tables = json.loads((CASES / "missed_start.json").read_text(encoding="utf-8"))
    tables["demand"][1]["schedule_demand_mw"] = 170  # 20 MW beyond both units, 70 beyond A.
    study = _investigate_tables(tables, run_jobs, options=SolveOptions(solver="published"))
    verdict = study.verdict_finding
    assert "at least 10 MWh goes unmet" in plain(verdict.headline)
    assert "Of this run's 35 MWh of violation, 25 MWh was avoidable." in plain(verdict.reasons[0])


def test_an_offer_data_alarm_is_named_and_is_no_infeasibility(run_jobs):
    tables = json.loads((CASES / "merit_order.json").read_text(encoding="utf-8"))
    tables["units"].append(
        {"unit": "P", "kind": "pumped_storage", "reservoir": "Lake", "max_mw": 0}
    )
    tables["reservoirs"] = [
        {"reservoir": "Lake", "max_mwh": 100, "initial_mwh": 20, "target_mwh": 60}
    ]
    study = _investigate_tables(tables, run_jobs)
    assert study.verdict == "none"
    assert study.title.startswith("Offer data alarm")
    assert plain(study.verdict_finding.evidence[0].sentences[0]).startswith(
        "The target of Lake is 40 MWh above"
    )


@pytest.mark.parametrize(
    ("name", "solver", "factors", "title", "words"),
    [
        (
            *("economic_behind_infeasible", "mip", {"under_generation": 0.5}),
            "Infeasible, and partly economic",
            "0.005 MWh. The other 5 MWh was economic: paying its penalty saves at least €1,500.",
        ),
        (
            *("artefact_behind_infeasible", "published", {}),
            "Infeasible, and partly a solver artefact",
            "The other 5 MWh was a solver artefact",
        ),
        ("classic_finds_none", "policy", {}, "replaced: solver artefact", ""),
        ("alarm_sets_price", "mip", {}, "", "Without that target, SMP at 06:00 is €20.00/MWh."),
        ("reservoir_low_all_day", "mip", {}, "Infeasible", "10 MWh too low for 48 periods"),
    ],
)
def test_headlines_give_every_cause(name, solver, factors, title, words, run_jobs, analyst_client):
    tables = json.loads((CORRECTED / f"{name}.json").read_text(encoding="utf-8"))
    rules, options = Rules().with_factors(factors), SolveOptions(solver=solver)
    study = _investigate_tables(tables, run_jobs, rules=rules, options=options)
    verdict = study.verdict_finding
    assert title in verdict.title
    assert words in plain(verdict.headline)
    assert "480" not in verdict.headline + study.run.finding.headline
    assert verdict.title in analyst_client.get(study.get_absolute_url()).text
    source = "analysis" if factors else ""
    for cause in ("economic", "solver_artefact"):
        found = analyst_client.get(f"/api/v1/investigations/?verdict={cause}").json()["results"]
        causes = [(one["avoidable_verdict"], one["superseded_verdict"]) for one in found]
        browsed = analyst_client.get(f"/api/v1/events/?verdict={cause}&source={source}").json()
        assert bool(browsed["results"]) == (cause.replace("_", " ") in title)
        assert [cause in pair for pair in causes] == [True] * (cause.replace("_", " ") in title)
