from datetime import UTC, datetime, timedelta

import pytest
from django.utils import timezone

from semweb.jobs.signals import tick
from tests.pricing.fetching.conftest import service as stand_in  # noqa: F401


@pytest.fixture
def service(stand_in, settings):  # noqa: F811
    settings.SEMO_URL = stand_in.url
    return stand_in


@pytest.fixture
def wait(monkeypatch, run_jobs):
    """Moves the clock on from 18:00 on 15 January 2024, and lets two workers tick."""
    now = [datetime(2024, 1, 15, 18, tzinfo=UTC)]
    monkeypatch.setattr(timezone, "now", lambda: now[0])

    def move(**time):
        now[0] += timedelta(**time)
        tick.send(None)
        tick.send(None)
        return run_jobs()

    return move
