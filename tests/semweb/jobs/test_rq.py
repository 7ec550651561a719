"""With Redis, RQ's own tools see and steer the workers and their jobs."""

import subprocess
import sys

import pytest
from django.conf import settings
from rq import Queue, Worker
from rq.command import send_stop_job_command
from rq.job import Job as RqJob
from rq.serializers import JSONSerializer
from rq.suspension import resume, suspend

from benchmarks.harness.servers import wait_until
from semweb.jobs import rq_queues
from semweb.jobs.queue import cancel, hasten
from tests.semweb.jobs import handlers
from tests.semweb.jobs.workers import ended, process_of, queue, saves
from tests.support import has_ended

pytestmark = pytest.mark.skipif(not settings.REDIS_URL, reason="Needs the set-up with Redis")


@pytest.fixture
def redis(site):
    rq_queues.redis().flushdb()
    return rq_queues.redis()


def rq_queue(name):
    return Queue(f"semweb-{name}", connection=rq_queues.redis(), serializer=JSONSerializer)


def rq_job(job):
    return RqJob.fetch(f"semweb-{job.pk}-1", rq_queues.redis(), JSONSerializer)


def test_rq_lists_the_workers_and_what_they_ran(site, redis, tmp_path):
    worker = site.start("worker")
    done, refused = queue(handlers.save), queue(handlers.refuse)
    held = queue(handlers.wait_for_file, batch=True, seconds=77, path=str(tmp_path / "go"))
    process_of(held)
    interactive = rq_queue("interactive")
    wait_until(lambda: rq_job(done).id in interactive.finished_job_registry, "RQ's record")
    wait_until(lambda: rq_job(refused).id in interactive.failed_job_registry, "RQ's record")
    assert "The day has no demand." in rq_job(refused).latest_result().exc_string
    assert rq_queue("batch").started_job_registry.get_job_ids() == [rq_job(held).id]
    assert (rq_job(held).description, rq_job(held).timeout) == (
        "Wait for file",
        77 + settings.JOB_GRACE_SECONDS,
    )

    command = [sys.executable, "-m", "rq.cli", "info", "--url", settings.REDIS_URL]
    info = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "2 workers, 2 queues" in info
    assert "1 executing" in info and "1 finished, 1 failed" in info
    assert sorted(each.get_state() for each in Worker.all(redis)) == ["busy", "idle"]

    worker.terminate()
    assert worker.wait(30) == 0
    assert Worker.all(redis) == []
    assert rq_queue("batch").job_ids == [rq_job(held).id]


def test_the_stop_command_kills_the_solver_and_cancels_the_job(site, redis):
    site.start("worker")
    job = queue(handlers.hang_then_save)
    process = process_of(job)
    send_stop_job_command(redis, rq_job(job).id, JSONSerializer)
    assert (ended(job).status, saves(job), has_ended(process)) == ("cancelled", 0, True)
    wait_until(lambda: rq_job(job).is_stopped, "RQ's record")
    assert ended(queue(handlers.save)).status == "done"


def test_a_waiting_job_follows_its_row_between_the_queues_and_out(redis):
    job = queue(handlers.save, batch=True)
    assert (rq_queue("interactive").count, rq_queue("batch").count) == (0, 1)
    hasten(job)
    assert (rq_queue("interactive").count, rq_queue("batch").count) == (1, 0)
    cancel(job, user=None)
    assert (rq_queue("interactive").count, rq_queue("batch").count) == (0, 0)


def test_a_job_that_was_taken_but_never_claimed_is_queued_again(redis):
    job = queue(handlers.save)
    rq_queue("interactive").pop_job_id()
    missed = rq_queues.refill()
    assert rq_queue("interactive").count == 0
    rq_queues.refill(missed)
    assert rq_queue("interactive").job_ids == [rq_job(job).id]


def test_an_emptied_redis_gets_its_jobs_and_workers_back(site, redis):
    suspend(redis)
    site.start("worker")
    wait_until(lambda: [w.get_state() for w in Worker.all(redis)] == ["suspended"] * 2, "both")
    jobs = [queue(handlers.save, batch=True) for _ in range(3)]
    redis.flushdb()
    resume(redis)
    assert {(job.status, job.attempts, saves(job)) for job in map(ended, jobs)} == {("done", 1, 1)}
    wait_until(lambda: len(Worker.all(redis)) == 2, "the workers to register again")


def test_a_function_that_is_not_ours_is_never_called(site, redis, tmp_path):
    foreign = rq_queue("interactive").enqueue("os.mkdir", str(tmp_path / "made"))
    site.start("worker")
    wait_until(lambda: foreign.is_failed, "the refusal")
    assert not (tmp_path / "made").exists()
