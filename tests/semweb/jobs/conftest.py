import os
from urllib.parse import urlsplit

import pytest
from django.db import connection

from benchmarks.harness.site import Site


@pytest.fixture
def site(transactional_db, tmp_path, settings):
    settings.JOB_GRACE_SECONDS = 0  # With Redis, whoever queues a job sets its time-out.
    name = connection.settings_dict["NAME"]
    server = os.environ["DATABASE_URL"]
    environment = {
        "DATABASE_URL": urlsplit(server)._replace(path=name).geturl()
        if server
        else f"sqlite:///{name}",
        "REDIS_URL": settings.REDIS_URL,
        "SEMWEB_JOB_GRACE_SECONDS": "0",
    }
    with Site(tmp_path, environment) as site:
        yield site
        print(site.output)
