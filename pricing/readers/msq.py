"""Reading published MSQ from files, alone or with the prices that go with it."""

import os
from collections.abc import Iterable
from datetime import date

from pricing.published.msq import PublishedMsq
from pricing.published.series import PriceSeries
from pricing.readers.msq_table import MsqTable, days_in, msq_table
from pricing.readers.prices import HistoryOptions, PriceTable, read_series, sheet_table
from scheduler.errors import InputError, Problem
from scheduler.files.reading import may_hold_tables
from scheduler.tables import Report, Warn, open_sources, read_sheets


def read_msq(*paths: str | os.PathLike[str], warn: Warn | None = None) -> list[PublishedMsq]:
    """The published MSQ in some files, folders or zips, by trading day and run."""
    with Report(warn) as report:
        return msq_from_tables(_tables_in(paths, report)[1], report)


def read_results(
    paths: Iterable[str | os.PathLike[str]], options: HistoryOptions, warn: Warn | None = None
) -> tuple[list[PriceSeries], list[PublishedMsq]]:
    """Prices and MSQ, from files in any order."""
    with Report(warn, options.choices) as report:
        prices, schedules = _tables_in(paths, report)
        if not prices:
            raise InputError("None of the files is a price history with SMP and shadow price.")
        return read_series(prices, options, report), msq_from_tables(schedules, report)


def _tables_in(
    paths: Iterable[str | os.PathLike[str]], report: Report
) -> tuple[list[PriceTable], list[MsqTable]]:
    prices, named, unnamed = [], [], []
    for path in paths:
        with report.collecting():
            sources = open_sources(path)
            readable = sources if len(sources) == 1 else filter(may_hold_tables, sources)
            for sheet in (sheet for source in readable for sheet in read_sheets(source, report)):
                found = msq_table(sheet)
                table = sheet_table(sheet) if not found or found.layout.obvious else None
                if table and table.layout.obvious:
                    prices.append(table)
                if found:
                    named.append(found)
                elif found := msq_table(sheet, any_names=True):
                    unnamed.append(found)
                elif not (table and table.layout.obvious):
                    message = "Neither prices nor MSQ with dates were found here, so it is ignored."
                    report.warn(Problem(message, sheet.file, sheet.name))
    report.raise_errors()
    if not (named or unnamed):
        fix = "Give a table of times and MSQ, with a row per unit and period or a column per unit."
        raise InputError([Problem("None of the files holds published MSQ.", fix=fix)])
    for other in unnamed if named else ():
        report.warn(other.layout.table.problem("Nothing says that this is MSQ, so it is ignored."))
    return prices, named or unnamed


def msq_from_tables(tables: Iterable[MsqTable], report: Report) -> list[PublishedMsq]:
    """In order of date. A day may be spread over several tables, if they agree."""
    days: dict[tuple[date, str], PublishedMsq] = {}
    for source in tables:
        with report.collecting():
            for msq in days_in(source, report):
                key = msq.trading_day, msq.run_type
                if key in days and msq.differences_from(days[key]):
                    message = f"Another table gives different MSQ for {msq.trading_day}."
                    fix = "Load them one after the other, the later one last."
                    report.error(source.layout.table.problem(message, fix=fix))
                days[key] = msq.laid_over(days[key]) if key in days else msq
    report.raise_errors()
    return [days[key] for key in sorted(days)]
