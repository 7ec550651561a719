"""XML as a stream of starts and ends. No tree is built and no entity is expanded."""

import codecs
import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from scheduler.tables.problems import refusal

_CHUNK = 1 << 16
_MAX_DEPTH = 16  # Market documents have two to five levels.
_LONGEST_ELEMENT = 1_000_000  # Characters. The parser builds all of a tag's attributes at once.
_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*\?>")
_ENCODING = re.compile(rb"\A\s*<\?xml[^>]*encoding\s*=\s*['\"]([\w.-]+)")


class Event(NamedTuple):
    is_end: bool
    name: str  # Without its namespace.
    depth: int  # 1 for the root.
    attributes: dict[str, str]  # At a start.
    text: str = ""  # At an end.


def head_of(content: bytes) -> str:
    return content[:4096].decode(_encoding(content[:4096]), errors="replace")


def starts_with(content: bytes, element: str) -> bool:
    """Whether an element that matches this pattern opens near the top."""
    return bool(re.search(rf"<(\w+:)?({element})\b", head_of(content)))


def xml_events(content: bytes, file: str | None, fix: str | None = None) -> Iterator[Event]:
    """`fix` is the advice that goes with a refusal."""
    target = _Target()
    parser, waited = DefusedXMLParser(target=target, forbid_dtd=True), 0
    try:
        for text in _decoded(content):
            parser.feed(text)
            waited = 0 if target.events else waited + len(text)
            if waited > _LONGEST_ELEMENT:
                raise refusal(file, "An element of this XML runs on and on.", fix)
            yield from target.events
            target.events = []
        parser.close()
    except DefusedXmlException:
        fault = "This XML declares a document type or entities, which market reports never do."
    except ParseError as error:
        fault = f"This XML is damaged or cut short: {error}."
    except RecursionError:
        fault = f"This XML is nested more than {_MAX_DEPTH} levels deep."
    else:
        yield from target.events
        return
    raise refusal(file, fault, fix)


class _Target:
    def __init__(self) -> None:
        self.events: list[Event] = []
        self._depth, self._text = 0, ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth, self._text = self._depth + 1, ""
        if self._depth > _MAX_DEPTH:
            raise RecursionError
        self.events.append(Event(False, tag.rpartition("}")[2], self._depth, attributes))

    def data(self, text: str) -> None:
        self._text += text

    def end(self, tag: str) -> None:
        self.events.append(Event(True, tag.rpartition("}")[2], self._depth, {}, self._text.strip()))
        self._depth, self._text = self._depth - 1, ""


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
