"""Real solves, while the server is killed, the database and Redis restart, and the disk fills."""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing, suppress

import psutil
import pytest
from redis import Redis
from rq import Queue, Worker

from benchmarks.harness import servers as throwaway
from benchmarks.harness.servers import wait_until
from benchmarks.harness.site import CHECKOUT, Site
from semweb.demo.stories import story_day
from tests.support import CASES, has_ended, require
from tests.system.holding import hold_file


def serve(site, *flags):
    site.command = [sys.executable, "-m", "tests.system.holding"]
    site.env["PYTHONPATH"] = str(CHECKOUT)
    return site.serve("--no-demo", *flags)


def start(site, *flags):
    """The server, the admin's session, and the id of a day whose SMP is 20 and then 50."""
    server, admin = serve(site, *flags), site.sign_in()
    return server, admin, upload(site, admin, (CASES / "merit_order.json").read_bytes())


def upload(site, admin, content):
    before = {day["id"] for day in site.ask(admin, "days/")["results"]}
    files = [("files", (f"day{len(before)}.json", content))]
    draft = admin.post(f"{site.url}/api/v1/uploads/", files=files).json()
    site.ask(admin, f"uploads/{draft['id']}/confirm/", {})
    [new] = {day["id"] for day in site.ask(admin, "days/")["results"]} - before
    return new


def held_run(site, admin, day, time_limit_seconds=600):
    """A run that goes on until the file that comes with it is removed."""
    hold = hold_file(site.folder, time_limit_seconds)
    hold.touch()
    asked = {"day": day, "gap": 0, "time_limit_seconds": time_limit_seconds}
    return site.ask(admin, "runs/", asked), hold


def solving(admin, run):
    def has_begun():
        job = admin.get(run["status_url"]).json()
        return job["status"] == "running" and job["progress"] and job

    return wait_until(has_begun, "the solve to begin")


def ended(admin, run):
    def ended_job():
        job = admin.get(run["status_url"])
        return job.ok and job.json()["ended_at"] and job.json()

    job = wait_until(ended_job, "the run to end")
    return admin.get(run["url"]).json() | {"attempts": job["attempts"]}


def test_runs_outlive_a_killed_server_and_cancel_ends_a_real_solver(site):
    site.env["SEMWEB_JOB_SILENCE_SECONDS"] = "3"
    server, admin, tiny = start(site)
    large = upload(site, admin, json.dumps(story_day("shortage").to_tables(), default=str))
    long, _ = held_run(site, admin, large, 900)
    short, hold = held_run(site, admin, tiny)
    waiting = site.ask(admin, "runs/", {"day": tiny})
    solving(admin, short)
    children = server.children(recursive=True)
    server.kill()
    wait_until(lambda: all(map(has_ended, children)), "the solvers to end", 20)

    hold.unlink()
    server = serve(site)
    assert ended(admin, waiting)["smp"] == [20, 50]
    short = ended(admin, short)
    assert (short["smp"], short["attempts"] > 1) == ([20, 50], True)
    job, children = solving(admin, long), server.children()
    site.ask(admin, f"jobs/{job['id']}/cancel/", {})
    wait_until(lambda: any(map(has_ended, children)), "the solver to end", 10)
    assert ended(admin, long)["status"] == "cancelled"
    assert site.ask(admin, "runs/")["count"] == 3


def test_no_run_is_lost_when_redis_and_postgresql_restart(site, servers):
    site.env |= servers.settings
    _, admin, tiny = start(site, "--no-worker")

    def queue(factor):
        return site.ask(admin, "runs/", {"day": tiny, "penalties": {"under_generation": factor}})

    runs = [queue(100)]
    assert "No worker is alive" in admin.get(f"{site.url}/runs/{runs[0]['id']}/").text
    with Redis.from_url(servers.redis.url) as redis:
        assert Queue("semweb-interactive", connection=redis).count == 1
    servers.redis.crash()
    runs.append(queue(101))
    assert site.ask(admin, "status/")["redis"] == "down"
    servers.redis.start()
    site.start("worker", SEMWEB_DATA_DIR=str(site.folder / "another disk"))
    assert [ended(admin, run)["smp"] for run in runs] == [[20, 50]] * 2

    cut, hold = held_run(site, admin, tiny)
    solving(admin, cut)
    servers.postgresql.crash()
    servers.redis.crash()
    assert admin.get(f"{site.url}/healthz").status_code == 503
    page = admin.get(f"{site.url}/runs/")
    assert (page.status_code, "cannot be reached" in page.text) == (503, True)
    hold.unlink()
    wait_until(lambda: "Cut short" in site.output, "the solve to end with nowhere to save")
    servers.postgresql.start()

    cut = ended(admin, cut)
    assert (cut["smp"], cut["attempts"]) == ([20, 50], 2)
    assert ended(admin, queue(102))["smp"] == [20, 50]
    servers.redis.start()
    assert ended(admin, queue(103))["smp"] == [20, 50]
    assert site.ask(admin, "runs/")["count"] == 5
    assert site.ask(admin, "status/")["redis"] == "up"


def test_work_goes_on_while_redis_refuses_writes_and_rq_lists_busy_workers_after_it(site):
    require(shutil.which("redis-server"), "Redis's server is not installed")
    with throwaway.Redis() as server, Redis.from_url(server.url) as redis:
        site.env |= {"REDIS_URL": server.url, "SEMWEB_JOB_SILENCE_SECONDS": "12"}
        _, admin, tiny = start(site)

        def is_listed_as_busy():
            return "busy" in [worker.get_state() for worker in Worker.all(redis)]

        first, hold = held_run(site, admin, tiny)
        solving(admin, first)
        server.crash()
        server.start()
        wait_until(is_listed_as_busy, "the worker to register again", 30)
        hold.unlink()
        assert ended(admin, first)["smp"] == [20, 50]

        redis.config_set("maxmemory-policy", "noeviction")
        redis.config_set("maxmemory", 1)
        assert site.ask(admin, "status/")["redis"] == "refusing"
        assert "Redis refuses to store anything." in admin.get(f"{site.url}/status/").text
        hold = hold_file(site.folder, 601)
        hold.touch()
        second = site.ask(admin, "runs/", {"day": tiny, "gap": 0.01, "time_limit_seconds": 601})
        solving(admin, second)
        redis.flushall()
        redis.config_set("maxmemory", 0)
        wait_until(is_listed_as_busy, "the worker that went by the database to register", 30)
        hold.unlink()
        assert ended(admin, second)["attempts"] == 1
        wait_until(lambda: not is_listed_as_busy(), "it to be listed as idle", 30)
        assert site.ask(admin, "status/")["redis"] == "up"


@pytest.fixture
def small_disk(tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    command = ["mount", "-t", "tmpfs", "-o", "size=32m", "tmpfs", disk]
    mounted = psutil.LINUX and os.geteuid() == 0 and subprocess.call(command) == 0
    require(mounted, "Only root on Linux can mount a small disk to fill")
    yield disk
    subprocess.run(["umount", "--lazy", disk], check=True)


def test_a_full_disk_refuses_writes_spoils_nothing_and_passes(small_disk, site):
    site.env["SEMWEB_DATA_DIR"] = str(small_disk / "data")
    _, admin, tiny = start(site)
    stored = ended(admin, site.ask(admin, "runs/", {"day": tiny}))
    cut, hold = held_run(site, admin, tiny)
    solving(admin, cut)
    with suppress(OSError), (small_disk / "filler").open("wb", buffering=0) as filler:
        for _ in range(32 * 256):
            filler.write(bytes(4096))

    # SQLite's log may have a little room of its own left.
    accepted = []
    for factor in range(100, 190):
        asked = {"day": tiny, "penalties": {"under_generation": factor}}
        response = admin.post(f"{site.url}/api/v1/runs/", json=asked)
        if response.status_code != 202:
            break
        accepted.append(response.json())
    assert (response.status_code, "disk is full" in response.text) == (503, True)
    assert admin.get(f"{site.url}/runs/{stored['id']}/").status_code == 200
    assert "No space left" in site.call("backup", small_disk / "backup.zip", status=2).stderr
    assert {path.name for path in small_disk.iterdir()} == {"data", "filler"}
    hold.unlink()
    wait_until(lambda: "Cut short: The disk is full" in site.output, "a save to fail")

    (small_disk / "filler").unlink()
    assert all(ended(admin, run)["smp"] == [20, 50] for run in [cut, *accepted])
    assert site.ask(admin, "runs/")["count"] == 2 + len(accepted)
    with closing(sqlite3.connect(small_disk / "data" / "semweb.sqlite3")) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def test_a_live_sqlite_site_moves_to_postgresql(site, servers):
    _, admin, tiny = start(site)
    done = ended(admin, site.ask(admin, "runs/", {"day": tiny}))
    running, _ = held_run(site, admin, tiny)
    solving(admin, running)
    secret = site.ask(admin, "tokens/", {"user": "admin", "name": "script"})["secret"]
    site.call("backup", site.folder / "backup.zip")
    site.ask(admin, "jobs/cancel/", {})

    with Site(site.folder / "moved", servers.settings) as moved:
        moved.call("restore", site.folder / "backup.zip")
        moved.serve("--no-demo")
        script = moved.session()
        script.headers["Authorization"] = f"Bearer {secret}"
        for path in (f"runs/{done['id']}/", f"runs/{done['id']}/result/", f"days/{tiny}/"):
            assert moved.ask(script, path) == site.ask(admin, path)
        resumed = {k: running[k].replace(site.url, moved.url) for k in ("url", "status_url")}
        resumed = ended(script, resumed)
        assert (resumed["smp"], resumed["attempts"]) == ([20, 50], 2)
        new = ended(script, moved.ask(script, "runs/", {"day": tiny, "solver": "lr"}))
        assert (new["id"], new["smp"]) == (3, [20, 50])
