"""Reading price histories: tables and JSON lists with times, and SEMO's imbalance price reports."""

import gc
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import tzinfo
from typing import TYPE_CHECKING

from pricing.markets import MARKETS, SEM
from pricing.published.roles import AUCTION_ROLES
from pricing.published.series import PriceSeries
from pricing.readers import semo_reports
from pricing.readers.entsoe import entsoe_sheet, is_entsoe_document
from pricing.readers.forecasts import FORECAST_ROLES, as_at_the_auction
from pricing.readers.json_lists import json_sheet
from scheduler.day.rows import OfferRow
from scheduler.errors import InputError, Problem
from scheduler.files.reading import may_hold_tables, read_document
from scheduler.tables import Decision, Report, Sheet, Source, Table, Warn, open_sources, read_sheets
from scheduler.tables.choices import Choices
from scheduler.tables.headers import columns_named, name_key
from scheduler.tables.limits import check_table_size
from scheduler.tables.problems import Understood, listed, refusal, shown, suggestion
from scheduler.tables.times.zones import zone_named

# The modules that need NumPy are imported late, so that a refusal needs little memory.
if TYPE_CHECKING:
    from pricing.readers.layout import Layout

# Each report's price, and its period in minutes.
PRICE_REPORTS = {
    semo_reports.PRICE_REPORT: ("ImbalancePrice", 5),
    semo_reports.SETTLEMENT_REPORT: ("ImbalanceSettlementPrice", 30),
    semo_reports.LOAD_REPORT: ("AggregatedForecast", 30),
    semo_reports.WIND_REPORT: ("Forecast", 15),
}
_UNIT_NAME = re.compile(r"(GU|DSU|SU|I|IU)_\w+")


@dataclass(frozen=True)
class HistoryOptions:
    columns: Sequence[str] = ()  # Default: those named like a price.
    market: str | None = None  # Default: the one in force at each time.
    timezone: str | None = None  # Of times that name none. Default: the market's.
    context: bool = False  # Whether to read load, wind and the like as well as prices.
    time_column: str | None = None  # Default: the one that best marks each period's start.
    times: str | None = None  # Whether they are the "start" or "end" of their periods.
    choices: Mapping[str, str] = field(default_factory=dict)  # Any other, by its topic.

    def zone(self) -> tzinfo | None:
        try:
            return zone_named(self.timezone) if self.timezone else None
        except ValueError:
            message = f"There is no time zone {shown(self.timezone)}."
            raise refusal(None, message, "Use a name such as Europe/Dublin or UTC.") from None


@dataclass(frozen=True)
class PriceTable:
    layout: "Layout"
    report: str | None = None  # Which of SEMO's reports it came from.


class NoPriceError(InputError):
    """The files were understood, and hold only context such as load."""


def read_history(
    *paths: str | os.PathLike[str],
    options: HistoryOptions | None = None,
    warn: Warn | None = None,
    understood: Understood | None = None,
) -> list[PriceSeries]:
    """The price series in some files, folders or zips. A series may run over many files."""
    options = options or HistoryOptions()
    with _collector_paused(), Report(warn, options.choices, understood) as report:
        tables: list[PriceTable] = []
        for path in paths:
            with report.collecting():
                tables += _tables_in(open_sources(path), report)
        report.raise_errors()
        history = read_series(tables, options, report)
    if not history and not options.columns:
        message = "It is not clear which column holds the price: all that is known is context."
        raise NoPriceError([tables[0].layout.table.problem(message)])
    return history


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Rows and points make no cycles, and searching millions of them takes a seventh of a read."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _tables_in(sources: list[Source], report: Report) -> list[PriceTable]:
    tables: list[PriceTable] = []
    unused: list[Problem] = []
    for source in sources:
        is_alone = len(sources) == 1
        if source.format == "json" or is_entsoe_document(source):
            try:
                sheets = document_sheets(source, report)
            except InputError as error:
                unused += error.problems
                continue
        elif source.format == "xml" and (is_alone or is_price_report(source)):
            tables.append(report_table(source))
            continue
        elif is_alone or (source.format != "xml" and may_hold_tables(source)):
            sheets = read_sheets(source, report)
        else:
            unused.append(Problem("This is not a price history.", source.name))
            continue
        for sheet in sheets:
            if table := sheet_table(sheet):
                tables.append(table)
            else:
                unused.append(_no_prices(sheet))
    if not tables:
        raise InputError(unused or [Problem("The workbook has no sheets.", sources[0].name)])
    for problem in unused:
        report.warn(replace(problem, fix="It is ignored."))
    return tables


def document_sheets(source: Source, report: Report) -> list[Sheet]:
    """A service's answer, in JSON or in ENTSO-E's XML. Empty for other files."""
    if source.format == "json":
        return [json_sheet(read_document(source, report), source.name, report)]
    return [entsoe_sheet(source)] if is_entsoe_document(source) else []


def _no_prices(sheet: Sheet) -> Problem:
    message = "No header with a column of dates and times under it was found."
    fix = "A price history has a header, a time column and a price column."
    return Problem(message if sheet.rows else "It is empty.", sheet.file, sheet.name, fix=fix)


def sheet_table(sheet: Sheet) -> PriceTable | None:
    from pricing.readers.layout import find_layout

    if (layout := find_layout(sheet)) is None:
        return None
    headers = layout.table.headers
    if "unit" in columns_named(headers, OfferRow) and any("quantity" in h.lower() for h in headers):
        return None  # These prices are units' own, not the market's.
    is_by_unit = 2 * sum(bool(_UNIT_NAME.fullmatch(h)) for h in headers) > len(headers)
    if not layout.obvious and (is_by_unit or any("msq" in name_key(h) for h in headers)):
        return None
    return PriceTable(layout)


def is_price_report(source: Source) -> bool:
    return semo_reports.report_name(source.data) in PRICE_REPORTS


def report_table(source: Source) -> PriceTable:
    known = list(dict.fromkeys([*semo_reports.REPORTS, *PRICE_REPORTS]))
    rows = list(semo_reports.read_rows(source.data, source.name, known))
    name = rows[0].report if rows else semo_reports.report_name(source.data)
    if name not in PRICE_REPORTS:
        fix = "Work out its prices with `semweb imbalance`."
        raise refusal(source.name, f"SEMO's {name} report holds no published price.", fix)
    records = [row.cells for row in rows if row.report == name]
    is_forecast = name in (semo_reports.LOAD_REPORT, semo_reports.WIND_REPORT)
    if is_forecast and rows and rows[0].publish_time:
        records = [{"PublishTime": rows[0].publish_time} | cells for cells in records]
    # A report leaves a price out where pricing failed.
    headers = ["StartTime", PRICE_REPORTS[name][0], *(key for cells in records for key in cells)]
    headers = [header for header in dict.fromkeys(headers) if header != "ROW"]
    check_table_size(len(headers), len(records), source.name)
    cells = [tuple(map(record.get, headers)) for record in records]
    table = Table(source.name, name, headers, cells, range(1, len(cells) + 1))
    table.decimal_marks, table.titles = {"."}, [[name]]
    if records and not any("StartTime" in record for record in records):
        raise InputError([table.problem("A required column is missing.", column="StartTime")])
    from pricing.readers.layout import report_layout

    return PriceTable(report_layout(table), name)


def read_series(
    tables: Sequence[PriceTable], options: HistoryOptions, report: Report
) -> list[PriceSeries]:
    from pricing.published.events import shadow_of
    from pricing.readers.table_series import series_in

    if options.market not in (None, *MARKETS):
        raise InputError(f"There is no market {shown(options.market)}. Use sem or isem.")
    options.zone()
    market = MARKETS.get(options.market or "")
    said = {
        "timezone": options.timezone,
        "time-column": options.time_column,
        "times": options.times,
    }
    given = {topic: value for topic, value in said.items() if value}
    parts: dict[tuple[object, ...], list[PriceSeries]] = {}
    unasked = set()
    for table in tables:
        own = {"period-minutes": str(PRICE_REPORTS[table.report][1])} if table.report else {}
        choices = Choices(table.layout.table, report, given | own)
        with report.collecting():
            for part, is_asked in series_in(
                table.layout, options.columns, market, options.context, choices
            ):
                kind = part.period_minutes, part.role, part.run_type, part.detail
                name = "" if part.role in FORECAST_ROLES else name_key(part.name)
                key = name, *kind, part.market.area
                parts.setdefault(key, []).append(part)
                unasked |= set() if is_asked else {key}
    report.raise_errors()
    _check_columns(tables, options.columns, [pieces[0].name for pieces in parts.values()])
    joined = {key: _joined(pieces, report) for key, pieces in parts.items()}
    aside = [joined.pop(key) for key in unasked]
    history = [replace(series, shadow=shadow_of(series, aside)) for series in joined.values()]
    history = history if options.columns else _once_for_the_island(history, report)
    if any(series.points for series in history if series.makes_events):
        history = [series for series in history if series.points]  # A column may be wholly empty.
    by_message: dict[str, list[str]] = {}
    for series in history:
        for message in _oddities(series) if series.makes_events else ():
            by_message.setdefault(message, []).append(series.name)
    for message, names in by_message.items():
        report.warn(Problem(message, column=listed(dict.fromkeys(names), 4)))
    return _told_apart(history)


def _check_columns(tables: Sequence[PriceTable], wanted: Sequence[str], read: list[str]) -> None:
    known = list(
        dict.fromkeys([*(name for table in tables for name in table.layout.numeric), *read])
    )
    problems = [
        tables[0].layout.table.problem(
            f"No column of numbers is called {shown(name)}.",
            fix=suggestion(name, known) or f"Choose from: {listed(map(shown, known), 30)}.",
        )
        for name in wanted
        if name_key(name) not in map(name_key, known)
    ]
    if problems:
        raise InputError(problems)


def _joined(parts: list[PriceSeries], report: Report) -> PriceSeries:
    from pricing.published.points import PricePoints, tidied

    if all(part.published or not part.points for part in parts) and any(p.points for p in parts):
        return as_at_the_auction(parts, report)
    points = tidied(PricePoints.joined([part.packed for part in parts]))
    if copies := sum(len(part.points) for part in parts) - len(points):
        sentence = (
            f"Rows of {shown(parts[0].name)} that repeat another, and count once: {copies:,}."
        )
        report.understand(Decision("", "Merged", sentence, "once"))
    missing = sum(part.missing for part in parts)
    return replace(parts[0], points=points, missing=missing, published=())


def _once_for_the_island(history: list[PriceSeries], report: Report) -> list[PriceSeries]:
    """SEMOpx prints an auction's one price twice, for Northern Ireland and for the Republic."""
    kept: list[PriceSeries] = []
    for series in history:
        same = (o for o in kept if (o.label, o.points) == (series.label, series.points))
        if series.role in AUCTION_ROLES and (first := next(same, None)):
            sentence = f"{shown(series.name)} is the same as {shown(first.name)}, and is read once."
            report.understand(Decision("", "Merged", sentence, "once"))
        else:
            kept.append(series)
    return kept


def _told_apart(history: list[PriceSeries]) -> list[PriceSeries]:
    """Two columns that the market would call the same, over the same days, keep their names."""
    told: list[PriceSeries] = []
    for series in history:
        is_twin = series.points and any(
            (other.label, other.period_minutes) == (series.label, series.period_minutes)
            and other.points
            and other.points[0].start_time == series.points[0].start_time
            for other in told
        )
        told.append(
            replace(series, detail=f"{series.detail} {series.name}".strip()) if is_twin else series
        )
    return told


def _oddities(series: PriceSeries) -> Iterable[str]:
    points = series.packed
    if series.missing:
        yield f"Rows with no price: {series.missing:,}."
    if backups := series.backups:
        yield f"Periods that took the back-up price, and are marked so: {backups:,}."
    if conflicts := series.conflicts:
        when = listed((f"{start:%Y-%m-%d %H:%M}" for start in conflicts), 3)
        yield (
            f"Times that occur twice with different prices: {len(conflicts):,} ({when}). "
            "Both are kept and marked."
        )
    gaps = (points.starts[1:] - points.starts[:-1]) // (series.period_minutes * 60) - 1
    if (absent := int(gaps[gaps > 0].sum())) > series.missing:
        when = listed((f"{p.start_time:%Y-%m-%d %H:%M}" for p in points[:-1][gaps > 0]), 3)
        yield f"Periods with no price between the first and the last: {absent:,} (after {when})."
    # Few prices pass the narrowest limits, and only those need their own day's.
    narrowest, prices = SEM.limits[0], points.records["value"]
    beyond = [
        (p.market, dated)
        for p in points[(prices < narrowest.floor) | (prices > narrowest.cap)]
        if not (dated := p.market.limits_on(p.trading_day)).floor <= p.price <= dated.cap
    ]
    if beyond:
        market, dated = beyond[0]
        name = market.title.lower() if series.role in AUCTION_ROLES else market.name
        yield (
            f"Prices outside the {name} limits of {dated.floor:,} to {dated.cap:,}: "
            f"{len(beyond):,}. They count as at the cap or floor."
        )
