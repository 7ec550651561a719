"""Load a published price history into an empty database. Target: 38,014 rows in under 10 s."""

import argparse
import tempfile
import time
from pathlib import Path

from benchmarks.harness.site import Site


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    path = parser.parse_args().file.resolve()
    with tempfile.TemporaryDirectory() as folder, Site(Path(folder)) as site:
        for attempt in "Into a new database, with start-up and migrations", "The same file again":
            started = time.perf_counter()
            printed = site.call("load", path).stdout
            print(f"{printed}{attempt}: {time.perf_counter() - started:.1f} s")


if __name__ == "__main__":
    main()
