"""The published series that can account for a price, each set on that price's own periods."""

from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple

import numpy as np

from pricing.published.events import AnySeries
from pricing.published.readings import Ints, Readings
from pricing.published.roles import IMBALANCE_ROLES, jurisdiction_in
from scheduler.arrays import Floats

Part = Literal["load", "wind", "day_ahead", "imbalance_volume"]
PARTS: dict[Part, str] = {
    "load": "Load",
    "wind": "Wind",
    "day_ahead": "Day-ahead price",
    "imbalance_volume": "Imbalance volume",
}
# For each part, the series that could serve it, the best first. Each has a value per period.
Drivers = dict[Part, list[Floats]]


class _Source(NamedTuple):
    role: str
    run_type: str | None = None


_SOURCES: dict[Part, tuple[_Source, ...]] = {
    # Until 2018, the load of the ex-ante run was the forecast.
    "load": (_Source("load_forecast"), _Source("load", "EA1")),
    "wind": (_Source("wind_forecast"),),
    "day_ahead": (_Source("day_ahead_price"),),
    "imbalance_volume": (_Source("qniv"),),
}


def parts_for(role: str) -> tuple[Part, ...]:
    """An intraday price is set against load and wind only for want of the day-ahead price."""
    if role in IMBALANCE_ROLES:
        return "day_ahead", "imbalance_volume"
    return ("day_ahead", "load", "wind") if role == "intraday_price" else ("load", "wind")


def drivers_of(
    price: AnySeries,
    starts: Ints,
    others: Iterable[AnySeries],
    read: Callable[[AnySeries], Readings],
) -> Drivers:
    """Of the periods that begin at `starts`. Where two of `others` serve alike, the first does."""
    minutes = price.period_minutes
    ranked = sorted(others, key=lambda series: series.period_minutes != minutes)

    def candidates(part: Part, place: str) -> list[Floats]:
        is_power = part in ("load", "wind")
        return [
            read(series).around(starts, minutes) if is_power else read(series).over(starts, minutes)
            for role, run_type in _SOURCES[part]
            for series in ranked
            if series.role == role and run_type in (None, series.run_type)
            if (jurisdiction_in(series.detail) if is_power else "") == place
        ]

    drivers: Drivers = {}
    for part in parts_for(price.role):
        drivers[part] = candidates(part, "")
        if all(np.isnan(values).any() for values in drivers[part]):
            north = candidates(part, "NI")
            drivers[part] += [np.add(roi, ni) for roi in candidates(part, "ROI") for ni in north]
    return drivers
