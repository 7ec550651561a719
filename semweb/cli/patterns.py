"""File patterns such as `*.xml`, which the shells of Windows pass on as typed."""

import argparse
import glob
from pathlib import Path

from scheduler.errors import InputError

_MANY = ("files", "paths", "more")
_ONE = ("day", "original", "corrected", "file", "zip")


def expand_patterns(args: argparse.Namespace) -> None:
    for name, given in vars(args).items():
        if name in _MANY and given:
            setattr(args, name, [path for word in given for path in _matches(word)])
        elif name in _ONE and isinstance(given, str | Path):
            first, *others = _matches(given)
            if others:
                raise InputError(f"{given} matches {len(others) + 1} files, and one is wanted.")
            setattr(args, name, first)


def _matches(word: str | Path) -> list[str | Path]:
    text = str(word)
    if not ("*" in text or "?" in text) or Path(word).exists():
        return [word]
    # A bracket is part of a name, as in "prices [2].csv".
    found = sorted(glob.glob(text.replace("[", "[[]"), recursive=True))  # noqa: PTH207
    if not found:
        raise InputError(f"No file matches {text}.")
    return [type(word)(path) for path in found]
