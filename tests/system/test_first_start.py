"""How a checkout makes its environment, with a library of our own in place of the real ones."""

import os
import shutil
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import requires

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from benchmarks.harness.site import CHECKOUT


def test_requirements_holds_all_that_the_product_needs_and_no_more():
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
    waiting, needed = list(map(Requirement, project["dependencies"])), set()
    while waiting:
        if (name := canonicalize_name((one := waiting.pop()).name)) not in needed or one.extras:
            needed.add(name)
            extras = [{"extra": extra} for extra in ("", *one.extras)]
            its = map(Requirement, requires(name) or ())
            waiting += [r for r in its if not r.marker or any(map(r.marker.evaluate, extras))]
    pins = (CHECKOUT / "requirements.txt").read_text().split()
    assert {canonicalize_name(Requirement(pin).name) for pin in pins} == needed - {"colorama"}
    assert not needed & {"playwright", "mypy", "psycopg"}


@pytest.mark.install
@pytest.mark.skipif(os.name == "nt", reason="It writes a shell script.")
def test_a_missing_wheel_is_explained_and_a_spoilt_environment_is_made_again(tmp_path):
    shutil.copytree(CHECKOUT / "scripts", tmp_path / "scripts")
    (tmp_path / "manage.py").write_text("import tiny; print('served')")
    (tmp_path / "requirements.txt").write_text("tiny==1.0\n")
    stray, python = tmp_path / ".venv/stray", tmp_path / ".venv/bin/python"
    offline = os.environ | {
        "PIP_NO_INDEX": "1",
        "PIP_FIND_LINKS": str(tmp_path),
        "DATABASE_URL": "",
    }

    def run():
        command = [sys.executable, tmp_path / "scripts/run.py"]
        return subprocess.run(command, env=offline, capture_output=True, text=True)

    (tmp_path / "tiny-1.0.tar.gz").touch()  # Only its source, which must not be built.
    assert "ready built for Python 3.11 to 3.14" in run().stderr
    stray.touch()
    with zipfile.ZipFile(tmp_path / "tiny-1.0-py3-none-any.whl", "w") as wheel:
        wheel.writestr("tiny.py", "")
        wheel.writestr(
            "tiny-1.0.dist-info/METADATA", "Metadata-Version: 2.1\nName: tiny\nVersion: 1.0\n"
        )
        wheel.writestr("tiny-1.0.dist-info/WHEEL", "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n")
        wheel.writestr("tiny-1.0.dist-info/RECORD", "")
    assert (run().stdout, stray.exists()) == ("served\n", False)
    stray.touch()
    assert (run().stderr, stray.exists()) == ("", True)
    python.unlink()
    python.write_text("#!/bin/sh\necho '(3, 10) linux-x86_64'\n")
    python.chmod(0o755)
    assert (run().stdout, stray.exists()) == ("served\n", False)
