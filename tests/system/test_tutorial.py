"""The examples of docs/tutorial.md, run as they stand."""

import re
import shutil
import subprocess

from benchmarks.harness.site import CHECKOUT
from scheduler.files import write_day
from semweb.demo.stories import story_day
from tests.support import require


def example(language):
    manual = (CHECKOUT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    return re.search(rf"```{language}\n(?!export)(.*?)```", manual, re.DOTALL)[1]


def test_from_a_notebook(capsys):
    exec(example("python"), {})
    *_, verdict, lines, unavailable, clean = capsys.readouterr().out.splitlines()
    assert verdict == "infeasible 349"
    assert lines == "[('under_generation', 132465.8)]"  # 73 x 5 x 362.92
    assert unavailable == "['Alder CCGT', 'Birch CCGT', 'Blackthorn 3', 'Yew 2']"
    assert clean == "True"


def test_with_curl(site):
    require(shutil.which("curl") and shutil.which("jq"), "curl and jq are not both on the PATH")
    write_day(story_day("shortage"), site.folder / "shortage.json")
    site.call("load", "shortage.json")
    site.serve("--no-demo")
    session = site.sign_in()
    site.ask(session, "runs/", {"day": 1, "solver": "lr-classic"})
    token = site.ask(session, "tokens/", {"user": "admin", "name": "manual"})["secret"]
    env = site.env | {"SITE": site.url, "TOKEN": token, "no_proxy": "127.0.0.1"}
    printed = subprocess.check_output(
        ["sh", "-ec", example("sh")], env=env, cwd=site.folder, encoding="utf-8", timeout=300
    )
    verdict, why, what_if = printed.splitlines()
    assert "at least 349\xa0MWh" in verdict
    assert "under-generation penalty" in why
    assert re.fullmatch(r"Run 1 .* reaches the price cap; run .*Alder CCGT.* does not\.", what_if)
    assert "No schedule could serve" in (site.folder / "report.html").read_text(encoding="utf-8")
