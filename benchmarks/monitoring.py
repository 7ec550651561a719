"""The market note, a proposed cap and the screens, at full size.

Targets: over eight synthetic years of five-minute prices, a year's note opens in under 2 s, and a
cap is tried on all of them in under 10 s. The screens on 330 units take under 1 s.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from benchmarks.harness.timing import print_heading, print_row
from semweb.cli.database import open_database

FIRST_DAY, LAST_DAY = date(2018, 10, 1), date(2026, 9, 30)
REPEATS = 3


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "days", nargs="+", metavar="DAY", help="days of offers; the last is screened"
    )
    parser.add_argument("--data-dir", type=Path, help="keep the data here, for the next time")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        args.data_dir = args.data_dir or Path(folder)
        open_database(args)
        _measure(args.days)


def _store_prices() -> None:
    from pricing.markets import IMBALANCE
    from pricing.published.series import PricePoint, PriceSeries
    from semweb.prices.store import store_prices

    random = np.random.default_rng(2018)
    start, end = (IMBALANCE.day_start(day) for day in (FIRST_DAY, LAST_DAY + timedelta(1)))
    times = [start + timedelta(minutes=5 * n) for n in range((end - start) // timedelta(minutes=5))]
    days = list(map(IMBALANCE.trading_day, times))
    volume = random.normal(0, 25, len(times)).round(3)
    prices = (90 + volume + random.pareto(2, len(times)) * 20).clip(max=10_000).round(2)
    for name, values, step in (
        ("ImbalancePrice", prices, 1),
        ("NetImbalanceVolume", volume, 1),
        ("ImbalanceSettlementPrice", prices, 6),
        ("NetImbalanceVolume", volume, 6),
    ):
        means = values.reshape(-1, step).mean(axis=1).round(3).tolist()
        rows = zip(times[::step], days[::step], means, strict=True)
        points = tuple(PricePoint(time, day, IMBALANCE, value) for time, day, value in rows)
        store_prices(PriceSeries(name, 5 * step, points), user=None, synthetic=True)


def _time(name: str, target: str, work: Callable[[], object]) -> None:
    times = []
    for _ in range(REPEATS):
        wall, cpu = time.perf_counter(), time.process_time()
        work()
        times.append((time.perf_counter() - wall, time.process_time() - cpu))
    medians = (f"{seconds:.2f} s" for seconds in np.median(times, axis=0))
    print_row(name, *medians, f"{times[0][1]:.2f} s", target)


def _measure(paths: list[str]) -> None:
    from django.test import Client

    import pricing
    from semweb.accounts.models import User
    from semweb.days.store import store_day
    from semweb.jobs.claims import claim_next, finish
    from semweb.jobs.execution import call_handler
    from semweb.prices.models import Series
    from semweb.proposals import workflow
    from semweb.rulesets.models import built_in
    from semweb.runs.selection import DaySelection

    if Series.objects.filter(synthetic=False).exists():
        raise SystemExit("This database holds real prices. Use an empty one.")
    if not Series.objects.exists():
        _store_prices()
    days = [pricing.read_day(path) for path in paths]
    stored = [store_day(day, user=None).version for day in days][-1]
    user, _ = User.objects.get_or_create(username="admin", defaults={"role": "admin"})
    client = Client(headers={"Host": "localhost"})
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")

    def open_page(url: str, expected: str) -> None:
        if expected not in client.get(url).text:
            raise SystemExit(f"{url} does not say “{expected}”.")

    def try_cap() -> None:
        chosen, change = DaySelection(first_day=FIRST_DAY, last_day=LAST_DAY), {"price_cap": 1000}
        draft = workflow.Draft("Cap", "", built_in(), {"imbalance": change}, chosen, LAST_DAY)
        workflow.evaluate(proposal := workflow.create(draft, user=user), user=user)
        while job := claim_next("benchmark"):
            finish(job, call_handler(job, lambda _: None))
        open_page(proposal.get_absolute_url(), "of 140,256 periods")

    open_page("/glossary/", "SMP")  # A server has imported its pages before anyone asks for one.
    units = f"{len(days[-1].units)} units"
    print_heading("Work", "Time", "CPU", "CPU, first time", "Target")
    _time("A year's note", "2 s", lambda: open_page("/notes/?period=2025", "in 2024"))
    _time("A cap on eight years, and its page", "10 s", try_cap)
    _time(f"Screens on {units}", "1 s", lambda: pricing.screen(days[-1], days[:-1]))
    _time("Their page", "1 s", lambda: open_page(f"/days/{stored.day_id}/screens/", "Put back"))


if __name__ == "__main__":
    main()
