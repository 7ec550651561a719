"""A year of days on two cores: loading, `policy` runs, verdicts and the annual report.

The year is synthetic. Each date takes one of the given days in turn, with its demand moved by a
seeded factor, and every tenth takes a day with an event. Target: 10 minutes, and 2 GB a process.
"""

import argparse
import json
import random
import time
from contextlib import suppress
from datetime import date, timedelta
from pathlib import Path

import psutil

from benchmarks.harness.servers import wait_until
from benchmarks.harness.setups import SET_UPS, new_site
from benchmarks.harness.timing import print_heading, print_row

FIRST_DAY, DAYS, EVENT_EVERY = date(2015, 1, 1), 365, 10
DEMAND_SPREAD = 0.02


def write_year(folder: Path, ordinary: list[Path], events: list[Path], days: int) -> list[Path]:
    draw, written = random.Random(0), []
    for number in range(days):
        tens, place = divmod(number, EVENT_EVERY)
        source = ordinary[number % len(ordinary)] if place else events[tens % len(events)]
        day = json.loads(source.read_text(encoding="utf-8"))
        day["day"]["trading_day"] = str(FIRST_DAY + timedelta(days=number))
        factor = 1 + draw.uniform(-DEMAND_SPREAD, DEMAND_SPREAD)
        for row in day["demand"]:
            row["schedule_demand_mw"] = round(row["schedule_demand_mw"] * factor, 1)
        written.append(folder / f"{day['day']['trading_day']}.json")
        written[-1].write_text(json.dumps(day), encoding="utf-8")
    return written


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ordinary", nargs="+", type=Path, required=True, metavar="DAY")
    parser.add_argument("--events", nargs="+", type=Path, required=True, metavar="DAY")
    parser.add_argument("--days", type=int, default=DAYS)
    parser.add_argument("--set-up", choices=SET_UPS, default="sqlite")
    args = parser.parse_args()
    with new_site(args.set_up) as site:
        files = write_year(site.folder, args.ordinary, args.events, args.days)
        server = site.serve("--no-demo", "--processes", "2")
        admin, peak_mb = site.sign_in(), [0.0]

        def is_idle() -> bool:
            time.sleep(2)  # The benchmark's own polling must not take a core.
            with suppress(psutil.Error):
                family = [server, *server.children(recursive=True)]
                peak_mb.append(max(process.memory_info().rss for process in family) / 1e6)
            status = site.ask(admin, "status/")
            return not (status["queued_batch"] or status["running"])

        times = [time.perf_counter()]
        site.call("load", "--run", *files)
        wait_until(is_idle, "the runs", 3600)
        times.append(time.perf_counter())
        dates = {"first_day": files[0].stem, "last_day": files[-1].stem}
        address = f"reports/{site.ask(admin, 'reports/', dates)['id']}/"
        wait_until(lambda: is_idle() and site.ask(admin, address)["result"], "the report", 3600)
        times.append(time.perf_counter())
        report = site.ask(admin, address)
    if report["progress"]["done"] != report["progress"]["total"]:
        raise SystemExit(f"Not every step has a result: {report['progress']}")
    print(report["result"]["events"], report["result"]["finding"], sep="\n")
    print_heading(
        "Loading and runs, s", "Verdicts and report, s", "All, min", "Largest process, MB"
    )
    print_row(
        *(f"{times[1] - times[0]:.0f}", f"{times[2] - times[1]:.0f}"),
        *(f"{(times[2] - times[0]) / 60:.1f}", f"{max(peak_mb):.0f}"),
    )


if __name__ == "__main__":
    main()
