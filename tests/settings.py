"""The product's settings, on a throwaway database. SEMWEB_TEST_DATABASE_URL selects PostgreSQL."""

import atexit
import os
import shutil
import tempfile

from benchmarks.harness.semo import url_of_a_service_that_is_down

_folder = tempfile.mkdtemp(prefix="semweb-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ["SEMWEB_DATA_DIR"] = _folder
os.environ["DATABASE_URL"] = os.environ.get("SEMWEB_TEST_DATABASE_URL", "")
os.environ["REDIS_URL"] = os.environ.get("SEMWEB_TEST_REDIS_URL", "")
if os.environ["REDIS_URL"] and (_process := os.environ.get("PYTEST_XDIST_WORKER")):
    # One of Redis's sixteen databases for each process, like pytest-django's SQL databases.
    _server = os.environ["REDIS_URL"].rpartition("/")[0]
    os.environ["REDIS_URL"] = f"{_server}/{int(_process.removeprefix('gw')) % 16}"
os.environ["SEMWEB_SEMO_URL"] = url_of_a_service_that_is_down()
os.environ["SEMWEB_EMAIL_URL"] = ""
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # Each child process would compile everything.
# Playwright's synchronous API keeps an event loop in the thread that runs the tests.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"

from semweb.settings import *  # noqa: E402, F403
from semweb.settings import DATABASES  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
DATABASES["default"]["CONN_MAX_AGE"] = 0
if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, so that the live server's threads each have a connection, as they do in service.
    DATABASES["default"]["TEST"] = {"NAME": f"{_folder}/test.sqlite3"}
    DATABASES["default"]["OPTIONS"]["init_command"] += ";PRAGMA synchronous=OFF"
