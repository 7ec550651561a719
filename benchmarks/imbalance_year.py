"""Price a year of five-minute periods. Target: under 30 s and 2 GB.

With --files, time the whole command on twelve CSV files as well. Target: 15 s, to JSON.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from pricing.imbalance.prices import price_stacks
from pricing.imbalance.stacks import Stacks

PERIODS = 105_120
ACTIONS = 30


def synthetic_year() -> pd.DataFrame:
    random = np.random.default_rng(0)
    size = PERIODS * ACTIONS
    return pd.DataFrame(
        {
            "unit": pd.Index([f"GU_{n}" for n in range(80)])[random.integers(80, size=size)],
            "start_time": pd.date_range("2025-01-01", periods=PERIODS, freq="5min").repeat(ACTIONS),
            "price": random.normal(100, 80, size).round(2),
            "quantity_mwh": random.normal(0, 5, size).round(3),
            "so_flag": (random.random(size) < 0.7).astype(np.int8),
            "non_marginal_flag": (random.random(size) < 0.2).astype(np.int8),
        }
    )


def price_in_memory() -> None:
    year = synthetic_year()
    start = time.perf_counter()
    prices = price_stacks(Stacks.of(year))
    seconds = time.perf_counter() - start
    print(f"{prices.periods['price'].count():,} periods priced in {seconds:.1f} s")


def measure(name: str, *arguments: str, quiet: bool = False) -> None:
    start, peak = time.perf_counter(), 0
    child = psutil.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL if quiet else None)
    while child.poll() is None:
        try:
            peak = max(peak, child.memory_info().rss)
        except psutil.Error:
            break
        time.sleep(0.01)
    if child.wait():
        raise SystemExit(f"{name} failed")
    print(f"{name}: {time.perf_counter() - start:.1f} s as a process, {peak / 1e9:.2f} GB at peak")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--files", action="store_true")
    args = parser.parse_args()
    measure("In memory", "-c", "from benchmarks.imbalance_year import *; price_in_memory()")
    if args.files:
        with tempfile.TemporaryDirectory() as folder:
            year = synthetic_year()
            for month, actions in year.groupby(year["start_time"].dt.month):
                actions.to_csv(Path(folder, f"{month}.csv"), index=False)
            command = ["manage.py", "imbalance", *map(str, Path(folder).iterdir())]
            measure("From CSV files", *command, quiet=True)
            measure("From CSV files to JSON", *command, "--json", quiet=True)


if __name__ == "__main__":
    main()
