import csv

import pytest
from django.utils.html import escape

import pricing
from pricing.evidence.archive import read_evidence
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
    before, after = analyst_client.get(url).context["what_ifs_table"].rows
    assert (before[2:4], after[2:4], after[-1]) == (("High price", 800), ("None", 20), 0)
    assert after[0] in analyst_client.get(f"{url}report.html").text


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


def test_a_what_if_on_a_published_run_names_its_solver_and_compares_like_with_like(
    solved_case, analyst_client, run_jobs, tmp_path
):
    """The published schedule misses a start. MIP makes it with or without 1 MW more in period 1."""
    run = solved_case("missed_start", "published")
    study = investigated(run)
    url = f"/days/{run.day_id}/what-if/?version={run.version_id}&like={run.pk}"
    form = analyst_client.get(url)
    assert "A published commitment cannot follow a change." in form.text
    asked = form.context["form"].initial | {"demand_add_mw": 1, "demand_last_period": 1}
    analyst_client.post(url, asked)
    run_jobs()

    rows = analyst_client.get(study.get_absolute_url()).context["what_ifs_table"].rows
    assert [row[1:6] for row in rows] == [
        ("Before, like for like (MIP)", "High price", 800, 410, pytest.approx(5900)),
        ("After, like for like (MIP)", "High price", 800, 410, pytest.approx(5910)),
    ]
    path = tmp_path / "evidence.zip"
    path.write_bytes(analyst_client.get(f"/api/v1/investigations/{study.pk}/evidence/").content)
    [zipped] = read_evidence(path).evidence.what_ifs
    costs = [side.schedule.production_cost for side in zipped.like_for_like]
    assert costs == pytest.approx([5900, 5910])
    assert "production cost changes by +€10.00" in zipped.finding.headline
    assert pricing.replay(path).same


def test_the_table_by_period_has_smp_shadow_price_and_slack(solved_case, analyst_client):
    """10 MW short at a penalty of 73 x 5 x 200, against a start that sets a price of 200."""
    missed, found = solved_case("missed_start", "published"), solved_case("missed_start")
    url = f"/runs/compare/?run={missed.pk}&run={found.pk}"
    second = list(
        csv.DictReader(
            analyst_client.get(f"{url}&export=csv").content.decode("utf-8-sig").splitlines()
        )
    )[1]
    expected = {
        f"SMP, run {missed.pk} (€/MWh)": 1000,
        f"SMP, run {found.pk} (€/MWh)": 800,
        f"Shadow price, run {missed.pk} (€/MWh)": 1000,
        f"Shadow price, run {found.pk} (€/MWh)": 200,
        f"Raw shadow price, run {missed.pk} (€/MWh)": 73_000,
        f"Under-generation, run {missed.pk} (MW)": 10,
    }
    assert {name: float(second[name]) for name in expected} == pytest.approx(expected)
    assert f"Shadow price, run {found.pk}" in analyst_client.get(url).text
    assert analyst_client.get(f"/api/v1{url}").json()["differences"][0]["shadow_price"] == [0, -800]
