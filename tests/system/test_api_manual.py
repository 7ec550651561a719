"""The examples of docs/api.md, run as they stand."""

import re
import subprocess
import sys

from benchmarks.harness.site import CHECKOUT
from tests.support import CASES


def test_the_examples_work(site):
    site.call("load", CASES / "merit_order.json")
    site.serve("--no-demo")
    token = site.ask(site.sign_in(), "tokens/", {"user": "admin", "name": "manual"})["secret"]
    env = site.env | {"SITE": site.url, "TOKEN": token, "no_proxy": "127.0.0.1"}
    manual = (CHECKOUT / "docs" / "api.md").read_text(encoding="utf-8")
    printed = ""
    for language, code in re.findall(r"```(sh|python)\n(?!export)(.*?)```", manual, re.DOTALL):
        command = ["sh", "-ec", code] if language == "sh" else [sys.executable, "-c", code]
        printed += subprocess.check_output(command, env=env, cwd=site.folder, text=True, timeout=90)
    assert '"username":"admin"' in printed
    assert "[20.0, 50.0]" in printed
