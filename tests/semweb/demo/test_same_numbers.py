"""Each kind of finding on the demo has the same numbers in its page, paper, export, zip and API."""

from types import SimpleNamespace

import pytest
from pytest import approx

from pricing.evidence.archive import read_evidence
from pricing.findings.finding import Finding
from pricing.investigations.what_if import DemandChange
from pricing.wording import formats
from semweb.days.store import store_day
from semweb.demo.history import SPIKE_DAY
from semweb.demo.loading import AS_OPERATED, add_published_history
from semweb.demo.stories import story_day
from semweb.imbalance.demo import add_imbalance_day
from semweb.investigations.studying import start_investigation
from semweb.mio.demo import add_morning_ramp
from semweb.mio.models import MioComparison
from semweb.prices.models import ImbalanceDay
from semweb.proposals import workflow as proposals
from semweb.queries import workflow as queries
from semweb.reports.planning import start_report
from semweb.runs.analyses.jobs import request_analysis
from semweb.runs.models import StoredRun
from semweb.runs.running import queue_run
from semweb.studies.penalties import start_stress_test, start_sweep
from semweb.studies.what_if import start_what_if
from tests.semweb.findings import explanation, exported, missing, numbers_in_workbook, text_of
from tests.semweb.proposals.support import draft

pytestmark = pytest.mark.slow


def demo(run_jobs):
    """12 November, whose price cap is the solver's, with one of each study; and the other demos."""
    version = store_day(story_day("rugged"), "12 November", user=None).version
    run = queue_run(version, user=None, options=AS_OPERATED)
    run_jobs()
    run, asked = StoredRun.objects.get(pk=run.pk), {"user": None, "options": AS_OPERATED}
    what_if = start_what_if(version, [DemandChange(add_mw=1)], **asked)
    query = queries.record_query(version.day, "", "Demand was 1 MW low.", user=None)
    corrected = store_day(what_if.scenario.inputs, "12 November", user=None, current=False)
    queries.attach(query, corrected.version, user=None)
    proposal = proposals.create(draft({"price_cap": 3000}, options=AS_OPERATED), user=None)
    proposals.evaluate(proposal, user=None)
    for kind in ("price_range", "convex_hull"):
        request_analysis(run, kind, user=None)
    made = SimpleNamespace(run=run, changed=what_if.run, query=query, proposal=proposal)
    made.study = start_investigation(run, user=None)
    made.stress = start_stress_test(version, "negative_demand", **asked)
    assert [job.error for job in run_jobs() if job.error] == []

    for add in (add_published_history, add_imbalance_day, add_morning_ramp):
        add({})
    made.mio = MioComparison.objects.get()
    # The small day and the published prices, since 12 November would take minutes.
    made.sweep = start_sweep(made.mio.version, "under_generation", points=2, **asked)
    made.report = start_report(SPIKE_DAY, SPIKE_DAY, user=None)
    assert [job.error for job in run_jobs() if job.error] == []
    return made


def figures(found):
    return {figure.name: figure.value for figure in found.figures}


def numbers(column):
    return [float(cell) for cell in column if cell]


def test_every_finding(analyst, analyst_client, api_for, run_jobs, tmp_path):
    client, made = analyst_client, demo(run_jobs)
    run, changed, texts = made.run, made.changed, {}

    def api(path):
        return client.get(f"/api/v1/{path}").json()

    def shown(found, *urls, figures=True):
        found = explanation(client, found) if isinstance(found, str) else found
        for url in urls:
            texts[url] = texts.get(url) or text_of(client.get(url))
            assert not missing(found, texts[url], figures=figures), url
        return found

    def unzipped(study):
        path = tmp_path / "evidence.zip"
        path.write_bytes(client.get(f"/api/v1/investigations/{study}/evidence/").content)
        return read_evidence(path)

    # The run, its verdict, a period, its range and its convex-hull prices.
    case, page = made.study.get_absolute_url(), run.get_absolute_url()
    papers = f"{case}report.html", f"/api/v1/investigations/{made.study.pk}/docx/"
    opened, columns = unzipped(made.study.pk), exported(client, page)
    zipped, smp = opened.evidence.investigation.run, numbers(columns["SMP (€/MWh)"])
    said = figures(shown(f"runs/{run.pk}/", page))
    assert smp == approx(list(zipped.smp)) and smp == approx(api(f"runs/{run.pk}/result/")["smp"])
    assert said["Peak SMP"] == max(smp) == 1000
    assert said["Production cost"] == zipped.schedule.production_cost
    assert formats.number(said["Production cost"], 0) in text_of(client.get(papers[1]))
    verdict = shown(f"investigations/{made.study.pk}/", case, *papers)
    assert verdict == Finding.model_validate(opened.manifest.about["explanation"])
    assert verdict.title == "Verdict: Solver artefact"
    worst = max((event for event in zipped.events if event.slack), key=lambda event: event.value)
    period = f"runs/{run.pk}/periods/{worst.period}/"
    assert figures(shown(period, f"/{period}", *papers))["SMP"] == smp[worst.period - 1]
    for name, key, heading in (
        ("price-range", "smp_low", "Lowest SMP found (€/MWh)"),
        ("convex-hull", "price", "Convex-hull price (€/MWh)"),
    ):
        shown(f"runs/{run.pk}/{name}/", page, *papers)
        assert numbers(columns[heading]) == approx(api(f"runs/{run.pk}/{name}/")["result"][key])

    # The what-if: the cap is on neither side, like for like, so 1 MW did not cure it.
    compare = f"runs/compare/?run={run.pk}&run={changed.pk}"
    pooling = f"runs/{changed.pk}/like-for-like/?base={run.pk}"
    what_if, [evidence] = shown(pooling, f"/{compare}", *papers), opened.evidence.what_ifs
    assert shown(what_if, case, figures=False) == evidence.finding
    assert "the change did not cure it" in what_if.reasons[0]
    sides = [(max(side.smp), side.schedule.production_cost) for side in evidence.like_for_like]
    assert [(row[3], row[5]) for row in client.get(case).context["what_ifs_table"].rows] == sides
    assert (figures(what_if)["Peak SMP"], figures(what_if)["Production cost"]) == sides[1]
    shown(compare, f"/{compare}")
    prices = exported(client, f"/{compare}")
    assert numbers(prices[f"SMP, run {changed.pk} (€/MWh)"]) == approx(list(evidence.run.smp))
    assert numbers(prices[f"Shadow price, run {run.pk} (€/MWh)"]) == approx(
        list(zipped.shadow_price)
    )

    # Penalty studies.
    shown(f"penalty-studies/{made.stress.pk}/", made.stress.get_absolute_url(), *papers)
    shown(f"penalty-studies/{made.sweep.pk}/", made.sweep.get_absolute_url())
    points = api(f"penalty-studies/{made.sweep.pk}/")["results"]["points"]
    costs = [(point["like_for_like"] or point)["production_cost"] for point in points]
    swept = exported(client, made.sweep.get_absolute_url())
    assert numbers(swept["Production cost (€)"]) == approx(costs)

    # A data query and multi-interval pricing.
    path, page = f"queries/{made.query.pk}/", made.query.get_absolute_url()
    found = shown(path, page, f"/api/v1/{path}html/", f"/api/v1/{path}docx/")
    paid = api(path)["result"]["energy_payments"]
    assert {round(amount, 2) for amount in paid.values()} <= numbers_in_workbook(client, page)
    assert formats.money(abs(paid["after"] - paid["before"]), "EUR") in str(found)
    path, page = f"mio-comparisons/{made.mio.pk}/", made.mio.get_absolute_url()
    found, pay = shown(path, page), [one["totals"]["loads_pay"] for one in api(path)["variants"]]
    assert {round(amount, 2) for amount in pay} <= numbers_in_workbook(client, page)
    assert formats.short_money(abs(pay[1] - pay[0]), "EUR") in found.headline

    # A proposal and the annual report.
    path, page = f"proposals/{made.proposal.pk}/", made.proposal.get_absolute_url()
    answer = api(path)["answers"][0]
    found = Finding.model_validate(answer["explanation"])
    shown(found, page, f"/api/v1/{path}html/", f"/api/v1/{path}docx/")
    paid = figures(found)["Energy payments"]
    assert paid in numbers_in_workbook(client, page)
    # The day is short, and demand pays only for what it was served.
    assert f"Demand pays {formats.money(paid, 'EUR')} more" in texts[f"/api/v1/{path}docx/"]
    found = Finding.model_validate(api(f"reports/{made.report.pk}/")["result"]["explanation"])
    page = made.report.get_absolute_url()
    shown(found, page, f"{page}html/", f"{page}docx/")

    # A published price and an imbalance price.
    [event, *_] = api(f"events/?first={SPIKE_DAY}&last={SPIKE_DAY}&source=published")["results"]
    asked = {"targets": [event["target"]]}
    opened_as = api_for(analyst).post("/api/v1/events/investigate/", asked).json()
    [study] = opened_as["published_investigations"]
    papers = f"/api/v1/investigations/{study}/report/", f"/api/v1/investigations/{study}/docx/"
    found = shown(f"events/answer/?target={event['target']}", event["url"], *papers)
    assert unzipped(study).prices[0].finding == found
    listed = exported(client, f"/?first={SPIKE_DAY}&last={SPIKE_DAY}&source=published&demo=show")
    assert event["value"] in numbers(listed["Value"]) and event["value"] in figures(found).values()
    day = ImbalanceDay.objects.get(period_count=288)
    shown(f"imbalance-days/{day.pk}/prices/", day.get_absolute_url())
    found = shown(f"imbalance-days/{day.pk}/periods/223/", f"{day.get_absolute_url()}223/")
    assert round(figures(found)["Price"], 2) in numbers_in_workbook(client, day.get_absolute_url())
