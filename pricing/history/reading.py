"""Reading price histories: tables with a time column, and SEMO's imbalance price reports."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, tzinfo
from itertools import pairwise
from zoneinfo import ZoneInfo

from pricing.history import semo_reports
from pricing.history.columns import Layout, find_layout, unclear_column
from pricing.history.markets import MARKETS
from pricing.history.moments import moments, written_times
from pricing.history.series import PricePoint, PriceSeries, period_minutes, tidied
from scheduler.day.rows import OfferRow
from scheduler.errors import InputError, Problem
from scheduler.files.reading import may_hold_tables
from scheduler.tables import (
    Report,
    Sheet,
    Source,
    Warn,
    open_sources,
    read_sheets,
    table_from_records,
)
from scheduler.tables.headers import columns_named, name_key
from scheduler.tables.numbers import GAPS, decimal_marks, is_gap, parse_numbers, readings
from scheduler.tables.problems import listed, refusal, shown, suggestion
from scheduler.tables.strays import ignore_aside, overfull_rows

# Each report's price, and its period in minutes.
PRICE_REPORTS = {
    semo_reports.PRICE_REPORT: ("ImbalancePrice", 5),
    semo_reports.SETTLEMENT_REPORT: ("ImbalanceSettlementPrice", 30),
}
_GAPS = GAPS | {"-", "--", "nan"}
_LARGEST_PRICE = 1e9


@dataclass(frozen=True)
class HistoryOptions:
    columns: Sequence[str] = ()  # Default: those named like a price.
    market: str | None = None  # Default: the one in force at each time.
    timezone: str | None = None  # Of times that name none. Default: the market's.
    context: bool = False  # Whether to read load, wind and the like as well as prices.

    def zone(self) -> tzinfo | None:
        if not self.timezone or self.timezone.upper() == "UTC":
            return UTC if self.timezone else None
        try:
            return ZoneInfo(self.timezone)
        except (KeyError, ValueError, OSError):
            message = f"There is no time zone {shown(self.timezone)}."
            raise refusal(None, message, "Use a name such as Europe/Dublin or UTC.") from None


@dataclass(frozen=True)
class PriceTable:
    layout: Layout
    report: str | None = None  # Which of SEMO's reports it came from.

    def default_columns(self) -> list[str]:
        """Empty where it is not obvious."""
        if self.report:
            return self.layout.named([PRICE_REPORTS[self.report][0]])
        return self.layout.obvious or self.layout.sole_candidate


def read_history(
    *paths: str | os.PathLike[str], options: HistoryOptions | None = None, warn: Warn | None = None
) -> list[PriceSeries]:
    """The price series in some files, folders or zips. A series may run over many files."""
    report = Report(warn)
    tables: list[PriceTable] = []
    for path in paths:
        with report.collecting():
            tables += _tables_in(open_sources(path), report)
    report.raise_errors()
    return read_series(tables, options or HistoryOptions(), report)


def _tables_in(sources: list[Source], report: Report) -> list[PriceTable]:
    tables: list[PriceTable] = []
    unused: list[Problem] = []
    for source in sources:
        if source.format == "xml" and (len(sources) == 1 or is_price_report(source)):
            tables.append(report_table(source))
        elif len(sources) == 1 or (source.format != "xml" and may_hold_tables(source)):
            for sheet in read_sheets(source, report):
                if table := sheet_table(sheet):
                    tables.append(table)
                else:
                    unused.append(_no_prices(sheet))
        else:
            unused.append(Problem("This is not a price history.", source.name))
    if not tables:
        raise InputError(unused or [Problem("The workbook has no sheets.", sources[0].name)])
    for problem in unused:
        report.warn(replace(problem, fix="It is ignored."))
    return tables


def _no_prices(sheet: Sheet) -> Problem:
    message = "No header with a column of dates and times under it was found."
    fix = "A price history has a header, a time column and a price column."
    return Problem(message if sheet.rows else "It is empty.", sheet.file, sheet.name, fix=fix)


def sheet_table(sheet: Sheet) -> PriceTable | None:
    if (layout := find_layout(sheet)) is None:
        return None
    headers = layout.table.headers
    if "unit" in columns_named(headers, OfferRow) and any("quantity" in h.lower() for h in headers):
        return None  # These prices are units' own, not the market's.
    return PriceTable(layout)


def is_price_report(source: Source) -> bool:
    return semo_reports.report_name(source.data) in PRICE_REPORTS


def report_table(source: Source) -> PriceTable:
    rows = list(semo_reports.read_rows(source.data, source.name))
    name = rows[0].report if rows else semo_reports.report_name(source.data)
    if name not in PRICE_REPORTS:
        fix = "Work out its prices with `semweb imbalance`."
        raise refusal(source.name, f"SEMO's {name} report holds no published price.", fix)
    table = table_from_records([row.cells for row in rows if row.report == name], name, source.name)
    price = PRICE_REPORTS[name][0]
    if "StartTime" not in table.headers and rows:
        raise InputError([table.problem("A required column is missing.", column="StartTime")])
    # A report leaves a price out where pricing failed.
    table.headers = list(dict.fromkeys(["StartTime", price, *table.headers]))
    table.decimal_marks = {"."}
    numeric = {
        header: index
        for index, header in enumerate(table.headers)
        if header == price
        or (header != "ROW" and readings(rows[0].cells.get(header, "")) if rows else False)
    }
    return PriceTable(Layout(table, 0, None, None, numeric), name)


def read_series(
    tables: Sequence[PriceTable], options: HistoryOptions, report: Report
) -> list[PriceSeries]:
    if options.market not in (None, *MARKETS):
        raise InputError(f"There is no market {shown(options.market)}. Use sem or isem.")
    zone = options.zone()
    known = list(dict.fromkeys(name for table in tables for name in table.layout.numeric))
    for wanted in options.columns:
        if name_key(wanted) not in map(name_key, known):
            fix = suggestion(wanted, known) or f"Choose from: {listed(map(shown, known), 30)}."
            report.error(
                tables[0].layout.table.problem(
                    f"No column of numbers is called {shown(wanted)}.", fix=fix
                )
            )
    report.raise_errors()
    parts: dict[tuple[str, int], list[PriceSeries]] = {}
    for table in tables:
        with report.collecting():
            for part in _read_table(table, options, zone, report):
                parts.setdefault((name_key(part.name), part.period_minutes), []).append(part)
    report.raise_errors()
    history = [_joined(pieces) for pieces in parts.values()]
    for series in history:
        for message in _oddities(series):
            report.warn(Problem(message, column=series.name))
    return history


def _read_table(
    source: PriceTable, options: HistoryOptions, zone: tzinfo | None, report: Report
) -> Iterable[PriceSeries]:
    layout, table = source.layout, source.layout.table
    names = layout.named(options.columns) if options.columns else source.default_columns()
    if not names and options.columns:
        report.warn(table.problem("It has none of the columns asked for, and is ignored."))
        return
    if not names:
        raise InputError([unclear_column(layout)])
    if not options.columns and not source.report and not layout.obvious:
        report.warn(table.problem("Read as the price, being the only numbers.", column=names[0]))
    market = MARKETS.get(options.market or "")
    times = written_times(layout, market, report)
    when = moments(layout, times, market, zone or (UTC if source.report else None), report)
    cells = {name: table.cells(layout.numeric[name]) for name in names}
    slipped = overfull_rows(table, report)
    for index, written in enumerate(times):
        if when[index] or index in slipped or ignore_aside(table, index, report):
            continue
        if written is not None or not all(is_gap(column[index]) for column in cells.values()):
            message, *fix = (
                written.args if isinstance(written, ValueError) else ("The time is missing.",)
            )
            report.error(table.problem(message, index, table.headers[layout.time], *fix))
    starts = (moment.start_time for moment in when if moment)
    minutes = PRICE_REPORTS[source.report][1] if source.report else period_minutes(starts)
    for index in layout.numeric.values() if not table.decimal_marks else ():
        table.decimal_marks |= decimal_marks(table.cells(index)[:1000])
    for name, column in cells.items():
        column = [None if isinstance(c, str) and c.casefold() in _GAPS else c for c in column]
        points, missing = [], 0
        for index, price in enumerate(parse_numbers(table, name, column, report)):
            if (moment := when[index]) is None or index in slipped:
                continue
            if isinstance(price, ValueError):
                report.error(table.problem(price.args[0], index, name, price.args[1]))
            elif price is None:
                missing += 1
            elif abs(price) > _LARGEST_PRICE:
                report.error(table.problem(f"{price:g} is too large for a price.", index, name))
            else:
                points.append(PricePoint(*moment[:3], price, moment.never_occurred))
        yield PriceSeries(name, minutes, tuple(points), missing)


def _joined(parts: list[PriceSeries]) -> PriceSeries:
    points = tidied(point for part in parts for point in part.points)
    return replace(parts[0], points=points, missing=sum(part.missing for part in parts))


def _oddities(series: PriceSeries) -> Iterable[str]:
    if series.missing:
        yield f"Rows with no price: {series.missing:,}."
    if conflicts := series.conflicts:
        when = listed((f"{start:%Y-%m-%d %H:%M}" for start in conflicts), 3)
        yield (
            f"Times that occur twice with different prices: {len(conflicts):,} ({when}). "
            "Both are kept and marked."
        )
    step = series.period_minutes * 60
    gaps = [
        (before.start_time, count)
        for before, after in pairwise(series.points)
        if (count := int((after.start_time - before.start_time).total_seconds() // step) - 1) > 0
    ]
    if (absent := sum(count for _, count in gaps)) > series.missing:
        when = listed((f"{start:%Y-%m-%d %H:%M}" for start, _ in gaps), 3)
        yield f"Periods with no price between the first and the last: {absent:,} (after {when})."
    beyond = [p for p in series.points if not p.market.price_floor <= p.price <= p.market.price_cap]
    if beyond:
        market = beyond[0].market
        limits = f"{market.price_floor:,} to {market.price_cap:,}"
        yield (
            f"Prices outside the {market.name} limits of {limits}: {len(beyond):,}. "
            "They count as at the cap or floor."
        )
