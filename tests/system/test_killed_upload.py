"""The web server is killed while files arrive, and again while it stores them."""

import json
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date, timedelta
from http.client import HTTPConnection

import psycopg
import pytest
import requests

from tests.support import CASES

DAYS = 80


def files():
    tables = json.loads((CASES / "merit_order.json").read_text(encoding="utf-8"))
    for number in range(DAYS):
        tables["day"]["trading_day"] = str(date(2015, 1, 1) + timedelta(days=number))
        yield "files", (f"day{number}.json", json.dumps(tables))


def is_writing(site):
    """Whether a transaction that writes is open."""
    if url := site.env.get("DATABASE_URL"):
        with psycopg.connect(url) as database:
            query = (
                "SELECT 1 FROM pg_locks WHERE relation = 'days_daycontent'::regclass AND mode = %s"
            )
            return bool(database.execute(query, ["RowExclusiveLock"]).fetchall())
    with closing(sqlite3.connect(site.folder / "data" / "semweb.sqlite3", timeout=0)) as database:
        try:
            database.execute("BEGIN IMMEDIATE")
        except sqlite3.OperationalError:
            return True
    return False


@pytest.mark.parametrize("set_up", ["sqlite", "postgresql"])
def test_an_upload_is_stored_whole_or_not_at_all(site, set_up, request):
    if set_up == "postgresql":
        site.env |= request.getfixturevalue("servers").settings
    server = site.serve("--no-demo", "--no-worker")
    admin, uploads = site.sign_in(), f"{site.url}/api/v1/uploads/"
    draft = admin.post(uploads, files=list(files())).json()["id"]

    second = admin.prepare_request(requests.Request("POST", uploads, files=list(files())))
    with closing(HTTPConnection("127.0.0.1", site.port)) as arriving, ThreadPoolExecutor() as pool:
        arriving.request("POST", second.path_url, second.body[:5000], second.headers)
        confirming = pool.submit(site.ask, admin, f"uploads/{draft}/confirm/", {})
        while not is_writing(site):
            assert not confirming.done()
        time.sleep(0.05)  # Lets a few days in.
        server.kill()
        assert isinstance(confirming.exception(), requests.ConnectionError)
    server.wait()

    site.serve("--no-demo", "--no-worker")
    assert site.ask(admin, "days/")["count"] == 0
    assert [upload["status"] for upload in site.ask(admin, "uploads/")["results"]] == ["draft"]
    assert site.ask(admin, f"uploads/{draft}/confirm/", {})["status"] == "stored"
    assert site.ask(admin, "days/")["count"] == DAYS
