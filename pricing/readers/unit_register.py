"""Units' names and owners, from SEMO's register or from a table."""

import os
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from pricing.published.units import PARTICULARS, UnitEntry
from pricing.readers.offers.reports import Reports, Row
from pricing.readers.semo_reports import report_name
from scheduler.day.rows import AvailabilityRow, OfferRow, UnitRow
from scheduler.errors import InputError
from scheduler.tables import Report, Sheet, Source, Warn, open_sources, read_rows, read_sheets
from scheduler.tables.headers import HEADER_ROWS, header_texts
from scheduler.tables.problems import refusal, shown
from scheduler.tables.vocabulary import columns_meant

UNIT_REPORT = "PUB_DailyUnitData"
_LONGEST = 200


class Register(NamedTuple):
    entries: list[UnitEntry]
    trading_day: date | None = None  # The latest that SEMO's report is about.


def is_unit_report(source: Source) -> bool:
    return (report_name(source.data) or "").casefold() == UNIT_REPORT.casefold()


def read_unit_report(source: Source) -> Register:
    """Its rows repeat, and the latest day's stand. It gives owners, but no station names."""
    rows = Reports([source], [UNIT_REPORT])[UNIT_REPORT]
    if not rows:
        raise refusal(source.name, f"This {UNIT_REPORT} report lists no units.")
    rows = sorted(rows, key=lambda row: row.trading_day or date.min)
    return Register(_merged(map(_entry, rows)), rows[-1].trading_day)


def _entry(row: Row) -> UnitEntry:
    given = {
        "unit": row.resource,
        "owner": row.text("Participant Full Name", "Participant Name"),
        "fuel": row.text("Fuel Type").lower().replace("_", " "),
        "jurisdiction": row.text("Jurisdiction").upper(),
    }
    return UnitEntry(**{name: text[:_LONGEST] for name, text in given.items() if text})


def _merged(entries: Iterable[UnitEntry]) -> list[UnitEntry]:
    found: dict[str, UnitEntry] = {}
    for entry in entries:
        known = entry.model_dump(exclude_none=True)
        found[entry.unit] = found.get(entry.unit, entry).model_copy(update=known)
    return list(found.values())


def is_unit_table(sheet: Sheet) -> bool:
    """Whether it says who units are. One that also says what they can do belongs to a day."""
    for row in sheet.rows[:HEADER_ROWS]:
        headers = header_texts(row)
        columns = columns_meant(headers, UnitEntry)
        if "unit" in columns and columns & {"name", "owner", "jurisdiction"}:
            kinds = (UnitRow, OfferRow, AvailabilityRow)
            of_a_day = set().union(*(columns_meant(headers, kind) for kind in kinds))
            allowed = {"unit", "owner", "fuel", "kind"}
            return of_a_day <= allowed | ({"max_mw"} if "jurisdiction" in columns else set())
    return False


def read_unit_table(sheet: Sheet, report: Report) -> list[UnitEntry]:
    """A unit may be listed twice, unless the rows disagree."""
    rows = read_rows(sheet, UnitEntry, report)
    seen: dict[tuple[str, str], str] = {}
    for index, entry in rows:
        for column in PARTICULARS:
            value = getattr(entry, column)
            if value and (first := seen.setdefault((entry.unit, column), value)) != value:
                message = f"An earlier row gives {shown(entry.unit)} the {column} {shown(first)}."
                report.error(rows.table.problem(message, index, column, "Keep one of the two."))
    return _merged(rows.valid)


def read_units(*paths: str | os.PathLike[str], warn: Warn | None = None) -> list[UnitEntry]:
    """From SEMO's PUB_DailyUnitData, or a table of unit, name, owner, fuel and jurisdiction."""
    entries: list[UnitEntry] = []
    with Report(warn) as report:
        for source in (source for path in paths for source in open_sources(path)):
            if source.format == "xml":
                entries += read_unit_report(source).entries
            else:
                sheets = read_sheets(source, report)
                for sheet in list(filter(is_unit_table, sheets)) or sheets[:1]:
                    entries += read_unit_table(sheet, report)
        report.raise_errors()
    if not entries:
        raise InputError("These files list no units. A table needs a header with `unit`, and rows.")
    return _merged(entries)
