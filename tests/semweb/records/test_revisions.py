"""A closed record stands."""

import hashlib
import html
from datetime import date, timedelta

import pytest

from pricing.rules import Rules
from semweb.cli import main
from semweb.days.store import store_day
from semweb.investigations import review
from semweb.investigations.models import StoredInvestigation
from semweb.investigations.published import open_investigation
from semweb.prices.models import Series
from semweb.prices.store import remove_series, store_prices
from semweb.proposals import workflow as proposals
from semweb.proposals.models import Proposal
from semweb.published.stored import answer_at
from semweb.queries import workflow as queries
from semweb.queries.models import DataQuery
from semweb.records.models import Piece, Revision
from semweb.reports.planning import start_report
from semweb.rulesets.store import create_rule_set
from semweb.storage.backup import back_up
from semweb.storage.restore import restore
from tests.semweb.events.prices import series_of
from tests.semweb.papers import WordFile
from tests.semweb.routes import store_sample

SPIKE = 1425276000  # 06:00 on 2 March 2015.


def store_days(price, first, count):
    for day in (first + timedelta(days) for days in range(count)):
        store_prices(series_of(f"{day} 06:00", price, 40, name="SMP"), user=None)


def closed_spike(user):
    """1,000, where the 15 days before had 80."""
    series, _ = store_prices(series_of("2015-03-02 06:00", 1000, 40, name="SMP"), user=None)
    store_days(80, date(2015, 2, 15), 15)
    study = open_investigation(answer_at(series.pk, SPIKE), user)
    review.conclude(study, "closed", "One unit tripped.", user=user)
    return study


def more_prices():
    """Enough to move the median."""
    store_days(120, date(2015, 3, 3), 20)


@pytest.mark.django_db(transaction=True)
def test_each_kind_gives_the_same_bytes_after_new_data_new_rules_and_a_restore(
    client_for, run_jobs, tmp_path, monkeypatch
):
    made = store_sample()
    spike = closed_spike(made.analyst)
    review.conclude(
        StoredInvestigation.objects.get(pk=made.investigation), "closed", user=made.admin
    )
    proposals.decide(
        Proposal.objects.get(pk=made.proposal), "rejected", user=made.regulator, text="No."
    )
    query = DataQuery.objects.get(pk=made.query)
    queries.close(query, user=made.regulator, reasons="Not upheld.")
    records = {
        f"investigations/{spike.pk}": ("report", "docx", "evidence"),
        f"investigations/{made.investigation}": ("report", "docx", "evidence"),
        f"proposals/{made.proposal}": ("html", "docx"),
        f"queries/{made.query}": ("html", "docx"),
        f"reports/{made.report}": ("html", "docx", "workbook"),
    }
    assert Revision.objects.count() == len(records)  # Before anyone has asked for one.

    def everything():
        client, found = client_for(made.analyst), {}
        for record, files in records.items():
            found[record] = client.get(f"/api/v1/{record}/").json()
            contents = [client.get(f"/api/v1/{record}/{file}/").content for file in files]
            [revision] = client.get(f"/api/v1/{record}/revisions/").json()["revisions"]
            found[record, "files"] = [hashlib.sha256(content).hexdigest() for content in contents]
            assert set(found[record, "files"]) == set(revision["sha256"].values())
        return found

    before = everything()
    more_prices()
    store_day(query.corrected.inputs, query.day.name, user=None)
    create_rule_set("Lower", Rules(price_cap=500), date(2010, 1, 1), user=made.regulator)
    start_report(date(2011, 1, 1), date(2011, 12, 31), user=None)  # Now the one before.
    run_jobs()
    monkeypatch.setattr("semweb.queries.paper.method_in_words", lambda *runs: "A later release's.")
    back_up(tmp_path / "backup.zip")
    restore(tmp_path / "backup.zip", replace=True)
    assert everything() == before

    client = client_for(made.regulator)
    for record in f"investigations/{spike.pk}", f"queries/{made.query}", f"reports/{made.report}":
        assert "It would now answer differently" in client.get(f"/{record}/").text, record
    assert "answer differently" not in client.get(f"/proposals/{made.proposal}/").text
    assert main(["paper", "query", str(query.pk), "--output", str(tmp_path / "q.docx")]) == 0
    written = hashlib.sha256((tmp_path / "q.docx").read_bytes()).hexdigest()
    assert written == before[f"queries/{made.query}", "files"][1]


def test_a_changed_answer_is_shown_beside_the_frozen_one_and_can_replace_it(
    analyst, analyst_client
):
    study = closed_spike(analyst)
    url, api = study.get_absolute_url(), f"/api/v1{study.get_absolute_url()}"
    first = analyst_client.get(f"{url}report.html").content
    assert "answer differently" not in analyst_client.get(url).text
    review.add_note(study, "A note changes no answer.", user=analyst)
    assert analyst_client.post(f"{api}revisions/").json()["stands"] == 1

    more_prices()
    changes = analyst_client.get(f"{api}revisions/").json()["differences"]
    assert any("median is €80" in one["then"] and "median is €120" in one["now"] for one in changes)
    page = analyst_client.get(url)
    paper = page.text.partition('<article class="paper')[2]
    assert "median is €80" in paper and "median is €120" not in paper
    assert '<article class="paper' not in analyst_client.get(f"{url}?today").text

    revise = f"/revisions/investigation/{study.pk}/"
    assert analyst_client.post(revise, {"seen": "what an older page showed"}).status_code == 400
    for _ in range(2):
        analyst_client.post(revise)
    assert [one.number for one in Revision.objects.all()] == [2, 1]
    assert "median is €120" in analyst_client.get(f"{url}report.html").text
    assert analyst_client.get(f"{api}report/?revision=1").content == first
    assert analyst_client.get(f"{api}report/?revision=3").status_code == 404
    # The two HTML files share their scripts.
    assert sum(len(piece.deflated) > 10**6 for piece in Piece.objects.all()) == 1 + 2  # And 2 zips.


def test_a_closed_case_outlives_its_series_and_reopening_keeps_its_revision(
    analyst, analyst_client
):
    study = closed_spike(analyst)
    url, headline = study.get_absolute_url(), study.first_headline
    word = analyst_client.get(f"{url}report.docx").content
    remove_series(Series.objects.get(), user=None)
    assert analyst_client.get(f"{url}report.docx").content == word
    assert analyst_client.get(f"/api/v1{url}").json()["answer"]["price"] == 1000
    assert headline in html.unescape(analyst_client.get("/investigations/").text)

    review.conclude(study, "open", user=analyst)
    assert "no longer stored" in WordFile(analyst_client.get(f"{url}report.docx").content).text
    review.conclude(study, "closed", "The file was wrong.", user=analyst)
    assert analyst_client.get(f"/api/v1{url}revisions/").json()["stands"] == 2
    assert analyst_client.get(f"{url}report.docx?revision=1").content == word
