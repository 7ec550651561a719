"""Finding days, and tables for a stored day, among files."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import PurePosixPath

from pricing.readers.prices import sheet_table
from scheduler.errors import Problem
from scheduler.files.amendments import apply_read_tables
from scheduler.files.pglib import is_pglib
from scheduler.files.reading import (
    build_day,
    day_from_document,
    read_document,
    tables_in_document,
    tables_in_sheets,
)
from scheduler.files.schema import REQUIRED_TABLES, ROW_TYPES, table_by_content, table_named
from scheduler.files.wide_tables import table_in_name
from scheduler.tables import Report, Sheet, Table, has_columns
from scheduler.tables.problems import listed
from semweb.uploads.day_item import DayItem
from semweb.uploads.items import File, Reading


def read_days(reading: Reading) -> None:
    """A JSON file or workbook is a day by itself. CSV files make one with those beside them."""
    found: list[DayItem] = []
    folders: dict[PurePosixPath, list[File]] = defaultdict(list)
    for file in reading.files:
        # A report of its own, so that one day's faults do not stop the next from being checked.
        with reading.report.collecting():
            if file.source.format == "json":
                found += _read_from([file], _from_json(file, reading, reading.report.apart()))
            elif tables := {name for sheet in file.sheets if (name := _table_in(sheet))}:
                file.claimed = True
                if file.source.format == "workbook" and len(tables) > 1:
                    found += _from_sheets([file], file.source.path, reading)
                else:
                    folders[file.source.path.parent].append(file)
    for folder, files in folders.items():
        files += _others_of_the_day(files, folder, reading)
        with reading.report.collecting():
            found += _from_sheets(files, folder, reading)
    if found:
        reading.asked.add("queue_runs")
    if len(found) == 1 and not reading.answers.day:
        reading.asked.add("name")
        found[0].name = reading.answers.name or found[0].name
    reading.items += _without_repeats(found, reading.report)


def _read_from(files: list[File], items: Iterator[DayItem]) -> Iterator[DayItem]:
    for item in items:
        item.sources = [file.source for file in files]
        yield item


def _others_of_the_day(files: list[File], folder: PurePosixPath, reading: Reading) -> list[File]:
    """Beside a day's own tables, demand by clock time is the day's, and no history."""
    present = {_table_in(sheet) for file in files for sheet in file.sheets}
    others = []
    for file in reading.files if "day" in present else ():
        if not file.claimed and file.source.path.parent == folder and len(file.sheets) == 1:
            name = table_named(file.sheets[0].name) or table_in_name(file.sheets[0])
            if name and name not in present | {"published"}:
                file.claimed = True
                others.append(file)
    return others


def _table_in(sheet: Sheet) -> str | None:
    name = table_named(sheet.name) or table_by_content(sheet)
    # A price history may well be called published.csv.
    if name and not has_columns(sheet, ROW_TYPES[name]) and name != "day":
        table = sheet_table(sheet)
        return None if table and table.layout.obvious else name
    return name


def _from_json(file: File, reading: Reading, report: Report) -> Iterator[DayItem]:
    source, file.claimed = file.source, True
    document = read_document(source, report)
    if isinstance(document, list) and table_named(source.path.stem):
        document = {source.path.stem: document}
    if not isinstance(document, dict):
        file.claimed = False
    elif is_pglib(document):
        day = day_from_document(document, source.name, report, reading.answers.trading_day)
        if day.trading_day in (None, reading.answers.trading_day):
            reading.asked.add("trading_day")
        if day.trading_day is None:
            fix = "Give its trading day, or put the date in the file's name."
            reading.questions.append(
                Problem("This pglib-uc instance has no date.", source.name, fix=fix)
            )
        else:
            yield DayItem(day, _day_name(source.path), source.name, reading.answers.queue_runs)
    elif any(table_named(key) and not isinstance(value, str) for key, value in document.items()):
        tables = tables_in_document(document, source.name, report)
        yield from _from_tables(tables, source.path, source.name, reading, report)
    else:
        file.claimed = False


def _from_sheets(files: list[File], path: PurePosixPath, reading: Reading) -> Iterator[DayItem]:
    report = reading.report.apart()
    tables = tables_in_sheets([sheet for file in files for sheet in file.sheets], report)
    note = (
        listed(file.source.name for file in files)
        if len(files) == 1 or not path.name
        else str(path)
    )
    yield from _read_from(files, _from_tables(tables, path, note, reading, report))


def _from_tables(
    tables: dict[str, Table], path: PurePosixPath, note: str, reading: Reading, report: Report
) -> Iterator[DayItem]:
    answers = reading.answers
    is_whole = set(REQUIRED_TABLES) <= set(tables)
    if answers.day:
        reading.asked |= {"day"} if is_whole else {"day", "replace_tables"}
        stored = answers.day
        day = (
            build_day(tables, note, report)
            if is_whole
            else apply_read_tables(stored.current.inputs, tables, answers.replace_tables, report)
        )
        if (day.trading_day, day.day.run_type) != (stored.trading_day, stored.run_type):
            message = (
                f"These are the {day.day.run_type} inputs of {day.trading_day}, and {stored} "
                f"holds the {stored.run_type} inputs of {stored.trading_day}."
            )
            report.error(Problem(message, note, "day", fix="Choose another stored day, or none."))
            report.raise_errors()
        yield DayItem(day, stored.name, note, answers.queue_runs)
    elif "day" in tables:
        yield DayItem(build_day(tables, note, report), _day_name(path), note, answers.queue_runs)
    else:
        report.raise_errors()
        reading.asked |= {"day", "replace_tables"}
        missing = listed(name for name in REQUIRED_TABLES if name not in tables)
        message = f"This is part of a day: {listed(tables, 10)}."
        fix = f"Choose the stored day to apply it to, or add what a new day needs: {missing}."
        reading.questions.append(Problem(message, note, fix=fix))


def _day_name(path: PurePosixPath) -> str:
    """Without the extension, and the (1) that a browser adds to a second download."""
    return re.sub(r"(?i)( \(\d+\))?(\.(json|xls[xm]?|ods|zip))?$", "", path.name)


def _without_repeats(found: list[DayItem], report: Report) -> list[DayItem]:
    first: dict[object, DayItem] = {}
    for item in found:
        earlier = first.setdefault((item.name, item.day.trading_day, item.day.day.run_type), item)
        if earlier is not item and earlier.day != item.day:
            message = f"This and {earlier.note} are different versions of the day {item.title}."
            report.error(Problem(message, item.note, fix="Load them one after the other."))
    return list(first.values())
