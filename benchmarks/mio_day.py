"""Dispatch and price an all-island day in five-minute intervals. Target: 288 in under 15 s."""

import argparse
import time

import pricing


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", metavar="DAY", nargs="+")
    for path in parser.parse_args().days:
        day = pricing.read_day(path)
        run = pricing.solve(day, options=pricing.SolveOptions(solver="lr-classic"))
        for name, schedule in ("a run's commitment", run.schedule), ("every unit on", None):
            started, cpu = time.perf_counter(), time.process_time()
            result = pricing.run_mio(day, schedule=schedule)
            seconds, cpu = time.perf_counter() - started, time.process_time() - cpu
            print(
                f"{path}, {name}: {len(result.price)} intervals in {seconds:.1f} s (CPU {cpu:.1f})"
            )


if __name__ == "__main__":
    main()
