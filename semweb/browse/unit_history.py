"""All that is stored about one unit: its events, uplift, schedules, trades, actions and offers."""

import json
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import NamedTuple

import numpy as np
from django.db.models import TextField
from django.db.models.functions import Cast

from pricing.explanation.uplift import uplift_spells
from pricing.findings.finding import Figure, Finding
from pricing.wording import formats
from pricing.wording.labels import label
from pricing.wording.phrases import counted, holding, listed
from scheduler.day.clock import EURO
from semweb.days.models import DayContent, DayVersion, KnownUnit
from semweb.days.supply import Supply
from semweb.days.unit_table import unit_url
from semweb.events.causes import answers_to
from semweb.events.episodes import Found
from semweb.events.selection import Selection
from semweb.prices.auction_store import trades_of
from semweb.prices.models import MsqDay, StoredAuction, StoredPeriod
from semweb.published.ledger import Ledger, uplift_ledger
from semweb.published.stored import Answer
from semweb.ui import palette
from semweb.ui.charts import Axis, Chart, Panel, Series
from semweb.ui.tables import Column, Link, Table
from semweb.units.models import Unit

# The latest of each that a page reads.
DAYS_OF_OFFERS, AUCTIONS, PERIODS_OF_ACTIONS, STACK_EVENTS = 14, 120, 200, 50
_SPIKES = 10


class Spike(NamedTuple):
    """A price that is put down to the unit."""

    start_time: datetime
    url: str
    price: float | None
    kind: str  # Of event, if it is one.
    how: str
    size: float  # By which the others are ranked.


class UnitHistory:
    def __init__(self, unit: Unit, seconds: float = np.inf) -> None:
        """After `seconds`, no more days of uplift are traced."""
        self.unit, self.id, self._seconds = unit, unit.unit, seconds
        self._quoted = json.dumps(self.id)

    @cached_property
    def _msq_mwh(self) -> dict[tuple[bool, date], float]:
        """By day, from the most final run. Real days, or else synthetic ones."""
        days = MsqDay.objects.annotate(text=Cast("units", TextField())).defer("attribution")
        found = days.filter(text__contains=self._quoted) if self.id.isascii() else days
        mwh = {
            (day.synthetic, day.trading_day): float(np.nansum(day.unpacked().msq_mw[self.id]))
            * (day.period_minutes / 60)
            for day in sorted(found, key=lambda day: day.finality)
            if self.id in day.units
        }
        synthetic = all(is_synthetic for is_synthetic, _ in mwh)
        return {key: mwh[key] for key in sorted(mwh) if key[0] == synthetic}

    @property
    def has_synthetic_msq(self) -> bool:
        return any(synthetic for synthetic, _ in self._msq_mwh)

    @cached_property
    def ledger(self) -> Ledger:
        if not (days := [day for (_, day), mwh in self._msq_mwh.items() if mwh]):
            return Ledger()
        asked = {"synthetic": self.has_synthetic_msq, "unit": self.id, "seconds": self._seconds}
        return uplift_ledger(days[0], days[-1], **asked)  # type: ignore[arg-type]

    @cached_property
    def _versions(self) -> list[DayVersion]:
        """The latest days that have its offers, oldest first."""
        if not KnownUnit.objects.filter(name=self.id).exists():
            return []
        current = DayContent.objects.filter(version__current_of__isnull=False)
        having = current.filter(tables__contains=f'"unit":{self._quoted}').values("pk")
        found = DayVersion.objects.filter(pk__in=having).select_related("day__lead__run")
        latest = found.order_by("synthetic", "-day__trading_day", "-pk")[:DAYS_OF_OFFERS]
        own = [v for v in latest if any(row.unit == self.id for row in v.inputs.units)]
        return [v for v in own if (v.synthetic, v.currency) == (own[0].synthetic, own[0].currency)][
            ::-1
        ]

    @property
    def latest_version(self) -> DayVersion | None:
        return self._versions[-1] if self._versions else None

    @cached_property
    def _periods(self) -> list[StoredPeriod]:
        stacks = StoredPeriod.objects.filter(current=True, has_stack=True).select_related("day")
        found = stacks.filter(content__contains=self._quoted).order_by("-start_time")
        return list(found[:PERIODS_OF_ACTIONS])

    @cached_property
    def spikes(self) -> list[Spike]:
        """Events first, and then the other prices that its uplift raised most."""
        found = [*self._uplift_spikes(), *self._stack_spikes(), *self._run_spikes()]
        return sorted(found, key=lambda spike: (not spike.kind, -spike.size))

    def _uplift_spikes(self) -> Iterator[Spike]:
        for day, smp, spell in self.ledger.entries:
            peak = max(spell.uplift)
            start = day.start + timedelta(minutes=smp.period_minutes * spell.uplift.index(peak))
            answer = Answer(day, smp, start)
            if answer.spells and answer.spells[0] == spell:
                others = f", or that of {counted(len(spell.alternatives), 'other')}"
                how = (
                    f"Its uplift of {formats.price(peak, EURO)}{others * bool(spell.alternatives)}"
                )
                kind = answer.kind if answer.cause == "uplift" else ""
                yield Spike(start, answer.url, answer.smp, kind, how, peak)

    def _stack_spikes(self) -> Iterator[Spike]:
        if not self._periods:
            return
        days = {period.day.trading_day for period in self._periods}
        episodes = Found(Selection(min(days), max(days), unusual=True)).episodes
        events = [e for e in episodes if e.series and e.trading_day in days][:STACK_EVENTS]
        for event, answer in zip(events, answers_to(events), strict=True):
            if answer and answer.stack and answer.stack.agrees:
                shares = answer.stack.period.explanation.shares
                main = max(shares, key=lambda share: abs(share.contribution), default=None)
                if main and main.unit == self.id:
                    how = "Its action weighed most in the price"
                    yield Spike(
                        event.peak_time, answer.url, event.value, event.kind, how, abs(event.value)
                    )

    def _run_spikes(self) -> Iterator[Spike]:
        for version in self._versions:
            lead = getattr(version.day, "lead", None)
            if not lead or lead.run.version_id != version.pk:
                continue
            day, run = version.inputs, lead.run.result
            spells = uplift_spells(day, run)
            for event in (e for e in run.events if e.kind in ("price_cap", "high_price")):
                at = event.period - 1
                main = max(spells, key=lambda spell: spell.uplift[at], default=None)
                if main and main.unit == self.id and main.uplift[at] > run.shadow_price[at]:
                    amount = formats.price(main.uplift[at], version.currency)
                    how = f"Its uplift of {amount}, in run {lead.run.pk}"
                    start, url = day.period_start(event.period), lead.run.get_absolute_url()
                    yield Spike(start, url, run.smp[at], event.kind, how, main.uplift[at])

    def spikes_table(self) -> Table:
        events = sum(bool(spike.kind) for spike in self.spikes)
        rows = [
            (Link(formats.moment(s.start_time), s.url), s.price, s.kind and label(s.kind), s.how)
            for s in self.spikes[: max(events, _SPIKES)]
        ]
        columns = [Column("When"), Column("Price", "per MWh", 2), Column("Event"), Column("Why")]
        return Table("Prices that are put down to it", columns, rows)

    def uplift_table(self) -> Table:
        money = formats.symbol(EURO)
        columns = [Column("Month"), Column("Spells", decimals=0), Column("Recovered", money, 0)]
        rows = [
            (f"{month:%b %Y}", one.spells, one.shortfall, one.market_paid)
            for month, _, one in self.ledger.by_month_and_unit()
        ]
        return Table("Uplift", [*columns, Column("The market paid", money, 0)], rows)

    def schedules_table(self) -> Table:
        rows = [(day, mwh) for (_, day), mwh in self._msq_mwh.items()]
        return Table("Published schedules", [Column("Trading day"), Column("MSQ", "MWh", 1)], rows)

    @cached_property
    def trades_table(self) -> Table:
        stored = StoredAuction.objects.annotate(text=Cast("trade_index", TextField()))
        stored = stored.filter(unit_count__gt=0).defer("curve_index", "packed_curves")
        found = stored.filter(text__contains=self._quoted) if self.id.isascii() else stored
        rows = []
        for auction in found[:AUCTIONS]:
            trades = trades_of(auction)
            own = (
                [at for at, unit in enumerate(trades.units) if unit.name == self.id]
                if trades
                else []
            )
            if trades and own:
                mwh = trades.traded_mw[own].sum(axis=0) * trades.minutes / 60
                name = f"{auction}{' (synthetic)' * auction.synthetic}"
                amounts = abs(float(mwh.clip(max=0).sum())), float(mwh.clip(0).sum())
                member = trades.units[own[0]].member
                rows.append((Link(name, auction.get_absolute_url()), member, *amounts))
        amounts_in = (Column(name, "MWh", 1) for name in ("Sold", "Bought"))
        return Table("Trades", [Column("Auction"), Column("Member"), *amounts_in], rows)

    @cached_property
    def actions_table(self) -> Table:
        rows: list[tuple[object, ...]] = []
        for period in self._periods:
            actions = defaultdict(list, period.facts["actions"])
            name = formats.moment(period.start_time) + " (synthetic)" * period.day.synthetic
            link = Link(name, period.day.period_url(period.start_time))
            flags = actions["so_flag"] or [1] * len(actions["unit"])
            cells = zip(
                actions["unit"], actions["quantity_mwh"], actions["price"], flags, strict=True
            )
            rows += ((link, mwh, price, not flag) for u, mwh, price, flag in cells if u == self.id)
        columns = [Column("Period"), Column("Accepted", "MWh", 3, signed=True)]
        columns += [Column("Price", formats.price_unit(EURO), 2), Column("Flagged by the operator")]
        return Table("Imbalance actions", columns, rows)

    @cached_property
    def offers_table(self) -> Table:
        rows = []
        for version in self._versions:
            day, lead = version.inputs, getattr(version.day, "lead", None)
            row = next(row for row in day.units if row.unit == self.id)
            prices = [step.price for step in day.offers if step.unit == self.id]
            end, hours = day.trading_periods, day.period_hours
            is_run = lead and lead.run.version_id == version.pk
            msq_mw = lead.run.result.schedule.msq_mw[self.id][:end] if lead and is_run else None
            rows.append(
                (
                    Link(version.day.name, unit_url(version, self.id)),
                    float(Supply(day).available_mw[self.id][:end].sum()) * hours,
                    *(min(prices, default=None), max(prices, default=None), row.start_cost_cold),
                    None if msq_mw is None else sum(msq_mw) * hours,
                )
            )
        currency = self._versions[0].currency if rows else EURO
        columns = [
            *(Column("Day"), Column("Available", "MWh", 0)),
            *(Column(f"{e} offer", formats.price_unit(currency), 2) for e in ("Lowest", "Highest")),
            *(Column("Cold start", formats.symbol(currency), 0), Column("Scheduled", "MWh", 0)),
        ]
        return Table("Offers, day by day", columns, rows)

    def tables(self) -> list[Table]:
        own = self.spikes_table(), self.uplift_table(), self.offers_table, self.trades_table
        return [table for table in (*own, self.actions_table, self.schedules_table()) if table.rows]

    def charts(self) -> Iterator[Chart]:
        if self._msq_mwh:
            dates = [str(day) for _, day in self._msq_mwh]
            bars = Series("MSQ", list(self._msq_mwh.values()), palette.BLUE, "bar", x=dates)
            panel = Panel("Energy a day", "MWh", [bars], decimals=0)
            yield Chart("Published schedules", Axis(kind="date"), [panel])
        if len(self._versions) > 1:
            table, names = self.offers_table, [version.day.name for version in self._versions]

            def series(place: int, style: str = "line") -> Series:
                values = [row[place] for row in table.rows]
                return Series(table.columns[place].name, values, style=style, x=names)  # type: ignore[arg-type]

            panels = [
                Panel("Offer", table.columns[2].unit, [series(2), series(3)], height=170),
                Panel("Available", "MWh", [series(1, "bar")], decimals=0, height=150),
            ]
            yield Chart("Offers over time", Axis(kind="category"), panels)

    def finding(self) -> Finding:
        counts = {
            "published schedules on {}": (len(self._msq_mwh), "day", np.inf),
            "offers on {}": (len(self._versions), "day", DAYS_OF_OFFERS),
            "trades in {}": (len(list(self.trades_table.rows)), "auction", AUCTIONS),
            "imbalance actions in {}": (len(self._periods), "period", PERIODS_OF_ACTIONS),
        }
        held = [
            text.format("at least " * (count >= most) + counted(count, noun))
            for text, (count, noun, most) in counts.items()
            if count
        ]
        stored = f"The site holds its {listed(held)}." if held else "Nothing else of it is stored."
        headline, events = f"No price event is put down to {self.id}.", 0
        if self.spikes:
            top, events = self.spikes[0], sum(bool(spike.kind) for spike in self.spikes)
            when = f"{formats.clock(top.start_time)} on {formats.calendar_date(top.start_time)}"
            price = f"{formats.number(top.price, 2)} per MWh, at {when}"
            headline += f" The price that its uplift raised most was {price}."
            if events:
                are = "is" if events == 1 else "are"
                headline = f"{counted(events, 'price event')} {are} put down to {self.id}. "
                headline += f"{'It' if events == 1 else 'The largest'} was {price}."
        figures = []
        for total in self.ledger.accounts(lambda _: "").values():
            figures = [
                Figure(name="Spells with uplift", value=total.spells, decimals=0, term="spell"),
                Figure(name="It recovered", value=total.shortfall, currency=EURO),
                Figure(name="The market paid", value=total.market_paid, currency=EURO),
            ]
        is_cut = any(count >= most for count, _, most in counts.values())
        limits = {
            "Uplift is traced to a unit by inference from published schedules.": figures,
            "Only its latest offers, trades and actions are read, and searched for events.": is_cut,
            "Its schedules are synthetic.": self.has_synthetic_msq,
            "Its offers are synthetic.": self._versions and self._versions[0].synthetic,
        }
        return Finding(
            headline=headline,
            tone="warning" if events else "neutral",
            reasons=(stored,),
            figures=tuple(figures),
            limits=holding(limits),
        )
