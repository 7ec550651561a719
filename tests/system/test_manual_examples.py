"""The examples on the manual's pages on methods, run as they stand on small files."""

import re
import shlex
import shutil
from pathlib import Path
from zipfile import ZipFile

import pytest

from benchmarks.harness.site import CHECKOUT
from pricing.rules import parse_rules
from semweb.cli import main
from tests.pricing.imbalance.support import PRICE_XML, SHORT, actions_csv, actions_xml
from tests.support import CASES


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(CASES / "merit_order.json", "day.json")
    Path("actions.csv").write_text(actions_csv({0: SHORT}))
    reports = {"SuppInfo_1.xml": actions_xml({0: SHORT}), "_1.xml": PRICE_XML}
    with ZipFile("reports.zip", "w") as archive:
        for ending, report in reports.items():
            Path(f"PUB_5MinImbalPrc{ending}").write_text(report)
            archive.write(f"PUB_5MinImbalPrc{ending}")


@pytest.mark.parametrize(
    "page", ["imbalance", "market-rules", "multi-interval", "published-prices"]
)
def test_the_examples_work(page, files, db):
    manual = (CHECKOUT / "docs" / f"{page}.md").read_text(encoding="utf-8")
    examples = re.findall(r"```(\w+)\n(.*?)```", manual, re.DOTALL)
    assert examples
    for language, code in examples:
        if language == "python":
            exec(code, {})
        elif language == "csv":
            Path("steps.csv").write_text(code)
        elif language == "json":
            parse_rules(code.encode(), "rules.json")
        else:
            for line in code.splitlines():
                words = shlex.split(line.removeprefix("$ semweb "))
                words = [str(*Path().glob(word)) if "*" in word else word for word in words]
                assert main(words) == 0

    tests = "".join(path.read_text("utf-8") for path in (CHECKOUT / "tests").rglob("test_*.py"))
    cited = re.findall(r"`(test_\w+)`", manual)
    assert [name for name in cited if f"def {name}(" not in tests] == []
