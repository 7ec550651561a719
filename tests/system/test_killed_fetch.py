import json
import sqlite3
from contextlib import closing
from datetime import date

from benchmarks.harness.semo import StandIn, publish_synthetic_stacks, slow
from benchmarks.harness.servers import wait_until


def test_a_fetch_that_is_killed_half_way_and_repeated_stores_each_report_once(site):
    def count(table):
        with closing(sqlite3.connect(site.folder / "data" / "semweb.sqlite3")) as database:
            return database.execute(f"SELECT COUNT(*) FROM {table}").fetchone()[0]

    with StandIn() as service:
        publish_synthetic_stacks(service, date(2024, 1, 15), 2)
        stuck = list(service.files)[200]
        service.faults[stuck] = [slow(600)]
        words = "fetch", "--from=2024-01-15", "--to=2024-01-15", f"--base-url={service.url}"
        first = site.start(*words)
        wait_until(lambda: stuck in service.downloads, "the fetch to get half way", 300)
        first.kill()
        first.wait()
        before = count("prices_storedperiod")
        result = json.loads(site.call(*words, "--json").stdout)
    assert 0 < before < 288
    assert (result["skipped"], len(result["fetched"])) == (before, 288 - before)
    assert count("prices_storedperiod") == count("fetching_fetchedreport") == 288
