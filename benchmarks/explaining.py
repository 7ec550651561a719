"""Explaining published prices, on synthetic histories.

Targets: the accounts of 18 months of hours in under 5 s, and an event's page over eight years of
history in under 500 ms.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np

import pricing
from benchmarks.harness.timing import print_heading, print_row
from pricing.markets import DAY_AHEAD, irish_market
from pricing.published.series import PricePoint, PriceSeries
from scheduler.arrays import Floats
from semweb.cli.database import open_database

FIRST_DAY = date(2018, 10, 1)
REPEATS = 5


def history(days: int) -> list[PriceSeries]:
    """Hourly day-ahead prices, and by half hour, forecasts, imbalance prices and QNIV."""
    random, count = np.random.default_rng(2018), 48 * days
    times = [DAY_AHEAD.day_start(FIRST_DAY) + timedelta(minutes=30 * n) for n in range(count)]
    dates = list(map(DAY_AHEAD.trading_day, times))
    load = 4500 - 1000 * np.cos(np.arange(count) * np.pi / 24) + random.normal(0, 150, count)
    wind = np.interp(np.arange(count), np.arange(days) * 48, random.uniform(100, 3500, days))
    ahead = 20 + (load - wind) / 50 + 8 * random.standard_t(3, count)
    qniv = random.normal(0, 40, count)

    def series(name: str, values: Floats, step: int = 1) -> PriceSeries:
        market = irish_market("isem", PriceSeries(name, 30, ()).role)
        rows = list(zip(times, dates, values.round(2).tolist(), strict=True))[::step]
        return PriceSeries(name, 30 * step, tuple(PricePoint(t, d, market, x) for t, d, x in rows))

    return [
        series("Day-ahead price", ahead, 2),
        *(
            series(f"{name} forecast {place}".strip(), values * share)
            for place, share in (("", 1), ("ROI", 0.78), ("NI", 0.22))
            for name, values in (("Load", load), ("Wind", wind))
        ),
        series("Imbalance price", ahead + qniv + 20 * random.standard_t(3, count)),
        series("QNIV", qniv),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data-dir", type=Path, help="keep the data here, for the next time")
    args = parser.parse_args()
    print_heading("What", "Median ms", "CPU ms")
    _time("Accounts of 18 months of hours", partial(pricing.price_accounts, history(548)[:3]))
    with tempfile.TemporaryDirectory() as folder:
        args.data_dir = args.data_dir or Path(folder)
        open_database(args)
        _pages()


def _pages() -> None:
    from django.db import connection
    from django.test import Client

    from semweb.accounts.models import User
    from semweb.events.episodes import Found
    from semweb.events.selection import Selection
    from semweb.prices.models import Series
    from semweb.prices.store import store_prices

    if Series.objects.filter(synthetic=False).exists():
        raise SystemExit("This database holds real prices. Use an empty one.")
    for series in () if Series.objects.exists() else history(2922):
        store_prices(series, user=None, synthetic=True)
    client = Client(headers={"Host": "localhost"})
    user, _ = User.objects.get_or_create(username="admin", defaults={"role": "admin"})
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    events = Found(Selection(last=date(2022, 10, 1), unusual=True, order="oldest")).episodes
    urls = {f"An event's page: {event.source}": event.url for event in events}
    urls |= {"The events of eight years": "/", "Those with one cause": "/?cause=unexplained"}
    for name, url in urls.items():
        if (status := client.get(url).status_code) != 200:
            raise SystemExit(f"{url} answered {status}.")
        _time(name, partial(client.get, url))
    connection.close()


def _time(name: str, work: Callable[[], object]) -> None:
    seconds, cpu = [], []
    for _ in range(REPEATS):
        started, used = time.perf_counter(), time.process_time()
        work()
        seconds.append(time.perf_counter() - started)
        cpu.append(time.process_time() - used)
    print_row(name, round(1000 * median(seconds)), round(1000 * median(cpu)))


if __name__ == "__main__":
    main()
