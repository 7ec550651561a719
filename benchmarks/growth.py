"""How time and memory grow with ten times the units, or the periods, of a pglib-uc day."""

import argparse
import json
import tempfile
import time
from pathlib import Path
from typing import Any

import pricing
from benchmarks.harness.timing import print_heading, print_row, semweb, warm_up
from scheduler.scheduling import Scheduler

TIMES = 10
Case = dict[str, Any]


def more_units(case: Case) -> Case:
    fleets = {
        kind: {f"{name}_{k}": unit for name, unit in case[kind].items() for k in range(TIMES)}
        for kind in ("thermal_generators", "renewable_generators")
    }
    return case | fleets | {"demand": [TIMES * mw for mw in case["demand"]]}


def more_periods(case: Case) -> Case:
    limits = "power_output_minimum", "power_output_maximum"
    renewables = {
        name: unit | {key: unit[key] * TIMES for key in limits}
        for name, unit in case["renewable_generators"].items()
    }
    repeated = {key: case[key] * TIMES for key in ("time_periods", "demand", "reserves")}
    return case | repeated | {"renewable_generators": renewables}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("day", type=Path, metavar="DAY")
    source = parser.parse_args().day
    case = json.loads(source.read_text())
    warm_up()
    pricing.read_day(source)  # So that no import is timed.
    print_heading("Size", "Reading, s", "Model, s", "`lr` process, s", "Peak MB", "Proven gap")
    sizes = {"As given": case, "Units x 10": more_units(case), "Periods x 10": more_periods(case)}
    for size, grown in sizes.items():
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, source.name)).write_text(json.dumps(grown))
            started = time.perf_counter()
            day = pricing.read_day(path)
            read = time.perf_counter()
            _ = Scheduler(day).models.dispatch
            built = time.perf_counter()
            run = semweb("solve", path, "--solver", "lr", "--json")
        gap = 1 - run.answer["bound"] / run.answer["objective"]
        times = (f"{seconds:.2f}" for seconds in (read - started, built - read, run.seconds))
        print_row(size, *times, f"{run.peak_mb:.0f}", f"{gap:.2%}")


if __name__ == "__main__":
    main()
