"""Analysts browse while their runs drain, on each set-up, all on this machine's loopback.

    python -m benchmarks.browsing [--analysts 20] [--runs 200] [--set-up sqlite postgresql]

The runs are of synthetic all-island days, and keep both of a worker's processes busy. Each analyst
opens a page, reads it for one to three seconds, and opens another. A time is that of a page's whole
HTML, chart data included, as the client sees it. The exit status is 1 if the target is missed.
"""

import argparse
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

import numpy as np
import requests

from benchmarks.harness.servers import wait_until
from benchmarks.harness.setups import SET_UPS, new_site
from benchmarks.harness.site import Site
from semweb.cli.output import print_table

TARGET_MS = 400
DAYS = 14
PAGES = {
    "Events": "/",
    "Days": "/days/",
    "Day": "/days/{day}/",
    "Runs": "/runs/",
    "Run": "/runs/{run}/",
    "Compare": "/runs/compare/?run={run}&run={other}",
    "Jobs": "/jobs/",
}


class Visit(NamedTuple):
    page: str
    ms: float
    ok: bool


@dataclass
class Crowd:
    site: Site
    # Each day's two runs that were done beforehand, so that there are charts to draw throughout.
    done: dict[int, list[int]]
    stopping: threading.Event

    def browse(self, session: requests.Session, random: Random) -> list[Visit]:
        visits = []
        while not self.stopping.wait(random.uniform(1, 3)):
            page, path = random.choice(list(PAGES.items()))
            day, (run, other) = random.choice(list(self.done.items()))
            url = self.site.url + path.format(day=day, run=run, other=other)
            started = time.perf_counter()
            try:
                ok = session.get(url, timeout=60, allow_redirects=False).status_code == 200
            except requests.RequestException:
                ok = False
            visits.append(Visit(page, 1000 * (time.perf_counter() - started), ok))
        return visits


def measure(set_up: str, args: argparse.Namespace) -> bool:
    with new_site(set_up) as site:
        site.serve("--no-demo", *(["--no-worker"] if set_up == "postgresql" else []))
        if set_up == "postgresql":
            site.start("worker")
        site.seed(min(DAYS, args.runs))
        admin = site.sign_in()
        analysts = [_add_analyst(site, admin, number) for number in range(args.analysts)]
        days = [day["id"] for day in site.ask(admin, "days/")["results"]]

        def queue(session: requests.Session, number: int) -> int:
            # Each with its own penalty, so that no stored run can stand in for it.
            asked = {"solver": args.solver, "penalties": {"under_generation": 100 + number}}
            return int(site.ask(session, "runs/", {"day": days[number % len(days)], **asked})["id"])

        def drained() -> bool:
            time.sleep(1)
            status = site.ask(admin, "status/")
            return not (status["queued_interactive"] or status["running"])

        done = {day: [queue(admin, n), queue(admin, n + len(days))] for n, day in enumerate(days)}
        wait_until(drained, "the first runs", args.max_seconds)

        crowd, started = Crowd(site, done, threading.Event()), time.perf_counter()
        with ThreadPoolExecutor(args.analysts) as pool:
            try:
                for number in range(args.runs):
                    queue(analysts[number % args.analysts], 2 * len(days) + number)
                tours = [pool.submit(crowd.browse, s, Random(n)) for n, s in enumerate(analysts)]
                wait_until(drained, "the runs to drain", args.max_seconds)
            finally:
                crowd.stopping.set()
        seconds = time.perf_counter() - started
        solved = site.ask(admin, "runs/?status=done")["count"] - 2 * len(days)
        logged = site.output.count('"level": "error"')

    visits = [visit for tour in tours for visit in tour.result()]
    print(f"{set_up}: {solved} of {args.runs} runs in {seconds:.0f} s, {logged} errors logged")
    groups = {page: [v for v in visits if v.page == page] for page in PAGES} | {"All": visits}
    print_table(
        ["Page", "Visits", "Errors", "Median ms", "95% ms", "Worst ms"],
        [[page, *_figures(group)] for page, group in groups.items() if group],
    )
    faultless = solved == args.runs and not logged and all(visit.ok for visit in visits)
    return faultless and bool(np.percentile([visit.ms for visit in visits], 95) < TARGET_MS)


def _add_analyst(site: Site, admin: requests.Session, number: int) -> requests.Session:
    user = site.ask(admin, "users/", {"username": f"analyst{number + 1}", "role": "analyst"})
    return site.sign_in(site.ask(admin, f"users/{user['id']}/link/", {})["link"])


def _figures(visits: list[Visit]) -> list[str]:
    times = np.percentile([visit.ms for visit in visits], [50, 95, 100])
    return [str(len(visits)), str(sum(not v.ok for v in visits)), *(f"{ms:.0f}" for ms in times)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--analysts", type=int, default=20)
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument("--solver", default="lr")
    parser.add_argument("--set-up", choices=SET_UPS, nargs="+", default=SET_UPS)
    parser.add_argument("--max-seconds", type=float, default=1800, help="for the runs to drain")
    args = parser.parse_args()
    met = [measure(set_up, args) for set_up in args.set_up]
    print(f"No error, and 95% of pages under {TARGET_MS} ms: {'met' if all(met) else 'MISSED'}")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
