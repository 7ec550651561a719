"""`python -m tests.system.surface`: what programs can rely on, as a list of facts.

A later release may add facts, and must keep every one that an earlier release had.
"""

import argparse
import contextlib
import dataclasses
import inspect
import io
import json
import os
from importlib import import_module

from pydantic import BaseModel

import pricing
from semweb.cli import COMMANDS, main
from tests.support import CASES

SHORT, ENOUGH = (str(CASES / f"{name}.json") for name in ("short_of_capacity", "merit_order"))
PRICES = "Time,SMP\n2012-01-02 17:00,600\n2012-01-02 17:30,60\n"
STACK = "unit,start_time,price,quantity_mwh,so_flag,non_marginal_flag\n" + "".join(
    f"A,2019-01-02 17:{minute:02},50,5,1,1\n" for minute in range(0, 30, 5)
)


def calls(name, function):
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    placed = [p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    for place, parameter in enumerate(placed, 1):
        yield f"{name} takes {parameter.name} in place {place}"
    for parameter in parameters:
        if parameter.kind == parameter.KEYWORD_ONLY:
            yield f"{name} takes {parameter.name} by name"
        if parameter.default is not parameter.empty:
            yield f"{name} does without {parameter.name}"
    needed = [p for p in parameters if p.default is p.empty and "VAR" not in p.kind.name]
    for count in range(len(needed), len(parameters) + 1):
        yield f"{name} can be called with {count} arguments"


def python_facts():
    stories = import_module("semweb.demo.stories")
    public = {f"pricing.{name}": getattr(pricing, name) for name in pricing.__all__}
    public |= {f"stories.{name}": getattr(stories, name) for name in ("story_day", "fortnight")}
    for name, thing in public.items():
        yield name
        if not inspect.isclass(thing):
            yield from calls(name, thing)
            continue
        if issubclass(thing, BaseModel):
            yield from (f"{name}.{field}" for field in thing.model_fields)
        elif not issubclass(thing, Exception):
            yield from calls(name, thing)
        if dataclasses.is_dataclass(thing):
            yield from (f"{name}.{field.name}" for field in dataclasses.fields(thing))
        ours = [c for c in thing.__mro__ if c.__module__.startswith(("pricing", "scheduler"))]
        for member, value in (item for each in ours for item in vars(each).items()):
            if not member.startswith(("_", "model_")):
                yield f"{name}.{member}"
                if inspect.isfunction(value):
                    yield from calls(f"{name}.{member}", value)


def flag_facts():
    for command in COMMANDS:
        parser = argparse.ArgumentParser()
        import_module(f"semweb.cli.{command}").add_arguments(parser)
        for action in parser._actions:
            for flag in action.option_strings:
                yield f"semweb {command} {flag}"
                yield from (f"semweb {command} {flag} {choice}" for choice in action.choices or ())


def keys(value, path):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            yield from keys(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from keys(inner, f"{path}[]")


def json_facts(folder):
    (prices := folder / "prices.csv").write_text(PRICES)
    (stack := folder / "stack.csv").write_text(STACK)
    for words in (
        ["solve", SHORT],
        ["investigate", SHORT, "--binding-points"],
        ["recalculate", ENOUGH, ENOUGH],
        ["mio", str(CASES / "five_minute_periods.json")],
        ["events", str(prices)],
        ["imbalance", str(stack)],
    ):
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            assert main([*words, "--json"]) == 0
        yield from keys(json.loads(printed.getvalue()), f"semweb {words[0]} --json ")


def route_facts(patterns, prefix="/", space=""):
    for pattern in patterns:
        route = prefix + str(pattern.pattern)
        if hasattr(pattern, "url_patterns"):
            inner = f"{space}{pattern.namespace}:" if pattern.namespace else space
            yield from route_facts(pattern.url_patterns, route, inner)
        else:
            yield f"route {space}{pattern.name} at {route}"


def api_facts():
    from drf_spectacular.generators import SchemaGenerator

    schema = SchemaGenerator().get_schema(None, public=True)

    def fields(node, path, seen=()):
        if isinstance(node, dict) and (ref := node.get("$ref")):
            if ref not in seen:
                target = schema["components"]["schemas"][ref.rpartition("/")[2]]
                yield from fields(target, path, (*seen, ref))
        elif isinstance(node, dict):
            for name, inner in node.get("properties", {}).items():
                yield f"{path}.{name}"
                yield from fields(inner, f"{path}.{name}", seen)
            yield from fields([v for k, v in node.items() if k != "properties"], path, seen)
        elif isinstance(node, list):
            for inner in node:
                yield from fields(inner, path, seen)

    for path, operations in schema["paths"].items():
        for method, operation in operations.items():
            name = f"{method.upper()} {path}"
            yield name
            yield from (f"{name} ?{each['name']}" for each in operation.get("parameters", ()))
            yield from fields(operation.get("requestBody"), f"{name} takes ")
            answers = [it for status, it in operation["responses"].items() if status < "300"]
            yield from fields(answers, f"{name} gives ")


def surface(folder):
    """`folder` takes some scratch files."""
    from django.urls import get_resolver

    routes = route_facts(get_resolver().url_patterns)
    return {*python_facts(), *flag_facts(), *json_facts(folder), *routes, *api_facts()}


if __name__ == "__main__":
    import tempfile
    from pathlib import Path

    import django

    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    with tempfile.TemporaryDirectory() as scratch:
        print("\n".join(sorted(surface(Path(scratch)))))
