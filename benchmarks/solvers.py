"""Every solver on every day, beside Egret where the day is a pglib-uc instance.

Each solve is a whole process on one thread, with the audit on. The exit status is 1 if `mip` is not
proven or is more than 0.6% above the best known cost, or if any bound is above that cost.
"""

import argparse
import json
import subprocess
import sys
import venv
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean

from benchmarks.harness.site import CHECKOUT
from benchmarks.harness.timing import (
    Timed,
    print_heading,
    print_row,
    semweb,
    timed,
    warm_up,
)

GAP, MOST_ABOVE_BEST = 0.005, 0.006
_EGRET = CHECKOUT / "benchmarks" / "egret"


def egret_python() -> Path:
    home, pins = _EGRET.with_name(".egret"), _EGRET / "requirements.txt"
    python = home / "bin" / "python"
    if not python.exists():
        venv.create(home, with_pip=True)
    subprocess.run([python, "-m", "pip", "install", "-q", "-r", pins], check=True)
    return python


def describe(run: Timed, best: float | None) -> list[str]:
    cost, bound = run.answer["objective"], run.answer["bound"]
    violation_mwh = run.answer.get("violation_mwh")
    return [
        f"{run.seconds:.1f}",
        f"{run.cpu_seconds:.1f}",
        f"{run.peak_mb:.0f}",
        f"{cost / best - 1:+.2%}" if best else "",
        f"{1 - bound / cost:.2%}",
        f"{violation_mwh:.2f}" if violation_mwh else "",
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", nargs="+", type=Path, metavar="DAY")
    parser.add_argument("--reference", type=Path, help='JSON: {file name: {"best": cost}}')
    parser.add_argument("--no-egret", action="store_true")
    parser.add_argument("--gap", type=float, default=GAP)
    parser.add_argument("--solvers", nargs="+", default=["mip", "lr", "lr-classic"])
    parser.add_argument("--repeats", type=int, default=3)
    args = parser.parse_args()
    reference = json.loads(args.reference.read_text()) if args.reference else {}
    egret = None if args.no_egret else egret_python()
    warm_up()
    ratios: dict[tuple[str, str], list[float]] = defaultdict(list)
    missed = False
    print_heading(
        *("Day", "Solver", "Seconds", "CPU seconds", "Peak MB", "Above best known", "Proven gap"),
        *("Violation MWh", "Times sooner"),
    )
    for day in args.days:
        best, rival = reference.get(day.name, {}).get("best"), None
        if egret and "thermal_generators" in day.read_text():
            rival = timed(egret, _EGRET / "solve.py", day, args.gap)
            print_row(day.stem, "Egret", *describe(rival, best), "")
        for solver in args.solvers:
            command = "solve", day, "--solver", solver, "--gap", args.gap, "--json"
            run = semweb(*command, repeats=args.repeats)
            sooner = rival and rival.seconds / run.seconds
            print_row(day.stem, solver, *describe(run, best), f"{sooner:.1f}" if sooner else "")
            if sooner:
                ratios[day.stem.partition("_")[0], solver].append(sooner)
            if solver == "mip":
                missed |= run.answer["status"] != "optimal"
                missed |= bool(best) and run.answer["objective"] > best * (1 + MOST_ABOVE_BEST)
            missed |= bool(best) and run.answer["bound"] > best + 1e-6 * abs(best)
    print_heading("Days", "Solver", "Times sooner than Egret, geometric mean", "Least")
    for (family, solver), found in ratios.items():
        print_row(family, solver, f"{geometric_mean(found):.1f}", f"{min(found):.1f}")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
