"""Load a price history into an empty database, beside a second writer.

Targets: 38,014 published rows in 10 s. Eight synthetic years of five-minute prices with their
context in 600 MB, with no wait of the second writer over 2 s.
"""

import argparse
import os
import re
import signal
import sqlite3
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing
from functools import partial
from pathlib import Path

import psutil

from benchmarks.harness.site import CHECKOUT, Site
from benchmarks.harness.timing import print_heading, print_row


def write_history(path: Path, years: int) -> None:
    """Synthetic values, under the headers of SEMO's five-minute report. Eight years are 75 MB."""
    import numpy as np
    import pandas as pd

    times = pd.date_range("2019-01-01", f"{2019 + years}-01-01", freq="5min", tz="UTC")
    days = times[:-1].tz_convert("Europe/Dublin").tz_localize(None) + pd.Timedelta(hours=1)
    stamps = np.datetime_as_string(times.tz_localize(None).to_numpy(), "s")
    chance, count = np.random.default_rng(1), len(days)
    columns = {
        "TradeDate": np.datetime_as_string(days.to_numpy(), "D"),
        "StartTime": stamps[:-1],
        "EndTime": stamps[1:],
        "NetImbalanceVolume": chance.normal(0, 20, count).round(3),
        "ImbalancePrice": chance.lognormal(4.3, 0.6, count).round(2),
        "DefaultPriceUsage": np.where(chance.random(count) < 0.001, "Y", "N"),
        "TotalUnitAvailability": chance.normal(8500, 700, count).round(3),
        "MarketBackupPrice": chance.lognormal(4.3, 0.3, count // 6).round(2).repeat(6),
        "ShortTermReserveQuantity": chance.normal(3000, 500, count).round(3),
    }
    pd.DataFrame(columns).to_csv(path, index=False)


def by_page(site: Site, path: Path) -> None:
    """Hand it in, open its preview, and confirm."""
    session = site.sign_in()
    with path.open("rb") as file:
        preview = session.post(f"{site.url}/uploads/", files={"files": file}, timeout=900)
    [previewed] = re.findall(r'name="previewed" value="(\w+)"', preview.text)
    session.post(preview.url, {"previewed": previewed}, timeout=900).raise_for_status()
    if site.ask(session, "uploads/")["results"][0]["status"] != "stored":
        raise SystemExit("The upload was not stored.")


def measure(name: str, site: Site, process: psutil.Popen, work: Callable[[], object]) -> None:
    """A second writer asks for the lock fifty times a second, until the work is done."""

    def cpu() -> float:
        return float(sum(process.cpu_times()[:2]))

    waits, started, cpu_before = [(0.0, 0.0)], time.perf_counter(), cpu()
    database = site.folder / "data" / "semweb.sqlite3"
    with ThreadPoolExecutor() as pool, closing(sqlite3.connect(database, timeout=900)) as writer:
        working = pool.submit(work)
        while not working.done():
            asked, cpu_then = time.perf_counter(), cpu()
            writer.execute("BEGIN IMMEDIATE")
            writer.rollback()
            waits.append((time.perf_counter() - asked, cpu() - cpu_then))
            time.sleep(0.02)
        working.result()
    seconds = [
        time.perf_counter() - started,
        cpu() - cpu_before,
        *map(max, zip(*waits, strict=True)),
    ]
    os.kill(process.pid, signal.SIGTERM)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"This failed:\n{site.output}")
    peak_mb = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print_row(name, *(f"{each:.1f}" for each in seconds), f"{peak_mb:,.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, nargs="?", help="default: a synthetic one")
    parser.add_argument("--years", type=int, default=8, help="of the synthetic file")
    parser.add_argument("--page", action="store_true", help="use the upload page")
    parser.add_argument("--again", action="store_true", help="then load it a second time")
    parser.add_argument("--checkout", type=Path, default=CHECKOUT, help="of another release")
    args = parser.parse_args()
    command = [sys.executable, str(args.checkout.resolve() / "manage.py")]
    with tempfile.TemporaryDirectory() as folder, Site(Path(folder), command=command) as site:
        path = args.file.resolve() if args.file else Path(folder) / "synthetic.csv"
        if not args.file:
            with ProcessPoolExecutor(1) as pool:  # A child's peak would count this one's memory.
                pool.submit(write_history, path, args.years).result()
        site.call("django", "migrate")
        print(f"{path.name}: {path.stat().st_size / 1e6:.0f} MB")
        print_heading("Load", "s", "CPU s", "Longest wait, s", "CPU s under the lock", "Peak MB")
        for name in ["First", "Again"][: 1 + args.again]:
            if args.page:
                measure(
                    name, site, site.serve("--no-demo", "--no-worker"), lambda: by_page(site, path)
                )
            else:
                process = site.start("load", str(path))
                # It stays unreaped, so that its CPU time can still be read.
                measure(
                    name,
                    site,
                    process,
                    partial(os.waitid, os.P_PID, process.pid, os.WEXITED | os.WNOWAIT),
                )


if __name__ == "__main__":
    main()
