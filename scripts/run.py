"""Serve the dashboard. Arguments go to `semweb serve`."""

import os
import sys

from environment import POSTGRESQL, PYTHON, RUNNING, become, prepare

uses_postgresql = os.environ.get("DATABASE_URL", "").startswith("postgres")
prepare(RUNNING, *[POSTGRESQL] * uses_postgresql)
become(PYTHON, "manage.py", "serve", *sys.argv[1:])
