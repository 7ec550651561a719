"""Bytes to text, in the encodings that people save in."""

import codecs
import re

from scheduler.errors import Problem
from scheduler.tables.problems import Report, refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UTF8_LETTER = re.compile(rb"\xc3[\x80-\xbf]|\xe2\x82\xac")
_LARGEST_MIXED = 10_000_000
_SAVE_AGAIN = "Save it as CSV UTF-8, as a workbook (.xlsx) or as JSON."


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2], data[1:400:2]
    for high, low, encoding in (odd, even, "utf-16-le"), (even, odd, "utf-16-be"):
        if high.count(0) > 0.7 * len(high) and 0 not in low:
            return encoding
    return None


def decode(data: bytes, file: str, report: Report) -> str:
    encoding = marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            message = f"The file starts as {encoding.upper()} but breaks off at byte {error.start}."
            raise refusal(file, message, _SAVE_AGAIN) from None
        text = _windows_text(data, error.start, file, report)
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise refusal(file, "This is not a text file, a workbook or a zip.", _SAVE_AGAIN)
    return text


def _windows_text(data: bytes, first: int, file: str, report: Report) -> str:
    """Code pages cannot be told apart on a few names, so take Ireland's and show the result."""
    line = data.count(b"\n", 0, first) + 1
    # A UTF-8 file with a line pasted in from elsewhere keeps its other letters.
    is_mixed = _UTF8_LETTER.search(data) and len(data) < _LARGEST_MIXED
    try:
        text = data.decode("utf-8", "semweb-cp1252") if is_mixed else data.decode("cp1252")
    except UnicodeDecodeError:
        message = f"This is neither UTF-8 nor Windows-1252 text (line {line})."
        raise refusal(file, message, _SAVE_AGAIN) from None
    if "\x00" not in text:
        start = max(first - 12, data.rfind(b"\n", 0, first) + 1)
        sample = data[start : first + 12].splitlines()[0].decode("cp1252", "replace")
        message = f"Not UTF-8, so read as Windows-1252: line {line} has {sample!r}."
        report.warn(Problem(message, file, fix="If that looks wrong, save the file as UTF-8."))
    return text


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252"), error.end


codecs.register_error("semweb-cp1252", _as_windows)
