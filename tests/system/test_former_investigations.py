"""Investigations of published prices had a table of their own up to release 1.1.0."""

import json
import zipfile
from datetime import UTC, datetime

import pytest

from benchmarks.harness.site import Site
from tests.system.record_release import RELEASES

OPENED, NOTED, REVIEWED = (f"2024-03-0{day}T09:30:00.123456Z" for day in (1, 2, 3))
# P7 is above every run's id, and its series has gone. Note 1 is also the id of a run's note.
MORE_ROWS = {
    "events.publishedinvestigation": [
        [
            7,
            "2011-01-07",
            "2011-01-07T18:00:00Z",
            300,
            "Seventh",
            "It was so.",
            OPENED,
            "closed",
            "As designed.",
            REVIEWED,
            1,
            2,
            None,
        ]
    ],
    "events.publishednote": [[1, NOTED, "Asked SEMO.", 2, 7], [5, NOTED, "On the first.", 1, 1]],
}


def backup_with_more_rows(path):
    with zipfile.ZipFile(RELEASES / "1.1.0" / "backup.zip") as old:
        files = {name: old.read(name).decode() for name in old.namelist()}
    manifest = json.loads(files["manifest.json"])
    for table, rows in MORE_ROWS.items():
        files[f"{table}.jsonl"] += "".join(f"{json.dumps(row)}\n" for row in rows)
        manifest["rows"][table] += len(rows)
    with zipfile.ZipFile(path, "w") as new:
        for name, text in (files | {"manifest.json": json.dumps(manifest)}).items():
            new.writestr(name, text)
    return path


@pytest.mark.slow
@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_they_join_those_of_runs_whole_and_keep_their_ids(database, request, tmp_path):
    settings = request.getfixturevalue("servers").settings if database == "postgresql" else {}
    with Site(tmp_path / "site", settings) as site:
        site.call("restore", backup_with_more_rows(tmp_path / "backup.zip"))
        restored = datetime.now(UTC)
        site.serve("--no-demo", "--no-worker")
        admin = site.sign_in()

        def ids(path):
            return [row["id"] for row in site.ask(admin, path)["results"]]

        assert ids("investigations/") == [2, 1] and ids("published-investigations/") == [7, 1]
        assert ids("investigations/?about=any") == [14, 8, 2, 1]
        found = site.ask(admin, "published-investigations/7/")
        kept = ("title", "requested_by", "created_at", "status", "conclusion", "investigation")
        assert [found[key] for key in kept] == [
            *("Seventh", "analyst", OPENED, "closed", "As designed.", 14)
        ]
        assert found["notes"] == [
            {"id": 1, "author": "regulator", "created_at": NOTED, "text": "Asked SEMO."}
        ]
        page = admin.get(f"{site.url}/investigations/published/7/").text
        assert "formerly P7" in page and "It was so." in page and "regulator, 3 Mar 2024" in page

        # What was closed was frozen by the upgrade itself, before any page was opened.
        assert "frozen on upgrade" in page
        for record in "investigations/14", "reports/1":
            [revision] = site.ask(admin, f"{record}/revisions/")["revisions"]
            assert (
                revision["on_upgrade"] and datetime.fromisoformat(revision["created_at"]) < restored
            )

        # New rows take ids above the former ones.
        assert site.ask(admin, "published-investigations/1/notes/", {"text": "More."})["id"] == 11
        assert len(site.ask(admin, "investigations/8/")["notes"]) == 2
        target = {"targets": ["published:2:1294335000"]}
        assert site.ask(admin, "events/investigate/", target)["published_investigations"] == [15]
        assert site.ask(admin, "published-investigations/15/")["investigation"] == 15
        site.call("paper", "event", "1", "--output", tmp_path / "P1.html")
        assert "On the first." in (tmp_path / "P1.html").read_text(encoding="utf-8")
