"""What was different about a published price: from the forecasts, and from other days."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pricing.published.roles import RUN_TYPES
from pricing.wording import formats
from scheduler.arrays import Floats
from semweb.prices.models import POINT, Series
from semweb.published.facts import Answer
from semweb.ui.tables import Column, Table

_SEASON_DAYS = 45  # Either side of the date, in any year.
_FEWEST_DAYS = 14  # With fewer, a rank says little.
_HALF_HOUR = 1800


class Contrast(NamedTuple):
    """An outcome beside what was expected of it."""

    outcome: Series
    expectation: Series
    actual: float
    expected: float

    @property
    def is_power(self) -> bool:
        return self.outcome.role in ("load", "wind")

    @property
    def unit(self) -> str:
        return "MW" if self.is_power else formats.price_unit()


class Rarity(NamedTuple):
    """Among the other days of the season, by their most extreme price in the same half hour."""

    days: int
    as_extreme: int
    is_low: bool
    minutes: int  # Half an hour, unless the periods are longer.
    usual: Floats  # The median, for each of those in the trading day.
    median: float

    @property
    def rank(self) -> str:
        extreme = "lowest" if self.is_low else "highest"
        place = self.as_extreme + 1
        suffix = (
            "th" if 10 < place % 100 < 14 else {1: "st", 2: "nd", 3: "rd"}.get(place % 10, "th")
        )
        return extreme if place == 1 else f"{place:,}{suffix} {extreme}"


@dataclass(frozen=True)
class Differences:
    answer: Answer

    @cached_property
    def contrasts(self) -> list[Contrast]:
        answer, day = self.answer, self.answer.day
        pairs = []
        for role in "smp", "shadow_price", "load":
            runs = [series for series in day.having(role) if series.run_type != "EP1"]
            ahead = [series for series in runs if series.run_type in ("EA1", "EA2", "WD1")]
            final = [series for series in day.having(role) if series not in ahead]
            pairs += [(final[0], series) for series in ahead if final]
        if answer.balancing:
            pairs += [(answer.series, series) for series in day.having("day_ahead_price")]
        for wind in day.having("wind")[:1]:
            # Another body's forecast may cover other wind farms.
            forecasts = day.having("wind_forecast")
            own = [forecast for forecast in forecasts if forecast.detail == wind.detail]
            pairs += [(wind, forecast) for forecast in own or forecasts]
        return [
            Contrast(outcome, expectation, actual, expected)
            for outcome, expectation in pairs
            if (actual := answer.value(outcome)) is not None
            and (expected := answer.value(expectation)) is not None
        ]

    @cached_property
    def rarity(self) -> Rarity | None:
        answer, day = self.answer, self.answer.day
        others = answer.series.days.filter(market=day.market.name)
        packed = [
            packed
            for other, packed in others.values_list("trading_day", "packed")
            if other != day.trading_day and _is_same_season(other, day.trading_day)
        ]
        points = np.frombuffer(b"".join(packed), POINT)
        day_of = np.repeat(np.arange(len(packed)), [len(p) // POINT.itemsize for p in packed])
        step = max(_HALF_HOUR, answer.minutes * 60)
        slots, slot = points["second"] // step, answer.place * answer.minutes * 60 // step
        then = points["price"][slots == slot]
        days, place = np.unique(day_of[slots == slot], return_inverse=True)
        if days.size < _FEWEST_DAYS:
            return None
        median = float(np.median(then))
        sign = -1 if answer.price < median else 1
        extremes = np.full(days.size, -np.inf)
        np.maximum.at(extremes, place, sign * then)
        usual = [
            np.median(prices) if (prices := points["price"][slots == n]).size else np.nan
            for n in range(-(-answer.periods * answer.minutes * 60 // step))
        ]
        as_extreme = int((extremes >= sign * answer.price).sum())
        return Rarity(days.size + 1, as_extreme, sign < 0, step // 60, np.array(usual), median)

    @property
    def sentences(self) -> list[str]:
        said = {c.outcome.role: _sentence(c) for c in reversed(self.contrasts)}
        said.pop("shadow_price", None)
        sentences = [*reversed(said.values()), self._rarity_sentence]
        answer = self.answer
        earlier = answer.start_time - timedelta(minutes=answer.minutes)
        before = answer.day.value(answer.series, earlier, answer.minutes)
        if answer.balancing and before is not None:
            sentences.insert(0, f"In the period before, the price was {formats.amount(before)}.")
        return sentences

    @property
    def _rarity_sentence(self) -> str:
        if (rarity := self.rarity) is None:
            return "Too few days of this season are stored to say how rare the price is."
        return (
            f"For this time of day and season it is the {rarity.rank} price in {rarity.days:,} "
            f"stored days. The median is {formats.amount(rarity.median)}."
        )

    @property
    def table(self) -> Table:
        columns = [
            *(Column("Outcome"), Column("Value", decimals=2)),
            *(Column("Set against"), Column("Its value", decimals=2)),
            *(Column("Difference", decimals=2, signed=True), Column("Unit")),
        ]
        rows = [
            (
                c.outcome.label,
                c.actual,
                c.expectation.label,
                c.expected,
                c.actual - c.expected,
                c.unit,
            )
            for c in self.contrasts
        ]
        return Table(
            f"Outcome and expectation at {formats.clock(self.answer.start_time)}", columns, rows
        )


def _is_same_season(one: date, other: date) -> bool:
    apart = (one - other).days % 365.25
    return min(apart, 365.25 - apart) <= _SEASON_DAYS


def _sentence(contrast: Contrast) -> str:
    outcome, expectation, actual, expected = contrast
    run = f"the {RUN_TYPES[expectation.run_type]} run"
    if not contrast.is_power:
        was, foreseen = formats.amount(actual), formats.amount(expected)
        if expectation.role == "day_ahead_price":
            return f"The day-ahead price for this time was {foreseen}."
        return (
            f"SMP was {foreseen} in {run}, and {was} {RUN_TYPES[outcome.run_type] or 'in the end'}."
        )
    gap = formats.mw(round(abs(actual - expected)))
    side = (
        f"{gap} {'above' if actual > expected else 'below'}"
        if abs(actual - expected) >= 0.5
        else "the same as"
    )
    if outcome.role == "load":
        return f"Load was {formats.mw(actual)}, {side} that of {run}."
    whose = f"{expectation.detail}'s" if expectation.detail else "its"
    return f"Wind was {formats.mw(round(actual))}, {side} {whose} forecast."
