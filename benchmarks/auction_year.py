"""Store a year of synthetic SEMOpx results in an empty database.

Targets: under 2 minutes, 1 GB of memory and 200 MB of database. The exit status is 1 on a miss.
"""

import argparse
import os
import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path

from benchmarks.harness.auction_files import full_result_csv
from benchmarks.harness.timing import print_heading, print_row, semweb

MOST_SECONDS, MOST_MEMORY_MB, MOST_DATABASE_MB = 120, 1000, 200


def size_mb(folder: Path, pattern: str) -> float:
    return sum(path.stat().st_size for path in folder.glob(pattern)) / 1e6


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=365)
    days = [date(2025, 10, 1) + timedelta(n) for n in range(parser.parse_args().days)]
    with tempfile.TemporaryDirectory() as folder:
        files, home = Path(folder, "synthetic"), Path(folder, "site")
        files.mkdir()
        for day in days:
            name = f"MarketResult_SEM-DA_SYNTHETIC_{day:%Y%m%d}.csv"
            (files / name).write_bytes(full_result_csv(day).encode())
        os.environ |= {"SEMWEB_DATA_DIR": str(home), "DATABASE_URL": ""}
        run = semweb("load", files)
        files_mb, database_mb = size_mb(files, "*"), size_mb(home, "*.sqlite3*")
    print(*run.output.splitlines()[-2:], sep="\n")
    print_heading("Days", "Files MB", "Seconds", "Peak MB", "Database MB")
    figures = files_mb, run.seconds, run.peak_mb, database_mb
    print_row(len(days), *(f"{figure:.0f}" for figure in figures))
    is_small = run.peak_mb < MOST_MEMORY_MB and 0 < database_mb < MOST_DATABASE_MB
    return 0 if run.seconds < MOST_SECONDS and is_small else 1


if __name__ == "__main__":
    sys.exit(main())
