"""Seeded odd days of hard kinds: our solvers beside plain HiGHS on the whole model.

The exit status is 1 if `mip` misses its gap and is behind HiGHS in schedule or in bound, or if any
bound is above any schedule.
"""

import argparse
import json
import sys
import tempfile
from itertools import product
from pathlib import Path
from typing import NamedTuple

import pricing
from benchmarks.harness.odd_days import KINDS, odd_day
from benchmarks.harness.timing import Timed, print_heading, print_row, semweb, warm_up
from scheduler.day import Day
from scheduler.highs import Deadline
from scheduler.scheduling import Scheduler
from scheduler.solvers.mip import branch_and_bound, within_gap


class Result(NamedTuple):
    seconds: float
    cost: float
    bound: float


def plain_highs(day: Day, gap: float, seconds: float) -> Result:
    scheduler = Scheduler(day)
    matrix, deadline = scheduler.models.commitment, Deadline(seconds)
    found = branch_and_bound(matrix, matrix.penalised(scheduler.rules.penalties), gap, deadline)
    return Result(deadline.elapsed, found.objective, found.bound)


def solve(day: Day, solver: str, gap: float, seconds: float, *more: str) -> Timed:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "day.json")).write_text(json.dumps(day.to_tables()))
        options = "--solver", solver, "--gap", gap, "--time-limit", seconds, "--json"
        return semweb("solve", path, *options, *more)


def ours(day: Day, solver: str, gap: float, seconds: float) -> Result:
    answer = solve(day, solver, gap, seconds).answer
    return Result(answer["seconds"], answer["objective"], answer["bound"])


def time_convex_hull(args: argparse.Namespace) -> None:
    print_heading("Day", "Kind", "Seed", "Seconds after the solve", "Proven within")
    for path, kind, seed in product(args.days, args.kinds, args.seeds):
        day = odd_day(pricing.read_day(path), kind, seed)
        run = solve(day, "mip", args.gap, args.time_limit, "--convex-hull")
        seconds, hull = run.seconds - run.answer["seconds"], run.answer["convex_hull"]
        print_row(path.stem, kind, seed, f"{seconds:.1f}", f"{hull['tolerance']:.4%}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", nargs="+", type=Path, metavar="DAY")
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=list(KINDS))
    parser.add_argument("--seeds", nargs="+", type=int, default=[0])
    parser.add_argument("--solvers", nargs="+", default=["mip"])
    parser.add_argument("--gap", type=float, default=0.005)
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--no-highs", action="store_true")
    parser.add_argument("--convex-hull", action="store_true", help="time those prices instead")
    args = parser.parse_args()
    warm_up()
    if args.convex_hull:
        time_convex_hull(args)
        return 0
    missed, limits = False, (args.gap, args.time_limit)
    print_heading("Day", "Kind", "Seed", "Solver", "Seconds", "Cost", "Bound", "Proven gap")
    for path, kind, seed in product(args.days, args.kinds, args.seeds):
        day = odd_day(pricing.read_day(path), kind, seed)
        results = {solver: ours(day, solver, *limits) for solver in args.solvers}
        if not args.no_highs:
            results["HiGHS"] = plain_highs(day, *limits)
        for name, (seconds, cost, bound) in results.items():
            figures = f"{seconds:.1f}", f"{cost:,.0f}", f"{bound:,.0f}", f"{1 - bound / cost:.2%}"
            print_row(path.stem, kind, seed, name, *figures)
        cheapest = min(result.cost for result in results.values())
        missed |= any(r.bound > cheapest + 1e-6 * abs(cheapest) for r in results.values())
        mip, rival = results.get("mip"), results.get("HiGHS")
        if mip and rival and not within_gap(mip.cost, mip.bound, args.gap):
            missed |= rival.cost < mip.cost or rival.bound > mip.bound
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
