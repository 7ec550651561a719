"""SEMO's XML reports, read as a stream of rows. No tree is built and no entity is expanded."""

import codecs
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from scheduler.errors import InputError, Problem

ACTIONS_REPORT = "PUB_5MinImbalPrcSuppInfo"
PRICE_REPORT = "PUB_5MinImbalPrc"
SETTLEMENT_REPORT = "PUB_30MinAvgImbalPrc"
LOAD_REPORT = "PUB_DailyLoadFcst"
WIND_REPORT = "PUB_15MinAggWindFcst"
REPORTS = (ACTIONS_REPORT, PRICE_REPORT, SETTLEMENT_REPORT)

_CHUNK = 1 << 16
_MAX_DEPTH = 16  # A report is two levels deep.
_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*\?>")
_ENCODING = re.compile(rb"\A\s*<\?xml[^>]*encoding\s*=\s*['\"]([\w.-]+)")
_DATASET = re.compile(r"DatasetName\s*=\s*['\"](\w+)|<(?:\w+:)?(PUB_\w+)")


@dataclass(frozen=True)
class ReportRow:
    report: str  # The element's name, such as PUB_5MinImbalPrc.
    number: int  # Counted from 1 within the file.
    cells: dict[str, str]  # By SEMO's attribute name. Times are UTC with no suffix.
    publish_time: str  # Of the file, as written; empty if it gives none.
    date: str = ""  # The same, for the date that the file is about.


def is_xml(content: bytes) -> bool:
    """Whether a file starts as XML does, whatever it is called."""
    return _head(content).lstrip().startswith("<")


def report_name(content: bytes) -> str | None:
    """Which of SEMO's reports a file says it is, judged from its start. None for other files."""
    found = _DATASET.search(_head(content)) if is_xml(content) else None
    return (found[1] or found[2]) if found else None


def read_rows(
    content: bytes, file: str | None = None, reports: Sequence[str] = REPORTS
) -> Iterator[ReportRow]:
    """The rows of one of these reports, in the file's order. Raises InputError for other XML."""
    collector = _Collector(reports)
    parser = DefusedXMLParser(target=collector, forbid_dtd=True)
    try:
        for text in _decoded(content):
            parser.feed(text)
            yield from collector.take()
        parser.close()
    except DefusedXmlException:
        fault = "This XML declares a document type or entities, which SEMO's reports never do."
    except ParseError as error:
        fault = f"This XML is damaged or cut short: {error}."
    except RecursionError:
        fault = f"This XML is nested more than {_MAX_DEPTH} levels deep."
    else:
        yield from collector.take()
        if collector.count or collector.dataset in reports:
            return
        found = f"SEMO's {collector.dataset} report" if collector.dataset else "not a SEMO report"
        fault = f"This XML is {found}."
    fix = f"Use {', '.join(reports[:-1])} or {reports[-1]} as SEMO published it."
    raise InputError([Problem(fault, file=file, fix=fix)])


class _Collector:
    """The parser's target: keeps the rows met since they were last taken."""

    def __init__(self, reports: Sequence[str]) -> None:
        self.dataset = ""
        self.count = 0
        self._reports = {name.casefold(): name for name in reports}
        self._publish_time = self._date = self._field = ""
        self._depth = self._row_depth = 0
        self._open: ReportRow | None = None
        self._rows: list[ReportRow] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > _MAX_DEPTH:
            raise RecursionError
        name = tag.rpartition("}")[2]
        if report := self._reports.get(name.casefold()):
            self.count += 1
            self._open = ReportRow(report, self.count, attributes, self._publish_time, self._date)
            self._row_depth = self._depth
        elif self._open:  # Some reports, such as the load forecast, hold fields as elements.
            self._field = name
        elif "DatasetName" in attributes:
            self.dataset = attributes["DatasetName"][:100]
            self._publish_time = attributes.get("PublishTime", "")
            self._date = attributes.get("Date", "")

    def data(self, text: str) -> None:
        if self._open and self._field:
            self._open.cells[self._field] = self._open.cells.get(self._field, "") + text

    def end(self, tag: str) -> None:
        if self._open and self._depth == self._row_depth:
            self._rows.append(self._open)
            self._open = None
        self._field = ""
        self._depth -= 1

    def take(self) -> list[ReportRow]:
        rows, self._rows = self._rows, []
        return rows


def _head(content: bytes) -> str:
    return content[:4096].decode(_encoding(content[:4096]), errors="replace")


def _encoding(content: bytes) -> str:
    """What the bytes are in. An editor that saves a report again keeps its old declaration."""
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in content[:2]:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(content)
    except UnicodeDecodeError:
        declared = _ENCODING.match(content)
        name = declared[1].decode().lower() if declared else ""
        return name if re.fullmatch(r"iso-8859-([1-9]|15)|windows-125[0-8]", name) else "cp1252"
    return "utf-8-sig"


def _decoded(content: bytes) -> Iterator[str]:
    text = content.decode(_encoding(content), errors="replace")
    declaration = _DECLARATION.match(text)
    # Without its declaration, so that the parser does not decode the text a second time.
    for start in range(declaration.end() if declaration else 0, len(text), _CHUNK):
        yield text[start : start + _CHUNK]
