"""Finding published price histories among files."""

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any

from pricing.published.events import events_in
from pricing.published.roles import ROLES
from pricing.published.series import PriceSeries
from pricing.readers.column_roles import ROLE_TOPIC
from pricing.readers.offers.reports import offer_report_in
from pricing.readers.prices import (
    HistoryOptions,
    PriceTable,
    document_sheets,
    is_price_report,
    read_series,
    report_table,
    sheet_table,
)
from pricing.wording import formats
from pricing.wording.labels import Label, label, tone
from pricing.wording.phrases import counted
from scheduler.errors import Problem
from scheduler.tables import Report
from scheduler.tables.problems import listed
from semweb.accounts.models import User
from semweb.prices.store import Merge, change_role, merge_with_stored, store_prices, stored_series
from semweb.records.sources import note_sources
from semweb.ui.charts import Chart
from semweb.uploads.charts import price_chart
from semweb.uploads.items import File, Item, Outcome, Reading


@dataclass
class PriceItem(Item):
    kind = "prices"
    template = "uploads/price_preview.html"

    prices: PriceSeries
    note: str
    replace: bool
    is_role_chosen: bool = False  # By the user, for a series that holds nothing but these days.
    _merge: Merge | None = field(default=None, init=False)
    _kinds: Counter[str] = field(default_factory=Counter, init=False)

    @property
    def title(self) -> str:
        return self.prices.name

    @property
    def heading(self) -> str:
        return self.prices.label

    def prepare(self) -> None:
        self._brought_up_to_date()

    def _brought_up_to_date(self) -> Merge:
        merge = merge_with_stored(self.prices, replace=self.replace, earlier=self._merge)
        if merge is not self._merge and self.prices.makes_events:
            self._kinds = Counter(event.kind for event in events_in(self.prices, merge.usual))
        self._merge = merge
        return merge

    @property
    def merge(self) -> Merge:
        return self._merge or self._brought_up_to_date()

    @property
    def kinds(self) -> Counter[str]:
        """How many periods have each kind of event, judged with the days that are stored."""
        if not self._merge:
            self.prepare()
        return self._kinds

    @property
    def event_periods(self) -> int:
        return self.kinds.total()

    @property
    def events_by_kind(self) -> list[tuple[Label, int]]:
        return [(Label(label(kind), tone(kind)), n) for kind, n in sorted(self.kinds.items())]

    @property
    def _noun(self) -> str:
        return "price" if self.prices.makes_events else "value"

    @property
    def summary(self) -> str:
        points = self.prices.points
        first, last = (formats.calendar_date(p.trading_day) for p in (points[0], points[-1]))
        markets = " and ".join(dict.fromkeys(p.market.title for p in (points[0], points[-1])))
        market = f" ({markets})" if self.prices.makes_events else ""
        return (
            f"{counted(len(points), self._noun)}, one every {self.prices.period_minutes} minutes, "
            f"from {first} to {last}{market}. {self._change(self.merge)}"
        )

    @property
    def chart(self) -> Chart:
        return price_chart(self.prices)

    def _change(self, merge: Merge) -> str:
        if not merge.days:
            return "All were stored before."
        text = f"New {self._noun}s: {merge.added:,}."
        if merge.differing:
            fate = (
                f"the stored {self._noun} is replaced"
                if self.replace
                else "both are kept and marked"
            )
            text += f" Times that had another {self._noun}: {merge.differing:,}; {fate}."
        return text

    def details(self) -> dict[str, Any]:
        counts = {"added": self.merge.added, "differing": self.merge.differing}
        by_rule = {kind: n for kind, n in self.kinds.items() if kind != "unusual_price"}
        return counts | {
            "prices": len(self.prices.points),
            "event_periods": sum(by_rule.values()),
            "events_by_kind": by_rule,
            "label": self.prices.label,
            "role": self.prices.role,
            "run_type": self.prices.run_type,
        }

    def store(self, user: User | None) -> Outcome:
        series, merge = store_prices(
            self.prices, user=user, source=self.note, replace=self.replace, earlier=self.merge
        )
        note_sources(self.sources, series, self.prices.packed.trading_days)
        message = self._change(merge)
        if self.is_role_chosen:
            change_role(series, self.prices.role, user=user)
        if series.makes_events:
            message += f" Periods with an event: {self.event_periods:,}"
            unusual = self.kinds["unusual_price"]
            message += f", of which only unusual: {unusual:,}." if unusual else "."
        return Outcome(str(series), message, series.get_absolute_url(), bool(merge.days))


def read_prices(reading: Reading) -> None:
    answers = reading.answers
    tables: list[PriceTable] = []
    files = []
    for file in reading.files:
        with reading.report.collecting():
            tables += (found := _tables_in(file, reading.report))
            files += [file] * bool(found)
    if not tables:
        return
    reading.asked |= {"columns", "market", "timezone", "replace_prices"}
    reading.column_choices = list(dict.fromkeys(n for t in tables for n in t.layout.numeric))
    options = HistoryOptions(
        answers.columns, answers.market or None, answers.timezone or None, context=True
    )
    note = listed(dict.fromkeys(table.layout.table.file for table in tables), 3)
    history = read_series(tables, options, reading.report.apart())
    chosen = {
        d.topic
        for d in reading.report.understood
        if answers.choices.get(d.key) or answers.choices.get(d.topic)
    }
    for found_prices in sorted(history, key=lambda series: not series.makes_events):
        prices, is_role_chosen = _kept_apart(found_prices, ROLE_TOPIC + found_prices.name in chosen)
        if prices.points:
            reading.add(PriceItem(prices, note, answers.replace_prices, is_role_chosen), files)


def _kept_apart(prices: PriceSeries, is_role_chosen: bool) -> tuple[PriceSeries, bool]:
    """A role that is chosen for these files never changes what other files stored.

    Also says whether the stored series takes the role, which it does if these files are all of it.
    """
    stored = stored_series(prices) if prices.points else None
    if stored is None or stored.role == prices.role:
        return prices, False
    apart = replace(prices, name=f"{prices.name} as {ROLES[prices.role]}")
    if not is_role_chosen:  # It may be remembered from such files.
        earlier = stored_series(apart)
        return (apart if earlier and earlier.name == apart.name else prices), False
    days = set(prices.packed.trading_days)
    is_all = days.issuperset(stored.days.values_list("trading_day", flat=True))
    return (prices if is_all else apart), is_all


def _tables_in(file: File, report: Report) -> list[PriceTable]:
    is_of_a_day = file.claimed and offer_report_in(file.source)
    if is_price_report(file.source) and not is_of_a_day:
        file.claimed = True
        return [report_table(file.source)]
    if file.claimed:
        return []
    sheets = document_sheets(file.source, report) or file.sheets
    found = [(sheet, sheet_table(sheet)) for sheet in sheets if sheet.rows]
    tables = [table for _, table in found if table and table.layout.numeric]
    file.claimed = file.claimed or bool(tables)
    for sheet, table in found:
        if tables and not (table and table.layout.numeric):
            report.warn(Problem("No times and prices here, so ignored.", sheet.file, sheet.name))
    return tables
