"""docs/commands.md has every command, flag and key, and its examples work."""

import argparse
import json
import re
from importlib import import_module
from pathlib import Path

import pytest

from semweb.cli import COMMANDS, main

ROOT = Path(__file__).parents[3]
MANUAL = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")


def flags(text):
    return set(re.findall(r"--(?:no-)?([a-z-]+)", text)) - {"help"}


def synopsis(command):
    return re.search(rf"^    semweb {command} .*(\n {{5,}}.*)*", MANUAL, re.MULTILINE)[0]


@pytest.mark.parametrize("command", COMMANDS)
def test_the_synopsis_has_exactly_the_command_s_flags(command):
    parser = argparse.ArgumentParser()
    import_module(f"semweb.cli.{command}").add_arguments(parser)
    stated = synopsis(command).replace("the options of solve", synopsis("solve"))
    for group, members in re.findall(r"^    ([A-Z]+): (.*)", MANUAL, re.MULTILINE):
        stated = stated.replace(group, members)
    assert flags(stated) == flags(parser.format_usage())


@pytest.mark.parametrize("words", [["solve"], ["investigate", "--binding-points"]])
def test_the_table_has_exactly_the_json_s_keys(words, capsys):
    main([*words, str(ROOT / "tests/cases/short_of_capacity.json"), "--json"])
    table = MANUAL.split(f"## {words[0]}\n")[1].split("| Key |")[1].split("\n\n")[0]
    stated = re.findall(r"`(\w+)`", "".join(re.findall(r"^\|[^|]+", table, re.MULTILINE)))
    assert set(stated) == json.loads(capsys.readouterr().out).keys()


def test_the_examples(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    examples = re.findall(r"```console\n\$ semweb (.*?)\n(.*?)```", MANUAL, re.DOTALL)
    assert examples
    for command, shown in examples:
        assert main(command.split()) == 0
        assert set(shown.splitlines()) <= set(capsys.readouterr().out.splitlines())
