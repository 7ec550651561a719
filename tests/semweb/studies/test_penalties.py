import pytest

from pricing.penalties.stress import STRESS_TESTS
from pricing.rules import Rules
from semweb.runs.models import StoredRun
from semweb.studies.models import PenaltyStudy
from semweb.studies.penalties import start_stress_test, start_sweep
from semweb.studies.penalty_page import finding_of, sweep_context
from tests.semweb.investigations.support import plain

SOLVING = {"solver": "mip", "gap_percent": 0.5, "time_limit_seconds": 60}


@pytest.fixture
def swept(stored_case, run_jobs):
    def sweep(case, slack, **factors):
        rules = Rules().with_factors(factors)
        start_sweep(stored_case(case), slack, user=None, lowest=0.1, points=3, rules=rules)
        run_jobs()
        return PenaltyStudy.objects.get()

    return sweep


def test_a_sweep_marks_the_binding_point_the_cap_point_and_the_current_factor(swept):
    study = swept("costly_start", "under_generation")
    for panel in sweep_context(study)["chart"].panels:
        marks = {mark.name: mark.value for mark in panel.marks}
        # The last 10 MW cost 800 a MWh, and the max offer is 200.
        assert marks == pytest.approx({"Binding point": 0.8, "Cap point": 1, "Current": 73}, 0.01)
    used = {point.factor: point.slack_total for point in study.results.points}
    assert used == {0.1: 10, 0.4: 10, 0.76: 10, 0.84: 0, 1: 0, 31.62: 0, 73: 0, 10_000: 0}


@pytest.mark.parametrize(
    ("factor", "tone", "words"),
    [
        (0.5, "bad", "is below that, so it is economic. This day calls for 80."),
        (50, "warning", "is only 1.80 orders of magnitude above that, short of two"),
        (73, "info", "is 1.96 orders of magnitude above that, against a yardstick of two. That is"),
        (800, "good", "is 3.00 orders of magnitude above that: well scaled and not economic."),
        (8000, "warning", "not economic, but poorly scaled."),
    ],
)
def test_the_finding_weighs_the_factor_against_its_binding_point(swept, factor, tone, words):
    finding = finding_of(swept("costly_start", "under_generation", under_generation=factor))
    assert words in finding.headline
    assert finding.tone == tone


def test_a_slack_that_never_pays_is_said_to(swept):
    assert "never pays" in finding_of(swept("merit_order", "import_capacity")).headline


def test_a_sweep_without_any_schedule_says_why(swept, analyst_client):
    study = swept("short_of_capacity", "over_generation", under_generation=None)
    assert study.finished
    assert (
        "No binding point: No schedule keeps" in analyst_client.get(study.get_absolute_url()).text
    )


def test_every_stress_test_runs_and_none_is_history(stored_case, run_jobs, analyst_client):
    version = stored_case("import_capacity_holds")
    for name in STRESS_TESTS:
        start_stress_test(version, name, user=None)
    assert {job.status for job in run_jobs()} == {"done"}
    studies = {study.stress_test: study for study in PenaltyStudy.objects.all()}
    assert all(
        analyst_client.get(s.get_absolute_url()).status_code == 200 for s in studies.values()
    )
    # 250 MW stays nominated for half an hour on a link cut to 125 MW.
    cut = plain(finding_of(studies["transfer_capacity_cut"]).headline)
    assert cut == "Under this stress import capacity slack goes from 0 MWh to 62.5 MWh."
    assert not StoredRun.objects.history().exists()


def test_the_form_refuses_what_cannot_be_studied(stored_case, analyst_client):
    url = f"/days/{stored_case('merit_order').day_id}/penalties/"
    backwards = {"slack": "energy_limit", "lowest": 5, "highest": 1, "points": 3}
    assert "below the highest" in analyst_client.post(url, SOLVING | backwards).text
    solving = {f"stress-{name}": value for name, value in SOLVING.items()}
    refused = analyst_client.post(url, solving | {"stress_test": "interconnector_ramp_1"})
    assert refused.context["stress"].non_field_errors() == [
        "This test needs an interconnector, and the day has none."
    ]
    assert not PenaltyStudy.objects.exists()


def test_a_sweep_through_the_api(stored_case, api_for, analyst, run_jobs):
    api, day = api_for(analyst), stored_case("costly_start").day_id
    assert api.post("/api/v1/penalty-studies/", {"day": day}).status_code == 400
    asked = {"day": day, "slack": "under_generation", "points": 2}
    url = api.post("/api/v1/penalty-studies/", asked).json()["url"]
    run_jobs()
    scaling = api.get(url).json()["scaling"]
    assert (scaling["recommended_factor"], scaling["marginal"]) == (73, True)
