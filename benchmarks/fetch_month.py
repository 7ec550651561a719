"""Fetch a month of synthetic stacks from a stand-in on loopback, and store it. Target: 120 s."""

import argparse
import json
import resource
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

from benchmarks.harness.semo import StandIn, publish_synthetic_stacks
from benchmarks.harness.site import Site

FIRST = date(2025, 1, 1)
ACTIONS = 30


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=30)
    days = [FIRST + timedelta(days=n) for n in range(parser.parse_args().days)]
    with StandIn() as service, tempfile.TemporaryDirectory() as folder, Site(Path(folder)) as site:
        for day in days:
            publish_synthetic_stacks(service, day, ACTIONS)
        site.call("django", "migrate")
        span = "--from", str(days[0]), "--to", str(days[-1])
        for name, expected in ("Fetched and stored", len(service.files)), ("Repeated", 0):
            start, cpu = time.perf_counter(), _cpu_seconds()
            done = site.call("fetch", *span, "--what=stacks", "--base-url", service.url, "--json")
            if (count := len(json.loads(done.stdout)["fetched"])) != expected:
                raise SystemExit(f"{count:,} files were fetched, and not {expected:,}")
            seconds, cpu = time.perf_counter() - start, _cpu_seconds() - cpu
            print(f"{name}: {count:,} files in {seconds:.1f} s ({cpu:.1f} s of CPU)")


def _cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


if __name__ == "__main__":
    main()
