"""OpenDocument spreadsheets (.ods).

Read from their XML, since the libraries for them drop merged cells, percentages and currencies.
"""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from scheduler.tables.grid import Book, Merged, column_letters
from scheduler.tables.sources import Source, open_zip
from scheduler.tables.table import Uncalculated

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def read_opendocument(source: Source, book: Book) -> None:
    name, line = "", 1
    merged: list[Merged] = []
    hidden: set[str | None] = set()
    parents: list[Element] = []
    with open_zip(source) as archive, archive.open("content.xml") as content:
        for event, element in iterparse(content, ("start", "end")):
            if event == "end":
                parents.pop()
            if event == "start":
                parents.append(element)
                if element.tag == f"{_TABLE}table":
                    name, line, merged = element.get(f"{_TABLE}name", ""), 1, []
            elif element.tag == f"{_TABLE}table-row":
                repeats = _count(element, "rows-repeated")
                if values := _row(element, line, book, merged):
                    for repeat in range(repeats):
                        book.add_row(name, line + repeat, list(values))
                line += repeats
                for parent in parents[-1:]:
                    del parent[:]  # Even emptied rows add up.
            elif element.tag == f"{_TABLE}table":
                book.end_sheet(name, merged, is_hidden=element.get(f"{_TABLE}style-name") in hidden)
                element.clear()
            elif element.tag == f"{_TABLE}null-date":
                book.is_1904 = element.get(f"{_TABLE}date-value", "").startswith("1904")
            elif element.tag == f"{_STYLE}style" and any(
                part.get(f"{_TABLE}display") == "false" for part in element
            ):
                hidden.add(element.get(f"{_STYLE}name"))


def _count(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)


def _row(row: Element, line: int, book: Book, merged: list[Merged]) -> list[object]:
    values: list[object] = []
    column, most = 0, book.limits.columns + 1
    for cell in row:
        if cell.tag not in _CELLS:
            continue
        repeats = _count(cell, "columns-repeated")
        if (value := _value(cell, line, min(column, most), book)) is not None:
            values += [None] * (min(column, most) - len(values)) + [value] * min(repeats, most)
            if len(values) >= most:
                break
            rows, columns = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if rows * columns > 1:
                merged.append((line, line + rows - 1, column, column + columns - 1))
        column += repeats
    return values


def _value(cell: Element, line: int, column: int, book: Book) -> object:
    kind = cell.get(f"{_OFFICE}value-type")
    if kind in ("float", "percentage", "currency") and (number := cell.get(f"{_OFFICE}value")):
        if kind == "float":
            is_padded = re.fullmatch(r"0\d+", text := _text(cell))
            return text if is_padded else book.with_unit(float(number), "")
        unit = "fraction" if kind == "percentage" else cell.get(f"{_OFFICE}currency", "")
        return book.with_unit(float(number), unit)
    if kind == "date":
        return datetime.fromisoformat(cell.get(f"{_OFFICE}date-value", ""))
    if kind == "time" and (parts := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", ""))):
        days, hours, minutes, seconds = (float(part or 0) for part in parts.groups()[1:])
        length = timedelta(days, round(seconds), hours=hours, minutes=minutes)
        return -length if parts[1] else length
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value") == "true"
    text = _text(cell) or cell.get(f"{_OFFICE}string-value", "")
    if f"{_TABLE}formula" in cell.attrib and kind != "string" and not len(cell):
        return Uncalculated(column_letters(column), line)
    return text if text.strip() else None


def _text(cell: Element) -> str:
    """Its own paragraphs, without those of a comment."""
    return "\n".join("".join(_pieces(part)) for part in cell.iterfind(f"{_TEXT}p"))


def _pieces(element: Element) -> Iterator[str]:
    if element.tag == f"{_TEXT}s":
        yield " " * min(int(element.get(f"{_TEXT}c", 1)), 100)
    yield element.text or ""
    for child in element:
        yield from _pieces(child)
        yield child.tail or ""
