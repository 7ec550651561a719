"""CSV and its relatives."""

import csv
import io
import re
from array import array
from collections.abc import Iterator
from itertools import groupby, islice

from scheduler.errors import InputError, Problem
from scheduler.tables.limits import Limits, over_limit
from scheduler.tables.packed_rows import BLOCK_ROWS, Block, PackedRows
from scheduler.tables.problems import Report, refusal
from scheduler.tables.sources import Source
from scheduler.tables.table import Sheet
from scheduler.tables.text import decode

_DELIMITERS = "\t;|,"
_QUOTED_LINE = re.compile(r'(?<![^\r\n])"((?:[^"\r\n]|"")*+)"[,;\t]*(?![^\r\n])')
_SAMPLE_CHARACTERS = 50_000
_LONGEST_LINE = 1_000_000
_MOST_SHARED = 50_000
_PACKED_FROM = 100_000  # Rows.


def read_delimited(source: Source, report: Report) -> Sheet:
    limits = Limits.current()
    text = decode(source.data, source.name, report)
    declared = re.match(r'"?sep=([^\w\r\n"])"?[,;\t]*(?=[\r\n])', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() :]
    text = _unquoted(text)
    delimiter = declared[1] if declared else _delimiter(text[:_SAMPLE_CHARACTERS])
    lines = max(text.count("\n"), text.count("\r"))
    if lines > limits.rows:
        raise refusal(source.name, over_limit("rows", f"{lines:,} rows"))
    if lines + text.count(delimiter) > limits.cells:
        raise refusal(source.name, over_limit("cells", "Too many cells"))

    # Bytes, because a StringIO takes four for each character.
    data = text.encode()
    del text
    numbers = array("q")
    rows = _rows(data, delimiter, source.name, numbers)
    if lines < _PACKED_FROM:
        return Sheet(source.name, source.path.stem, list(_shared(rows)), list(numbers), delimiter)
    blocks = list(map(Block.of, iter(lambda: list(islice(rows, BLOCK_ROWS)), [])))
    packed = PackedRows(blocks, range(len(numbers)))
    return Sheet(source.name, source.path.stem, packed, numbers, delimiter)


def _rows(data: bytes, delimiter: str, file: str, numbers: "array[int]") -> Iterator[list[str]]:
    """Those that are not blank. The line on which each starts is added to `numbers`."""
    most = Limits.current().columns
    stream = io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="")
    pieces = iter(lambda: stream.readline(_LONGEST_LINE), "")
    reader = csv.reader(pieces, delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if (joined := "".join(row)).strip():
                if len(row) > most and "".join(row[most:]):
                    message = over_limit("columns", "Too many columns")
                    raise InputError([Problem(message, file, row=line)])
                if "\n" in joined and delimiter in joined and joined.count("\n") > 10:
                    raise csv.Error
                numbers.append(line)
                yield row[:most]
            line = reader.line_num + 1
    except csv.Error:
        message, fix = "A cell runs on and on.", "Look for a quotation mark that is never closed."
        raise InputError([Problem(message, file, row=line, fix=fix)]) from None


def _shared(rows: Iterator[list[str]]) -> Iterator[tuple[str, ...]]:
    """Tables repeat themselves, so equal cells share one string."""
    seen: dict[str, str] = {}
    for row in rows:
        yield tuple(map(seen.setdefault, row, row))
        if len(seen) > _MOST_SHARED:
            seen.clear()  # A table of a million strings is slow to look in.


def _unquoted(text: str) -> str:
    """A spreadsheet that expects another delimiter takes each line for one cell, and quotes it."""
    lines = text[:_SAMPLE_CHARACTERS].splitlines()[:200]
    cut = [line for line in lines if any(mark in line.rstrip(",;") for mark in _DELIMITERS)]
    quoted = [line for line in cut if _QUOTED_LINE.fullmatch(line)]
    is_all = len(quoted) > max(len(cut) / 2, 1)
    # It may quote only the lines that hold quotes.
    if not is_all and not ('""' in text and _QUOTED_LINE.search(text)):
        return text

    def opened(line: re.Match[str]) -> str:
        is_row = is_all or re.search(r'(^|[,;\t|])""[^"]*""([,;\t|]|$)', line[1])
        return line[1].replace('""', '"') if is_row else line[0]

    return _QUOTED_LINE.sub(opened, text)


def _delimiter(sample: str) -> str:
    """The one that cuts the longest run of lines.

    A decimal comma may cut every row too, but it misses the header, and the comma loses a tie.
    """

    def longest_run(delimiter: str) -> int:
        reader = csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter)
        cut = (len(row) > 1 for row in islice(filter(None, reader), 200))
        return max((len(list(run)) for is_cut, run in groupby(cut) if is_cut), default=0)

    best = max(_DELIMITERS, key=longest_run)
    return best if longest_run(best) else ","
