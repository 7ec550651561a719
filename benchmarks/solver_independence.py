"""What like for like, a price range and convex-hull prices cost, and whether pooling is steady.

Costs are CPU time beside plain `mip` solves of the same day. Each seeded correction moves demand
in one period by at most 1 MW. The exit status is 1 if a cost is over its limit, or a correction
moves like-for-like payments by 0.5% or more with no change of commitment to name.
"""

import argparse
import random
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import pricing
from benchmarks.harness.timing import print_heading, print_row
from pricing.regulation.recalculation import threshold_test

STEADY = 0.005
# Like for like, with its two plain solves, is measured against those two.
MOST_POOLING, MOST_RANGE, MOST_HULL = 2, 10, 3
T = TypeVar("T")


def cpu(work: Callable[..., T], *args: object) -> tuple[T, float]:
    started = time.process_time()
    return work(*args), time.process_time() - started


def solved(day: pricing.Day) -> tuple[pricing.Market, pricing.Run]:
    market = pricing.Market(day)
    return market, market.solve()


def measure(path: Path, corrections: int) -> bool:
    day = pricing.read_day(path)
    solved(day)  # Loads the compiled code.
    (market, run), solve = cpu(solved, day)
    band, ranging = cpu(pricing.price_range, market, run)
    hull, hulling = cpu(pricing.convex_hull, market, run)
    plain, pooled, named = list[float](), list[float](), list[str]()
    solves = pooling = 0.0
    steady = True
    for seed in range(corrections):
        draw = random.Random(seed)
        period, add_mw = draw.randint(1, day.trading_periods), round(draw.uniform(-1, 1), 3)
        change = {"kind": "demand", "first_period": period, "last_period": period, "add_mw": add_mw}
        corrected = pricing.apply_changes(day, [change])
        side, seconds = cpu(solved, corrected)
        runs, extra = cpu(pricing.like_for_like, [(market, run), side])
        solves, pooling = solves + solve + seconds, pooling + extra
        test = threshold_test(day, run, corrected, side[1], None, market.rules, pooled=runs)
        assert test.like_for_like
        plain.append(abs(test.energy_payments.fraction))
        moved = abs(test.like_for_like.energy_payments.fraction)
        if moved >= STEADY and test.like_for_like.recommitted:
            first = test.like_for_like.recommitted[0]
            named.append(f"seed {seed}, {moved:.1%}: {first.unit} {first.kind}")
        else:
            pooled.append(moved)
            steady &= moved < STEADY
    ratios = 1 + pooling / max(solves, 1e-9), ranging / solve, hulling / solve
    print_row(
        *(path.stem, f"{solve:.2f}", *(f"{ratio:.1f}" for ratio in ratios)),
        f"{band.schedules}",
        " to ".join(
            f"{paid / band.payments - 1:+.1%}" for paid in (band.payments_low, band.payments_high)
        ),
        f"{hull.tolerance:.0e}",
        *(f"{max(moves, default=0):.3%}" for moves in (plain, pooled)),
        "; ".join(named),
    )
    limits = MOST_POOLING, MOST_RANGE, MOST_HULL
    return steady and all(ratio <= most for ratio, most in zip(ratios, limits, strict=True))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", nargs="+", type=Path, metavar="DAY")
    parser.add_argument("--corrections", type=int, default=20)
    args = parser.parse_args()
    print_heading(
        *("Day", "Solve, CPU s", "Like for like / two solves", "Range / solve", "Hull / solve"),
        *("Schedules", "Range of payments", "Hull tolerance"),
        *("Largest plain change", "Largest like for like", "Others, with the change named"),
    )
    met = [measure(path, args.corrections) for path in args.days]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
