"""Like for like, the price range and convex-hull prices, from the request to the page."""

import pytest
from playwright.sync_api import expect

import pricing
from semweb.days.store import store_day
from semweb.investigations.studying import start_investigation
from semweb.jobs.queue import cancel
from semweb.proposals.evaluation import answers
from semweb.proposals.workflow import create, evaluate
from semweb.queries import workflow
from semweb.runs.analyses.jobs import request_analysis
from semweb.runs.models import StoredRun
from semweb.runs.running import queue_run, store_run
from tests.days import make_day, running, unit
from tests.semweb.papers import WordFile
from tests.semweb.proposals.support import draft

MIP = pricing.SolveOptions()


def spike(first_mw=900, **tables):
    """Peaker covers period 2 at an SMP of 800. Rival costs 100 more, and gives 136."""
    return make_day(
        [first_mw, 1010, 900],
        running("Base", 1000, 100, must_run=True),
        unit("Peaker", 50, 200, min_mw=10, start_cost_cold=3000),
        unit("Rival", 200, 100, min_mw=200, start_cost_cold=3600, max_on_hours=0.5),
        **tables,
    )


@pytest.fixture
def version(db):
    return store_day(spike(), "Spike", user=None).version


@pytest.fixture
def run(version, analyst, run_jobs):
    queued = queue_run(version, user=analyst)
    run_jobs()
    return StoredRun.objects.get(pk=queued.pk)


def with_rival(version, rules=None, *, study=False):
    """A `mip` run that stopped within the gap, on the schedule that starts Rival."""
    table = [
        {"unit": name, "period": t, "msq_mw": 200 * (name == "Rival" and t == 2)}
        for name in ("Peaker", "Rival")
        for t in (1, 2, 3)
    ]
    found = pricing.solve(spike(published=table), rules, pricing.SolveOptions(solver="published"))
    schedule = found.schedule.model_copy(update={"solver": "mip"})
    found = found.model_copy(update={"schedule": schedule})
    return store_run(version, found, user=None, rules=rules, options=MIP, study=study)


def test_read_a_solver_dependent_query_and_a_price_band(
    page, version, analyst, run_jobs, assert_accessible
):
    with_rival(version)
    corrected = store_day(spike(901), "Spike", user=None, current=False).version
    query = workflow.record_query(version.day, "", "Demand was 1 MW low.", user=analyst)
    workflow.attach(query, corrected, user=analyst)
    run_jobs()
    page.goto(query.get_absolute_url())
    finding = page.locator(".finding")
    expect(finding.locator("p").first).to_contain_text(
        "Like for like, energy payments rise by €50.00"
    )
    expect(finding).to_contain_text("Re-price the day")
    expect(finding).to_contain_text("This decision comes from the solver alone.")
    assert_accessible(page)

    query.refresh_from_db()
    page.goto(query.corrected_run.get_absolute_url())
    page.get_by_role("button", name="Find the price range").click()
    expect(page.locator("#price-range").get_by_role("button", name="Cancel")).to_be_visible()
    run_jobs()
    # Peaker may also run one period more, before or after, for 500.
    card = page.locator("#price-range")
    expect(card).to_contain_text("The high price from 06:30 to 07:00 is in only 3 of the 4")
    expect(card).to_contain_text("The cheapest without it costs €100.00")
    page.locator(".chart[data-drawn] .panel").first.focus()
    page.keyboard.press("ArrowRight")
    expect(page.locator(".chart").first).to_contain_text("Lowest SMP found")
    expect(page.locator(".chart").first.locator(".js-fill").first).to_be_visible()
    row = page.get_by_role("row").filter(has=page.get_by_role("link", name="06:30", exact=True))
    expect(row.get_by_role("cell").nth(-2)).to_have_text("136.00")
    assert_accessible(page)
    card.get_by_role("link", name="Run").click()
    expect(page.locator(".finding")).to_contain_text("from a price range) does not")


def test_the_api_queues_each_once_and_gives_its_result(run, api_for, analyst, run_jobs):
    api, results = api_for(analyst), {}
    for name in "price-range", "convex-hull":
        url = f"/api/v1/runs/{run.pk}/{name}/"
        assert api.get(url).status_code == 404
        assert api.post(url).json() == api.post(url).json()
        assert api.get(url).json()["status"] == "queued"
        [job] = run_jobs()
        assert job.progress
        results[name] = api.get(url).json()["result"]
    band = results["price-range"]
    assert (band["smp_low"][1], band["smp_high"][1]) == pytest.approx((136, 800), abs=0.01)
    assert StoredRun.objects.get(pk=band["alternatives"][0]["run"]).peak_smp == pytest.approx(
        136, abs=0.01
    )
    assert results["convex-hull"]["price"] == pytest.approx([100, 136, 100])
    # No solver gave the other schedule, so asking for a run still gives the solver's.
    assert queue_run(run.version, user=analyst, study=True) == run


def test_a_cancelled_analysis_can_be_asked_for_again(run, analyst, run_jobs):
    cancel(request_analysis(run, "convex_hull", user=analyst).job, user=analyst)
    analysis = request_analysis(run, "convex_hull", user=analyst)
    run_jobs()
    analysis.refresh_from_db()
    assert analysis.work_status == "done"


def test_a_what_if_is_pooled_once_its_runs_end(version, api_for, analyst, analyst_client, run_jobs):
    base, api = with_rival(version), api_for(analyst)
    change = {"kind": "demand", "add_mw": 1, "last_period": 1}
    asked = api.post("/api/v1/scenarios/", {"version": version.pk, "changes": [change]}).json()
    assert api.get(asked["like_for_like_url"]).json()["status"] == "waiting"
    run_jobs()
    found = api.get(asked["like_for_like_url"]).json()["result"]
    paid, plain = found["energy_payments"], found["plain"]["energy_payments"]
    assert paid["after"] - paid["before"] == pytest.approx(50, abs=0.01)
    assert plain["after"] - plain["before"] == pytest.approx(50 + 505 * (800 - 136), abs=1)
    page = analyst_client.get(f"/runs/compare/?run={base.pk}&run={asked['id']}").text
    assert page.index("Like for like, energy payments rise by €50.00") < page.index("plain solves")


def test_runs_that_differ_in_nothing_are_not_pooled(run, api_for, analyst):
    other = queue_run(run.version, user=analyst, options=pricing.SolveOptions(solver="lr"))
    refused = api_for(analyst).post(f"/api/v1/runs/{run.pk}/like-for-like/?base={other.pk}")
    assert refused.status_code == 400
    assert "no change to measure" in refused.text


def test_an_investigation_and_its_report_hold_what_was_run(run, analyst, analyst_client, run_jobs):
    study = start_investigation(run, user=analyst)
    run_jobs()
    url = study.get_absolute_url()
    assert (
        "Convex-hull" not in analyst_client.get(f"{url}report.html").text.partition("</style>")[2]
    )
    asked = analyst_client.post(f"/runs/{run.pk}/price-range/", {"back": url})
    assert asked["Location"] == url
    request_analysis(run, "convex_hull", user=analyst)
    run_jobs()
    assert "is in only 3 of the 4" in analyst_client.get(url).text
    report = WordFile(analyst_client.get(f"{url}report.docx").content)
    assert "The cheapest without it costs €100.00" in report.text
    assert "At convex-hull prices the market pays" in report.text


def evidence_of(changes, analyst, run_jobs):
    proposal = create(draft(changes), user=analyst)
    evaluate(proposal, user=analyst)
    run_jobs()
    [answer] = answers(proposal)
    return answer.summary


def test_a_proposal_leaves_out_what_the_solver_alone_changed(version, analyst, run_jobs):
    changes = {"penalties.over_generation.factor": 50}
    with_rival(version, pricing.Rules().changed(changes), study=True)
    summary = evidence_of(changes, analyst, run_jobs)
    assert summary.finding.headline.startswith(
        "Like for like, over 1 day, demand-weighted SMP and energy"
    )
    assert summary.figures["like_for_like"]["change"]["energy_payments"] == 0
    assert summary.figures["change"]["energy_payments"] == pytest.approx(505 * (136 - 800), abs=1)


def test_the_convex_hull_scheme_is_tested_on_history(version, stored_case, analyst, run_jobs):
    stored_case("costly_start")
    summary = evidence_of({"price_scheme": "convex_hull"}, analyst, run_jobs)
    found = summary.figures["like_for_like"]
    # On Spike, Peaker's 5 MWh earn 680 and cost 4,000.
    days = 505 * (136 - 800) + 3320, 55 * (320 - 800) + 2400
    assert found["side_payments_change"] == pytest.approx(3320 + 2400, abs=0.1)
    assert found["interval"]["mean"] == pytest.approx(sum(days) / 2, abs=1)
    assert summary.finding.headline.endswith(
        "cannot be told from zero, although payments rise on no day tested."
    )


def test_a_convex_hull_price_is_not_explained_as_uplift(version, analyst, analyst_client, run_jobs):
    priced = queue_run(version, user=analyst, rules=pricing.Rules(price_scheme="convex_hull"))
    run_jobs()
    page = analyst_client.get(f"/runs/{priced.pk}/periods/2/").text
    assert "SMP at 06:30 is the convex-hull price of €136.00/MWh" in page
