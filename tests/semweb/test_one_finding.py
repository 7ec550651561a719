"""Python, the terminal, the API, pages and papers give one answer, in the day's own money and time.

The day is synthetic, with New England's currency and clock.
"""

import json
from functools import partial

import pytest

import pricing
from pricing.investigations.what_if import AvailabilityChange
from semweb.cli import main
from semweb.days.store import store_day
from semweb.mio.comparisons import start_comparison
from semweb.mio.variants import variants_of
from semweb.queries import workflow
from semweb.runs.analyses.jobs import request_analysis
from semweb.runs.models import StoredRun
from semweb.runs.running import queue_run
from semweb.studies.penalties import start_stress_test, start_sweep
from semweb.studies.what_if import start_what_if
from tests.days import make_day, running, unit
from tests.semweb.findings import explanation, missing, text_of
from tests.semweb.investigations.support import investigated

EASTERN = {
    "trading_day": "2025-06-24",
    "currency": "USD",
    "timezone": "America/New_York",
    "start_time": "00:00",
    "period_minutes": 60,
}
PEAKER_OUT = AvailabilityChange(unit="Peaker", max_mw=0)


def eastern_day(peak_mw=170):
    """At 02:00 in New York, which is 07:00 in Dublin, it is 20 MW short."""
    peaker = unit("Peaker", 50, 200, min_mw=5, start_cost_cold=3000)
    return make_day([90, 110, peak_mw], running("A", 100, 20), peaker, day=EASTERN)


DAY = eastern_day()


@pytest.fixture
def run(analyst, run_jobs):
    queued = queue_run(store_day(DAY, "New England", user=None).version, user=analyst)
    run_jobs()
    return StoredRun.objects.get(pk=queued.pk)


@pytest.fixture
def same(analyst_client, capsys, tmp_path, pictures_drawn_once):
    """`same(found, path, *pages, command=...)` checks each against Python's finding."""
    files = {"DAY": DAY, "CORRECTED": eastern_day(140)}
    for name, day in files.items():
        pricing.write_day(day, tmp_path / f"{name}.json")

    def check(found, path, *pages, command=(), within=None, figures=True):
        assert explanation(analyst_client, path) == found
        for page in pages:
            response = analyst_client.get(page)
            text = text_of(response)
            assert not missing(found, text, figures=figures), page
            # A page's charts and glossary count too. A paper also holds its scripts.
            whole = (
                text if "attachment" in response.get("Content-Disposition", "") else response.text
            )
            assert not [sign for sign in ("€", "\\u20ac", "Irish", "Dublin") if sign in whole], page
        if words := [str(tmp_path / f"{w}.json") if w in files else w for w in command]:
            assert main(words) == 0
            printed = capsys.readouterr().out
            assert not missing(found, printed) and "€" not in printed
            main([*words, "--json"])
            result = json.loads(capsys.readouterr().out)
            assert (result[within] if within else result)["explanation"] == found.model_dump(
                mode="json"
            )

    return check


def test_a_run_and_the_price_of_a_period(run, same):
    solved = pricing.solve(DAY)
    found = pricing.run_finding(DAY, solved)
    assert "the cap of $1,000.00/MWh from 02:00 to 03:00" in found.headline
    same(found, f"runs/{run.pk}/", run.get_absolute_url(), command=["solve", "DAY"])
    same(found, f"runs/{run.pk}/", run.day.get_absolute_url(), figures=False)
    period = f"runs/{run.pk}/periods/2/"
    same(pricing.period_finding(DAY, solved, 2), period, f"/{period}")


@pytest.mark.slow
def test_an_investigation_and_all_that_its_report_holds(run, same, analyst, run_jobs):
    for kind in ("price_range", "convex_hull"):
        request_analysis(run, kind, user=analyst)
    sweep = start_sweep(run.version, "under_generation", user=analyst, points=2)
    stress = start_stress_test(run.version, "negative_demand", user=analyst)
    *_, changed = start_what_if(run.version, [PEAKER_OUT], user=analyst)
    study = investigated(run)
    page = study.get_absolute_url()
    papers = f"{page}report.html", f"/api/v1/investigations/{study.pk}/docx/"

    verdict = pricing.verdict_finding(DAY, pricing.investigate(DAY, always_mip=True))
    same(verdict, f"investigations/{study.pk}/", page, *papers, command=["investigate", "DAY"])

    market = pricing.Market(DAY)
    solved = market.solve()
    for key, found in {
        "price_range": pricing.price_range_finding(
            DAY, solved, pricing.price_range(market, solved)
        ),
        "convex_hull": pricing.convex_hull_finding(DAY, pricing.convex_hull(market, solved)),
    }.items():
        name = key.replace("_", "-")
        pages = run.get_absolute_url(), papers[0]
        same(
            found,
            f"runs/{run.pk}/{name}/",
            *pages,
            command=["solve", "DAY", f"--{name}"],
            within=key,
        )

    [point] = pricing.binding_points(market, ["under_generation"])
    found = pricing.sweep_finding(point)
    same(found, f"penalty-studies/{sweep.pk}/", sweep.get_absolute_url(), papers[0])

    stress.refresh_from_db()
    found = pricing.stress_finding(stress.base_run.compared, stress.stressed_run.compared)
    same(found, f"penalty-studies/{stress.pk}/", stress.get_absolute_url(), papers[0])

    out = pricing.Market(pricing.apply_changes(DAY, [PEAKER_OUT]))
    sides = [(market, solved), (out, out.solve())]
    days = partial(zip, (DAY, out.day), strict=True)
    plain = list(days(side for _, side in sides))
    found = pricing.what_if_finding(plain, list(days(pricing.like_for_like(sides))))
    compare = f"runs/compare/?run={run.pk}&run={changed.pk}"
    same(found, f"runs/{changed.pk}/like-for-like/?base={run.pk}", f"/{compare}", *papers)
    same(found, f"runs/{changed.pk}/like-for-like/?base={run.pk}", page, figures=False)
    numbered = [(*side, one.pk) for side, one in zip(plain, (run, changed), strict=True)]
    same(pricing.comparison_finding(numbered), compare, f"/{compare}")


def test_a_data_query(run, same, analyst, run_jobs):
    corrected = store_day(eastern_day(140), "New England", user=None, current=False).version
    query = workflow.record_query(run.day, "Peaker", "Demand was too high.", user=analyst)
    workflow.attach(query, corrected, user=analyst)
    run_jobs()
    found = pricing.recalculation_finding(DAY, pricing.recalculate(DAY, corrected.inputs, "Peaker"))
    path = f"queries/{query.pk}/"
    pages = query.get_absolute_url(), f"/api/v1/{path}html/", f"/api/v1/{path}docx/"
    same(found, path, *pages, command=["recalculate", "DAY", "CORRECTED", "--unit", "Peaker"])


def test_multi_interval_pricing(run, same, analyst, run_jobs):
    comparison = start_comparison(run.version, user=analyst)
    run_jobs()
    results = pricing.compare_mio(DAY, list(variants_of(pricing.MioRules(), ()).values()))
    found = pricing.mio_finding(DAY, results)
    same(found, f"mio-comparisons/{comparison.pk}/", comparison.get_absolute_url())
