import pytest
from django.utils.html import escape

from semweb.days.models import DayVersion
from semweb.runs.models import StoredRun
from tests.semweb.investigations.support import investigated, plain

SOLVING = {"solver": "mip", "gap_percent": 0.5, "time_limit_seconds": 60}


def test_a_scenario_is_compared_with_its_base_and_is_not_history(
    stored_case, analyst_client, run_jobs
):
    base = stored_case("costly_start")
    asked = {
        "demand_add_mw": -20,
        "demand_first_period": 2,
        "offers_unit": "A",
        "offers_percent": 50,
    }
    response = analyst_client.post(f"/days/{base.day_id}/what-if/", SOLVING | asked)
    run_jobs()
    before, after = StoredRun.objects.order_by("pk")
    assert response.url == f"/runs/compare/?run={before.pk}&run={after.pk}"
    assert (before.smp, after.smp) == ([20, 800], [30, 30])
    assert list(map(plain, after.version.changes)) == [
        "Demand -20 MW from 06:30 to 07:00",
        "A's offers +50% all day",
    ]
    assert list(StoredRun.objects.history()) == [before]
    assert after.day.current == base


def test_a_what_if_on_a_run_keeps_its_solver_and_rules(solved_case, analyst_client):
    run = solved_case("costly_start", "lr-classic", under_generation=0.5)
    url = f"/days/{run.day_id}/what-if/?version={run.version_id}&like={run.pk}"
    assert escape(url) in analyst_client.get(run.get_absolute_url()).text
    shown = analyst_client.get(url).context["form"].initial
    response = analyst_client.post(url, shown | {"demand_add_mw": -20})
    scenario = StoredRun.objects.exclude(pk=run.pk).get()
    assert response.url == f"/runs/compare/?run={run.pk}&run={scenario.pk}"
    assert (scenario.solver, scenario.rules) == ("lr-classic", run.rules)


def test_an_investigation_and_its_report_list_the_what_ifs(solved_case, analyst_client):
    run = solved_case("costly_start")
    asked = {"demand_add_mw": -20, "demand_first_period": 2}
    analyst_client.post(f"/days/{run.day_id}/what-if/", SOLVING | asked)
    url = investigated(run).get_absolute_url()
    [(link, events, slack, peak, *_)] = analyst_client.get(url).context["what_ifs"].rows
    assert (events, slack, peak) == ("None", 0, 20)
    assert link.text in analyst_client.get(f"{url}report.html").text


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({}, "Make at least one change."),
        ({"availability_max_mw": 0}, "Choose the unit."),
        ({"availability_unit": "A"}, "Give an amount."),
        ({"demand_add_mw": 0}, "leave the day as it is"),
        ({"demand_add_mw": 5, "demand_first_period": 2, "demand_last_period": 1}, "end after"),
    ],
)
def test_a_form_that_makes_no_scenario_says_why(stored_case, analyst_client, asked, message):
    url = f"/days/{stored_case('costly_start').day_id}/what-if/"
    response = analyst_client.post(url, SOLVING | asked)
    assert response.status_code == 400
    assert message in response.text
    assert DayVersion.objects.count() == 1


def test_a_scenario_through_the_api(stored_case, api_for, analyst, run_jobs):
    api, day = api_for(analyst), stored_case("import_capacity_holds").day_id
    changes = [
        {"kind": "capacity", "interconnector": "Moyle", "max_import_mw": 300},
        {"kind": "ramp", "interconnector": "Moyle", "ramp_mw_per_min": 20},
    ]
    made = api.post("/api/v1/scenarios/", {"day": day, "changes": changes}).json()
    run_jobs()
    assert api.get(made["url"]).json()["violation_mwh"] == 0
    assert StoredRun.objects.get(pk=made["base_run"]).violation_mwh == 15
    asked = {"day": day, "changes": changes, "penalties": {"import_capacity": 5}}
    made = api.post("/api/v1/scenarios/", asked).json()
    for run in StoredRun.objects.get(pk=made["id"]), StoredRun.objects.get(pk=made["base_run"]):
        assert run.rules.penalties["import_capacity"].factor == 5
    refused = api.post("/api/v1/scenarios/", {"day": day, "changes": [{"kind": "weather"}]})
    assert refused.status_code == 400
    assert "weather" in refused.text
