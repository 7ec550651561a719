"""Read synthetic JSON days of up to 500,000 unit-periods. The time should grow linearly."""

import json
import tempfile
import time
from pathlib import Path

from scheduler.files import read_day

PERIODS = 100


def main() -> None:
    periods = range(1, PERIODS + 1)
    for count in 500, 1500, 5000:
        names = [f"U{number}" for number in range(count)]
        tables = {
            "day": {"trading_day": "2015-03-02", "synthetic": True},
            "demand": [{"period": t, "schedule_demand_mw": 50 * count} for t in periods],
            "units": [{"unit": name, "max_mw": 100} for name in names],
            "offers": [{"unit": name, "quantity_mw": 100, "price": 40} for name in names],
            "availability": [
                {"unit": name, "period": t, "max_mw": 100 - t / 7}
                for name in names
                for t in periods
            ],
        }
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "day.json")).write_text(json.dumps(tables))
            del tables
            started = time.process_time()
            read_day(path)
            print(f"{count * PERIODS:,} unit-periods: {time.process_time() - started:.1f} s of CPU")


if __name__ == "__main__":
    main()
