"""Whole processes on one thread, with their time and peak memory."""

import json
import os
import subprocess
import sys
import time
from typing import Any, NamedTuple

from benchmarks.harness.site import CHECKOUT

SMALL_DAY = CHECKOUT / "tests" / "cases" / "merit_order.json"
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
_BYTECODE_KEPT = {"PYTHONDONTWRITEBYTECODE": ""}  # As in any installation.


class Timed(NamedTuple):
    seconds: float
    peak_mb: float
    output: str
    cpu_seconds: float

    @property
    def answer(self) -> Any:
        """The JSON object that ends the output."""
        return json.loads(self.output[self.output.index("{") :])


def timed(*command: object) -> Timed:
    started = time.perf_counter()
    with subprocess.Popen(
        [str(word) for word in command],
        env=os.environ | _ONE_THREAD | _BYTECODE_KEPT,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        encoding="utf-8",
    ) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"This failed: {' '.join(map(str, command))}")
    per_mb = 2**20 if sys.platform == "darwin" else 2**10
    seconds, cpu_seconds = time.perf_counter() - started, usage.ru_utime + usage.ru_stime
    return Timed(seconds, usage.ru_maxrss / per_mb, output, cpu_seconds)


def semweb(*arguments: object, repeats: int = 1) -> Timed:
    """The run of median time."""
    runs = [timed(sys.executable, CHECKOUT / "manage.py", *arguments) for _ in range(repeats)]
    return sorted(runs)[repeats // 2]


def warm_up() -> None:
    """Compile the dynamic programme, which an installation does once."""
    semweb("solve", SMALL_DAY, "--solver", "lr")


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_heading(*names: str) -> None:
    print()
    print_row(*names)
    print_row(*["---"] * len(names))
