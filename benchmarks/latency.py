"""The waits between questions: starting up, solving a day again, and a whole investigation."""

import argparse
import time
from pathlib import Path
from statistics import mean

import pricing
from benchmarks.harness.timing import SMALL_DAY, print_heading, print_row, semweb, warm_up

FACTORS = 10_000, 730, 7.3, 0.73


def solve_again(path: Path, solver: str) -> tuple[float, float]:
    """Mean seconds for the day at other penalties: from cold, and after the solves before it."""
    day, options = pricing.read_day(path), pricing.SolveOptions.model_validate({"solver": solver})
    market = pricing.Market(day)
    market.solve(options)
    cold, warm = [], []
    for factor in FACTORS:
        factors: dict[str, float | None] = {"under_generation": factor, "over_generation": factor}
        started = time.perf_counter()
        pricing.Market(day).solve(options, factors)
        between = time.perf_counter()
        market.solve(options, factors)
        cold.append(between - started)
        warm.append(time.perf_counter() - between)
    return mean(cold), mean(warm)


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
            run = semweb("investigate", day, "--binding-points", "--json")
            print_row(f"With binding points: {run.answer['binding_point']}", f"{run.seconds:.1f}")

    solve_again(SMALL_DAY, "lr")  # So that no import is timed.
    print_heading("Day", "Solver", "Cold, s", "Again, s", "Share")
    for solver in "mip", "lr":
        shares = []
        for day in days:
            cold, warm = solve_again(day, solver)
            shares.append(warm / cold)
            print_row(day.stem, solver, f"{cold:.2f}", f"{warm:.2f}", f"{warm / cold:.0%}")
        print_row("Mean", solver, "", "", f"{mean(shares):.0%}")
        print_row("Worst", solver, "", "", f"{max(shares):.0%}")


if __name__ == "__main__":
    main()
