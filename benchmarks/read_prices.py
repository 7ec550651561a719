"""Read ten years of synthetic five-minute prices. Target: 1.05m rows in 20 s and 1.5 GB."""

import argparse
import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

FORMS = {"utc": "%Y-%m-%dT%H:%M:%S", "local": "%d/%m/%Y %H:%M"}


def write_history(path: Path, form: str) -> int:
    """Gives the number of prices above 500."""
    starts = pd.date_range("2019-01-01", "2029-01-01", freq="5min", tz="UTC", inclusive="left")
    starts = starts.tz_convert("Europe/Dublin") if form == "local" else starts
    times = pd.date_range(starts[0], periods=len(starts) + 1, freq="5min").strftime(FORMS[form])
    chance = np.random.default_rng(1)
    prices = chance.lognormal(4.3, 0.6, len(starts)).round(2)
    columns = {
        "StartTime" if form == "utc" else "Start (Irish time)": times[:-1],
        "EndTime" if form == "utc" else "End (Irish time)": times[1:],
        "NetImbalanceVolume": chance.normal(0, 20, len(starts)).round(3),
        "ImbalancePrice": prices,
    }
    pd.DataFrame(columns).to_csv(path, index=False)
    return int((prices > 500).sum())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--form", choices=list(FORMS), default="utc")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "prices.csv"
        expected = write_history(path, parser.parse_args().form)
        started = time.perf_counter()
        command = [sys.executable, "manage.py", "events", str(path), "--json"]
        result = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
        seconds = time.perf_counter() - started
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    if len(result["events"]) != expected or result["conflicts"]:
        raise SystemExit(f"{len(result['events']):,} events were found, of {expected:,}.")
    print(
        f"{result['series'][0]['prices']:,} prices and {expected:,} events: {seconds:.1f} s "
        f"({used.ru_utime + used.ru_stime:.1f} s of CPU), {used.ru_maxrss / 1e6:.2f} GB"
    )


if __name__ == "__main__":
    main()
