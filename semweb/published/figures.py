"""A published price's answer in charts, tables and tiles."""

from collections.abc import Iterator
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from pricing.findings.causes import about
from pricing.published.attribution import AttributedSpell
from pricing.wording import formats
from pricing.wording.phrases import listed
from scheduler.arrays import Floats
from semweb.prices import models
from semweb.published.differences import Differences
from semweb.published.facts import Answer
from semweb.published.wording import span
from semweb.ui import palette
from semweb.ui.charts import Chart, Level, Panel, Series, TimeAxis
from semweb.ui.charts.parts import Dash
from semweb.ui.tables import Column, Table

_PRICE = formats.price_unit()
# Blue is the price's own colour.
_SPELL_COLOURS = (
    palette.ORANGE,
    palette.GREEN,
    palette.PINK,
    palette.INDIGO,
    palette.OLIVE,
    palette.RED,
)
_EXPECTED: tuple[tuple[str, Dash], ...] = (
    (palette.ORANGE, "dash"),
    (palette.PINK, "dot"),
    (palette.OLIVE, "dashdot"),
)


class Tile(NamedTuple):
    name: str
    value: str
    unit: str = ""
    note: str = ""
    explain: str = ""


def tiles(differences: Differences) -> Iterator[Tile]:
    answer = differences.answer
    when = f"at {formats.clock(answer.start_time)}"
    if answer.uplift is not None and answer.smp is not None:
        share = (
            f"{formats.percent(answer.uplift / answer.smp, 0)} of SMP"
            if 0 < answer.uplift <= answer.smp
            else ""
        )
        yield Tile("SMP", formats.number(answer.smp, 2), _PRICE, when, "smp")
        yield Tile(
            "Shadow price",
            formats.number(answer.shadow, 2),
            _PRICE,
            "for one more MWh",
            "shadow_price",
        )
        yield Tile("Uplift", formats.number(answer.uplift, 2), _PRICE, share, "uplift")
    else:
        yield Tile(answer.series.label, formats.number(answer.price, 2), _PRICE, when)
    for spell in answer.spells[:1]:
        yield Tile("Recovered", about(spell.shortfall), note=f"by {spell.unit}")
        times = spell.market_paid / spell.shortfall if spell.shortfall else 0
        note = f"{formats.number(times, 0)} times as much" if times >= 1.5 else "for its share"
        yield Tile("The market paid", about(spell.market_paid), note=note)
    if period := answer.decisive:
        when = f"at {formats.clock(period.start_time)}"
        if period.qniv_mwh is not None:
            yield Tile("QNIV", formats.number(period.qniv_mwh, 2), "MWh", when, "qniv")
        if period.pmea is not None:
            yield Tile("PMEA", formats.number(period.pmea, 2), _PRICE, when, "pmea")
        if period.backup_price is not None:
            used = "used" if period.took_backup else "not used"
            yield Tile("Back-up price", formats.number(period.backup_price, 2), _PRICE, used)
    if rarity := differences.rarity:
        note = f"of {rarity.days:,} days, for the time and season"
        yield Tile("Rank", rarity.rank[0].upper() + rarity.rank[1:], note=note)


class Drawing:
    """The answer's charts, which share one axis."""

    def __init__(self, answer: Answer) -> None:
        day = answer.day
        self.answer = answer
        self.minutes = answer.minutes // max(len(answer.balancing), 1)
        periods = day.periods(self.minutes)
        self.axis = TimeAxis(day.start, self.minutes, periods)
        when = answer.decisive.start_time if answer.decisive else answer.start_time
        self.marks = [Level(formats.clock(when), day.place_of(when, self.minutes) + 1, palette.INK)]

    def _values(self, series: models.Series) -> Floats:
        return self.answer.day.values(series, self.minutes)

    def _line(
        self, series: models.Series, colour: str, dash: Dash = "solid", width: float = 2
    ) -> Series:
        return Series(series.label, _plain(self._values(series)), colour, dash=dash, width=width)

    def cause_chart(self, *, links: bool) -> Chart:
        answer, note = self.answer, ""
        if answer.balancing:
            title, panels = "The price, and the imbalance behind it", list(self._balancing_panels())
        elif answer.smp_series and answer.shadow_series:
            panels = list(self._uplift_panels(answer.smp_series, answer.shadow_series))
            title = "SMP, shadow price and uplift"
            if len(panels) == 3:
                note = "Each spell's uplift has the shape of its unit's output."
        else:
            lines = [self._line(answer.series, palette.BLUE)]
            title = "The trading day"
            panels = [Panel("Price", _PRICE, lines, marks=self.marks, scale="price", height=280)]
        if not links:
            return Chart(title, self.axis, panels, note)
        own = timedelta(minutes=answer.minutes)
        page = answer.url.partition("?")[0]
        starts = (start - (start - answer.day.start) % own for start in self.axis.edges()[:-1])
        urls = [page + answer.query_at(start) for start in starts]
        return Chart(
            title, self.axis, panels, note, period_links=urls, link_hint="Click a period to see why"
        )

    def _uplift_panels(self, smp: models.Series, shadow: models.Series) -> Iterator[Panel]:
        answer = self.answer
        lines = [self._line(smp, palette.BLUE), self._line(shadow, palette.INK, width=1.25)]
        yield Panel("Price", _PRICE, lines, marks=self.marks, height=200)
        spells = answer.attribution.spells if answer.attribution else ()
        if not (spells and answer.msq):
            uplift = np.maximum(self._values(smp) - self._values(shadow), 0).round(2)
            name = (
                "Unexplained"
                if answer.attribution and not answer.attribution.explained
                else "Uplift"
            )
            yield Panel(
                "Uplift", _PRICE, [Series(name, _plain(uplift), palette.GREY, "bar")], height=140
            )
            return
        shares, outputs = [], []
        for spell, colour in zip(spells, _SPELL_COLOURS, strict=False):
            name = self._name(spell, spells)
            output_mw = np.zeros(answer.periods)
            running = slice(spell.first_period - 1, spell.last_period)
            output_mw[running] = answer.msq.msq_mw[spell.unit][running]
            shares.append(Series(name, spell.uplift, colour, "bar"))
            outputs.append(Series(name, _plain(output_mw), colour))
        yield Panel("Uplift, by spell", _PRICE, shares, height=150)
        yield Panel("MSQ of those spells", "MW", outputs, decimals=1, height=130)

    def _name(self, spell: AttributedSpell, spells: tuple[AttributedSpell, ...]) -> str:
        is_only = sum(other.unit == spell.unit for other in spells) == 1
        return spell.unit if is_only else f"{spell.unit}, {span(self.answer, spell)}"

    def _balancing_panels(self) -> Iterator[Panel]:
        answer = self.answer
        priced = (
            answer.context("imbalance_price", self.minutes) if len(answer.balancing) > 1 else None
        )
        priced = priced or answer.series
        lines = [self._line(priced, palette.BLUE)]
        if priced != answer.series:
            lines.append(self._line(answer.series, palette.INK, width=1.25))
        if backup := answer.context("backup_price", self.minutes):
            lines.append(self._line(backup, palette.GREY, "dash", 1.25))
        row = answer.day.rows[priced]
        if row.backups:
            took = np.isin(np.arange(self.axis.periods) * self.minutes * 60, row.backups)
            marked = _plain(np.where(took, self._values(priced), np.nan))
            lines.append(Series("Took the back-up price", marked, palette.RED, "dots"))
        yield Panel("Price", _PRICE, lines, marks=self.marks, scale="price", height=220)
        if qniv := answer.context("qniv", self.minutes):
            volume = self._values(qniv)
            bars = [
                Series(
                    "Short", _plain(np.where(volume > 0, volume, np.nan)), palette.ORANGE, "bar"
                ),
                Series("Long", _plain(np.where(volume < 0, volume, np.nan)), palette.SKY, "bar"),
            ]
            yield Panel("QNIV", "MWh", bars, height=130)
        if pmea := answer.context("pmea", self.minutes):
            yield Panel(
                "PMEA",
                _PRICE,
                [self._line(pmea, palette.GREEN, width=1.25)],
                scale="price",
                height=150,
            )

    def differences_chart(self, differences: Differences) -> Chart | None:
        groups: dict[str, dict[models.Series, None]] = {}
        for contrast in differences.contrasts:
            group = contrast.outcome.role.title() if contrast.is_power else "Price"
            if contrast.outcome.role != "shadow_price":
                groups.setdefault(group, {}).update(
                    {contrast.outcome: None, contrast.expectation: None}
                )
        lines = {
            group: [
                self._line(outcome, palette.BLUE),
                *(
                    self._line(one, *style, 1.5)
                    for one, style in zip(expected, _EXPECTED, strict=False)
                ),
            ]
            for group, (outcome, *expected) in groups.items()
        }
        prices = lines.pop("Price", [])
        if rarity := differences.rarity:
            usual = rarity.usual[np.arange(self.axis.periods) * self.minutes // rarity.minutes]
            prices = prices or [self._line(self.answer.series, palette.BLUE)]
            prices.append(Series("Median for the season", _plain(usual), palette.GREY, width=1.5))
        panels = (
            [Panel("Price", _PRICE, prices, marks=self.marks, scale="price", height=170)]
            if prices
            else []
        )
        panels += [
            Panel(group, "MW", series, decimals=0, height=120) for group, series in lines.items()
        ]
        return Chart("The day against what was expected", self.axis, panels) if panels else None


def _plain(values: Floats) -> list[float | None]:
    return [None if np.isnan(value) else value for value in values.tolist()]


def spells_table(answer: Answer) -> Table | None:
    if not (answer.attribution and (spells := answer.attribution.spells)):
        return None
    columns = [
        *(Column("Unit"), Column("Spell")),
        Column(f"Uplift at {formats.clock(answer.start_time)}", _PRICE, 2),
        *(Column(name, "€", 0) for name in ("Cost", "Recovered", "The market paid")),
        Column("Units that fit as well"),
    ]
    rows = [
        (
            *(spell.unit, span(answer, spell).removeprefix("from "), spell.uplift[answer.place]),
            *(spell.cost, spell.shortfall, spell.market_paid, listed(spell.alternatives) or "None"),
        )
        for spell in spells
    ]
    return Table("The spells behind the day's uplift", columns, rows)


def balancing_table(answer: Answer) -> Table | None:
    if len(answer.balancing) < 2:
        return None
    columns = [
        *(Column("Start"), Column("Imbalance price", _PRICE, 2), Column("QNIV", "MWh", 2)),
        *(Column("PMEA", _PRICE, 2), Column("Back-up price", _PRICE, 2), Column("Took it")),
    ]
    rows = [(formats.clock(one.start_time), *one[1:5], one.took_backup) for one in answer.balancing]
    return Table("The half hour's five-minute periods", columns, rows)
