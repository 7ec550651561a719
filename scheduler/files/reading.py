"""From files to a checked day."""

import os
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

from scheduler.day import Day
from scheduler.errors import Problem
from scheduler.files.checks import DayRows, check_day
from scheduler.files.pglib import date_in_name, is_pglib, pglib_tables
from scheduler.files.records import read_tables
from scheduler.files.schema import (
    NOTES_SHEET,
    REQUIRED_TABLES,
    ROW_TYPES,
    table_by_content,
    table_named,
)
from scheduler.files.wide_tables import table_in, table_in_name
from scheduler.tables import (
    Report,
    Rows,
    Sheet,
    Source,
    Table,
    Warn,
    open_sources,
    read_sheets,
    table_from_records,
)
from scheduler.tables.headers import name_key
from scheduler.tables.json_text import parse_json
from scheduler.tables.problems import Understood, printable, refusal, suggestion
from scheduler.tables.text import decode


def read_day(
    path: str | os.PathLike[str],
    *,
    warn: Warn | None = None,
    choices: Mapping[str, str] | None = None,
    understood: Understood | None = None,
) -> Day:
    """Read a JSON file, pglib-uc instance, workbook, or folder or zip of CSV files.

    Raises InputError with every problem found. `warn` is called with each warning, and
    `understood` with each `Decision`. `choices` overrule those, by their topic or key.
    """
    with Report(warn, choices, understood) as report:
        return day_from_sources(open_sources(path), printable(str(path)), report)


def day_from_sources(sources: list[Source], place: str, report: Report) -> Day:
    documents = [source for source in sources if source.format == "json"]
    named = [s for s in sources if s not in documents and table_named(s.path.stem)]
    if documents and not named:
        if len(documents) > 1:
            message = f"There are {len(documents)} JSON files here, and one day is needed."
            raise refusal(place, message, "Name one of them.")
        return day_from_document(read_document(documents[0], report), documents[0].name, report)
    sheets: list[Sheet] = []
    for source in sources:
        if len(sources) > 1 and not may_hold_tables(source):
            report.warn(Problem("Not a table, ignored.", source.name))
            continue
        with report.collecting():
            sheets += read_sheets(source, report)
    report.raise_errors()
    return build_day(tables_in_sheets(sheets, report), place, report)


def day_from_tables(tables: Mapping[str, Any], *, warn: Warn | None = None) -> Day:
    """Check JSON-shaped tables, such as those of `Day.to_tables`, and make a day of them."""
    if not isinstance(tables, Mapping):
        raise refusal(None, "A day is an object with an array of rows for each table.")
    header = tables.get("day")
    undated = isinstance(header, Mapping) and header.get("trading_day", "") is None
    with Report(warn) as report:
        return _from_records(tables, None, report, undated=undated)


def may_hold_tables(source: Source) -> bool:
    """Whether a file found among others is worth opening as a table."""
    is_text = source.path.suffix.lower() in (".csv", ".tsv", ".txt", ".tab", ".xls", "")
    return is_text or source.format == "workbook" or table_named(source.path.stem) is not None


def read_document(source: Source, report: Report) -> object:
    text = decode(source.data, source.name, report)
    if not text.strip():
        raise refusal(source.name, "The file is empty.")
    return parse_json(text, source.name)


def day_from_document(
    document: object, file: str, report: Report, trading_day: date | None = None
) -> Day:
    """A day from parsed JSON. `trading_day` dates a pglib-uc instance whose name does not."""
    if not isinstance(document, dict):
        fix = f"A day is an object with the keys {', '.join(REQUIRED_TABLES)}."
        raise refusal(file, "This JSON is not a trading day.", fix)
    if not is_pglib(document):
        return _from_records(document, file, report, undated=False)
    trading_day = date_in_name(file) or trading_day
    tables = pglib_tables(document, file, trading_day, report)
    return _from_records(tables, file, report, undated=trading_day is None)


def _from_records(
    document: Mapping[str, Any], file: str | None, report: Report, *, undated: bool
) -> Day:
    if undated:  # A stand-in lets the other cells be checked.
        document = {**document, "day": {**document["day"], "trading_day": date(2000, 1, 1)}}
    day = build_day(tables_in_document(document, file, report), file, report)
    if undated:
        return day.model_copy(update={"day": day.day.model_copy(update={"trading_day": None})})
    return day


def tables_in_document(
    document: Mapping[str, Any], file: str | None, report: Report
) -> dict[str, Table]:
    tables: dict[str, Table] = {}
    for key, records in document.items():
        if (name := table_named(str(key))) is None:
            report.warn(_unknown_table(file, printable(str(key))))
        elif records is not None:
            with report.collecting():
                _add(tables, name, table_from_records(records, name, file), report)
    report.raise_errors()
    return tables


def tables_in_sheets(sheets: Iterable[Sheet], report: Report) -> dict[str, Table]:
    """Tell each sheet's table by its name, or failing that by its columns."""
    tables: dict[str, Table] = {}
    others = []
    for sheet in sheets:
        if name := table_named(sheet.name):
            _add(tables, name, table_in(sheet, name), report)
        elif sheet.rows and name_key(sheet.name) != NOTES_SHEET:
            others.append(sheet)
    named = set(tables)
    for sheet in others:
        name = table_by_content(sheet) or table_in_name(sheet)
        if name is None or name in named:
            report.warn(_unknown_table(sheet.file, sheet.name))
            continue
        report.warn(Problem(f"Read as the {name} table, by its columns.", sheet.file, sheet.name))
        _add(tables, name, table_in(sheet, name), report)
    return tables


def _unknown_table(file: str | None, name: str) -> Problem:
    return Problem("Unknown table, ignored.", file, name, fix=suggestion(name, ROW_TYPES))


def _add(tables: dict[str, Table], name: str, table: Table, report: Report) -> None:
    if first := tables.get(name):
        message = f"This is a second {name} table, after {first.name!r} in {first.file}."
        report.error(table.problem(message, fix="Keep one of them."))
    else:
        tables[name] = table


def build_day(tables: Mapping[str, Table], file: str | None, report: Report) -> Day:
    """Validate every cell, check the tables against each other, and raise all that is wrong."""
    absent = {name: Rows[Any](Table(file, name, [], [], [])) for name in ROW_TYPES}
    return checked_day(absent | read_tables(tables, report), set(tables), report)


def checked_day(read: Mapping[str, Rows[Any]], given: set[str], report: Report) -> Day:
    check_day(DayRows(**read), given, report)
    report.raise_errors()
    valid = {name: rows.valid for name, rows in read.items()}
    return Day.model_validate(valid | {"day": valid["day"][0]})
