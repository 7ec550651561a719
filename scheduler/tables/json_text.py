"""JSON, read within the limits and with errors that say where."""

import json
import re
from itertools import accumulate

from scheduler.tables.limits import Limits, over_limit
from scheduler.tables.problems import refusal, shown

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_STEP = {"[": 1, "{": 1, "]": -1, "}": -1}


def parse_json(text: str, file: str | None) -> object:
    _check_size(text, file)

    def unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
        members = dict(pairs)
        if len(members) < len(pairs):
            seen = set()
            for key, _ in pairs:
                if key in seen:
                    raise KeyError(key)
                seen.add(key)
        return members

    try:
        return json.loads(text, object_pairs_hook=unique)
    except KeyError as error:
        message = f"The key {shown(error.args[0])} occurs twice in one object."
        raise refusal(file, message, "Remove one.") from None
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise refusal(file, f"Not valid JSON at {place}: {error.msg}.") from None
    except RecursionError:
        raise refusal(file, "The JSON is nested too deeply.") from None
    except ValueError:
        raise refusal(file, "The JSON holds a number with thousands of digits.") from None


def _check_size(text: str, file: str | None) -> None:
    """Count before building: a few bytes of JSON can ask for a hundred times as much memory."""
    limits = Limits.current()
    if text.count(",") > limits.cells or text.count('"') > 4 * limits.cells:
        raise refusal(file, over_limit("cells", "Too many values"))
    if text.count("{") + text.count("[") > limits.rows:
        deep = re.match(rf"(?:\s*+\[){{{limits.nesting_depth + 1}}}", text)
        limit, what = ("nesting_depth", "Nested too deeply") if deep else ("rows", "Too many rows")
        raise refusal(file, over_limit(limit, what))
    brackets = re.sub(r"[^\[\]{}]+", "", _STRING.sub("", text))
    if max(accumulate(map(_STEP.__getitem__, brackets)), default=0) > limits.nesting_depth:
        raise refusal(file, over_limit("nesting_depth", "Nested too deeply"))
