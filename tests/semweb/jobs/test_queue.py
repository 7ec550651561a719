import pytest

from semweb.accounts.models import User
from semweb.jobs.context import JobFailedError
from semweb.jobs.models import Job
from semweb.jobs.queue import cancel, enqueue


def add_user(context, name):
    context.progress(f"Adding {name}")
    with context.saving():
        User.objects.create(username=name)


def add_user_after_cancelling(context):
    cancel(Job.objects.get(), user=None)
    add_user(context, "late")


def refuse(context):
    raise JobFailedError("The day has no demand.")


def test_a_handler_gets_its_arguments_and_reports_progress(analyst, run_jobs):
    enqueue(add_user, user=analyst, args={"name": "new"}, time_limit_seconds=5)
    [job] = run_jobs()
    assert (job.status, job.progress, job.attempts) == ("done", "Adding new", 1)
    assert User.objects.filter(username="new").exists()


def test_a_failure_keeps_its_reason(analyst, run_jobs):
    enqueue(refuse, user=analyst, time_limit_seconds=5)
    [job] = run_jobs()
    assert (job.status, job.error, job.errored) == ("failed", "The day has no demand.", False)


def test_a_cancelled_job_saves_nothing(analyst, run_jobs):
    enqueue(add_user_after_cancelling, user=analyst, time_limit_seconds=5)
    [job] = run_jobs()
    assert job.status == "cancelled"
    assert not User.objects.filter(username="late").exists()


def test_interactive_work_goes_before_an_earlier_batch(analyst, run_jobs):
    batch = enqueue(refuse, user=analyst, time_limit_seconds=5, batch=True)
    single = enqueue(refuse, user=analyst, time_limit_seconds=5)
    assert run_jobs() == [single, batch]


@pytest.mark.parametrize(("who", "code"), [("analyst", 200), ("regulator", 403), ("admin", 200)])
def test_only_the_owner_or_an_admin_cancels(who, code, analyst, api_for, request):
    job = enqueue(refuse, user=analyst, time_limit_seconds=5)
    response = api_for(request.getfixturevalue(who)).post(f"/api/v1/jobs/{job.pk}/cancel/")
    job.refresh_from_db()
    assert (response.status_code, job.status) == (code, "cancelled" if code == 200 else "queued")
