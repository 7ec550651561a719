"""Keys and filters that an operation does not take. The OpenAPI schema says which it does.

A near miss is refused, since obeying the rest of the request would do what nobody asked for. Any
other is ignored, and named in a response header.
"""

import json
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from difflib import SequenceMatcher
from functools import cache
from typing import Any, NamedTuple
from urllib.parse import quote

from django.http import HttpRequest, HttpResponse
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from scheduler.errors import InputError
from semweb.api.date_range import read_date_range

HEADER = "Semweb-Ignored"
_MOST_NAMED = 20
_NEAR = 0.8

Schema = Mapping[str, Any]


class Unknown(NamedTuple):
    path: str  # What holds it, such as "days.", or "".
    name: str
    meant: str | None


def nearest(name: str, real: Collection[str]) -> str | None:
    """The real name that differs by a slip, by case, or by one word more or less."""

    def words(text: str) -> list[str]:
        return re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", "_", text).lower())

    def likeness(other: str) -> float:
        given, wanted = words(name[:100]), words(other)
        letters = "".join(given), "".join(wanted)
        spelling = SequenceMatcher(None, *letters).ratio()
        fewer, more = sorted((set(given), set(wanted)), key=len)
        one_word_off = bool(fewer) and fewer <= more and len(more - fewer) <= 1
        swapped = sorted(letters[0]) == sorted(letters[1])
        return max(spelling, _NEAR) if one_word_off or swapped else spelling

    best = max(real, key=likeness, default=None)
    return best if best and likeness(best) >= _NEAR else None


@cache
def _schema() -> Schema:
    # Here, because REST framework imports this module while it defines its views.
    from drf_spectacular.generators import SchemaGenerator

    schema: Schema = SchemaGenerator().get_schema(None, public=True)  # type: ignore[no-untyped-call]
    return schema


def _operation(request: Request) -> Schema:
    paths = _schema()["paths"]
    # The fixed path, such as runs/compare/, before the one with a placeholder.
    for path in sorted(paths, key=lambda path: path.count("{")):
        if re.fullmatch(re.sub(r"{\w+}", "[^/]+", path), request.path_info):
            method = "get" if request.method == "HEAD" else str(request.method).lower()
            return dict(paths[path].get(method, {}))
    return {}


def _forms(schema: Schema) -> Iterator[Schema]:
    """A schema and all that it refers to or is made of."""
    yield schema
    if "$ref" in schema:
        yield from _forms(_schema()["components"]["schemas"][schema["$ref"].rpartition("/")[2]])
    for part in (*schema.get("allOf", ()), *schema.get("oneOf", ()), *schema.get("anyOf", ())):
        yield from _forms(part)


def _properties(schema: Schema) -> dict[str, Schema]:
    return {k: v for form in _forms(schema) for k, v in form.get("properties", {}).items()}


def _body(holder: Schema) -> Schema:
    return {"anyOf": [kind.get("schema", {}) for kind in holder.get("content", {}).values()]}


def _among(
    given: Collection[str], real: Collection[str], echoed: Collection[str] = (), path: str = ""
) -> Iterator[Unknown]:
    # A key is no slip if the real one is there too, or if it was copied from an answer.
    absent = [name for name in real if name not in given]
    for name in given:
        if name not in real:
            yield Unknown(path, name, None if name in echoed else nearest(name, absent))


def _within(value: object, taken: Schema, answered: Schema, path: str = "") -> Iterator[Unknown]:
    if isinstance(value, list):
        items = [{"anyOf": [f.get("items", {}) for f in _forms(s)]} for s in (taken, answered)]
        for item in value:
            yield from _within(item, items[0], items[1], path)
    elif isinstance(value, dict) and ((real := _properties(taken)) or not path):
        echoed = _properties(answered)
        yield from _among(value, real, echoed, path)
        for name in value.keys() & real.keys():
            yield from _within(value[name], real[name], echoed.get(name, {}), f"{path}{name}.")


def _sent(request: Request, operation: Schema) -> object:
    if request.content_type.startswith("application/json"):
        with suppress(ValueError, RecursionError):  # The parser says what is wrong.
            return json.loads(request._request.body)
    elif "multipart/form-data" in operation.get("requestBody", {}).get("content", ()):
        return dict.fromkeys(request.data)
    return None


class KeyCheck(BaseThrottle):
    """A throttle: that is REST framework's hook in every view, once it has let the user in."""

    def allow_request(self, request: Request, view: object) -> bool:
        if not (operation := _operation(request)):
            return True
        filters = [
            each["name"] for each in operation.get("parameters", ()) if each["in"] == "query"
        ]
        answers = [_body(it) for status, it in operation["responses"].items() if status < "300"]
        taken = _body(operation.get("requestBody", {}))
        unknown = [
            *_among(request.query_params, filters),
            *_within(_sent(request, operation), taken, {"anyOf": answers}),
        ]
        for path, name, meant in unknown:
            if meant:
                raise InputError(
                    f"Unknown key {path + name!r}. Did you mean {path + meant!r}? Nothing was done."
                )
        request._request.META[HEADER] = list(dict.fromkeys(u.path + u.name for u in unknown))
        read_date_range(request, operation)
        return True


def name_ignored_keys(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if names := request.META.get(HEADER):
            quoted = (quote(name[:100], errors="replace") for name in names[:_MOST_NAMED])
            response[HEADER] = ", ".join(quoted)
        return response

    return middleware
