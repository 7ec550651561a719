"""How time and memory grow with ten times the units, or the periods, of pglib-uc days."""

import argparse
import json
import tempfile
from pathlib import Path
from typing import Any

from benchmarks.harness.timing import print_heading, print_row, semweb, warm_up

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


def measure(source: Path, size: str, case: Case, usual_seconds: float | None = None) -> float:
    """Seconds by the solver's own clock, which leaves out starting up."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, source.name)).write_text(json.dumps(case))
        run = semweb("solve", path, "--solver", "lr", "--json", repeats=1 if usual_seconds else 3)
    seconds: float = run.answer["seconds"]
    gap = 1 - run.answer["bound"] / run.answer["objective"]
    print_row(
        *(source.stem, size, f"{seconds:.2f}", f"{seconds / (usual_seconds or seconds):.1f}"),
        *(f"{run.seconds:.1f}", f"{run.peak_mb:.0f}", f"{gap:.2%}"),
    )
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", nargs="+", type=Path, metavar="DAY")
    days = parser.parse_args().days
    warm_up()
    print_heading("Day", "Size", "`lr`, s", "Times", "Process, s", "Peak MB", "Proven gap")
    for source in days:
        case = json.loads(source.read_text())
        seconds = measure(source, "As given", case)
        measure(source, "Units x 10", more_units(case), seconds)
        measure(source, "Periods x 10", more_periods(case), seconds)


if __name__ == "__main__":
    main()
