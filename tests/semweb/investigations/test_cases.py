"""A case's conclusion, assignee, further periods and attachments."""

import io
import zipfile
from datetime import timedelta
from importlib import import_module

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile

import pricing
from semweb.days.store import store_day
from semweb.investigations import review
from semweb.investigations.models import StoredInvestigation
from semweb.prices.models import Series
from semweb.runs.running import queue_run
from tests.semweb.investigations.support import investigated
from tests.semweb.investigations.test_published import PRICES, investigate
from tests.semweb.papers import WordFile
from tests.semweb.records.test_sources import load, prices_csv

pytestmark = pytest.mark.django_db


@pytest.fixture
def study(analyst, api_for):
    load(prices_csv=PRICES)
    investigate(api_for(analyst))
    return StoredInvestigation.objects.get()


def replayed(client, study, tmp_path):
    (path := tmp_path / "e.zip").write_bytes(
        client.get(f"{study.get_absolute_url()}evidence.zip").content
    )
    found = pricing.replay(path)
    assert found.same
    return found.checks, zipfile.ZipFile(path)


def test_the_conclusion_leads_under_the_name_of_whoever_wrote_it(study, analyst, regulator_client):
    review.conclude(study, conclusion="One unit\ntripped.", user=analyst)
    url = study.get_absolute_url()
    regulator_client.post(
        f"{url}review/", {"status": "closed", "conclusion": "One unit\r\ntripped."}
    )
    word = WordFile(regulator_client.get(f"{url}report.docx").content).text
    for text in (
        word,
        regulator_client.get(url).text,
        regulator_client.get(f"{url}report.html").text,
    ):
        assert text.index("Conclusion by analyst, ") < text.index("Cause: ")
        assert "Conclusion by regulator" not in text


def test_an_upgrade_gives_a_conclusion_back_to_its_author(study, analyst, regulator, admin):
    review.conclude(study, conclusion="A first thought.", user=admin)
    review.conclude(study, conclusion="One unit tripped.", user=analyst)
    review.conclude(study, "in_review", user=regulator)
    StoredInvestigation.objects.update(concluded_by=None, concluded_at=None)
    import_module("semweb.investigations.migrations.0008_credit_conclusions").credit(apps, None)
    assert StoredInvestigation.objects.get().concluded_by == analyst


def test_a_case_is_assigned_and_found_by_its_assignee(study, regulator, analyst_client, api_for):
    url, api = study.get_absolute_url(), api_for(regulator)
    analyst_client.post(f"{url}review/", {"status": "open", "assignee": regulator.pk})
    assert api.patch(f"/api/v1{url}", {"status": "in_review"}).json()["assignee"] == "regulator"
    for name, count in ("regulator", 1), ("analyst", 0):
        assert len(analyst_client.get(f"/investigations/?assignee={name}").context["page"]) == count
    assert api.patch(f"/api/v1{url}", {"assignee": None}).json()["assignee"] is None


def test_a_prices_case_spans_days(study, analyst_client, tmp_path):
    load(june_csv=prices_csv("2015-06-02", 45, 777, 50))
    url = study.get_absolute_url()
    for _ in range(2):
        analyst_client.post(f"{url}periods/", {"time": "2015-06-02T06:45"})  # Summer time.
    refused = analyst_client.post(f"{url}periods/", {"time": "2015-07-01T06:30"})
    assert refused.status_code == 400 and "no stored price at 1 Jul 2015" in refused.text
    [period] = analyst_client.get(f"/api/v1{url}").json()["periods"]
    assert "777" in period["explanation"]["headline"]
    assert "777" in analyst_client.get(f"{url}report.html").text.partition("Further periods")[2]
    checks, archive = replayed(analyst_client, study, tmp_path)
    assert [check.kind for check in checks] == ["files", "answer", "answer"]
    assert b"june.csv" in archive.read("case.json")
    assert f'href="{url}"' in analyst_client.get("/events/2015-06-02/").text
    assert analyst_client.delete(f"/api/v1{url}periods/{period['id']}/").status_code == 204


def test_ticked_events_become_one_case(analyst_client):
    load(prices_csv=PRICES)
    targets = [f"published:{Series.objects.get().pk}:{1425276000 + 1800 * n}" for n in (2, 1)]
    analyst_client.post("/events/investigate/", {"event": targets, "together": ""})
    study = StoredInvestigation.objects.get()
    assert study.further_periods.get().start_time - study.start_time == timedelta(minutes=30)


def test_a_runs_case_takes_in_the_next_days_run(solved_case, run_jobs, analyst_client, tmp_path):
    study = investigated(solved_case("short_of_capacity", "mip"))
    day = study.run.version.inputs
    header = day.day.model_copy(update={"trading_day": day.trading_day + timedelta(1)})
    run = queue_run(store_day(day.model_copy(update={"day": header}), user=None).version, user=None)
    run_jobs()
    analyst_client.post(
        f"{study.get_absolute_url()}periods/", {"time": f"{header.trading_day}T06:30"}
    )
    assert list(study.further_periods.values_list("run", "period")) == [(run.pk, 2)]
    checks, _ = replayed(analyst_client, study, tmp_path)
    assert [c.kind for c in checks if c.subject == f"run of {run.day}"] == ["audit", "solve"]


def test_an_attachment_is_a_download_with_a_limit_and_goes_into_the_evidence(
    study, analyst, analyst_client, client_for, monkeypatch, tmp_path
):
    def attach(name, content):
        return analyst_client.post(
            f"{url}attachments/", {"file": SimpleUploadedFile(name, content)}
        )

    url, packed = study.get_absolute_url(), io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("manifest.json", "{}")
    for _ in range(2):
        attach("notice.html", b"<script>alert(1)</script>")
    attach("more.zip", packed.getvalue())
    monkeypatch.setenv("SEMWEB_MAX_ATTACHMENT_MB", "1")
    assert "the limit is 1 MB" in attach("big.pdf", bytes(10**6 + 1)).text

    notice, more = study.attachments.all()
    got = analyst_client.get(f"{url}attachments/{notice.pk}/")
    assert got.content == b"<script>alert(1)</script>"
    assert got["Content-Type"] == "application/octet-stream"
    assert got["Content-Disposition"] == 'attachment; filename="notice.html"'
    _, archive = replayed(analyst_client, study, tmp_path)
    assert archive.read(f"attachment-{more.pk}-more.zip") == packed.getvalue()

    other = type(analyst).objects.create(username="other", role="analyst")
    assert client_for(other).post(f"{url}attachments/{more.pk}/remove/").status_code == 403
    review.conclude(study, "closed", "Done.", user=analyst)
    assert "Reopen it first" in analyst_client.post(f"{url}attachments/{more.pk}/remove/").text
