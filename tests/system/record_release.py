"""`python -m tests.system.record_release`: keep data as this release writes it, for later ones.

It writes a backup of the apps' samples, each page that opened on them, and each endpoint's answer,
and the release's public surface.
"""

import json
import os
import tempfile
import tomllib
from pathlib import Path

from benchmarks.harness.site import CHECKOUT

RELEASES = Path(__file__).parent / "releases"
ORIGIN = "http://127.0.0.1"  # As it stands in the addresses that answers hold.
# These tell of the running site, not of stored data.
PASSING = ("/api/v1/status/", "/api/v1/log/", "/api/v1/schema/", "/api/v1/users/", "/healthz")


def current_version():
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text(encoding="utf-8"))
    return project["project"]["version"]


def record():
    import django

    os.environ.pop("SEMWEB_TEST_DATABASE_URL", None)
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from django.test import Client

    from semweb.jobs.claims import release
    from semweb.jobs.models import Job
    from semweb.storage.backup import back_up
    from semweb.storage.schema import upgrade
    from tests.semweb.routes import access_table, store_sample
    from tests.system.surface import surface

    folder = RELEASES / current_version()
    if folder.exists():
        raise SystemExit(f"{folder} exists. A release is recorded once: raise the version first.")
    upgrade()
    made = store_sample()
    for job in Job.objects.filter(status="running"):
        release(job)  # As a restore would.
    folder.mkdir()
    back_up(folder / "backup.zip")

    client, answers = Client(headers={"Host": "127.0.0.1"}), {}
    client.force_login(made.admin, "django.contrib.auth.backends.ModelBackend")
    for row, allowed in access_table().items():
        method, path = row.format_map(vars(made)).split()
        if method == "GET" and "admin" in allowed and not path.startswith(PASSING):
            response = client.get(path)
            if response.status_code == 200:
                is_json = response["Content-Type"] == "application/json"
                answers[path] = json.loads(response.getvalue()) if is_json else None
    lines = (f"{json.dumps(path)}: {json.dumps(answer)}" for path, answer in answers.items())
    (folder / "answers.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
    with tempfile.TemporaryDirectory() as scratch:
        facts = sorted(surface(Path(scratch)))
    (folder / "surface.txt").write_text("\n".join(facts) + "\n", encoding="utf-8")
    print(f"Wrote {folder}")


if __name__ == "__main__":
    record()
