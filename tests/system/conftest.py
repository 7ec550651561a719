"""Tests of whole installations: real `semweb` processes, each on a database of its own."""

import os
from types import SimpleNamespace

import pytest

from benchmarks.harness.servers import PostgreSQL, Redis, servers_installed
from benchmarks.harness.site import Site
from tests.support import require


@pytest.fixture
def site(tmp_path):
    require(os.name == "posix", "These tests send POSIX signals")
    with Site(tmp_path / "site") as site:
        yield site


@pytest.fixture
def servers():
    require(servers_installed(), "PostgreSQL's and Redis's servers are not installed")
    with PostgreSQL() as postgresql, Redis() as redis:
        urls = {"DATABASE_URL": postgresql.url, "REDIS_URL": redis.url}
        yield SimpleNamespace(postgresql=postgresql, redis=redis, settings=urls)
