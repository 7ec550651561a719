"""The waits between questions: starting up, solving a day again, and a whole investigation."""

import argparse
import time
from pathlib import Path
from statistics import mean

import pricing
from benchmarks.harness.timing import SMALL_DAY, print_heading, print_row, semweb, warm_up

FACTORS = 10_000, 730, 7.3, 0.73


def solve_again(path: Path, solver: str) -> tuple[float, float]:
    """Seconds for a first solve, and on average for the same day at other penalties."""
    day, options = pricing.read_day(path), pricing.SolveOptions.model_validate({"solver": solver})
    marks = [time.perf_counter()]
    market = pricing.Market(day)
    for factors in [{}, *({"under_generation": f, "over_generation": f} for f in FACTORS)]:
        market.solve(options, dict(factors))
        marks.append(time.perf_counter())
    return marks[1] - marks[0], (marks[-1] - marks[1]) / len(FACTORS)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", nargs="+", type=Path, metavar="DAY")
    days = parser.parse_args().days
    warm_up()
    print_heading("Command", "Seconds")
    print_row("`--help`", f"{semweb('--help', repeats=5).seconds:.2f}")
    print_row("`solve`, two units", f"{semweb('solve', SMALL_DAY, repeats=5).seconds:.2f}")
    for day in days:
        run = semweb("investigate", day, "--solver", "lr-classic", "--json")
        if run.answer["verdict"] != "none":
            print_row(f"`investigate`, {day.stem}: {run.answer['verdict']}", f"{run.seconds:.1f}")

    solve_again(SMALL_DAY, "lr")  # So that no import is timed.
    print_heading("Day", "Solver", "First solve, s", "Each later one, s", "Share")
    for solver in "mip", "lr":
        shares = []
        for day in days:
            first, later = solve_again(day, solver)
            shares.append(later / first)
            print_row(day.stem, solver, f"{first:.2f}", f"{later:.2f}", f"{later / first:.0%}")
        print_row("Mean", solver, "", "", f"{mean(shares):.0%}")


if __name__ == "__main__":
    main()
