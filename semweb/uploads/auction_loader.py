"""Finding auctions' curves and results among files."""

import re
from collections import defaultdict
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from django.urls import reverse

from pricing.published.auctions.day import AuctionDay
from pricing.published.auctions.periods import auction_periods
from pricing.readers.auctions.files import joined, sheets_of, trades_in
from pricing.readers.auctions.published_curves import is_curves, read_curves
from pricing.readers.auctions.results import is_result, without_orders
from pricing.readers.auctions.step_tables import is_step_table, read_steps
from pricing.wording import formats
from pricing.wording.phrases import counted, holding, listed
from scheduler.errors import Problem
from scheduler.tables import Report, Source, problems
from semweb.accounts.models import User
from semweb.prices.auction_store import AuctionMerge, merge_auctions, store_auctions
from semweb.records.sources import note_sources
from semweb.uploads.items import File, Item, Outcome, Reading

# Other JSON, such as a day, is not parsed twice.
_MAY_BE_AN_AUCTION = re.compile(rb'Index prices|"(side|buy|sell)"', re.I)


@dataclass
class AuctionItem(Item):
    kind = "auctions"

    days: list[AuctionDay]  # Of one auction, in order of date.
    by_day: dict[date, list[Source]]

    @property
    def title(self) -> str:
        has = holding({"curves": self.periods, "trades by unit": self.units})
        return f"{self.days[0].title}, {listed(has)}"

    @cached_property
    def merge(self) -> AuctionMerge:
        return merge_auctions(self.days)

    @property
    def periods(self) -> int:
        return len({start for day in self.days for start, _ in day.curves})

    @property
    def units(self) -> int:
        return len({unit for day in self.days if day.trades for unit in day.trades.units})

    @property
    def summary(self) -> str:
        first, last = (formats.calendar_date(self.days[at].trading_day) for at in (0, -1))
        when = f"{counted(len(self.days), 'trading day')} from {first} to {last}"
        held = {
            f"supply and demand in {counted(self.periods, 'period')}": self.periods,
            f"what {counted(self.units, 'unit')} traded": self.units,
        }
        when = first if len(self.days) == 1 else when
        return f"On {when}: {listed(holding(held))}. {_change(self.merge)}"

    def details(self) -> dict[str, Any]:
        counts = {"added": self.merge.added, "replaced": self.merge.replaced}
        return counts | {
            "trading_days": len(self.days),
            "periods": self.periods,
            "units": self.units,
        }

    def store(self, user: User | None) -> Outcome:
        note = problems.listed([source.name for source in self.sources], 3)
        merge = store_auctions(self.days, user=user, source=note)
        for row, _ in merge.changed:
            note_sources(self.by_day[row.trading_day], row, [row.trading_day])
        rows = [row for row, _ in merge.changed]
        url = rows[0].get_absolute_url() if len(rows) == 1 else reverse("auctions:list")
        return Outcome(self.title, _change(merge), url, bool(rows))


def _change(merge: AuctionMerge) -> str:
    if not merge.changed:
        return "All were stored before."
    extended = len(merge.changed) - merge.added - merge.replaced
    counts = {
        "New days": merge.added,
        "Stored days that this adds to": extended,
        "Stored days whose curves or trades this replaces": merge.replaced,
    }
    return " ".join(f"{what}: {count:,}." for what, count in counts.items() if count)


def read_auction_files(reading: Reading) -> None:
    """A result's prices are left to the loader of prices. No other loader sees the rest."""
    found: list[tuple[File, AuctionDay]] = []
    others = []
    for file in reading.files:
        is_shared = False
        with reading.report.collecting():
            days, is_shared = _in(file, reading.report.apart())
            found += ((file, day) for day in days)
        others += [file] * is_shared
    reading.files = others
    by_auction: dict[tuple[str, str], list[tuple[File, AuctionDay]]] = defaultdict(list)
    for file, day in found:
        by_auction[day.key[1:]].append((file, day))
    for own in by_auction.values():
        days = joined(((file.source.name, day) for file, day in own), reading.report)
        by_day = defaultdict(list)
        for file, day in own:
            by_day[day.trading_day].append(file.source)
        for day in (day for day in days if day.curves):
            for problem in filter(None, (period.problem for period in auction_periods(day))):
                reading.report.warn(Problem(problem, by_day[day.trading_day][-1].name))
        reading.add(AuctionItem(days, by_day), {id(file): file for file, _ in own}.values())


def _in(file: File, report: Report) -> tuple[list[AuctionDay], bool]:
    """The file's auctions, and whether it holds anything else."""
    source = file.source
    if source.format == "xml":
        return (list(read_curves(source, report)), False) if is_curves(source) else ([], True)
    is_json = source.format == "json" and _MAY_BE_AN_AUCTION.search(source.data[:20_000])
    sheets = sheets_of(source, report) if is_json else file.sheets
    days, left = [], []
    for sheet in sheets:
        if is_result(sheet):
            days += trades_in(sheet, report)
            left.append(without_orders(sheet))
        elif is_step_table(sheet):
            days += read_steps(sheet, report)
        else:
            left.append(sheet)
    is_shared = len(left) == len(sheets) or any(sheet.rows for sheet in left)
    sheets[:] = left
    return days, is_shared
