"""Requests that ask too much, sent to a real server that has little memory to spare."""

from contextlib import closing
from http.client import HTTPConnection

import psutil

from tests.support import CASES, require

SPARE_MB = 300


def test_too_much_is_refused_under_a_memory_cap(site):
    require(psutil.LINUX, "Only Linux can cap a running process's memory")
    site.env |= {"SEMWEB_MAX_INTERACTIVE_JOBS": "2", "SEMWEB_MAX_JOB_SECONDS": "600"}
    site.env["MALLOC_ARENA_MAX"] = "1"  # Or each thread reserves 64 MB of addresses.
    site.call("load", CASES / "merit_order.json")
    server = site.serve("--no-demo", "--no-worker")
    admin, runs = site.sign_in(), f"{site.url}/api/v1/runs/"
    site.ask(admin, "runs/", {"day": 1})
    server.rlimit(psutil.RLIMIT_AS, [server.memory_info().vms + SPARE_MB * 10**6] * 2)

    def refusal(status, **request):
        response = admin.post(runs, headers={"Content-Type": "application/json"}, **request)
        assert response.status_code == status
        return response.json()["detail"]

    assert "nested" in refusal(400, data="[" * 9_000_000)
    assert "10 MB" in refusal(400, data=(b" " * 10**6 for _ in range(SPARE_MB + 50)))
    assert "at most 600 s" in refusal(
        400, json={"day": 1, "solver": "lr", "time_limit_seconds": 601}
    )
    site.ask(admin, "runs/", {"day": 1, "solver": "lr"})
    assert "at most 2 jobs" in refusal(429, json={"day": 1, "solver": "lr-classic"})
    assert site.ask(admin, "runs/")["count"] == 2

    with closing(HTTPConnection("127.0.0.1", site.port, timeout=30)) as client:
        client.request("POST", "/api/v1/uploads/", headers={"Content-Length": str(10**10)})
        assert client.getresponse().status == 413
