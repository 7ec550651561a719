"""The price document of ENTSO-E's transparency service (IEC 62325-451-3, type A44), as a sheet."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

from pricing.readers.xml_events import Event, starts_with, xml_events
from scheduler.tables import Limits, Sheet, Source
from scheduler.tables.limits import check_table_size
from scheduler.tables.problems import refusal, shown

# The bidding zones whose identification code does not hold their country's.
_ZONES = {
    **{"59C": "IE(SEM)", "016": "NI", "82H": "DE-LU", "63L": "DE-AT-LU", "39I": "EE"},
    **{"44P": "SE1", "45N": "SE2", "46L": "SE3", "47J": "SE4", "48H": "NO5"},
}
_HEADERS = ("Start", "End", "Area", "Sequence", "Unit")


def is_entsoe_document(source: Source) -> bool:
    return starts_with(source.data, "(Publication|Acknowledgement)_MarketDocument")


def entsoe_sheet(source: Source) -> Sheet:
    rows: list[Sequence[object]] = []
    said: dict[str, str] = {}  # The latest text of each element of the series being read.
    points: dict[str, str | None] = {}
    auctions = set()
    for event in xml_events(source.data, source.name):
        if not event.is_end:
            continue
        _check_kind(event, source.name)
        if event.name == "Point":
            points[said.pop("position", "")] = said.pop("price.amount", None)
        elif event.name == "Period":
            is_intraday = said.get("contract_MarketAgreement.type") == "A07"
            auctions.add("Intraday" if is_intraday else "Day-ahead")
            for row in _period(said, points, source.name, len(rows)):
                rows.append((*row[:-1], *((None, row[-1]) if is_intraday else (row[-1], None))))
            points = {}
        elif event.name == "TimeSeries":
            said = {}
        elif len(said) < Limits.columns:
            said[event.name] = event.text
    if not rows:
        raise refusal(source.name, "This document of ENTSO-E's holds no prices.")
    prices = (f"{name} price" if name in auctions else "" for name in ("Day-ahead", "Intraday"))
    # Rows count from 1, after their header.
    return Sheet(source.name, "", [(*_HEADERS, *prices), *rows], list(range(len(rows) + 1)), ",")


def _check_kind(event: Event, file: str) -> None:
    if event.name == "type" and event.depth == 2 and event.text != "A44":
        message = f"This document of ENTSO-E's is of type {shown(event.text)}, and not of prices."
        raise refusal(file, message, "Ask for document type A44.")
    if event.name == "text" and event.depth == 3:  # The reason why a request was not met.
        raise refusal(file, f"ENTSO-E sent no prices, and said: {shown(event.text)}.")


def _period(
    said: dict[str, str], points: dict[str, str | None], file: str, rows_before: int
) -> Iterator[tuple[object, ...]]:
    """With curve type A03, a point holds until the next. Otherwise one left out is a gap."""
    try:
        start, end = (datetime.fromisoformat(said[side]) for side in ("start", "end"))
        length = re.fullmatch(r"PT(\d{1,4})([MH])", said["resolution"]) or ("", "0", "")
        step = timedelta(minutes=int(length[1]) * (60 if length[2] == "H" else 1))
        count, prices = (end - start) // step, {int(at): price for at, price in points.items()}
    except (KeyError, TypeError, ValueError, ZeroDivisionError):
        message = "A period lacks a readable start, end, resolution or point position."
        raise refusal(file, message, "Download the document again.") from None
    check_table_size(len(_HEADERS) + 2, rows_before + count, file)
    if stray := [at for at in prices if not 1 <= at <= count]:
        raise refusal(file, f"The period from {start:%Y-%m-%d %H:%M} has no position {stray[0]}.")
    sequence = said.get("classificationSequence_AttributeInstanceComponent.position", "1")
    labels = (
        *(_zone(said.get("in_Domain.mRID", "")), f"sequence {sequence}"),
        f"{said.get('currency_Unit.name', 'EUR')}/{said.get('price_Measure_Unit.name', 'MWH')}",
    )
    price = None
    for at in range(count):
        price = prices.get(at + 1, price if said.get("curveType") == "A03" else None)
        times = start + at * step, start + (at + 1) * step
        yield *(moment.isoformat() for moment in times), *labels, price


def _zone(code: str) -> str | None:
    if country := re.match(r"10Y([A-Z]{2})(?:-([1-5])(?=-))?", code):
        return f"BZN|{country[1]}{(country[2] or '') * (country[1] in ('DK', 'NO'))}"
    return f"BZN|{_ZONES.get(code.removeprefix('10Y1001A1001A'), code)}" if code else None
