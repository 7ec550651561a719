"""`python -m tests.on_postgresql ARGUMENTS`: pytest, with a throwaway PostgreSQL and Redis."""

import os
import subprocess
import sys

from benchmarks.harness.servers import PostgreSQL, Redis, servers_installed

if __name__ == "__main__":
    if not servers_installed():
        sys.exit("These tests need PostgreSQL's and Redis's servers to be installed.")
    with PostgreSQL() as postgresql, Redis() as redis:
        urls = {"SEMWEB_TEST_DATABASE_URL": postgresql.url, "SEMWEB_TEST_REDIS_URL": redis.url}
        command = [sys.executable, "-m", "pytest", *sys.argv[1:]]
        sys.exit(subprocess.call(command, env=os.environ | urls))
