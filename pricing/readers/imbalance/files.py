"""SEMO's imbalance reports and plain tables of actions, in any number of files, folders or zips."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from pricing.imbalance.stacks import Stacks, utc
from pricing.readers import semo_reports
from pricing.readers.imbalance.action_tables import read_actions
from pricing.readers.imbalance.overlaps import Origin, join
from pricing.readers.imbalance.plain_csv import read_plain_csv
from pricing.readers.imbalance.rows import ActionRow, PriceRow, SettlementRow, read_columns
from scheduler.errors import Problem
from scheduler.immutable import Record
from scheduler.tables import (
    Report,
    Source,
    Table,
    Warn,
    find_table,
    open_sources,
    read_sheets,
    table_from_records,
)
from scheduler.tables.json_text import parse_json
from scheduler.tables.problems import Understood, refusal
from scheduler.tables.text import decode
from scheduler.tables.vocabulary import column_named, columns_meant, columns_named, required_columns

_ROW_TYPES: dict[str, type[Record]] = {
    semo_reports.ACTIONS_REPORT: ActionRow,
    semo_reports.PRICE_REPORT: PriceRow,
    semo_reports.SETTLEMENT_REPORT: SettlementRow,
}
_WANTED = (
    f"Give SEMO's {semo_reports.ACTIONS_REPORT} report, or a table of "
    f"{', '.join(required_columns(ActionRow))}."
)
_FLAGS = ("so_flag", "non_marginal_flag")
_BATCH_ROWS = 100_000
_DTYPES: dict[str, Any] = {
    "unit": "str",
    "constraints": "str",
    "so_flag": "int8",
    "non_marginal_flag": "int8",
    "line": "int32",
    "origin": "int32",
}


def read_stacks(
    *paths: str | os.PathLike[str],
    warn: Warn | None = None,
    choices: Mapping[str, str] | None = None,
    understood: Understood | None = None,
) -> Stacks:
    """Raises InputError with every problem found. Times with no zone are UTC.

    `warn`, `choices` and `understood` are as for `read_day`.
    """
    report = Report(warn, choices, understood)

    def sources() -> Iterator[Source]:
        for path in paths:
            with report.collecting():
                yield from open_sources(path)

    with report:
        stacks = stacks_from_sources(sources(), report)
    if stacks.actions.empty:
        raise refusal(None, "The files hold no accepted bids or offers.", _WANTED)
    return stacks


def stacks_from_sources(sources: Iterable[Source], report: Report) -> Stacks:
    """As `read_stacks`, from unpacked files, which may hold published prices alone."""
    origins: list[Origin] = []
    piles: dict[type[Record], _Pile] = defaultdict(_Pile)
    as_usual: dict[bytes, bool] = {}
    for source in sources:
        if (plain := read_plain_csv(source)) is not None and _is_as_usual(source, as_usual, report):
            piles[ActionRow].add_frame(plain, len(origins))
            origins.append(Origin(source.name, None, ""))
            continue
        with report.collecting():
            for table, row_type, publish_time in _tables(source, report):
                is_report = source.format == "xml"
                columns = (
                    read_columns(table, row_type, report)
                    if is_report
                    else read_actions(table, report)
                )
                piles[row_type].add(columns, len(origins))
                origins.append(Origin(source.name, table.name, publish_time))
    report.raise_errors()
    frames = [piles[row_type].frame(row_type) for row_type in (ActionRow, PriceRow, SettlementRow)]
    piles.clear()
    stacks = join(frames[0], frames[1], frames[2], origins, report)
    report.raise_errors()
    return stacks


def _is_as_usual(source: Source, by_header: dict[bytes, bool], report: Report) -> bool:
    """Tell what is understood of a plain file, by its first row. False if a choice alters it."""
    header, first = source.data[:2000].split(b"\n", 2)[:2]
    if header not in by_header:
        trial = Report(choices=report.choices)
        with trial.collecting():
            [sheet] = read_sheets(Source(source.name, b"\n".join((header, first))), trial)
            read_actions(find_table(sheet, ActionRow), trial)
        by_header[header] = not any(trial.chosen(decision.key) for decision in trial.understood)
        for decision in trial.understood if by_header[header] else ():
            report.understand(decision)
    return by_header[header]


def is_action_table(headers: list[str]) -> bool:
    """Whether a table is meant as one of actions, even with a column missing or misspelt."""
    named = columns_named(headers, ActionRow) & set(required_columns(ActionRow))
    return len(named) > 3 or bool(columns_meant(headers, ActionRow) & set(_FLAGS))


def _tables(source: Source, report: Report) -> Iterator[tuple[Table, type[Record], str]]:
    if source.format == "xml":
        yield from _report_tables(source, report)
        return
    if source.format == "json":
        records = parse_json(decode(source.data, source.name, report), source.name)
        tables = [table_from_records(records, None, source.name)]
    else:
        tables = [find_table(sheet, ActionRow) for sheet in read_sheets(source, report)]
    for table in tables:
        if not is_action_table(table.headers):
            report.warn(table.problem("Not a table of actions, so ignored.", fix=_WANTED))
        elif not table.rows:
            report.warn(table.problem("The table holds no actions."))
        else:
            _warn_of_worded_flags(table, report)
            yield table, ActionRow, ""


def _report_tables(source: Source, report: Report) -> Iterator[tuple[Table, type[Record], str]]:
    name = semo_reports.report_name(source.data)
    if name and name not in _ROW_TYPES:
        report.warn(Problem(f"{name[:100]} is not an imbalance report, so ignored.", source.name))
        return
    tables: dict[str, list[dict[str, str]]] = defaultdict(list)
    publish_time = ""
    for row in semo_reports.read_rows(source.data, source.name):
        tables[row.report].append({k: v for k, v in row.cells.items() if _is_used(row.report, k)})
        publish_time = row.publish_time
    if not tables:
        report.warn(Problem("The report is empty.", source.name))
    for name, rows in tables.items():
        table = table_from_records(rows, name, source.name)
        table.decimal_marks = {"."}
        yield table, _ROW_TYPES[name], publish_time


@lru_cache(maxsize=1000)
def _is_used(report_name: str, attribute: str) -> bool:
    return column_named(attribute, _ROW_TYPES[report_name]) is not None


def _warn_of_worded_flags(table: Table, report: Report) -> None:
    for index, header in enumerate(table.headers):
        name = next(iter(columns_meant([header], ActionRow)), None)
        if name in _FLAGS and any(
            isinstance(cell, str) and cell.isalpha() for cell in table.cells(index)[:1000]
        ):
            message = "Yes or true is read as 1, which in the Code means not flagged."
            report.warn(table.problem(message, column=name))


class _Pile:
    """The rows of many tables, large or tiny, turned into compact frames as they come."""

    def __init__(self) -> None:
        self._frames: list[pd.DataFrame] = []
        self._columns: dict[str, list[Any]] = {}

    def add(self, columns: dict[str, Any], origin: int) -> None:
        before, count = len(self._columns.get("line", ())), len(columns["line"])
        columns = columns | {"origin": [origin] * count}
        for name in {*columns, *self._columns}:
            self._columns.setdefault(name, [None] * before).extend(
                columns.get(name, [None] * count)
            )
        if before + count > _BATCH_ROWS:
            self._flush()

    def add_frame(self, frame: pd.DataFrame, origin: int) -> None:
        self._flush()
        self._frames.append(frame.assign(origin=np.int32(origin)))

    def frame(self, row_type: type[Record]) -> pd.DataFrame:
        self._flush()
        frame = pd.concat(self._frames, ignore_index=True) if self._frames else pd.DataFrame()
        frame = frame.reindex(columns=[*row_type.model_fields, "line", "origin"])
        return frame.assign(start_time=utc(frame["start_time"]))

    def _flush(self) -> None:
        if self._columns.get("line"):
            codes, times = pd.factorize(pd.Series(self._columns.pop("start_time"), dtype=object))
            frame = pd.DataFrame(
                {
                    name: pd.Series(values, dtype=_DTYPES.get(name, "float64"))
                    for name, values in self._columns.items()
                }
            )
            self._frames.append(frame.assign(start_time=utc(times)[codes]))
        self._columns = {}
