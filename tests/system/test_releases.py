"""Data written by each release is restored, upgraded and opened by this one."""

import json
import re
from collections import Counter

import pytest

from benchmarks.harness.servers import wait_until
from tests.system.record_release import ORIGIN, RELEASES, current_version
from tests.system.surface import surface

RECORDED = {folder.name for folder in RELEASES.glob("*")}
# Answers that a release gave and this one does not, each with its reason.
CORRECTED = {
    # SEMO's published cap in January 2024.
    "/api/v1/imbalance-days/1/prices/.periods[1].pmea was 10000.0 and is 18577.0",
    # A token that is only handed back, and the old one is still taken. It now names the price.
    "/api/v1/events/.results[1].target was 'day:2015-03-02:' and is 'published:1:1425277800'",
    # Since 1.1.0 the headline leaves the margin to each penalty's own rule.
    "/api/v1/reports/1/.result.finding no longer says 100",
}
# A clock time, or a number with its sign and any "m" for millions. Not the 2 of "EP2".
FIGURE = re.compile(
    r"(\d\d:\d\d)|(?<![\w.])([-\N{MINUS SIGN}]?)[€£]?(\d+(?:,\d{3})*(?:\.\d+)?)(m\b)?"
)


def figures(sentence):
    """By value, so that €900.00 and €900 are the same figure."""
    return Counter(
        time or f"{'-' * bool(minus)}{float(digits.replace(',', '')):.15g}{millions}"
        for time, minus, digits, millions in FIGURE.findall(sentence)
    )


def lost(then, now, where):
    """Where an answer no longer says what it said. New keys, notes and wording are no loss.

    A sentence may be reworded and may gain figures, but must keep those that it had.
    """
    if isinstance(then, dict) and isinstance(now, dict):
        for key, value in then.items():
            if key not in now:
                yield f"{where} has no {key}"
            else:
                yield from lost(value, now[key], f"{where}.{key}")
    elif where.endswith(".notes") and isinstance(now, list) and len(now) > len(then):
        yield from (f"{where} has no {note!r}" for note in then if note not in now)
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for at, pair in enumerate(zip(then, now, strict=True)):
            yield from lost(*pair, f"{where}[{at}]")
    elif isinstance(then, str) and isinstance(now, str) and then.endswith(".") and now:
        if gone := figures(then) - figures(now):
            yield f"{where} no longer says {', '.join(gone)}\n  {now}"
    elif now != (pytest.approx(then) if isinstance(then, float) else then):
        yield f"{where} was {then!r:.200} and is {now!r:.200}"


def test_a_lost_key_row_or_figure_is_noticed():
    then = {"smp": [20.0, 50.0], "runs": [1], "status": "done", "finding": "It is so.", "id": 1}
    now = {"smp": [20.0, 51.0], "runs": [], "status": "failed", "finding": "So it is.", "new": 1}
    assert list(lost(then, now, "run")) == [
        "run.smp[1] was 50.0 and is 51.0",
        "run.runs was [1] and is []",
        "run.status was 'done' and is 'failed'",
        "run has no id",
    ]
    assert list(lost(["A.", "B."], ["C.", "A.", "D."], ".notes")) == [".notes has no 'B.'"]


@pytest.mark.parametrize(
    ("now", "gone"),
    [
        ("From 06:30, 2 runs of 2 give €1,000, which saves €2.0m or -€34.5 in EP1 (+9%).", None),
        ("In EP2, 2 of 2 runs give €1,000.01 at 06:30, and -€34.50 or €2.0m.", "1000"),
        ("In EP2, 1 of 2 runs give €1,000.00 at 06:30, and -€34.50 or €2.0m.", "2"),
        ("In EP2, 2 of 2 runs give €1,000.00 at 30:06, and €34.50 or €2.0.", "06:30, -34.5, 2m"),
        ("The price is high.", "2, 1000, 06:30, -34.5, 2m"),
    ],
)
def test_a_reworded_sentence_must_keep_its_figures(now, gone):
    then = "In EP2, 2 of 2 runs give €1,000.00 at 06:30, and \N{MINUS SIGN}€34.50 or €2.0m."
    assert list(lost(then, now, "it")) == ([f"it no longer says {gone}\n  {now}"] if gone else [])


@pytest.mark.parametrize("release", sorted(RECORDED | {current_version()}))
def test_what_a_release_stored_still_opens_and_says_the_same(site, release):
    assert release in RECORDED, "Record it with: python -m tests.system.record_release"
    answers = json.loads((RELEASES / release / "answers.json").read_text(encoding="utf-8"))
    assert answers["/api/v1/days/"]["count"] > 0
    assert any(run["status"] == "done" for run in answers["/api/v1/runs/"]["results"])

    site.call("restore", RELEASES / release / "backup.zip")
    site.serve("--no-demo", "--no-worker")
    admin, faults = site.sign_in(), []
    for path, then in answers.items():
        response = admin.get(site.url + path, allow_redirects=False)
        if response.status_code != 200:
            faults.append(f"{path} answers {response.status_code}")
        elif then is not None:
            faults += lost(then, json.loads(response.text.replace(site.url, ORIGIN)), path)
    faults = [fault for fault in faults if fault.splitlines()[0] not in CORRECTED]
    assert not faults, "\n".join(faults)


def test_every_name_flag_key_and_route_of_every_release_is_still_there(tmp_path):
    now = surface(tmp_path)
    for release in RECORDED:
        then = (RELEASES / release / "surface.txt").read_text(encoding="utf-8").splitlines()
        assert "pricing.solve takes day in place 1" in then
        assert [fact for fact in then if fact not in now] == [], release


def test_jobs_that_the_first_release_left_queued_are_run(site):
    site.call("restore", RELEASES / "1.0.0" / "queued.zip")
    site.serve("--no-demo")
    admin = site.sign_in()

    def ended_jobs():
        jobs = site.ask(admin, "jobs/")["results"]
        return all(job["ended_at"] for job in jobs) and jobs

    jobs = wait_until(ended_jobs, "the jobs to end", 300)
    assert {(job["status"], job["error"]) for job in jobs} == {("done", "")}
    assert site.ask(admin, "runs/2/")["smp"] == [20, 50]
    assert site.ask(admin, "investigations/1/")["verdict"] == "infeasible"
    # The report's later steps are queued by the end of the ones that were waiting.
    assert any("binding points" in job["title"] for job in jobs)
    assert site.ask(admin, "mio-comparisons/")["count"] == 2
