"""Investigations of a published price, alone or with a run of its day."""

import hashlib
import html
import io
import json
import zipfile

import pytest

import pricing
from pricing.evidence.archive import evidence_zip, read_evidence
from scheduler.files import read_day
from semweb.cli import main
from semweb.days.store import store_day
from semweb.investigations.evidence import evidence_bytes
from semweb.investigations.models import StoredInvestigation
from semweb.prices.models import Series
from semweb.prices.store import remove_series
from tests.semweb.investigations.support import investigated
from tests.semweb.records.test_sources import load, prices_csv
from tests.support import CASES

pytestmark = pytest.mark.django_db
PRICES = prices_csv("2015-03-02", 45, 1000, 600, 50)


def investigate(api, period=1):
    target = f"published:{Series.objects.get().pk}:{1425276000 + 1800 * period}"
    return api.post("/api/v1/events/investigate/", {"targets": [target]}).json()


def test_one_list_shows_every_kind_and_the_api_lists_runs_unless_asked(
    analyst, analyst_client, api_for, solved_case
):
    load(prices_csv=PRICES)
    api = api_for(analyst)
    [price] = investigate(api)["published_investigations"]
    run = investigated(solved_case("short_of_capacity", "mip")).pk

    def listed(query):
        return [row["id"] for row in api.get(f"/api/v1/investigations/{query}").json()["results"]]

    assert (listed(""), listed("?about=published")) == ([run], [price])
    assert listed("?about=any&date_from=2015-03-02") == [run, price]
    assert [study.pk for study in analyst_client.get("/investigations/").context["page"]] == [
        run,
        price,
    ]
    assert len(analyst_client.get("/investigations/?export=csv").text.splitlines()) == 3
    assert api.get(f"/api/v1/published-investigations/{run}/").status_code == 404


def test_a_price_and_the_run_of_its_day_are_one_investigation(
    analyst, analyst_client, api_for, run_jobs
):
    load(prices_csv=PRICES)
    store_day(read_day(CASES / "short_of_capacity.json"), user=None)
    api = api_for(analyst)
    [pk] = investigate(api)["published_investigations"]
    run_jobs()
    found = api.get(f"/api/v1/investigations/{pk}/").json()
    assert (found["verdict"], found["answer"]["price"]) == ("infeasible", 1000)
    for url in (f"/investigations/{pk}/", f"/investigations/{pk}/report.html"):
        text = html.unescape(analyst_client.get(url).text)
        assert found["headline"] in text and found["answer"]["headline"] in text

    # The run has one investigation, to which a second price's links.
    second = investigate(api, period=2)
    assert second["investigations"] == [pk] != second["published_investigations"]
    page = analyst_client.get(f"/investigations/{second['published_investigations'][0]}/")
    assert f'href="/investigations/{pk}/"' in page.text


def test_a_series_that_is_loaded_again_takes_back_its_investigation(analyst, api_for):
    load(prices_csv=PRICES)
    api = api_for(analyst)
    investigate(api)
    remove_series(Series.objects.get(), user=None)
    load(prices_csv=PRICES)
    study = StoredInvestigation.objects.get()
    assert api.get(f"/api/v1/investigations/{study.pk}/").json()["answer"]["price"] == 1000


def test_a_prices_evidence_names_its_files_and_replays(analyst, api_for, tmp_path, capsys):
    load(prices_csv=PRICES)
    api = api_for(analyst)
    url = f"/api/v1/published-investigations/{investigate(api)['published_investigations'][0]}/"
    api.post(f"{url}notes/", {"text": "Asked SEMO."})
    zipfile.ZipFile(io.BytesIO(api.get(f"{url}evidence/").content)).extractall(tmp_path)
    case = json.loads((tmp_path / "case.json").read_text(encoding="utf-8"))
    [source] = case["sources"]
    assert (source["name"], source["sha256"]) == ("prices.csv", hashlib.sha256(PRICES).hexdigest())
    assert case["notes"][0]["text"] == "Asked SEMO."
    assert source["sha256"] in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert main(["replay", str(tmp_path)]) == 0 and "No difference." in capsys.readouterr().out

    manifest = tmp_path / "manifest.json"
    manifest.write_text(manifest.read_text(encoding="utf-8").replace("Asked", "Told"), "utf-8")
    assert main(["replay", str(tmp_path)]) == 1 and "case.json" in capsys.readouterr().out


def test_a_price_that_was_changed_with_its_checksum_is_found(analyst, api_for, tmp_path):
    load(prices_csv=PRICES)
    investigate(api_for(analyst))
    (path := tmp_path / "e.zip").write_bytes(evidence_bytes(StoredInvestigation.objects.get()))
    [price] = read_evidence(path).prices
    price.data["series"][0]["points"][1][1] = 900
    path.write_bytes(evidence_zip(None, prices=[price]))
    files, answer = pricing.replay(path).checks
    assert not files.differences
    assert any("was 1,000.00 and is now 900.00" in text for text in answer.differences)
