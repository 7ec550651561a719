"""Serve the dashboard. Arguments go to `semweb serve`."""

import sys

from environment import PYTHON, become, prepare

prepare()
become(PYTHON, "manage.py", "serve", *sys.argv[1:])
