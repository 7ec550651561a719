"""The report service's two requests: the list of a report's files, and one file."""

import json
import re
from codecs import BOM_UTF8
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from typing import Any
from xml.parsers import expat

from pricing.fetching.catalogue import DAY, Report
from pricing.fetching.connection import Connection, NotFoundError, PassingError, ReplyError
from scheduler.tables.problems import printable

_PAGE_SIZE = 300
_MOST_PAGES = 2_000  # A year of both five-minute reports takes 703.
_MOST_EMPTY_PAGES = 10
# Nothing that a path or an address gives a meaning to.
_PLAIN_NAME = re.compile(r"[A-Za-z0-9][\w+-]{0,190}(\.[\w-]{1,20}){0,2}", re.ASCII)
# The service answers for a file that it lists and does not have with this, and status 200.
_ABSENT = re.compile(rb'\s*\{\s*"errorMessage"\s*:\s*""\s*\}\s*')


@dataclass(frozen=True)
class Publication:
    """One file, as the service lists it. Its name is safe in a path and in an address."""

    report: Report
    name: str
    day: date
    publish_time: datetime

    @property
    def is_table(self) -> bool:
        return self.name.lower().endswith(".csv")


@dataclass
class Listing:
    files: dict[str, Publication] = field(default_factory=dict)
    refused: dict[str, str] = field(default_factory=dict)  # Why, by name.


def list_files(connection: Connection, report: Report, first: date, last: date) -> Listing:
    """Of a name that is listed twice, the later publication."""
    # A day too many, in case the service takes a date to mean its first moment.
    span = {"date_from": first.isoformat(), "date_to": (last + DAY).isoformat()}
    named = {"name": report.name}
    if report.semopx_id:
        named = {
            "DPuG_ID": report.semopx_id,
            "ExcludeDelayedPublication": "0",
            "ResourceName": report.name,
        }
    query = {**named, **span, "sort_by": "PublishTime", "order_by": "DESC"}
    listing, seen, empty = Listing(), set[str](), 0
    for page in range(1, _MOST_PAGES + 1):
        paged = {**query, "page_size": str(_PAGE_SIZE), "page": str(page)}
        items, pages = connection.get("api/v1/documents/static-reports", _page, paged)
        before = len(seen)
        for item in items:
            seen.add(f"{item.get('ResourceName')} {item.get('PublishTime')}")
            _add(listing, item, report, first, last)
        empty = 0 if len(seen) > before else empty + 1
        if page >= pages or empty >= _MOST_EMPTY_PAGES:
            return listing
    raise ReplyError(f"The list runs to more than {_MOST_PAGES:,} pages.")


def _page(content: bytes) -> tuple[list[dict[str, Any]], int]:
    try:
        reply = json.loads(content)
        pages = int((reply.get("pagination") or {}).get("totalPages") or 1)
        return [dict(item) for item in reply["items"] or ()], pages
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
        raise PassingError("The reply is not a list of reports.") from None


def _add(listing: Listing, item: dict[str, Any], report: Report, first: date, last: date) -> None:
    name = str(item.get("ResourceName") or "")
    if not _PLAIN_NAME.fullmatch(name):
        listing.refused[printable(name)] = "This is not a plain file name, so it was not fetched."
        return
    # One report's name can begin another's, and the service lists both.
    if not re.fullmatch(report.name + report.pattern, name, re.IGNORECASE):
        return
    day, publish_time = parse_time(str(item.get("Date"))[:10]), parse_time(item.get("PublishTime"))
    if day is None or publish_time is None:
        listing.refused[name] = "It is listed without a valid Date and PublishTime."
    elif first <= day.date() <= last:
        known = listing.files.get(name)
        if known is None or known.publish_time < publish_time:
            listing.files[name] = Publication(report, name, day.date(), publish_time)


def parse_time(text: object) -> datetime | None:
    """SEMO's times are UTC, with no suffix."""
    try:
        moment = datetime.fromisoformat(str(text))
    except ValueError:
        return None
    return moment.replace(tzinfo=moment.tzinfo or UTC) if 2000 <= moment.year < 2200 else None


def download(connection: Connection, file: Publication) -> bytes:
    def checked(content: bytes) -> bytes:
        if _ABSENT.fullmatch(content):
            raise NotFoundError("The service has no such file.")
        if not is_whole(file, content):
            kind = "auction result" if file.is_table else "XML report"
            raise PassingError(f"The reply is not a whole {kind}.")
        return content

    return connection.get(f"documents/{file.name}", checked)


def is_whole(file: Publication, content: bytes) -> bool:
    """As far as can be told without reading it. A table has no mark at its end."""
    if file.is_table:
        return content.removeprefix(BOM_UTF8).startswith(b"Auction")
    return root_attributes(content) is not None


def root_attributes(content: bytes) -> dict[str, str] | None:
    """None unless this is XML to its end. A reply can be cut off, or be an error page."""
    parser = expat.ParserCreate()
    root: dict[str, str] = {}

    def refuse(*_: object) -> None:
        raise ValueError

    def start(name: str, attributes: dict[str, str]) -> None:
        if name.lower() == "html":
            refuse()
        root.update(attributes)
        parser.StartElementHandler = None

    parser.StartDoctypeDeclHandler, parser.StartElementHandler = refuse, start
    try:
        parser.Parse(content, True)
    except (expat.ExpatError, ValueError, LookupError):
        return None
    return root
