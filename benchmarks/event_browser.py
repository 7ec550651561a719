"""The event browser and every list, over ten years of two price series and 5,000 runs.

Target: each answers in under 200 ms, with a fixed number of queries. Investigating 2,100 published
events at once, and exporting them, each take under 1 s.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import TYPE_CHECKING

from semweb.cli.database import open_database

if TYPE_CHECKING:
    from django.test import Client

BROWSER = (
    *("/", "/?page=20", "/?kind=price_cap&order=highest", "/?solver=mip&verdict=infeasible"),
    *("/?threshold=250", "/?first=2012-01-01&last=2012-01-31", "/events/2012-01-03/"),
    *("/price-series/", "/api/v1/events/", "/api/v1/prices/", "/api/v1/days/", "/api/v1/runs/"),
)
REPEATS = 7


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data-dir", type=Path, help="keep the data here, for the next time")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        args.data_dir = args.data_dir or Path(folder)
        open_database(args)
        _measure()


def _measure() -> None:
    from django.db import connection
    from django.test import Client
    from django.test.utils import CaptureQueriesContext
    from django.urls import NoReverseMatch, reverse

    from benchmarks.harness.history import store_history
    from semweb.accounts.models import User
    from semweb.days.models import StoredDay
    from semweb.ui.navigation import NAVIGATION

    if not StoredDay.objects.exists():
        store_history()
    elif StoredDay.objects.filter(current_version__synthetic=False).exists():
        raise SystemExit("This database holds real days. Use an empty one.")
    client = Client(headers={"Host": "localhost"})
    user, _ = User.objects.get_or_create(username="admin", defaults={"role": "admin"})
    client.force_login(user, "django.contrib.auth.backends.ModelBackend")
    urls = list(BROWSER)
    for entry in (tab for section in NAVIGATION for tab in section.tabs):
        try:
            urls.append(reverse(entry.url_name))
        except NoReverseMatch:
            continue
    print(f"{'Page':45}{'first ms':>10}{'median ms':>10}{'CPU ms':>8}{'queries':>9}{'kB':>7}")
    # Synthetic prices count as the demo's. And so no page is charged for the imports.
    client.get("/price-series/?demo=show")
    for url in dict.fromkeys(urls):
        started = time.perf_counter()
        with CaptureQueriesContext(connection) as made:
            response = client.get(url)
        queries, first = len(made), time.perf_counter() - started
        if response.status_code != 200:
            raise SystemExit(f"{url} answered {response.status_code}.")
        seconds, cpu = [], []
        for _ in range(REPEATS):
            started, used = time.perf_counter(), time.process_time()
            client.get(url)
            seconds.append(time.perf_counter() - started)
            cpu.append(time.process_time() - used)
        times = f"{1000 * first:10.0f}{1000 * median(seconds):10.0f}{1000 * median(cpu):8.0f}"
        print(f"{url:45}{times}{queries:9}{len(response.content) / 1000:7.0f}")
    _investigate_all(client)
    connection.close()


def _investigate_all(client: "Client") -> None:
    from django.db import connection, transaction
    from django.test.utils import CaptureQueriesContext

    from semweb.investigations.models import StoredInvestigation

    def timed(what: str, request: Callable[[], object]) -> None:
        started, used = time.perf_counter(), time.process_time()
        with CaptureQueriesContext(connection) as made:
            request()
        seconds, cpu = time.perf_counter() - started, time.process_time() - used
        print(f"{what}: {seconds:.2f} s ({cpu:.2f} s of CPU), {len(made):,} queries")

    search = "?source=published&threshold=285&unusual=no"
    export = "/investigations/?about=published&export=csv"
    with transaction.atomic():
        client.get(f"/{search}")
        timed("Investigate all", lambda: client.post(f"/events/investigate/{search}", {"all": ""}))
        if not (opened := StoredInvestigation.objects.of_published().count()):
            raise SystemExit("No investigation was opened.")
        print(f"Investigations: {opened:,}")
        timed("Export, before a worker has answered them", lambda: client.get(export).getvalue())
        timed("Export", lambda: client.get(export).getvalue())
        transaction.set_rollback(True)


if __name__ == "__main__":
    main()
