"""The `semweb` command, with solves that last as long as a test says, however fast the solver.

A solve is real, but does not return while the working folder has a file named for its time limit.
Solver processes are spawned, and so import this module too.
"""

import sys
import time
from pathlib import Path

import pricing
from semweb.cli import main

_solve = pricing.solve


def hold_file(folder, time_limit_seconds):
    return folder / f"hold-{time_limit_seconds:g}"


def _held_solve(day, rules, options, progress):
    progress("Solving")
    run = _solve(day, rules, options, progress)
    while hold_file(Path.cwd(), options.time_limit_seconds).exists():
        time.sleep(0.05)
    return run


if __name__ in ("__main__", "__mp_main__"):
    pricing.solve = _held_solve
if __name__ == "__main__":
    sys.exit(main())
