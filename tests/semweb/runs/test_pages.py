import csv
import html
import io

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

import pricing
from semweb.runs.comparison import commitment_changes, compare_url
from semweb.runs.models import StoredRun
from tests.semweb.investigations.support import investigated


def plain(text):
    return text.replace("\xa0", " ").replace("\N{MINUS SIGN}", "-")


@pytest.mark.parametrize(
    ("case", "sentence"),
    [
        ("merit_order", "No price event: SMP stays between €20.00 and €50.00/MWh."),
        (
            "short_of_capacity",
            "SMP is at the cap of €1,000.00/MWh from 06:30 to 07:00, and 15 MWh of demand goes "
            "unmet.",
        ),
        (
            "negative_demand",
            "SMP is at the floor of -€100.00/MWh from 06:30 to 07:00, and generation exceeds "
            "demand by 5 MWh.",
        ),
        (
            "costly_start",
            "SMP peaks at €800.00/MWh at 06:30, with no slack in use. €600 of this €800 is uplift, "
            "from Peaker's start at 06:30. That is Peaker recovering about €3,000 for half an "
            "hour's run, which cost the market €33,000.",
        ),
        (
            "import_capacity_cut",
            "SMP stays at €60.00/MWh, but imports exceed their capacity by 25 MWh from 06:00 to "
            "06:30.",
        ),
    ],
)
def test_a_run_page_leads_with_its_finding(solved_case, analyst_client, case, sentence):
    run = solved_case(case)
    assert plain(run.finding.headline) == sentence
    assert sentence in plain(html.unescape(analyst_client.get(run.get_absolute_url()).text))


def test_a_run_without_a_schedule_says_so_alone_and_in_a_comparison(solved_case, analyst_client):
    runs = [solved_case("short_of_capacity", under_generation=f) for f in (None, 73)]
    for url in (runs[0].get_absolute_url(), compare_url(runs)):
        assert "There is no schedule." in analyst_client.get(url).text


def test_a_comparison_names_the_run_that_alone_has_the_event(solved_case, analyst_client):
    missed, found = solved_case("missed_start", "published"), solved_case("missed_start")
    assert pricing.comparison_finding([missed.compared, found.compared]).headline == (
        f"Run {missed.pk} (Published) reaches the price cap; run {found.pk} (MIP) does not."
    )
    (peaker,) = commitment_changes(missed, found)
    assert 2 in peaker.periods_added
    assert not peaker.periods_dropped
    page = analyst_client.get(compare_url([missed, found]))
    assert page.context["settings"] == {"Solver": ["Published", "MIP"]}


def test_a_comparison_exports_the_price_differences(solved_case, analyst_client):
    runs = [solved_case("costly_start"), solved_case("costly_start", under_generation=0.5)]
    text = analyst_client.get(f"{compare_url(runs)}&export=csv").content.decode("utf-8-sig")
    smp, cheap_penalty, difference = map(float, list(csv.reader(io.StringIO(text)))[2][2:5])
    assert (smp, cheap_penalty, difference) == pytest.approx((800, 500, -300), abs=0.01)


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("run={0}", "two to four runs"),
        ("run={0}&run=x", "There is no run x"),
        ("run={0}&run={1}", "period length"),
    ],
)
def test_runs_that_cannot_be_compared(solved_case, analyst_client, query, message):
    ids = [solved_case(name).pk for name in ("merit_order", "five_minute_periods")]
    assert message in analyst_client.get(f"/runs/compare/?{query.format(*ids)}", follow=True).text


def test_lists_cost_fixed_queries_and_load_no_result(solved_case, analyst_client):
    names = ("days", "runs", "investigations")
    urls = [f"{root}/{name}/" for root in ("", "/api/v1") for name in names]

    def queries(url):
        with CaptureQueriesContext(connection) as captured:
            assert analyst_client.get(url).status_code == 200
        return [query["sql"] for query in captured]

    investigated(solved_case("merit_order"))
    few = {url: queries(url) for url in urls}
    for name in ("short_of_capacity", "costly_start"):
        investigated(solved_case(name))
    for url, made in few.items():
        assert len(queries(url)) == len(made), url
        assert not [sql for sql in made if "runcontent" in sql or "daycontent" in sql], url


def test_the_list_filters_and_leaves_studies_out(solved_case, analyst_client):
    calm, short, step = map(solved_case, ("merit_order", "short_of_capacity", "costly_start"))
    StoredRun.objects.filter(pk=step.pk).update(purpose="study")

    def listed(query):
        return list(analyst_client.get(f"/runs/?{query}").context["page"])

    assert listed("") == [short, calm]
    assert listed("event=price_cap") == [short]
    assert listed("purpose=study") == [step]
    assert listed("solver=lr") == []
    assert "merit_order" in analyst_client.get("/runs/?export=csv").text


def test_compared_runs_never_share_a_colour(solved_case, analyst_client):
    runs = [solved_case("merit_order"), solved_case("costly_start")]
    assert runs[0].colour == runs[1].colour
    first, second = analyst_client.get(compare_url(runs)).context["runs"]
    assert runs[0].colour == first.colour != second.colour
