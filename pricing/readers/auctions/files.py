"""Telling auction files from others, and reading any mix of them."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date

from pricing.published.auctions.day import AuctionDay, auction_of
from pricing.published.series import PriceSeries
from pricing.readers.auctions.published_curves import is_curves, read_curves
from pricing.readers.auctions.results import is_result, read_result
from pricing.readers.auctions.step_tables import is_step_table, read_steps
from pricing.readers.json_lists import json_sheet
from pricing.readers.prices import HistoryOptions, PriceTable, read_series, sheet_table
from scheduler.errors import InputError, Problem
from scheduler.files.reading import may_hold_tables, read_document
from scheduler.tables import Report, Sheet, Source, Warn, open_sources, read_sheets
from scheduler.tables.problems import Understood

_KNOWN = (
    "Give SEMOpx's curves or result, or a table with a row for each step and the columns "
    "start_time, side (buy or sell), price and quantity_mw."
)


def read_auctions(
    *paths: str | os.PathLike[str],
    choices: Mapping[str, str] | None = None,
    warn: Warn | None = None,
    understood: Understood | None = None,
) -> list[AuctionDay]:
    """The auctions in some files, folders or zips, in order of date.

    A price history among the files gives the published price of periods that have only curves.
    """
    found: list[tuple[str, AuctionDay]] = []
    prices: list[PriceTable] = []
    unused: list[Problem] = []
    with Report(warn, choices, understood) as report:
        for source in _sources(paths, report):
            with report.collecting():
                found += ((source.name, day) for day in _in(source, report.apart(), prices, unused))
        report.raise_errors()
        if not found:
            unused += (
                table.layout.table.problem("It has only prices.", fix=_KNOWN) for table in prices
            )
            raise InputError(unused or _KNOWN)
        for problem in unused:
            report.warn(replace(problem, fix="It is ignored."))
        history = read_series(prices, HistoryOptions(), report) if prices else []
        return [_priced(day, history) for day in joined(found, report)]


def trades_in(result: Sheet, report: Report) -> list[AuctionDay]:
    """For a result whose prices are read anyway, and are worth having without its orders."""
    try:
        return [day for day in read_result(result, report) if day.trades]
    except InputError as error:
        for problem in error.problems:
            report.warn(replace(problem, fix="Only its prices are read, and no unit's trades."))
        return []


def _priced(day: AuctionDay, history: list[PriceSeries]) -> AuctionDay:
    own = (s for s in history if (auction_of(s.role, s.detail), s.market.area) == day.key[1:])
    return day.with_prices(point for series in own for point in series.points)


def sheets_of(source: Source, report: Report) -> list[Sheet]:
    if source.format == "json":
        return [json_sheet(read_document(source, report), source.name, report)]
    return read_sheets(source, report)


def joined(found: Iterable[tuple[str, AuctionDay]], report: Report) -> list[AuctionDay]:
    """One for each auction and day, from what each named file holds. A later file's counts."""
    days: dict[tuple[date, str, str], AuctionDay] = {}
    for file, day in found:
        if (old := days.get(day.key)) and day.replaces(old):
            message = f"It differs from an earlier file on {day.trading_day}, and replaces it."
            report.warn(Problem(message, file))
        days[day.key] = day.laid_over(old) if old else day
    return [days[key] for key in sorted(days)]


def _sources(paths: Iterable[str | os.PathLike[str]], report: Report) -> Iterator[Source]:
    for path in paths:
        sources = []
        with report.collecting():
            sources = open_sources(path)
        for source in sources:
            if len(sources) == 1 or source.format in ("xml", "json") or may_hold_tables(source):
                yield source


def _in(
    source: Source, report: Report, prices: list[PriceTable], unused: list[Problem]
) -> Iterator[AuctionDay]:
    if source.format == "xml":
        if is_curves(source):
            yield from read_curves(source, report)
        else:
            unused.append(Problem("This XML is not SEMOpx's curves.", source.name, fix=_KNOWN))
        return
    for sheet in sheets_of(source, report):
        if is_result(sheet):
            yield from read_result(sheet, report)
        elif is_step_table(sheet):
            yield from read_steps(sheet, report)
        elif (table := sheet_table(sheet)) and table.layout.obvious:
            prices.append(table)
        else:
            message = "This is no auction's curves or result." if sheet.rows else "It is empty."
            unused.append(Problem(message, sheet.file, sheet.name or None, fix=_KNOWN))
