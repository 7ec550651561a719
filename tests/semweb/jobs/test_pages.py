from datetime import timedelta

from django.db.models.functions import Now

from semweb.jobs.claims import claim_next, held
from semweb.jobs.models import Worker
from semweb.jobs.queue import enqueue
from tests.semweb.jobs import handlers


def test_waiting_work_says_when_no_worker_is_alive(analyst, analyst_client):
    enqueue(handlers.save, user=analyst, time_limit_seconds=5)
    job = enqueue(handlers.save, user=analyst, time_limit_seconds=5)
    Worker.objects.create(name="dead", processes=1, heartbeat_at=Now() - timedelta(minutes=1))
    shown = analyst_client.get(f"/jobs/{job.pk}/progress/").text
    assert "No worker is alive" in shown
    assert "behind 1 job." in shown
    Worker.objects.update(heartbeat_at=Now())
    assert "No worker" not in analyst_client.get(f"/jobs/{job.pk}/progress/").text


def test_the_status_counts_the_queue_and_names_failures(admin_client, run_jobs):
    for handler in (handlers.save, handlers.save, handlers.refuse):
        enqueue(handler, user=None, time_limit_seconds=5)
    run_jobs()
    for batch in (False, True, True, True):
        enqueue(handlers.save, user=None, time_limit_seconds=5, batch=batch)
    claim_next("worker")
    status = admin_client.get("/api/v1/status/").json()
    counts = ("queued_interactive", "queued_batch", "done_last_day", "failed_last_day")
    assert [status[name] for name in counts] == [0, 3, 2, 1]
    assert len(status["running"]) == 1
    assert "The day has no demand." in admin_client.get("/status/").text


def test_a_job_is_watched_and_cancelled_in_the_browser(page, analyst, assert_accessible):
    job = enqueue(handlers.save, user=analyst, time_limit_seconds=5, title="<i>Run</i> of a day")
    held(claim_next("worker")).update(progress="Iteration 12")
    page.goto("/jobs/")
    row = page.get_by_role("row", name="<i>Run</i> of a day")
    assert "Iteration 12" in row.inner_text()
    assert_accessible(page)
    row.get_by_role("button", name="Cancel").click()
    row.get_by_text("Cancelled").wait_for()
    job.refresh_from_db()
    assert job.status == "cancelled"
