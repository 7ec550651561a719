"""A wheel and a git URL, each installed into a new environment and used away from the checkout.

They download every dependency, so they run only when asked for: `pytest -m install`.
"""

import json
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from benchmarks.harness.servers import wait_until
from benchmarks.harness.site import CHECKOUT, Site
from tests.support import CASES

pytestmark = pytest.mark.install

# Run at the start of every process of the installation.
NO_NETWORK = """
import sys

def refuse(event, args):
    if event == "socket.connect" and isinstance(args[1], tuple) and args[1][0] != "127.0.0.1":
        print("Used the network:", args[1], file=sys.stderr)
        raise OSError("There is no network.")

sys.addaudithook(refuse)
"""


def wheel(folder):
    subprocess.run([sys.executable, "-m", "build", "--outdir", folder, CHECKOUT], check=True)
    return next(folder.glob("*.whl"))


def git_url(folder):
    return f"git+{CHECKOUT.as_uri()}"


def files_in(folder):
    return {path for path in folder.rglob("*") if "__pycache__" not in path.parts}


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_semweb_solves_and_serves_its_demo(source, tmp_path):
    venv.create(tmp_path / "env", with_pip=True)
    paths = sysconfig.get_paths("venv", {"base": tmp_path / "env", "platbase": tmp_path / "env"})
    pip = [shutil.which("pip", path=paths["scripts"]), "install", "--quiet"]
    pins = ["--constraint", CHECKOUT / "requirements.txt"]
    subprocess.run([*pip, *pins, source(tmp_path / "dist")], check=True, cwd=tmp_path)
    Path(paths["purelib"], "sitecustomize.py").write_text(NO_NETWORK)
    installed = files_in(tmp_path / "env")

    home = tmp_path / "home"
    settings = {"SEMWEB_DATA_DIR": "", "HOME": str(home), "XDG_DATA_HOME": ""}
    with Site(tmp_path / "away", settings, [shutil.which("semweb", path=paths["scripts"])]) as site:
        day = shutil.copy(CASES / "merit_order.json", site.folder)
        for solver in ("mip", "lr"):
            solved = json.loads(site.call("solve", day, "--solver", solver, "--json").stdout)
            assert solved["shadow_price"] == pytest.approx([20, 50], abs=0.01)

        site.serve()
        admin = site.sign_in()
        done = f"{site.url}/api/v1/runs/?status=done"
        [run, *_] = wait_until(
            lambda: admin.get(done).json()["results"], "the demo's first run", 300
        )
        for path in ("/", "/days/", f"/runs/{run['id']}/", "/api/v1/docs/"):
            page = admin.get(site.url + path)
            assert page.ok, path
            assets = re.findall(r'"(/static/[^"]+)"', page.text)
            assert assets
            assert [asset for asset in assets if not admin.get(site.url + asset).ok] == []
        assert "Used the network" not in site.output

    assert list(home.rglob("semweb.sqlite3"))
    assert files_in(tmp_path / "env") == installed
