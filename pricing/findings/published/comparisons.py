"""A published price beside forecasts, other markets and other days."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from pricing.findings.published.price import Price
from pricing.published.readings import Span, days_and_minutes
from pricing.published.roles import (
    AUCTION_ROLES,
    IMBALANCE_ROLES,
    JURISDICTIONS,
    POWER_ROLES,
    RUN_TYPES,
    jurisdiction_in,
)
from pricing.wording import formats
from pricing.wording.phrases import capital, listed
from scheduler.arrays import Floats

_SEASON = timedelta(days=45)  # Either side of the date, in each of these years from it:
_YEARS = range(-12, 13)
_FEWEST_DAYS = 14  # With fewer, a rank says little.
_RARE = 0.1
_MARKET_ORDER = ("day_ahead_price", "intraday_price", "imbalance_price", "settlement_price")
_UNITS = dict.fromkeys(POWER_ROLES, "MW") | {"qniv": "MWh", "other": ""}


class Contrast(NamedTuple):
    """An outcome beside what was expected of it."""

    outcome: Any
    expectation: Any
    actual: float
    expected: float

    @property
    def is_power(self) -> bool:
        return self.outcome.role in POWER_ROLES


class Rarity(NamedTuple):
    """Among the other days of the season, by their most extreme value at the same time of day."""

    series: Any
    value: float
    unit: str
    days: int
    place: int  # From 1. A tie counts against it.
    is_low: bool
    median: float

    @property
    def extreme(self) -> str:
        return "lowest" if self.is_low else "highest"

    @property
    def rank(self) -> str:
        is_teen = 10 < self.place % 100 < 14
        suffix = "th" if is_teen else {1: "st", 2: "nd", 3: "rd"}.get(self.place % 10, "th")
        return self.extreme if self.place == 1 else f"{self.place:,}{suffix} {self.extreme}"

    @property
    def is_rare(self) -> bool:
        return self.place <= _RARE * self.days


@dataclass(frozen=True)
class Comparisons:
    price: Price

    @cached_property
    def contrasts(self) -> list[Contrast]:
        """Power is set only against power of the same jurisdiction."""
        price, day = self.price, self.price.day
        pairs = []
        for role in "smp", "shadow_price", "load":
            ahead = [one for one in day.having(role) if one.run_type in ("EA1", "EA2", "WD1")]
            final = [one for one in day.having(role) if one not in ahead]
            ahead += day.having("load_forecast") if role == "load" else []
            pairs += [(*_alike(one, final)[:1], one) for one in ahead if _alike(one, final)]
        winds = {jurisdiction_in(wind.detail): wind for wind in reversed(day.having("wind"))}
        for wind in reversed(winds.values()):
            # Another body's forecast may cover other wind farms.
            forecasts = _alike(wind, day.having("wind_forecast"))
            own = [forecast for forecast in forecasts if forecast.detail == wind.detail]
            pairs += [(wind, forecast) for forecast in own or forecasts]
        return [
            Contrast(outcome, expectation, actual, expected)
            for outcome, expectation in pairs
            if (actual := price.value(outcome)) is not None
            and (expected := price.value(expectation)) is not None
        ]

    @cached_property
    def markets(self) -> list[tuple[Any, float]]:
        """Each market's price for this period, in the order of trading. Empty if there is one."""
        price = self.price
        found = [
            (series, value)
            for role in _MARKET_ORDER
            for series in price.day.rows
            if series.role == role and (not series.is_ours or series == price.series)
            if (value := price.value(series)) is not None
        ]
        is_traded = price.series.role in (*AUCTION_ROLES, *IMBALANCE_ROLES)
        return found if is_traded and len(found) > 1 else []

    @cached_property
    def _season(self) -> list[Span]:
        today = self.price.day.trading_day.toordinal()
        middles = (date.fromordinal(today + round(365.25 * years)) for years in _YEARS)
        return [(middle - _SEASON, middle + _SEASON) for middle in middles]

    def _in_season(self, series: Any, step: int) -> tuple[Any, Any, Floats]:
        """The day, the slot of `step` minutes and the value of each reading on other days."""
        readings = self.price.day.history(series, *self._season)
        days, minutes = days_and_minutes(self.price.market, readings.starts)
        other = days != self.price.day.trading_day.toordinal()
        return days[other], minutes[other] // step, readings.values[other]

    def _rarity(self, series: Any, value: float, unit: str, step: int) -> Rarity | None:
        days, slots, values = self._in_season(series, step)
        now = np.array([int(self.price.start_time.timestamp())])
        then = slots == days_and_minutes(self.price.market, now)[1] // step
        days, place = np.unique(days[then], return_inverse=True)
        if days.size < _FEWEST_DAYS:
            return None
        median = float(np.median(values[then]))
        sign = -1 if value < median else 1
        extremes = np.full(days.size, -np.inf)
        np.maximum.at(extremes, place, sign * values[then])
        as_extreme = int((extremes >= sign * value).sum())
        return Rarity(series, value, unit, days.size + 1, as_extreme + 1, sign < 0, median)

    @cached_property
    def rarity(self) -> Rarity | None:
        price = self.price
        return self._rarity(price.series, price.price, price.unit, max(price.minutes, 30))

    def seasonal_medians(self, minutes: int) -> Floats:
        """Of the price, for each period of that length in the trading day."""
        step = max(self.price.minutes, 30)
        _, slots, values = self._in_season(self.price.series, step)
        medians = {slot: np.median(values[slots == slot]) for slot in np.unique(slots).tolist()}
        wanted = days_and_minutes(self.price.market, self.price.day.starts(minutes))[1] // step
        return np.array([medians.get(slot, np.nan) for slot in wanted.tolist()])

    @cached_property
    def conditions(self) -> list[Rarity]:
        """How rare each series of context was at this time, the rarest first."""
        price, found = self.price, []
        start = np.array([int(price.start_time.timestamp())])
        for series, readings in price.day.rows.items():
            if series.role in _UNITS:
                [value] = readings.around(start, price.minutes).tolist()
                step = max(series.period_minutes, 30 if series.role == "qniv" else 60)
                if not np.isnan(value):
                    found.append(self._rarity(series, value, _UNITS[series.role], step))
        return sorted(filter(None, found), key=lambda one: one.place / one.days)

    def oddities(self) -> Iterator[str]:
        """The rarest conditions, in one sentence."""
        rare = [
            f"{_named(one.series)} ({_shown(one.value, one.unit)}, "
            f"the {one.rank} of {one.days:,} days)"
            for one in self.conditions
            if one.is_rare
        ]
        if rare:
            yield f"Out of the ordinary for the time and season: {listed(rare[:3])}."
        elif self.conditions:
            yield "No other stored series was out of the ordinary for the time and season."

    def sentences(self) -> Iterator[str]:
        price = self.price
        earlier = price.start_time - timedelta(minutes=price.minutes)
        before = price.day.value(price.series, earlier, price.minutes)
        if price.balancing and before is not None:
            yield f"In the period before, the price was {price.amount(before)}."
        for series, value in self.markets:
            if series.role == "day_ahead_price" and series != price.series:
                yield f"The day-ahead price for this time was {price.amount(value)}."
        said = {c.outcome: c for c in reversed(self.contrasts) if c.outcome.role != "shadow_price"}
        yield from (self._sentence(one) for one in self.contrasts if said.get(one.outcome) is one)
        for one in self.conditions:
            if one.is_rare:
                was, median = (_shown(x, one.unit) for x in (one.value, one.median))
                yield (
                    f"{capital(_named(one.series))} was {was}, against a median of {median}: the "
                    f"{one.rank} for this time of day and season in {one.days:,} stored days."
                )
        if (rarity := self.rarity) is None:
            yield "Too few days of this season are stored to say how rare the price is."
        else:
            yield (
                f"For this time of day and season it is the {rarity.rank} price in {rarity.days:,} "
                f"stored days. The median is {price.amount(rarity.median)}."
            )

    def _sentence(self, contrast: Contrast) -> str:
        outcome, expectation, actual, expected = contrast
        run = f"the {RUN_TYPES[expectation.run_type]} run"
        if not contrast.is_power:
            was, foreseen = self.price.amount(actual), self.price.amount(expected)
            in_the_end = RUN_TYPES[outcome.run_type] or "in the end"
            return f"SMP was {foreseen} in {run}, and {was} {in_the_end}."
        gap = f"{_shown(abs(actual - expected), 'MW')} {'above' if actual > expected else 'below'}"
        side = gap if abs(actual - expected) >= 0.5 else "the same as"
        place = jurisdiction_in(outcome.detail)
        what = outcome.role.title() + f" in {JURISDICTIONS[place]}" * bool(place)
        whose = expectation.detail.removesuffix(place).strip()
        forecast = f"{whose}'s forecast" if whose else "its forecast"
        against = f"that of {run}" if expectation.role == "load" else forecast
        return f"{what} was {_shown(actual, 'MW')}, {side} {against}."


def _alike(series: Any, others: list[Any]) -> list[Any]:
    place = jurisdiction_in(series.detail)
    return [other for other in others if jurisdiction_in(other.detail) == place]


def _named(series: Any) -> str:
    place = jurisdiction_in(series.detail)
    if series.role in POWER_ROLES and series.detail == place and not series.run_type:
        return f"the {series.label.removesuffix(f' ({place})').lower()} for {JURISDICTIONS[place]}"
    return str(series.label)


def _shown(value: float, unit: str) -> str:
    return formats.quantity(round(value) if unit == "MW" else value, unit).strip()
