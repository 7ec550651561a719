import json
import os
import re
import signal
import socket
import stat
import sys
from contextlib import closing
from http.client import HTTPConnection

import pytest

from benchmarks.harness.servers import wait_until
from tests.support import has_ended

PRODUCTION = {"SEMWEB_PUBLIC_URL": "https://semweb.example"}


def test_a_first_start_lets_one_admin_in_and_ctrl_c_leaves_nothing_running(site):
    server = site.serve("--no-demo")
    admin = site.sign_in()
    assert admin.get(f"{site.url}/api/v1/users/me/").json()["role"] == "admin"
    [link] = re.findall(r"http\S+sesame=\S+", site.output)
    assert site.session().get(link).status_code == 403
    assert site.session().get(f"{site.url}/static/plotly/plotly.min.js").ok
    assert "DEBUG" not in admin.get(f"{site.url}/nowhere/").text
    secret = site.folder / "data" / "secret_key"
    assert (len(secret.read_text()) >= 50, stat.S_IMODE(secret.stat().st_mode)) == (True, 0o600)
    password = dict.fromkeys(["new_password1", "new_password2"], "a rugged day")
    assert "password is set" in admin.post(f"{site.url}/account/", password).text

    children = server.children(recursive=True)
    assert len(children) >= 2
    os.killpg(server.pid, signal.SIGINT)
    assert server.wait(30) == 0
    wait_until(lambda: all(map(has_ended, children)), "the children to end", 5)
    assert "Traceback" not in site.output

    site.serve("--no-demo", "--no-worker")
    assert site.output.count("sesame=") == 1
    assert admin.get(f"{site.url}/api/v1/users/").json()["count"] == 1
    again = site.sign_in(site.call("link", "--port", str(site.port)).stdout.strip())
    assert again.get(f"{site.url}/api/v1/users/me/").ok


def test_the_production_set_up_is_clean_and_believes_only_its_proxy(site):
    site.env |= PRODUCTION
    assert "no issues" in site.call("django", "check", "--deploy", "--fail-level", "WARNING").stdout
    site.serve("--no-demo", "--no-worker")
    assert "https://semweb.example/sign-in/link/" in site.output
    plain = {"Host": "semweb.example"}
    proxied = plain | {"X-Forwarded-Proto": "https", "X-Forwarded-For": "127.0.0.9"}

    def get(headers, source="127.0.0.1"):
        client = HTTPConnection("127.0.0.1", site.port, source_address=(source, 0))
        with closing(client):
            client.request("GET", "/sign-in/", headers=headers)
            return client.getresponse()

    assert get(plain).headers["Location"] == "https://semweb.example/sign-in/"
    assert "Secure" in get(proxied).headers["Set-Cookie"]
    assert "max-age=31536000" in get(proxied).headers["Strict-Transport-Security"]
    if sys.platform == "linux":  # Elsewhere only 127.0.0.1 is a loopback address.
        assert get(proxied, source="127.0.0.2").status == 301


def test_a_port_in_use_is_named(site):
    with socket.create_server(("127.0.0.1", site.port)):
        refusal = site.call("serve", "--port", str(site.port), status=2).stderr
    assert f"port {site.port}: Address already in use" in refusal


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("DATABASE_URL", "postgres://semweb:hidden@127.0.0.1:{port}/semweb", "Cannot open"),
        ("DATABASE_URL", "mysql://semweb:hidden@127.0.0.1:{port}/semweb", "DATABASE_URL must"),
        ("REDIS_URL", "127.0.0.1:{port}", "REDIS_URL must"),
        ("SEMWEB_PUBLIC_URL", "semweb.example", "SEMWEB_PUBLIC_URL must"),
        ("SEMWEB_JOB_ATTEMPTS", "three", "SEMWEB_JOB_ATTEMPTS must"),
    ],
)
def test_a_bad_setting_is_named(site, name, value, cause):
    site.env[name] = value.format(port=site.port)
    refusal = site.call("worker", status=2).stderr
    assert cause in refusal
    assert "Traceback" not in refusal
    assert "hidden" not in refusal


def test_a_request_that_is_too_large_is_refused_in_the_shape_of_the_api(site):
    site.env["SEMWEB_MAX_REQUEST_MB"] = "20"
    site.serve("--no-demo", "--no-worker")
    with closing(HTTPConnection("127.0.0.1", site.port)) as client:
        client.request("POST", "/api/v1/uploads/", headers={"Content-Length": str(21 * 10**6)})
        answer = client.getresponse()
        assert (answer.status, "20 MB" in json.load(answer)["detail"]) == (413, True)
    answer = site.sign_in().post(f"{site.url}/api/v1/runs/", json={"day": "1" * 11 * 10**6})
    assert (answer.status_code, "10 MB" in answer.json()["detail"]) == (400, True)
