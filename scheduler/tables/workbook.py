"""Workbooks of any kind, checked for size before a library parses them."""

import re

from defusedxml import DefusedXmlException

from scheduler.errors import InputError
from scheduler.tables.grid import Book
from scheduler.tables.limits import MEGABYTE, Limits, over_limit
from scheduler.tables.problems import Report, printable, refusal
from scheduler.tables.sources import OLD_OFFICE, Source, open_zip, unpacked_size
from scheduler.tables.table import Sheet

_CHUNK = 1 << 20
# Parts other than sheets and their strings are parsed whole, at many times their size.
_LARGEST_OTHER_PART = 10 * MEGABYTE
_DATA_PART = re.compile(r"worksheets/[^/]+$|sharedStrings|calcChain|pivot|^content.xml")
_SHEET_PART = re.compile(r"worksheets/[^/]+$|sharedStrings|^content.xml")
_ROW = re.compile(rb"<(?:\w+:)?(?:(?:table-)?row|si)[\s/>]")
_MOST_TAGS_IN_ROW, _MOST_CHUNKS_IN_ROW = 200_000, 20  # A spreadsheet has 16,384 columns.
_ENTITIES = "The workbook declares XML entities, which are never read."


def read_workbook(source: Source, report: Report) -> list[Sheet]:
    book = Book(source.name, report)
    # Each library is imported only when it is needed, as they are slow to load.
    try:
        if source.data.startswith(OLD_OFFICE):
            from scheduler.tables.old_excel import read_old_excel

            read_old_excel(source, book)
        elif "content.xml" in _checked_parts(source):
            from scheduler.tables.opendocument import read_opendocument

            read_opendocument(source, book)
        else:
            from scheduler.tables.excel import read_excel

            read_excel(source, book)
    except (InputError, MemoryError):
        raise
    except DefusedXmlException:
        raise refusal(source.name, _ENTITIES) from None
    except Exception:  # They meet damage with whatever error comes first.
        message = "This is not a readable workbook (.xlsx, .xls or .ods), or it has a password."
        raise refusal(source.name, message, "Save it again as .xlsx, with no password.") from None
    return book.sheets


def _checked_parts(source: Source) -> list[str]:
    """The names of its parts, unless they would be too large to parse."""
    limits = Limits.current()
    if unpacked_size(source) > limits.unpacked_mb * MEGABYTE:
        raise refusal(source.name, over_limit("unpacked_mb", "Too large when unpacked"))
    tags = 0
    with open_zip(source) as archive:
        for entry in archive.infolist():
            if not entry.filename.endswith((".xml", ".rels")):
                continue
            if not _DATA_PART.search(entry.filename) and entry.file_size > _LARGEST_OTHER_PART:
                message = f"Its part {printable(entry.filename)} is too large."
                raise refusal(source.name, message, "Copy the tables into a new workbook.")
            with archive.open(entry) as part:
                tail, in_row, chunks = b"", 0, 0
                while chunk := part.read(_CHUNK):
                    if b"<!ENTITY" in tail + chunk:
                        raise refusal(source.name, _ENTITIES)
                    tags += (opened := chunk.count(b"<") - chunk.count(b"</"))
                    # A parser builds a whole row before anything can count its cells.
                    is_new_row = not _SHEET_PART.search(entry.filename) or _ROW.search(chunk)
                    in_row, chunks = (0, 0) if is_new_row else (in_row + opened, chunks + 1)
                    if in_row > _MOST_TAGS_IN_ROW or chunks > _MOST_CHUNKS_IN_ROW:
                        raise refusal(source.name, over_limit("columns", "A row is too long"))
                    if tags > limits.cells:
                        raise refusal(source.name, over_limit("cells", "Too many cells"))
                    tail = chunk[-16:]
        return archive.namelist()
