import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from playwright.sync_api import expect

from pricing import apply_changes
from pricing.evidence.archive import read_evidence
from pricing.rules import Rules
from scheduler.errors import InputError
from scheduler.files import read_day
from scheduler.settings import SolveOptions
from semweb.days.models import StoredDay
from semweb.days.store import store_day, store_scenario
from semweb.proposals import workflow as proposals
from semweb.proposals.evaluation import answers
from semweb.queries import workflow
from semweb.queries.models import DataQuery
from semweb.rulesets.store import create_rule_set
from semweb.runs.models import LeadRun, StoredRun
from semweb.runs.running import queue_run, store_run
from tests.days import make_day, running
from tests.pricing.investigations.test_replaying import RELEASED
from tests.semweb.investigations.support import investigated
from tests.semweb.proposals.support import draft
from tests.semweb.queries.support import version
from tests.support import CORRECTED

DEMAND = b"period,schedule_demand_mw\n1,160\n2,160\n"


@pytest.fixture
def tested(analyst, run_jobs):
    def make(corrected_mw, unit="Dear", **settings):
        original = version(150)
        queue_run(original, user=analyst, options=SolveOptions(solver="lr", gap=0.02))
        run_jobs()
        query = workflow.record_query(original.day, unit, "The meter was wrong.", user=analyst)
        workflow.attach(query, version(corrected_mw, **{"current": False} | settings), user=analyst)
        run_jobs()
        return DataQuery.objects.get(pk=query.pk)

    return make


def test_accepting_settles_the_new_run_and_keeps_the_old(tested, regulator):
    query = tested(160, unit="Cheap")
    assert query.result.reason == "energy_payments"
    assert query.result.energy_payments.fraction == pytest.approx(10 / 150)
    assert query.corrected_run.options == query.original_run.options
    assert (StoredDay.objects.get().current, LeadRun.objects.get().run) == (
        query.original,
        query.original_run,
    )
    workflow.accept(query, user=regulator)
    lead = LeadRun.objects.get()
    assert (lead.run, lead.settled, lead.day.current) == (
        query.corrected_run,
        True,
        query.corrected,
    )
    assert list(StoredRun.objects.history()) == [query.corrected_run]
    assert StoredRun.objects.get(pk=query.original_run_id).result.smp
    with pytest.raises(InputError, match="is decided"):
        workflow.close(query, user=regulator, reasons="No.")


def test_within_the_threshold_the_original_prices_stand(tested, regulator, run_jobs):
    query = tested(151, current=True)
    queue_run(query.corrected, user=None)
    run_jobs()
    with pytest.raises(InputError, match="not exceeded"):
        workflow.accept(query, user=regulator)
    workflow.close(query, user=regulator)
    assert LeadRun.objects.get().run == query.original_run


def test_a_rejected_correction_stops_being_the_days_data(tested, regulator, run_jobs):
    query = tested(160, current=True)
    late = queue_run(query.corrected, user=None)
    workflow.close(query, user=regulator, reasons="The meter was right.")
    run_jobs()
    assert (StoredDay.objects.get().current, LeadRun.objects.get().run) == (
        query.original,
        query.original_run,
    )
    assert list(StoredRun.objects.history()) == [query.original_run]
    assert StoredRun.objects.get(pk=late.pk).data_replaced


def test_a_correction_uploaded_before_its_query_is_tested_forwards(
    analyst, analyst_client, run_jobs
):
    first, second = version(150), version(160)
    query = workflow.record_query(second.day, "", "The meter was wrong.", user=analyst)
    form = analyst_client.get(query.get_absolute_url()).context["versions_form"]
    assert form.initial == {"original": first, "corrected": second}
    workflow.attach(query, second, user=analyst)
    run_jobs()
    assert DataQuery.objects.get().result.energy_payments.fraction == pytest.approx(10 / 150)


def test_settling_above_a_later_cap_is_warned_of_and_needs_reasons(
    tested, regulator, regulator_client
):
    query = tested(160)
    create_rule_set("Lower", Rules(price_cap=45), query.day.trading_day, user=regulator)
    url, warning = query.get_absolute_url(), "reaches €50.00, above the cap of €45.00"
    assert warning in regulator_client.get(url).text
    assert regulator_client.post(f"{url}accept/").status_code == 400
    regulator_client.post(f"{url}accept/", {"reasons": "It was priced before that cap."})
    assert DataQuery.objects.get().status == "repriced"
    assert warning in regulator_client.get(f"{url}html/").text


def test_a_run_of_replaced_data_says_so_on_its_page_and_in_its_report(solved_case, analyst_client):
    run = solved_case("short_of_capacity", "mip")
    urls = run.get_absolute_url(), f"{investigated(run).get_absolute_url()}report.html"
    assert "<dd>Market history" in analyst_client.get(urls[0]).text
    day = run.version.inputs
    more = [row.model_copy(update={"schedule_demand_mw": 90}) for row in day.demand]
    store_day(day.model_copy(update={"demand": tuple(more)}), run.day.name, user=None)
    for url in urls:
        assert f"Run {run.pk} is superseded. It is of version 1" in analyst_client.get(url).text
    assert "<dd>Market history" not in analyst_client.get(urls[0]).text


def test_overruling_the_test_needs_reasons(tested, regulator):
    with pytest.raises(InputError, match="reasons"):
        workflow.close(tested(160), user=regulator)


def test_accepting_never_undoes_newer_data(tested, regulator):
    query = tested(160)
    version(170)
    with pytest.raises(InputError, match="become version 3"):
        workflow.accept(query, user=regulator)


def test_a_correction_is_another_version_of_the_same_day(tested, analyst):
    query = tested(160)
    scenario = store_scenario(query.original, query.corrected.inputs, "What if", user=None)
    for wrong in (version(160, "Other"), scenario, query.original):
        with pytest.raises(InputError, match=r"numbered versions|same as the original"):
            workflow.attach(query, wrong, user=analyst)


def test_through_the_api_with_one_table(api_for, analyst, admin, regulator, run_jobs):
    body = {"day": version(150).day_id, "unit": "Dear", "description": "Demand was wrong."}
    author = api_for(analyst)
    assert (
        "mean 'Dear'" in author.post("/api/v1/queries/", body | {"unit": "Deer"}).json()["detail"]
    )
    url = f"/api/v1/queries/{author.post('/api/v1/queries/', body).json()['id']}/"

    def upload(content):
        files = {"files": [SimpleUploadedFile("demand.csv", content)]}
        return api_for(admin).post(f"{url}upload/", files, format="multipart")

    assert upload(DEMAND.replace(b"2,160", b"2,lots")).json()["problems"][0]["row"] == 3
    assert upload(DEMAND).status_code == 202
    run_jobs()
    result = author.get(url).json()["result"]
    assert (result["reason"], result["unit_msq_change"]) == ("unit_msq", pytest.approx(0.2))
    assert api_for(regulator).post(f"{url}accept/").json()["status"] == "repriced"


def test_in_the_browser_from_query_to_decision(page_for, admin, regulator, run_jobs):
    day = version(150).day
    page = page_for(admin)
    page.goto(day.get_absolute_url())
    page.get_by_role("link", name="Query the data").click()
    page.get_by_label("Unit", exact=True).select_option("Cheap")
    page.get_by_label("What is wrong").fill("Metered demand was 10 MW too low.")
    page.get_by_role("button", name="Record the query").click()
    file = {"name": "demand.csv", "mimeType": "text/csv", "buffer": DEMAND}
    page.get_by_label("Corrected data").set_input_files(file)
    page.get_by_role("button", name="Upload and test").click()
    expect(page.get_by_text("Waiting")).to_be_visible()
    run_jobs()

    review = page_for(regulator)
    review.on("dialog", lambda dialog: dialog.accept())
    review.goto(page.url)
    expect(review.get_by_label("Finding")).to_contain_text("energy payments change by +6.67%")
    for chart in ("System load", "SMP and shadow price", "Energy payments"):
        expect(review.get_by_role("heading", name=chart)).to_be_visible()
    expect(review.get_by_role("row", name="10% Do not re-price")).to_be_visible()
    review.get_by_role("button", name="Accept the re-pricing").click()
    expect(review.get_by_text("became the day's settled run")).to_be_visible()


def test_a_proposed_threshold_is_tried_on_the_tested_queries(tested, analyst, run_jobs):
    tested(160, unit="Cheap")  # Payments change by 6.67%.
    proposal = proposals.create(draft({"recalculation_threshold": 0.07}), user=analyst)
    proposals.evaluate(proposal, user=analyst)
    run_jobs()
    [answer] = answers(proposal)
    assert answer.summary.figures == {"queries": 1, "baseline_reprices": 1, "proposed_reprices": 0}


def test_a_published_run_is_tested_by_mip_and_keeps_its_prices(analyst, regulator, run_jobs):
    original, corrected = (
        store_day(read_day(CORRECTED / f"published_{side}.json"), "Day", user=None).version
        for side in ("original", "corrected")
    )
    published = SolveOptions(solver="published")
    priced = queue_run(original, user=analyst, options=published)
    queue_run(corrected, user=analyst, options=published)
    run_jobs()
    query = workflow.record_query(original.day, "", "Demand was wrong.", user=analyst)
    workflow.attach(query, corrected, original, user=analyst)
    run_jobs()
    query = DataQuery.objects.get()
    assert (query.original_run.solver, query.corrected_run.solver) == ("mip", "mip")
    assert (query.result.replaces_published, query.result.reprice) == (True, False)
    workflow.close(query, user=regulator)
    assert LeadRun.objects.get().run == priced


def test_a_query_over_several_days_decides_each_alone(api_for, admin, client, run_jobs):
    def day(date, mw):
        return make_day([mw], running("A", 200, 20), day={"trading_day": date})

    corrections = {"2015-03-02": 151, "2015-03-03": 160}
    first, _ = (store_day(day(date, 150), date, user=None).version for date in corrections)
    api, body = api_for(admin), {"day": first.day_id, "unit": "price_takers", "description": "Wind"}
    assert "within a year" in api.post("/api/v1/queries/", body | {"last_day": "2015-03-01"}).text
    made = api.post("/api/v1/queries/", body | {"last_day": "2015-03-09"}).json()
    assert made["unit"] == "price takers"
    files = [
        SimpleUploadedFile(f"{date}.json", json.dumps(day(date, mw).to_tables()).encode())
        for date, mw in corrections.items()
    ]
    sent = api.post(f"/api/v1/queries/{made['id']}/upload/", {"files": files}, format="multipart")
    assert sent.status_code == 202
    run_jobs()
    parts = api.get(f"/api/v1/queries/?part_of={made['part_of']}").json()["results"]
    assert [part["result"]["reprice"] for part in parts] == [True, False]  # Newest first.
    client.force_login(admin)
    assert "+6.67%" in client.get(f"/queries/{made['id']}/").text


def test_a_day_priced_by_an_earlier_method_is_solved_again_on_both_sides(analyst, run_jobs):
    """Its first period was priced at 1,000 then, and is 50 now, with or without the correction."""
    evidence = read_evidence(RELEASED / "tight_beside_surplus.zip").evidence
    original = store_day(evidence.day, "Day", user=None).version
    store_run(original, evidence.investigation.run, user=None, options=SolveOptions(), study=False)
    day = apply_changes(
        evidence.day, [{"kind": "demand", "add_mw": 1, "first_period": 2, "last_period": 2}]
    )
    query = workflow.record_query(original.day, "", "Demand was wrong.", user=analyst)
    workflow.attach(query, store_day(day, "Day", user=None, current=False).version, user=analyst)
    run_jobs()
    assert DataQuery.objects.get().result.energy_payments.fraction == pytest.approx(1 / 180)
