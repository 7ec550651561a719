"""A plain table of an auction's bids and offers, with a row for each step."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from typing import ClassVar

from pydantic import Field, field_validator

from pricing.markets import DAY_AHEAD
from pricing.published.auctions.curves import Curve, Curves, Side
from pricing.published.auctions.day import AUCTIONS, HALF_HOURS_SINCE, AuctionDay
from pricing.readers.areas import Area
from pricing.readers.auctions.names import Named, named_by
from scheduler.day.clock import IRISH_TIME
from scheduler.errors import InputError
from scheduler.immutable import Record
from scheduler.tables import Report, Sheet, Table, find_table, read_rows
from scheduler.tables.choices import Choices
from scheduler.tables.given_once import fill_down, place_of, take_row_units
from scheduler.tables.headers import HEADER_ROWS, header_texts, name_key
from scheduler.tables.problems import shown
from scheduler.tables.records import Basis
from scheduler.tables.stray_rows import ignore_aside
from scheduler.tables.times.columns import find_time_columns
from scheduler.tables.times.customs import Calendar
from scheduler.tables.times.periods import start_times
from scheduler.tables.vocabulary import columns_meant, required_columns

_SIDES: dict[str, Side] = {
    **dict.fromkeys(("buy", "b", "bid", "purchase", "demand"), "buy"),
    **dict.fromkeys(("sell", "s", "offer", "ask", "sale", "supply"), "sell"),
}
_Steps = dict[str, list[tuple[float, float]]]  # By side: each price and MW.
_ABROAD = "abroad"
_CHOICES = AUCTIONS | {_ABROAD: "Another country's auction"}


class StepRow(Record):
    ALIASES: ClassVar[dict[str, tuple[str, ...]]] = {
        "side": ("Buy/Sell", "Sale/Purchase", "Bid/Ask"),
        "area": ("Market Area", "Market Area Name", "Bidding Zone", "Zone", "Jurisdiction"),
        "auction": ("Market",),
    }
    PLAIN_WORDS: ClassVar[dict[str, tuple[str, ...]]] = {
        "side": ("Direction", "Type", "Order type", "Curve", "Purpose"),
        "price": ("Limit price", "Step price"),
        "quantity_mw": ("Volume", "MW", "Step quantity"),
    }

    side: str
    price: float = Field(ge=-1e9, le=1e9)
    quantity_mw: float = Field(ge=-1e9, le=1e9)
    area: str = ""
    auction: str = ""
    start_time: datetime | None = None  # Read apart, by `_take_times`.

    @field_validator("side")
    @classmethod
    def _buy_or_sell(cls, text: str) -> str:
        if name_key(text) not in _SIDES:
            raise ValueError(f"{shown(text)} is neither buy nor sell")
        return _SIDES[name_key(text)]


def is_step_table(sheet: Sheet) -> bool:
    """A table of accepted imbalance actions may have sides too, but it also has flags."""
    top = [header_texts(row) for row in sheet.rows[:HEADER_ROWS]]
    has_sides = any(name_key(cell) in _SIDES for row in top for cell in row)
    return has_sides and any(
        columns_meant(row, StepRow) >= set(required_columns(StepRow))
        and not any("flag" in name_key(cell) or name_key(cell) == "fso" for cell in row)
        for row in top
    )


def read_steps(sheet: Sheet, report: Report) -> Iterator[AuctionDay]:
    table = find_table(sheet, StepRow)
    if not table.rows:
        raise InputError([table.problem("It has no steps under its header.")])
    take_row_units(table)
    choices = Choices(table, report)
    if (side := place_of(table, StepRow, "side")) is not None:
        fill_down(table, side, report)
    times = _take_times(table, report)
    known = set(times)
    minutes = math.gcd(60, *(start.astimezone(UTC).minute for start in known))
    rows = read_rows(table, StepRow, report, Basis("EUR", minutes / 60))
    report.raise_errors()

    names = {
        labels: _named(labels, known, choices)
        for labels in dict.fromkeys((row.auction, row.area) for row in rows.valid)
    }
    # As in SEMOpx's result, a table may give all that is sold a minus sign.
    negative = {row.side for row in rows.valid} - {r.side for r in rows.valid if r.quantity_mw > 0}
    steps: dict[tuple[Named, datetime], _Steps] = defaultdict(lambda: {"buy": [], "sell": []})
    for index, row in rows:
        key = names[row.auction, row.area], times[index]
        mw = abs(row.quantity_mw) if row.side in negative else row.quantity_mw
        steps[key][row.side].append((row.price, mw))

    days: dict[tuple[Named, date], dict[tuple[datetime, str], Curves]] = defaultdict(dict)
    for (named, start), sides in steps.items():
        market = named.market
        trading_day = market.trading_day(start)
        is_halved = not named.abroad and (named.auction != "DA" or trading_day >= HALF_HOURS_SINCE)
        is_run = any(start + timedelta(hours=hours) in known for hours in (-1, 1))
        length = min(minutes, 30) if is_halved and not is_run else minutes
        supply, demand = Curve.of_steps("sell", sides["sell"]), Curve.of_steps("buy", sides["buy"])
        curves = Curves(supply, demand, length, market.currency, is_stepped=True)
        days[named, trading_day][start.astimezone(UTC), named.jurisdiction] = curves
    for (named, trading_day), of_day in days.items():
        yield AuctionDay(named.auction, named.market, trading_day, of_day)


def _take_times(table: Table, report: Report) -> list[datetime]:
    """When each row starts. The columns of times are then hidden."""
    columns = find_time_columns(table)
    kinds = {
        index: kind
        for index, kind in (columns.kinds.items() if columns else ())
        if columns_meant([table.headers[index]], StepRow) <= {"start_time"}
    }
    if columns is None or not kinds:
        fix = "A table of steps has start_time, side, price and quantity_mw."
        raise InputError([table.problem("No column holds dates and times.", fix=fix)])
    rows = range(len(table.rows))
    table.keep([row for row in rows if not ignore_aside(table, row, report)])
    for index in kinds:
        fill_down(table, index, report)
    choices = Choices(table, report)
    starts, timing = start_times(replace(columns, kinds=kinds), Calendar(DAY_AHEAD), choices)
    for row in timing.labels.faults:
        report.error(timing.fault_in(row))
    for row in (row for row, start in enumerate(starts) if not (start or timing.labels.faults)):
        report.error(table.problem("The time is missing.", row, timing.column))
    report.raise_errors()

    # The steps of the hour that recurs cannot be told from those of the hour before it.
    twice, timing.lone = timing.lone, {}
    timing.conclude()
    known = [start for start in starts if start]
    kept = [row for row, s in enumerate(known) if s.replace(tzinfo=UTC).timestamp() not in twice]
    for face in twice:
        when = f"{datetime.fromtimestamp(face, UTC):%Y-%m-%d %H:%M}"
        fix = "Give the times in UTC, or each with its offset."
        choices.warn(f"{when} occurred twice, so its steps are left out.", timing.column, fix)
    table.keep(kept)
    for index in kinds:
        table.hide(index)
    return [known[row] for row in kept]


def _named(labels: tuple[str, str], starts: set[datetime], choices: Choices) -> Named:
    """What the rows say, or else the file's name. Times at a foreign offset are not Irish."""
    table = choices.table
    named = named_by(*labels, table.name or "", (table.file or "").rpartition("/")[2])
    if any(labels):
        return named
    offsets = {start.utcoffset() for start in starts} - {timedelta()}
    elsewhere = named.abroad or Area("Abroad", "CET" if offsets else "UTC")
    is_foreign = offsets - {start.astimezone(IRISH_TIME).utcoffset() for start in starts}
    usual = _ABROAD if named.abroad or is_foreign else named.auction
    choices = replace(choices, kind=usual)
    chosen = choices.get("auction", _CHOICES) or usual
    if chosen == _ABROAD:
        whose = "another country" if elsewhere.name == "Abroad" else elsewhere.name
        sentence = f"These are curves of {whose}, and are kept apart from the Irish auctions."
        named = named._replace(jurisdiction="", abroad=elsewhere)
    else:
        sentence = f"These are curves of the Irish {AUCTIONS[chosen].lower()}."
        named = named._replace(auction=chosen, abroad=None)
    choices.say("auction", "Auction", sentence, chosen, _CHOICES)
    return named
