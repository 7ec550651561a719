"""Run every check, with the dashboard on SQLite. Arguments go to pytest."""

import sys

from environment import POSTGRESQL, PROGRAMS, PYTHON, RUNNING, TESTING, become, call, prepare

prepare(RUNNING, POSTGRESQL, TESTING)
call(PYTHON, "-m", "ruff", "check", ".")
call(PYTHON, "-m", "ruff", "format", "--check", ".")
call(PYTHON, "-m", "mypy")
# The benchmarks measure with POSIX calls. A cache of its own keeps both checks quick.
windows = ["--platform", "win32", "--cache-dir", ".mypy_cache/win32"]
call(PYTHON, "-m", "mypy", *windows, "scheduler", "pricing", "semweb", "scripts", "manage.py")
call(str(PROGRAMS / "lint-imports"))
become(PYTHON, "-m", "pytest", "--numprocesses", "2", "--dist", "worksteal", *sys.argv[1:])
