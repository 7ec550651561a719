import io
import json
import zipfile

from semweb.accounts.models import LogEntry
from semweb.cli import main
from semweb.investigations.studying import start_investigation
from tests.semweb.investigations.support import investigated


def test_notes_status_and_conclusion_reach_the_report(solved_case, analyst_client):
    study = investigated(solved_case("short_of_capacity"))
    url = study.get_absolute_url()
    assert analyst_client.post(f"{url}review/", {"status": "closed"}).status_code == 400
    analyst_client.post(f"{url}notes/", {"text": "A < B, says the log"})
    for conclusion in ("A first thought", "A true shortage"):
        analyst_client.post(f"{url}review/", {"status": "closed", "conclusion": conclusion})
    report = analyst_client.get(f"{url}report.html").text
    assert all(text in report for text in ("A &lt; B, says the log", "A true shortage", "Closed"))
    assert LogEntry.objects.filter(details__conclusion="A first thought").exists()


def test_the_evidence_zip_replays(solved_case, analyst_client, tmp_path, capsys):
    study = investigated(solved_case("costly_start", under_generation=0.5))
    content = analyst_client.get(f"{study.get_absolute_url()}evidence.zip").content
    manifest = json.loads(zipfile.ZipFile(io.BytesIO(content)).read("manifest.json"))
    assert manifest["input_hash"] == study.run.version.content_hash
    (tmp_path / "evidence.zip").write_bytes(content)
    assert main(["replay", str(tmp_path / "evidence.zip")]) == 0
    assert capsys.readouterr().out.endswith("No difference. The verdict is economic.\n")


def test_an_investigation_through_the_api(solved_case, api_for, analyst, run_jobs):
    api, run = api_for(analyst), solved_case("short_of_capacity")
    url = api.post("/api/v1/investigations/", {"run": run.pk}).json()["url"]
    assert api.get(url).json()["headline"] is None
    assert api.get(f"{url}evidence/").status_code == 400
    run_jobs()
    api.post(f"{url}notes/", {"text": "Seen"})
    api.patch(url, {"conclusion": "Short"})
    found = api.patch(url, {"status": "closed"}).json()
    assert (found["verdict"], found["unavoidable_mwh"]) == ("infeasible", 15)
    assert found["operator_test"] == {"under_generation": "infeasibility"}
    assert (found["conclusion"], found["notes"][0]["author"]) == ("Short", "analyst")
    assert api.get("/api/v1/investigations/?verdict=economic").json()["results"] == []


def test_a_waiting_page_is_redrawn_only_after_a_new_step(
    solved_case, analyst, analyst_client, run_jobs
):
    study = start_investigation(solved_case("short_of_capacity"), user=analyst)
    url, polling = f"{study.get_absolute_url()}?seen=0", {"HX-Request": "true"}
    assert analyst_client.get(url, headers=polling).status_code == 204
    run_jobs()
    assert "Verdict: Infeasible" in analyst_client.get(url, headers=polling).text
