"""A day's tables by name, and how to tell which one a sheet is."""

import re
from datetime import time
from typing import Any

from scheduler.day import Day, rows
from scheduler.tables import Sheet, has_columns
from scheduler.tables.headers import HEADER_ROWS, columns_named, header_texts, name_key

ROW_TYPES: dict[str, type[Any]] = {
    "day": rows.DayRow,
    "demand": rows.DemandRow,
    "units": rows.UnitRow,
    "offers": rows.OfferRow,
    "availability": rows.AvailabilityRow,
    "reservoirs": rows.ReservoirRow,
    "interconnectors": rows.InterconnectorRow,
    "transfer_capacity": rows.TransferCapacityRow,
    "forbidden_regions": rows.ForbiddenRegionRow,
    "published": rows.PublishedRow,
}
REQUIRED_TABLES = ("day", "demand", "units", "offers")
# The template's own page of explanations.
NOTES_SHEET = "notes"

_SPELLINGS = {name_key(name).removesuffix("s"): name for name in ROW_TYPES} | {
    "tradingday": "day",
    "scheduledemand": "demand",
    "resource": "units",
    "generator": "units",
    "technicalofferdata": "units",
    "commercialofferdata": "offers",
    "msq": "published",
}


def rows_of(day: Day, table: str) -> tuple[Any, ...]:
    return (day.day,) if table == "day" else getattr(day, table)


def table_named(name: str) -> str | None:
    return _SPELLINGS.get(name_key(name).removesuffix("s"))


def table_by_content(sheet: Sheet) -> str | None:
    """The table that a sheet with some other name holds, if its columns leave no doubt."""
    headers = [header_texts(row) for row in sheet.rows[:HEADER_ROWS]]
    known = {
        name: max(len(columns_named(row, row_type)) for row in headers)
        for name, row_type in ROW_TYPES.items()
        if has_columns(sheet, row_type) and (name != "day" or len(sheet.rows) <= 5)
    }
    best = [name for name, count in known.items() if count == max(known.values())]
    if len(best) > 1:
        words = {table_named(word) for word in re.split(r"[\W_]+", sheet.name)}
        best = [name for name in best if name in words]
    # Two required columns are little evidence: most of the header must belong too.
    widest = max((sum(map(bool, row)) for row in headers), default=0)
    return best[0] if len(best) == 1 and 2 * known[best[0]] > widest else None


def _written(cell: object) -> object:
    return f"{cell:%H:%M}" if isinstance(cell, time) else cell


def written_rows(day: Day, table: str) -> list[list[object]]:
    """Every column's cell, left empty where it holds the default. The day's row is spelt out."""
    fields = ROW_TYPES[table].model_fields.items()
    defaults = {name: None if table == "day" else field.default for name, field in fields}
    return [
        [
            None if (cell := getattr(row, name)) == default else _written(cell)
            for name, default in defaults.items()
        ]
        for row in rows_of(day, table)
    ]
