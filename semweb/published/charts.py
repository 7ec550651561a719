"""The day's charts under a published price's finding."""

from collections.abc import Iterator
from datetime import timedelta

import numpy as np

from pricing.published.attribution import AttributedSpell
from pricing.published.points import READING
from pricing.published.readings import Readings
from scheduler.arrays import Floats
from semweb.prices import models
from semweb.published.stored import Answer
from semweb.ui import palette
from semweb.ui.charts import Chart, Level, Panel, Series, TimeAxis
from semweb.ui.charts.parts import Dash

# Blue is the price's own colour.
_SPELL_COLOURS = (
    palette.ORANGE,
    palette.GREEN,
    palette.PINK,
    palette.INDIGO,
    palette.OLIVE,
    palette.RED,
)
_DASH: Dash = "dash"
_DOT: Dash = "dot"
_EXPECTED: tuple[tuple[str, Dash], ...] = (
    (palette.ORANGE, "dash"),
    (palette.PINK, "dot"),
    (palette.OLIVE, "dashdot"),
)


class Drawing:
    """The answer's charts, which share one axis."""

    def __init__(self, answer: Answer) -> None:
        day = answer.day
        self.answer = answer
        self.minutes = answer.minutes // max(len(answer.balancing), 1)
        periods = day.periods(self.minutes)
        self.axis = TimeAxis(answer.local(day.start), self.minutes, periods)
        when = answer.decisive.start_time if answer.decisive else answer.start_time
        self.marks = [Level(answer.clock(when), day.place_of(when, self.minutes) + 1, palette.INK)]

    def _values(self, series: models.Series) -> Floats:
        return self.answer.day.values(series, self.minutes)

    def _line(
        self, series: models.Series, colour: str, dash: Dash = "solid", width: float = 2
    ) -> Series:
        return Series(series.label, self._values(series).tolist(), colour, dash=dash, width=width)

    def _estimates(self) -> Iterator[Series]:
        """The expected and the usual price, through the day."""
        answer = self.answer
        if (estimate := answer.estimate) is None:
            return
        starts = estimate.estimator.starts[estimate.day.rows]
        for name, values, colour, dash in (
            ("Expected (an estimate)", estimate.day.expected, palette.ORANGE, _DASH),
            ("Usual", estimate.day.usual, palette.GREY, _DOT),
        ):
            if not np.isnan(values).all():
                points = np.zeros(starts.size, READING)
                points["start"], points["value"] = starts, values
                readings = Readings(answer.market, answer.minutes, points)
                drawn = readings.over(answer.day.starts(self.minutes), self.minutes)
                yield Series(name, drawn.tolist(), colour, dash=dash, width=1.75)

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
            lines = [self._line(answer.series, palette.BLUE), *self._estimates()]
            title = "The trading day"
            panels = [
                Panel("Price", answer.unit, lines, marks=self.marks, scale="price", height=280)
            ]
        if not links:
            return Chart(title, self.axis, panels, note)
        own = timedelta(minutes=answer.minutes)
        page = answer.url.partition("?")[0]
        step = timedelta(minutes=self.minutes)
        starts = (answer.day.start + step * n // own * own for n in range(self.axis.periods))
        urls = [page + answer.query_at(start) for start in starts]
        return Chart(
            title, self.axis, panels, note, period_links=urls, link_hint="Click a period to see why"
        )

    def _uplift_panels(self, smp: models.Series, shadow: models.Series) -> Iterator[Panel]:
        answer = self.answer
        lines = [self._line(smp, palette.BLUE), self._line(shadow, palette.INK, width=1.25)]
        yield Panel("Price", answer.unit, lines, marks=self.marks, height=200)
        spells = answer.attribution.spells if answer.attribution else ()
        if not (spells and answer.msq):
            uplift = np.maximum(self._values(smp) - self._values(shadow), 0).round(2)
            name = (
                "Unexplained"
                if answer.attribution and not answer.attribution.explained
                else "Uplift"
            )
            yield Panel(
                "Uplift",
                answer.unit,
                [Series(name, uplift.tolist(), palette.GREY, "bar")],
                height=140,
            )
            return
        shares, outputs = [], []
        for spell, colour in zip(spells, _SPELL_COLOURS, strict=False):
            name = self._name(spell, spells)
            output_mw = np.zeros(answer.periods)
            running = slice(spell.first_period - 1, spell.last_period)
            output_mw[running] = answer.msq.msq_mw[spell.unit][running]
            shares.append(Series(name, spell.uplift, colour, "bar"))
            outputs.append(Series(name, output_mw.tolist(), colour))
        yield Panel("Uplift, by spell", answer.unit, shares, height=150)
        yield Panel("MSQ of those spells", "MW", outputs, decimals=1, height=130)

    def _name(self, spell: AttributedSpell, spells: tuple[AttributedSpell, ...]) -> str:
        is_only = sum(other.unit == spell.unit for other in spells) == 1
        return spell.unit if is_only else f"{spell.unit}, {self.answer.span(spell)}"

    def _balancing_panels(self) -> Iterator[Panel]:
        answer = self.answer
        priced = answer.finest_series
        lines = [self._line(priced, palette.BLUE)]
        if priced != answer.series:
            lines.append(self._line(answer.series, palette.INK, width=1.25))
        if backup := answer.context("backup_price", self.minutes):
            lines.append(self._line(backup, palette.GREY, "dash", 1.25))
        points = answer.day.rows[priced].points
        if (
            took := np.isin(answer.day.starts(self.minutes), points["start"][points["backup"]])
        ).any():
            marked = np.where(took, self._values(priced), np.nan).tolist()
            lines.append(Series("Took the back-up price", marked, palette.RED, "dots"))
        lines += self._estimates()
        yield Panel("Price", answer.unit, lines, marks=self.marks, scale="price", height=220)
        if qniv := answer.context("qniv", self.minutes):
            volume = self._values(qniv)
            bars = [
                Series(
                    "Short", np.where(volume > 0, volume, np.nan).tolist(), palette.ORANGE, "bar"
                ),
                Series("Long", np.where(volume < 0, volume, np.nan).tolist(), palette.SKY, "bar"),
            ]
            yield Panel("QNIV", "MWh", bars, height=130)
        if pmea := answer.context("pmea", self.minutes):
            yield Panel(
                "PMEA",
                answer.unit,
                [self._line(pmea, palette.GREEN, width=1.25)],
                scale="price",
                height=150,
            )

    def differences_chart(self) -> Chart | None:
        answer, differences = self.answer, self.answer.comparisons
        groups: dict[str, dict[models.Series, None]] = {}
        for contrast in differences.contrasts:
            group = contrast.outcome.label.partition(",")[0] if contrast.is_power else "Price"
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
        if differences.rarity and not answer.account:
            usual = differences.seasonal_medians(self.minutes)
            prices = prices or [self._line(self.answer.series, palette.BLUE)]
            prices.append(Series("Median for the season", usual.tolist(), palette.GREY, width=1.5))
        panels = (
            [Panel("Price", answer.unit, prices, marks=self.marks, scale="price", height=170)]
            if prices
            else []
        )
        panels += [
            Panel(group, "MW", series, decimals=0, height=120) for group, series in lines.items()
        ]
        return Chart("The day against what was expected", self.axis, panels) if panels else None
