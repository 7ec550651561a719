import io
import json

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect
from pytest import approx

from pricing import SolveOptions, read_day, solve
from pricing.rules import Rules
from semweb.cli import main
from semweb.days.store import store_day
from semweb.jobs.batches import tally
from semweb.jobs.claims import claim_next, finish
from semweb.reports import document, planning
from semweb.reports.results import Results
from semweb.reports.sections.events import summary
from semweb.rulesets.store import create_rule_set
from semweb.runs.running import store_run
from semweb.runs.store import settle
from semweb.ui.papers import as_docx, as_html
from tests.days import make_day, running
from tests.semweb.papers import WordFile
from tests.semweb.proposals.support import YEAR
from tests.support import CORRECTED


def sheets(report):
    book = load_workbook(io.BytesIO(document.as_workbook(Results.of(report))))
    return {sheet.title.lstrip("0123456789 ")[:22]: list(sheet.values)[1:] for sheet in book}


def test_one_action_gives_events_verdicts_and_recommendations(
    stored_case, solved_case, analyst, run_jobs
):
    solved_case("missed_start", "published")
    stored_case("short_of_capacity"), stored_case("merit_order")
    report = planning.start_report(user=analyst, **YEAR)
    assert [job.error for job in run_jobs() if job.error or not job.batch] == []

    book = sheets(report)
    counts = {row[1]: row[2:4] for row in book["Runs with each kind of"]}
    assert counts == {"Classic LR": (2, 1), "MIP": (1, 1), "Published": (1, 1), "All": (4, 3)}
    events = {row[:2]: row[4:] for row in book["Each event and its cau"]}
    assert events["missed_start", "Published"] == (
        "Infeasibility",
        "Solver artefact",
        "Yes, but gave: high price",
    )
    assert events["short_of_capacity", "Classic LR"] == (
        "Infeasibility",
        "Infeasible: at least 15\xa0MWh",
        "No",
    )
    # The peaker's 5 MWh cost 3,000 + 5 x 200, against 5 MWh x factor x 5 x 200 for going short.
    found = document.as_json(Results.of(report))
    assert found["penalties"]["under_generation"]["binding_point"] == approx(0.8, rel=0.01)
    assert found["changes"] == {}  # 73 is 1.96 orders above that.
    assert book["Demand forced negative"][0][:3] == (
        "merit_order",
        "Over-generation 50\xa0MWh",
        True,
    )
    assert book["The order in which lim"][0][2:4] == (
        "Energy limit (19)",
        "Under-generation (73)",
    )
    paper = document.paper_of(report)
    html, word = as_html(paper), WordFile(as_docx(paper))
    for words in (
        "Keep every value for 2016. The under-generation factor is a marginal case, 1.96 orders",
        "any factor below 146",
        "1 a solver artefact",
    ):
        assert words in html and words in word.text
    assert ["missed_start", "Event", "0.8", "5", "1.96", "1"] in word.tables[
        "Binding points of under-generation, largest first"
    ]
    assert "the factor of 147 was not tested" in word.text


def test_a_failed_day_is_listed_and_can_be_tried_again(stored_case, analyst, run_jobs):
    stored_case("merit_order"), stored_case("short_of_capacity")
    report = planning.start_report(user=analyst, stress_days=0, **YEAR)
    finish(claim_next("test"), "The disk is full.")
    run_jobs()
    assert [why for _, why in sheets(report)["Steps with no result"]] == ["The disk is full."]
    assert "findings are incomplete" in as_html(document.paper_of(report))
    planning.resume(report, user=analyst)
    run_jobs()
    assert len(Results.of(report).binding) == 2
    assert tally(report.steps.all()).failed == 0


def test_a_report_stopped_at_once_recommends_nothing(stored_case, analyst, analyst_client):
    stored_case("merit_order")
    report = planning.start_report(user=analyst, **YEAR)
    planning.stop(report, user=analyst)
    page = analyst_client.get(report.get_absolute_url()).text
    assert "recommends nothing" in page and "Resume" in page


def test_the_command_needs_no_worker(stored_case, tmp_path, capsys):
    output = tmp_path / "review.html"
    assert main(["report", "--output", str(output)]) == 2
    assert "No day is stored" in capsys.readouterr().err
    stored_case("merit_order"), stored_case("import_capacity_cut")
    hard = Rules().with_factors({"import_capacity": None})
    create_rule_set("Hard", hard, YEAR["first_day"], user=None)
    assert main(["report", "--output", str(output), "--stress-days", "0", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["steps_missing"] == 1
    assert "slack is off" in result["penalties"]["import_capacity"]["rule"]
    assert "No schedule keeps the hard limits" in output.read_text(encoding="utf-8")
    assert load_workbook(tmp_path / "review.xlsx").sheetnames[0].startswith("1 Current")


@pytest.mark.parametrize("words", [["--gap", "7"], ["--resume", "9"], ["--output", "none/a.html"]])
def test_the_command_refuses_bad_settings(stored_case, words, tmp_path, monkeypatch):
    stored_case("merit_order")
    monkeypatch.chdir(tmp_path)
    assert main(["report", *words]) == 2


def test_from_the_page_to_a_file_that_stands_alone(page, stored_case, run_jobs, tmp_path):
    stored_case("missed_start")
    store_day(make_day([50], running("A", 100, 20)), "<b>Quiet</b>", user=None)
    low = Rules().with_factors({"under_generation": 50})
    create_rule_set("Low", low, YEAR["first_day"], user=None)
    page.goto("/reports/")
    page.get_by_role("button", name="Make the report").click()
    expect(page.get_by_text("The report is being made")).to_be_visible()
    run_jobs()
    expect(page.get_by_label("Finding")).to_contain_text("Raise the under-gen", timeout=20_000)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the report").click()
    download.value.save_as(tmp_path / "report.html")
    page.get_by_role("link", name="Draft it as a proposal").click()
    assert float(page.get_by_label("Under-generation factor").input_value()) == approx(80, rel=0.01)

    asked = []
    page.goto("about:blank")  # Or the site may still be fetching its icon.
    page.on("request", lambda request: asked.append(request.url))
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator(".js-plotly-plot").first).to_be_attached()
    expect(page.get_by_role("cell", name="<b>Quiet</b>").first).to_be_attached()
    assert asked == [page.url]


def test_a_sliver_of_infeasibility_does_not_clear_a_penalty_that_was_paid(analyst, run_jobs):
    rules = Rules().with_factors({"under_generation": 0.5})
    day = read_day(CORRECTED / "economic_behind_infeasible.json")
    version, result = store_day(day, user=None).version, solve(day, rules)
    settle(store_run(version, result, user=None, rules=rules, options=SolveOptions()), user=None)
    report = planning.start_report(user=analyst, **YEAR)
    run_jobs()
    words = summary(Results.of(report))
    assert "avoidable slack: economic in 1" in words
    assert "None used it for economic reasons" not in words
