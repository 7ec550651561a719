import pytest

from benchmarks.harness.semo import StandIn
from pricing.fetching import connection


@pytest.fixture
def service(monkeypatch):
    """The stand-in, and a client that hardly waits between attempts."""
    hasty = connection.Patience(attempts=3, first_wait_seconds=0.001, failures_in_a_row=6)
    monkeypatch.setattr(connection, "PATIENCE", hasty)
    with StandIn() as stand_in:
        yield stand_in
