"""The manual's pages on the engine say what the code does."""

import doctest
import inspect
import json
import re
from pathlib import Path

import pytest

import pricing
from pricing.rules.parameters import parameters

ROOT = Path(__file__).parents[2]


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def test_the_files_and_tests_that_the_rules_name_exist():
    text = "".join(map(page, ["market-rules", "imbalance", "multi-interval"]))
    source = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("tests/**/test_*.py"))
    paths = re.findall(r"`((?:scheduler|pricing|tests)/[\w/.]+)`", text)
    tests = set(re.findall(r"`(test_\w+)`", text))
    assert paths and tests
    assert [path for path in paths if not (ROOT / path).exists()] == []
    assert tests - set(re.findall(r"def (test_\w+)", source)) == set()


def test_each_assumed_setting_has_the_stated_default():
    stated = {
        name: json.loads(value)
        for name, value in re.findall(r"`([\w.]+)` = (-?\w+(?:\.\d+)?)", page("market-rules"))
    }
    defaults = {parameter.path: parameter.value_in(pricing.Rules()) for parameter in parameters()}
    assert stated and stated == {name: defaults[name] for name in stated}


def test_the_public_names_and_parameters_are_those_on_the_page():
    """Users rely on these for good: add to them, and never rename, reorder or remove."""
    listed = dict(re.findall(r"^\| `(\w+)(\(.*?\))?` \|", page("python-api"), re.MULTILINE))
    assert sorted(listed) == pricing.__all__
    for name, stated in listed.items():
        public = getattr(pricing, name)
        if not stated:
            assert inspect.isclass(public), name
            continue
        bare = [
            parameter.replace(annotation=parameter.empty, default=parameter.empty)
            for parameter in inspect.signature(public).parameters.values()
        ]
        assert str(inspect.Signature(bare)) == stated, name


def test_type_checkers_see_the_same_names():
    assert sorted(re.findall(r" as (\w+)$", inspect.getsource(pricing), re.MULTILINE)) == (
        pricing.__all__
    )


@pytest.mark.parametrize("name", ["concepts", "python-api"])
def test_the_python_examples(name, monkeypatch):
    monkeypatch.chdir(ROOT)
    result = doctest.testfile(
        f"docs/{name}.md",
        module_relative=False,
        encoding="utf-8",
        optionflags=doctest.NORMALIZE_WHITESPACE,
    )
    assert result.attempted and not result.failed
