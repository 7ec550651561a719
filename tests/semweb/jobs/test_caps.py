import pytest

from scheduler.errors import InputError
from semweb.jobs.caps import QueueFullError
from semweb.jobs.queue import cancel_all_of, enqueue
from tests.semweb.jobs.handlers import save


def test_each_user_has_a_cap_on_each_kind_of_job(settings, analyst, regulator):
    settings.MAX_INTERACTIVE_JOBS, settings.MAX_BATCH_JOBS = 1, 2
    for batch in (False, True, True):
        enqueue(save, user=analyst, time_limit_seconds=5, batch=batch)
    with pytest.raises(QueueFullError, match="at most 1 jobs"):
        enqueue(save, user=analyst, time_limit_seconds=5)
    with pytest.raises(QueueFullError, match="at most 2 batch jobs"):
        enqueue(save, user=analyst, time_limit_seconds=5, batch=True)
    assert enqueue(save, user=regulator, time_limit_seconds=5).active
    assert cancel_all_of(analyst) == 3
    assert enqueue(save, user=analyst, time_limit_seconds=5).active


def test_solve_time_is_capped_for_a_job_and_for_a_user(settings, analyst):
    settings.MAX_JOB_SECONDS, settings.MAX_QUEUED_HOURS = 1800, 1
    with pytest.raises(InputError, match="at most 1,800 s"):
        enqueue(save, user=analyst, time_limit_seconds=1801)
    for _ in range(2):
        enqueue(save, user=analyst, time_limit_seconds=1800)
    with pytest.raises(QueueFullError, match="add up to 1 hours"):
        enqueue(save, user=analyst, time_limit_seconds=1, batch=True)
