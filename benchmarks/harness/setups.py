"""The two ways to run semweb, each on a new database with durable writes."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from benchmarks.harness.servers import PostgreSQL, Redis
from benchmarks.harness.site import Site

SET_UPS = ("sqlite", "postgresql")


@contextmanager
def new_site(set_up: str) -> Iterator[Site]:
    with ExitStack() as stack:
        settings = {}
        if set_up == "postgresql":
            settings["DATABASE_URL"] = stack.enter_context(PostgreSQL(durable=True)).url
            settings["REDIS_URL"] = stack.enter_context(Redis()).url
        folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="semweb-benchmark-"))
        yield stack.enter_context(Site(Path(folder), settings))
