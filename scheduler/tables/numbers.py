"""Numbers as people write them: currency signs, thousands separators and decimal commas."""

import math
import re
from collections.abc import Iterable, Sequence

from scheduler.tables.problems import Report, shown
from scheduler.tables.table import Table, Uncalculated

# What exports put where they have no value.
GAPS = frozenset({"?", "null", "n/a", "na", "#n/a", "n/e", "none", "\\n"})

_FLAGS = dict.fromkeys(("true", "yes", "y", "t", "1", "1.0", "1,0", "on", "x"), True)
_FLAGS |= dict.fromkeys(("false", "no", "n", "f", "0", "0.0", "0,0", "off"), False)
_CURRENCY = re.compile(r"[€£$]|EUR|GBP|USD", re.IGNORECASE)
_SIGNS = str.maketrans({"\u2212": "-", "\u2013": "-"})
_SPACING = re.compile(r"(?<=\d)[\s'\u2019](?=\d{3}(?!\d))")
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_ONLY_WITH_A_POINT = re.compile(r"-?\d+\.(\d\d?|\d{4,})", re.ASCII)  # Most cells.
_POINTED = re.compile(r"-?\d{1,99}(\.\d{1,99})?", re.ASCII)
_WRITTEN_WITH = {
    ".": re.compile(r"[-+]?([1-9]\d{0,2}(,\d{3})+|\d*)(\.\d*)?([eE][-+]?\d+)?", re.ASCII),
    ",": re.compile(r"[-+]?([1-9]\d{0,2}(\.\d{3})+|\d*)(,\d*)?([eE][-+]?\d+)?", re.ASCII),
}
_LONGEST = 400


def readings(text: str) -> dict[str, float]:
    """The value of `text` under each decimal mark with which it is a number."""
    if len(text) > _LONGEST:
        return {}
    if _ONLY_WITH_A_POINT.fullmatch(text):
        return {".": float(text)}
    if not _PLAIN.fullmatch(text):
        text = _CURRENCY.sub("", text.translate(_SIGNS), count=1).strip().removeprefix("'")
        if text.startswith("(") and text.endswith(")"):
            text = "-" + text[1:-1].strip()
        elif text.endswith("-"):
            text = "-" + text[:-1]
        text = re.sub(r"^([-+])\s+", r"\1", _SPACING.sub("", text))
    values = {}
    for mark, separator in (".", ","), (",", "."):
        if _WRITTEN_WITH[mark].fullmatch(text):
            plain = text.replace(separator, "").replace(mark, ".")
            if _PLAIN.fullmatch(plain):
                values[mark] = float(plain)
    return values


def decimal_marks(cells: Iterable[object]) -> set[str]:
    """The marks that some cell proves to be in use, as 1,5 does and 1,500 does not."""
    marks: set[str] = set()
    for text in {cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell)}:
        if len(values := readings(text)) == 1:
            marks.update(values)
    return marks


def exceeds(value: float, limit: float) -> bool:
    """Whether a value is above a limit by more than the noise of floating-point arithmetic."""
    return value > limit and not math.isclose(value, limit, rel_tol=1e-9, abs_tol=1e-9)


def is_number(cell: object) -> bool:
    if isinstance(cell, str):
        return bool(readings(cell.strip()))
    return isinstance(cell, int | float | Uncalculated) and not isinstance(cell, bool)


def flag_in(cell: object) -> bool | None:
    """None for a cell that is neither yes nor no."""
    return _FLAGS.get(str(cell).casefold()) if isinstance(cell, str | int | float) else None


def is_gap(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and cell.casefold() in GAPS)


def parse_numbers(
    table: Table, column: str, cells: Sequence[object], report: Report
) -> list[float | ValueError | None]:
    """A column's values: None for a gap, and the reason where a cell is no number."""
    parsed: dict[str, float | ValueError | None]
    parsed = dict.fromkeys(cell for cell in cells if isinstance(cell, str))
    # Where the point is the only mark in use, plain digits need no second reading.
    texts = {text: readings(text) for text in parsed if not _POINTED.fullmatch(text)}
    own = _proven_marks(texts)
    if "," not in own and any(map(_proves_point, parsed)):
        own = {"."}
    else:
        texts |= {text: readings(text) for text in parsed if text not in texts}
        own = _proven_marks(texts)
    if len(own) == 2:
        message = "The column has both decimal points and decimal commas. Each is read as written."
        report.warn(table.problem(message, column=column))
    marks = own or table.decimal_marks
    if not marks and (unsure := [t for t in parsed if len({*texts[t].values()}) > 1]):
        marks = _customary_marks(table, column, unsure, report)
    for text in parsed:
        parsed[text] = _choose(text, texts[text], marks) if text in texts else float(text) + 0.0
    return [parsed[cell] if isinstance(cell, str) else _native(cell) for cell in cells]


def _proven_marks(texts: dict[str, dict[str, float]]) -> set[str]:
    return {mark for values in texts.values() if len(values) == 1 for mark in values}


def _proves_point(text: str) -> bool:
    return "." in text and list(readings(text)) == ["."]


def _customary_marks(table: Table, column: str, unsure: list[str], report: Report) -> set[str]:
    """With no cell to settle it, only the kind of file can say what 1,234 or 1.234 means."""
    with_comma = [text for text in unsure if "," in text]
    if table.delimiter == ";" or (with_comma and table.delimiter != ","):
        return set()
    if with_comma:
        message = f"The comma in {shown(with_comma[0])} is read as a thousands separator."
        report.warn(table.problem(message, column=column))
    return {"."}


def _choose(text: str, values: dict[str, float], marks: set[str]) -> float | ValueError | None:
    if not values:
        return None if is_gap(text) else _not_a_number(text)
    if len(values) == 1 or len({*values.values()}) == 1:
        return _native(next(iter(values.values())))
    if len(marks) == 1:
        return _native(values[next(iter(marks))])
    small, large = sorted(values.values(), key=abs)
    return ValueError(
        f"{shown(text)} is ambiguous: it could be {small:g} or {large:.0f}, and no other number "
        "settles the decimal mark.",
        "Write it without a thousands separator, or with one more decimal place.",
    )


def _native(cell: object) -> float | ValueError | None:
    if cell is None:
        return None
    if isinstance(cell, Uncalculated):
        return cell.error()
    if isinstance(cell, bool) or not isinstance(cell, int | float):
        return _not_a_number(cell)
    if abs(cell) > 1e300 or math.isnan(cell):
        return ValueError(f"{shown(cell)} is not a finite number.", "Enter a number.")
    return cell + 0.0  # Also makes -0 plain 0, so that equal days hash alike.


def _not_a_number(cell: object) -> ValueError:
    return ValueError(f"{shown(cell)} is not a number.", "Enter a number such as 1234.5.")
