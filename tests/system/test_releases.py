"""What each release stored still opens, and its routes, JSON keys and figures still hold."""

import json
import zipfile

import pytest

from tests.system.record_release import RELEASES, current_version


def losses(then, now, place):
    """Keys may be added and sentences reworded. Nothing may go, and no figure may change."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key, value in then.items():
            if key in now:
                yield from losses(value, now[key], f"{place}.{key}")
            else:
                yield f"{place}.{key} is gone"
    elif isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        for at, pair in enumerate(zip(then, now, strict=True)):
            yield from losses(*pair, f"{place}[{at}]")
    elif isinstance(then, str) and isinstance(now, str) and " " in then:
        return
    elif now != (pytest.approx(then, abs=1e-6) if isinstance(then, float) else then):
        yield f"{place} was {then!r}, and is {now!r}"


def test_this_release_is_recorded():
    assert (RELEASES / current_version() / "backup.zip").exists()


@pytest.mark.parametrize("set_up", ["sqlite", "postgresql"])
@pytest.mark.parametrize("release", sorted(RELEASES.glob("*")), ids=lambda folder: folder.name)
def test_a_releases_data_opens(release, set_up, site, request):
    if set_up == "postgresql":
        site.env |= request.getfixturevalue("servers").settings
    site.call("restore", release / "backup.zip")
    site.serve("--no-demo", "--no-worker")
    admin, faults = site.sign_in(), []
    for path, then in json.loads((release / "answers.json").read_text(encoding="utf-8")).items():
        response = admin.get(site.url + path)
        if not response.ok:
            faults.append(f"{path} got {response.status_code}")
        elif then is not None:
            now = json.loads(response.text.replace(site.url, "http://127.0.0.1"))
            faults += losses(then, now, path)
    assert not faults, "\n".join(faults)


def test_a_backup_from_before_later_migrations_is_upgraded_as_it_is_restored(site):
    source, early = RELEASES / current_version() / "backup.zip", site.folder / "early.zip"
    with zipfile.ZipFile(source) as whole, zipfile.ZipFile(early, "w") as part:
        manifest = json.loads(whole.read("manifest.json"))
        manifest["migrations"] = [["accounts", "0001_initial"], ["jobs", "0001_initial"]]
        part.writestr("manifest.json", json.dumps(manifest))
        for name in whole.namelist():
            if name.startswith(("accounts.", "jobs.")):
                part.writestr(name, whole.read(name))
    site.call("restore", early)
    rows = json.loads(site.call("backup", site.folder / "now.zip", "--json").stdout)["rows"]
    assert (rows["accounts.user"], rows["days.storedday"]) == (3, 0)
