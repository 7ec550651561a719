"""Real `semweb worker` processes on the tests' database, and what happens when they are killed."""

import json
import os
import signal
from datetime import timedelta

import psutil
import pytest
from django.db import transaction

from benchmarks.harness.servers import wait_until
from semweb.accounts.models import LogEntry
from semweb.jobs.models import Job, Worker
from semweb.jobs.queue import cancel
from tests.semweb.jobs import handlers
from tests.semweb.jobs.workers import ended, process_of, queue, saves
from tests.support import has_ended

pytestmark = pytest.mark.skipif(os.name != "posix", reason="Sends POSIX signals")


@pytest.fixture
def impatient(site):
    """Workers are taken for dead after two seconds of silence."""
    site.env["SEMWEB_JOB_SILENCE_SECONDS"] = "2"


def test_two_workers_run_each_job_once_in_processes_that_they_keep(site):
    site.start("worker")
    site.start("worker", SEMWEB_DATA_DIR=str(site.folder / "another disk"))
    wait_until(lambda: Worker.objects.count() == 2, "both workers")
    jobs = [queue(handlers.save, batch=number % 2 == 0) for number in range(40)]
    assert {(job.status, job.attempts, saves(job)) for job in map(ended, jobs)} == {("done", 1, 1)}
    assert len({entry.details["process"] for entry in LogEntry.objects.all()}) <= 4


def test_failures_are_told_from_faults_and_logged_with_their_run(site):
    site.start("worker")
    refused, faulty = queue(handlers.refuse), queue(handlers.divide_by_zero, run_id=7)
    refused, faulty = ended(refused), ended(faulty)
    assert (refused.status, refused.error, refused.errored) == (
        "failed",
        "The day has no demand.",
        False,
    )
    assert (faulty.status, faulty.errored, faulty.attempts) == ("failed", True, 1)
    assert "ZeroDivisionError" in faulty.error
    [line] = [line for line in map(json.loads, site.output.splitlines()) if "traceback" in line]
    assert (line["run_id"], line["job_id"], line["level"]) == (7, faulty.pk, "error")


def test_interactive_work_passes_a_batch_that_is_running(site, tmp_path):
    batch = [queue(handlers.wait_for_file, batch=True, path=str(tmp_path / "go")) for _ in range(3)]
    site.start("worker")
    process_of(batch[0])
    assert ended(queue(handlers.save)).status == "done"
    waiting = Job.objects.filter(pk__in=[job.pk for job in batch]).order_by("pk")
    assert [job.status for job in waiting] == ["running", "queued", "queued"]
    (tmp_path / "go").touch()
    assert [ended(job).status for job in batch] == ["done"] * 3


def test_cancel_and_the_time_limit_end_the_process_and_what_it_started(site):
    site.start("worker")
    for handler in (handlers.hang_then_save, handlers.start_a_helper):
        job = queue(handler)
        process = process_of(job)
        cancel(job, user=None)
        wait_until(lambda: has_ended(process), "the cancelled process to end", 10)  # noqa: B023
        assert (ended(job).status, saves(job)) == ("cancelled", 0)

    before = set(psutil.Process().children(recursive=True))
    overdue = ended(queue(handlers.hang_then_save, seconds=2))
    assert (overdue.status, overdue.error) == ("failed", "Stopped at its time limit of 2 s.")
    assert overdue.ended_at - overdue.started_at < timedelta(seconds=10)
    assert any(map(has_ended, before))
    assert ended(queue(handlers.save)).status == "done"


def test_a_solver_killed_while_saving_leaves_nothing_and_is_run_again(site, tmp_path):
    site.start("worker")
    marker = tmp_path / "saving"
    job = queue(handlers.hang_while_saving, path=str(marker))
    pid = int(wait_until(lambda: marker.exists() and marker.read_text(), "the save to begin"))
    assert saves(job) == 0
    os.kill(pid, signal.SIGKILL)
    job = ended(job)
    assert (job.status, job.attempts, saves(job)) == ("done", 2, 1)


def test_a_job_that_keeps_killing_its_process_is_given_up(site):
    site.start("worker")
    job = ended(queue(handlers.kill_own_process))
    assert (job.status, job.errored, job.attempts) == ("failed", True, 3)
    assert job.error == "The solver's process died (exit status -9). Given up after 3 attempts."


def test_a_killed_worker_takes_its_children_along_and_another_ends_its_job(site, impatient):
    worker = site.start("worker")
    job = queue(handlers.hang_then_save)
    process_of(job)
    children = worker.children(recursive=True)
    worker.kill()
    wait_until(lambda: all(map(has_ended, children)), "the children to end", 20)
    site.start("worker")
    job = ended(job)
    assert (job.status, saves(job)) == ("done", 1)


def test_a_job_that_keeps_killing_its_worker_is_given_up(site, impatient):
    site.env["SEMWEB_JOB_ATTEMPTS"] = "2"
    job = queue(handlers.kill_own_worker)
    for _ in range(2):
        assert site.start("worker").wait(90) == -signal.SIGKILL
    survivor = site.start("worker")
    assert ended(job).error == "The worker died. Given up after 2 attempts."
    assert survivor.poll() is None


def test_a_worker_that_wakes_after_its_job_was_given_away_saves_nothing(site, impatient, tmp_path):
    sleeper = site.start("worker")
    job = queue(handlers.wait_for_file, path=str(tmp_path / "go"))
    first = process_of(job)
    with transaction.atomic():  # Holds SQLite's lock, so that the worker is not frozen with it.
        Job.objects.select_for_update().get(pk=job.pk)
        sleeper.suspend()
    site.start("worker")
    wait_until(lambda: process_of(job) != first, "the second attempt")
    (tmp_path / "go").touch()
    assert ended(job).status == "done"
    sleeper.resume()
    wait_until(
        lambda: site.output.count("Ended after") + site.output.count("Stopped:") >= 2, "both"
    )
    assert (ended(job).status, saves(job)) == ("done", 1)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_stopping_leaves_no_child_and_costs_the_job_no_attempt(site, number):
    worker = site.start("worker")
    job = queue(handlers.hang_then_save)
    process_of(job)
    children = worker.children(recursive=True)
    (os.killpg if number == signal.SIGINT else os.kill)(worker.pid, number)
    assert worker.wait(30) == 0
    wait_until(lambda: all(map(has_ended, children)), "the children to end", 5)
    job.refresh_from_db()
    assert (job.status, job.attempts, Worker.objects.count()) == ("queued", 0, 0)
    assert "Traceback" not in site.output
