"""A price axis on which a spike does not flatten the rest of the day."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import median_low
from typing import Self

ORDINARY_MULTIPLE = 4  # Of the median size. Values beyond it are spikes.
BAND_SHARE = 0.45  # The height of a band of spikes, as a share of the linear part.
LABEL_PIXELS, MARGIN_PIXELS = 14, 56


def _round_step(span: float) -> float:
    """A round tick step that cuts the span into about four."""
    size = 10.0 ** math.floor(math.log10(span / 4))
    return next(size * step for step in (1, 2, 2.5, 5, 10) if size * step >= span / 4.5)


def _round_up(value: float) -> float:
    size = 10.0 ** math.floor(math.log10(value))
    return next(size * step for step in (1, 2, 5, 10, 20) if size * step >= value)


@dataclass(frozen=True)
class SpikeScale:
    """Linear from `low` to `high`, and logarithmic in a band beyond each that has spikes."""

    low: float
    high: float
    step: float
    least: float
    greatest: float

    @classmethod
    def fit(cls, values: Iterable[float]) -> Self | None:
        """None where an ordinary linear axis shows the values well."""
        values = [value for value in values if abs(value) > 0.005]
        if not values:
            return None
        limit = ORDINARY_MULTIPLE * median_low(map(abs, values))
        ordinary = [0, *(value for value in values if abs(value) <= limit)]
        step = _round_step(max(ordinary) - min(ordinary))
        low, high = (
            step * math.floor(min(ordinary) / step),
            step * math.ceil(max(ordinary) / step),
        )
        least, greatest = min(*values, low), max(*values, high)
        if greatest - least < 2.5 * (high - low):
            return None
        if greatest > high:
            greatest = _round_up(greatest)
        if least < low:
            least = -_round_up(-least)
        return cls(low, high, step, least, greatest)

    def position(self, value: float) -> float:
        if value > self.high:
            return self.high + self._into_band(value - self.high, self.greatest - self.high)
        if value < self.low:
            return self.low - self._into_band(self.low - value, self.low - self.least)
        return value

    def _into_band(self, excess: float, furthest: float) -> float:
        span = self.high - self.low
        if furthest <= BAND_SHARE * span:
            return excess
        return BAND_SHARE * span * math.log1p(4 * excess / span) / math.log1p(4 * furthest / span)

    def bands(self) -> list[tuple[float, float]]:
        """The positions between which the scale is not linear."""
        ends = ((self.high, self.greatest), (self.low, self.least))
        return [(knee, self.position(end)) for knee, end in ends if self.position(end) != end]

    def ticks(self, height: int = 240) -> list[float]:
        """Round values whose labels have room, on a panel of this many pixels."""
        extent = self.position(self.greatest) - self.position(self.least)
        room = extent * LABEL_PIXELS / max(height - MARGIN_PIXELS, LABEL_PIXELS)
        step = self.step * math.ceil(room / self.step)
        ticks = [
            step * n for n in range(math.ceil(self.low / step), int(self.high / step + 1e-9) + 1)
        ]
        powers = sorted(range(-2, 14), key=lambda n: n != 3)  # The cap is usually 1,000.
        for multiple in (1, 5, 2):
            for value in (sign * multiple * 10.0**n for n in powers for sign in (1, -1)):
                in_band = self.least <= value < self.low or self.high < value <= self.greatest
                at = self.position(value)
                if in_band and all(abs(at - self.position(tick)) >= room for tick in ticks):
                    ticks.append(value)
        return sorted(ticks)
