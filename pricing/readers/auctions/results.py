"""SEMOpx's market result (EA-001): each market's prices, and then each unit's orders."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pricing.published.auctions.day import AuctionDay
from pricing.published.auctions.trades import Trades, Unit
from pricing.readers.auctions.names import named_by
from pricing.wording import formats
from scheduler.arrays import Floats
from scheduler.errors import InputError
from scheduler.tables import Report, Sheet, Table
from scheduler.tables.headers import HEADER_ROWS, header_texts, name_key
from scheduler.tables.numbers import parse_numbers, readings
from scheduler.tables.problems import shown
from scheduler.tables.times.cells import is_time, parse_times

_LARGEST = 1e6  # The ids of trades, which follow an order's MW, are far larger.
_UNBALANCED_MW = 5  # More than rounding each order to 0.1 MW could leave.
_AGAIN = "Download the file from SEMOpx again."


class _Block(NamedTuple):
    """A title, a row of times and a row of numbers."""

    title: int  # Its place among the sheet's rows.
    unit: Unit | None  # None for prices.
    minutes: int
    starts: tuple[datetime, ...]


def is_result(sheet: Sheet) -> bool:
    return {"market", "indexprices"} <= set(map(_label, sheet.rows[:HEADER_ROWS]))


def without_orders(sheet: Sheet) -> Sheet:
    """Its prices alone, which take a hundredth of the memory."""
    kept, is_order = [], False
    for at, label in enumerate(map(_label, sheet.rows)):
        is_order = label == "portfolio" or (is_order and label != "market")
        kept += [] if is_order else [at]
    rows, lines = [sheet.rows[at] for at in kept], [sheet.lines[at] for at in kept]
    return replace(sheet, rows=rows, lines=lines)


def read_result(sheet: Sheet, report: Report) -> Iterator[AuctionDay]:
    """One, unless several files were joined end to end."""
    firsts = [at for at, row in enumerate(sheet.rows) if _label(row) == "auction"][1:]
    for first, end in pairwise([0, *firsts, len(sheet.rows)]):
        rows, lines = sheet.rows[first:end], sheet.lines[first:end]
        yield _Result(Table(sheet.file, None, [], rows, lines, sheet.delimiter), report).day()


def _label(row: Sequence[object]) -> str:
    first = row[0] if row else None
    return name_key(first) if isinstance(first, str) and first.lstrip()[:1].isalpha() else ""


@dataclass
class _Result:
    table: Table
    report: Report
    names: list[str] = field(default_factory=list)
    _times: dict[tuple[object, ...], tuple[datetime, ...]] = field(default_factory=dict)

    def day(self) -> AuctionDay:
        blocks = list(self._blocks())
        values = self._values(blocks)
        prices = [(b, row) for b, row in zip(blocks, values, strict=True) if b.unit is None]
        if not prices:
            raise self._error("It has no index prices in euro.", None)
        index, named = prices[0][0], named_by(*self.names, self.table.file or "")
        published: dict[datetime, float] = {}
        for block, row in prices:
            for start, price in zip(block.starts, row.tolist(), strict=True):
                if not np.isnan(price) and published.setdefault(start, price) != price:
                    message = "The markets' prices differ. The first market's are used."
                    self.report.warn(self.table.problem(message, block.title))
        days = {named.market.trading_day(start) for start in index.starts}
        if len(days) > 1:
            raise self._error("These times are not all in one trading day.", index.title + 1)
        orders = [(b, row) for b, row in zip(blocks, values, strict=True) if b.unit]
        trades = self._netted(orders, index) if orders else None
        return AuctionDay(named.auction, named.market, days.pop(), {}, trades, published)

    def _blocks(self) -> Iterator[_Block]:
        unit, minutes = None, 0
        for at, row in enumerate(self.table.rows):
            label = _label(row)
            if not label:
                continue
            cells = [*header_texts(row[:5]), "", "", ""]
            if label in ("auction", "market"):
                self.names.append(cells[1])
            elif label == "indexprices" and cells[2].upper() == "EUR":
                yield _Block(at, None, self._minutes(cells[1], at), self._starts(at))
            elif label == "portfolio":
                if not (cells[1] and cells[2]):
                    raise self._error("The portfolio's member or unit is missing.", at)
                unit, minutes = Unit(cells[1], cells[2]), self._minutes(cells[3], at)
            elif label.endswith(("order", "orders")):
                if unit is None:
                    raise self._error("This order comes before any portfolio.", at)
                yield _Block(at, unit, minutes, self._starts(at))

    def _minutes(self, text: str, at: int) -> int:
        if (minutes := min(readings(text).values(), default=0)) not in (15, 30, 60):
            raise self._error(f"{shown(text)} is no period length. It is 15, 30 or 60.", at)
        return int(minutes)

    def _starts(self, title: int) -> tuple[datetime, ...]:
        rows = self.table.rows[title + 1 : title + 3]
        if len(rows) < 2 or _label(rows[0]):
            raise self._error("No row of times and row of numbers follow this line.", title)
        if (written := tuple(rows[0])) not in self._times:
            cells = [cell for cell in written if cell not in (None, "")]
            if not is_time(cells[0]):
                raise self._error("A row of times was expected here.", title + 1)
            starts = []
            for cell, time in zip(
                cells, parse_times(self.table, "", cells, self.report), strict=True
            ):
                if not isinstance(time, datetime):
                    raise self._error(f"{shown(cell)} is no time.", title + 1)
                starts.append(time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC))
            self._times[written] = tuple(starts)
        return self._times[written]

    def _values(self, blocks: list[_Block]) -> list[Floats]:
        """All are read together, so that one decimal mark holds for the file. A blank is NaN."""
        cells: list[object] = []
        for block in blocks:
            row, count = self.table.rows[block.title + 2], len(block.starts)
            # A workbook leaves out a row's empty cells at the end. A CSV file does not.
            is_short = len(row) < count and self.table.delimiter is not None
            if is_short or any(cell not in (None, "") for cell in row[count:]):
                message = f"This row does not have one number for each of the {count} times above."
                raise self._error(message, block.title + 2)
            cells += [*row[:count], *[None] * (count - len(row))]
        cells = [(cell.strip() or None) if isinstance(cell, str) else cell for cell in cells]
        numbers = parse_numbers(self.table, "", cells, self.report)
        ends = np.cumsum([len(block.starts) for block in blocks], dtype=int)
        for at, number in enumerate(numbers):
            if isinstance(number, ValueError) or (number and abs(number) > _LARGEST):
                block = blocks[ends.searchsorted(at, "right")]
                what = "quantity" if block.unit else "price"
                raise self._error(f"{shown(cells[at])} is no {what}.", block.title + 2)
        return np.split(np.array(numbers, float), ends)[:-1]

    def _netted(self, orders: list[tuple[_Block, Floats]], index: _Block) -> Trades:
        units = sorted({block.unit for block, _ in orders if block.unit})
        rows = {unit: row for row, unit in enumerate(units)}
        start, step = min(index.starts), timedelta(minutes=index.minutes)
        edges = np.arange((max(index.starts) - start) // step + 2)
        traded_mw = np.zeros((len(units), edges.size - 1))
        shares: dict[tuple[int, int], Floats] = {}
        for block, mw in orders:
            if (key := (id(block.starts), block.minutes)) not in shares:
                # An order's periods may be longer or shorter than the auction's.
                first = np.array([[(each - start) / step] for each in block.starts])
                last = first + block.minutes / index.minutes
                if first.min() < 0 or first.max() >= edges[-1]:
                    raise self._error("These times are outside the auction's.", block.title + 1)
                overlap = np.minimum(last, edges[1:]) - np.maximum(first, edges[:-1])
                shares[key] = np.maximum(overlap, 0)
            assert block.unit is not None
            traded_mw[rows[block.unit]] += np.nan_to_num(mw) @ shares[key]
        trades = Trades(tuple(units), start, index.minutes, traded_mw.round(6) + 0.0)
        left_mw = abs(trades.traded_mw.sum(axis=0))
        if left_mw.max() > _UNBALANCED_MW:
            when = formats.moment(trades.starts[left_mw.argmax()])
            message = (
                f"What was bought and what was sold differ, by {formats.mw(left_mw.max())} in the "
                f"period from {when}. If the file is cut short, the sellers' shares are wrong."
            )
            self.report.warn(self.table.problem(message))
        return trades

    def _error(self, message: str, row: int | None) -> InputError:
        return InputError([self.table.problem(message, row, fix=_AGAIN)])
