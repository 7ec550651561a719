"""JSON bodies, held to what every database can store."""

import math
from collections.abc import Mapping
from typing import IO, Any

from rest_framework import parsers
from rest_framework.exceptions import ParseError

MAX_DEPTH = 32
_TOO_DEEP = f"The JSON is nested more than {MAX_DEPTH} deep."


class JSONParser(parsers.JSONParser):
    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> dict[str, Any]:
        try:
            body = super().parse(stream, media_type, parser_context)
        except RecursionError:
            raise ParseError(_TOO_DEEP) from None
        _check(body, MAX_DEPTH)
        return body


def _check(value: object, levels_left: int) -> None:
    if isinstance(value, dict | list):
        if not levels_left:
            raise ParseError(_TOO_DEEP)
        for item in [*value, *value.values()] if isinstance(value, dict) else value:
            _check(item, levels_left - 1)
    elif isinstance(value, float) and not math.isfinite(value):
        raise ParseError("The JSON holds a number that is too large.")
    elif isinstance(value, str) and ("\0" in value or not _is_unicode(value)):
        raise ParseError("The JSON holds a NUL character, or half of a surrogate pair.")


def _is_unicode(text: str) -> bool:
    try:
        text.encode()
    except UnicodeEncodeError:
        return False
    return True
