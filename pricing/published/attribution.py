"""Tracing a day's published uplift to the spells of operation that it pays for.

Uplift is the least, in the sum of its squares, that lets every spell earn its costs. It is
therefore a weighted sum of the output of the spells that only just earn them, and published MSQ
is enough to find those.
"""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pricing.markets import SEM
from pricing.published.uplift_fit import TOLERANCE, Fit, Fitter
from scheduler.arrays import Floats
from scheduler.immutable import Record


class AttributedSpell(Record):
    """An unbroken spell of a unit's output, and the uplift that is put down to it."""

    unit: str
    first_period: int
    last_period: int
    shortfall: float  # What uplift paid the unit over the spell.
    cost: float  # The shortfall, and what it earned at the shadow price.
    market_paid: float  # Its share of the uplift, on the output of all units.
    uplift: tuple[float, ...]  # Its share, by trading period.
    alternatives: tuple[str, ...] = ()  # Units that fit as well.


class Attribution(Record):
    trading_day: date
    run_type: str = ""  # Of the prices.
    explained: bool
    residual: float  # The greatest error in any period, per MWh. If unexplained, of the best try.
    spells: tuple[AttributedSpell, ...]  # The dearest to the market first. Empty if unexplained.
    tested: bool  # The uplift has more distinct values than the fit has spells.
    distinct_values: int  # Other than 0. Those within the rounding of prices count as one.
    market_paid: float  # All the day's uplift, on the output of all units.


class _Span(NamedTuple):
    unit: str
    first: int
    end: int


def attribute_day(
    trading_day: date,
    smp: ArrayLike,
    shadow_price: ArrayLike,
    msq_mw: Mapping[str, Sequence[float] | Floats],
    *,
    run_type: str = "",
    period_hours: float = 0.5,
    price_cap: float = SEM.price_cap,
) -> Attribution:
    """Each series has a value per trading period, or NaN.

    A period that lacks a price, or any MSQ at all, tests nothing. Otherwise NaN is no output.
    """
    paid, shadow = np.asarray(smp, float), np.asarray(shadow_price, float)
    output = {unit: np.asarray(msq_mw[unit], float)[: paid.size] for unit in sorted(msq_mw)}
    stacked = np.array(list(output.values())).reshape(-1, paid.size)
    scheduled = ~np.isnan(stacked).all(axis=0)
    known = scheduled & ~np.isnan(paid - shadow)
    all_mwh = np.nan_to_num(stacked) * period_hours
    uplift = np.where(known, np.maximum(paid - shadow, 0), 0)
    carries = known & (shadow < price_cap)
    spans, energy_mwh = _spells(list(output), all_mwh, np.flatnonzero(scheduled))

    fitter = Fitter(energy_mwh[:, carries], uplift[carries], paid[carries] >= price_cap)
    fits = fitter.best_fits()
    # Where the prices cannot tell two spells apart, the larger is the likelier to have a cost.
    fit = min(fits, key=lambda f: (round(f.residual, 3), -energy_mwh[list(f.chosen)].sum()))
    total_mwh = np.maximum(all_mwh, 0).sum(axis=0)
    spells = []
    if fit.holds:
        pull = fit.weights[:, None] * energy_mwh[list(fit.chosen)]
        shares = uplift * pull / np.maximum(pull.sum(axis=0), 1e-300)
        as_good = _as_good(fit, fits, fitter, energy_mwh)
        for row, share in zip(fit.chosen, shares, strict=True):
            span, shortfall = spans[row], energy_mwh[row] @ uplift
            others = {spans[other].unit for other in as_good[row]}
            spells.append(
                AttributedSpell(
                    unit=span.unit,
                    first_period=span.first + 1,
                    last_period=span.end,
                    shortfall=round(shortfall, 2),
                    cost=round(shortfall + energy_mwh[row] @ np.nan_to_num(shadow), 2),
                    market_paid=round(share @ total_mwh, 2),
                    uplift=share.round(4).tolist(),
                    alternatives=tuple(sorted(others - {span.unit})),
                )
            )
    distinct = np.count_nonzero(np.diff(np.sort(uplift), prepend=0) > TOLERANCE)
    return Attribution(
        trading_day=trading_day,
        run_type=run_type,
        explained=fit.holds,
        residual=round(fit.residual, 6),
        spells=tuple(sorted(spells, key=lambda spell: -spell.market_paid)),
        tested=distinct > len(fit.chosen),
        distinct_values=distinct,
        market_paid=round(uplift @ total_mwh, 2),
    )


def _spells(
    units: list[str], energy_mwh: Floats, given: NDArray[np.intp]
) -> tuple[list[_Span], Floats]:
    """Each unbroken run of output, with its energy by period. A period not `given` breaks none."""
    spans, profiles, periods = [], [], energy_mwh.shape[1]
    for unit, energy in zip(units, energy_mwh, strict=True):
        edges = np.flatnonzero(np.diff(energy[given] > 0, prepend=False, append=False))
        for first, stop in edges.reshape(-1, 2).tolist():
            running = given[first:stop]
            profile = np.zeros(periods)
            profile[running] = energy[running]
            spans.append(_Span(unit, running.item(0), running.item(-1) + 1))
            profiles.append(profile)
    return spans, np.array(profiles).reshape(-1, periods)


def _as_good(fit: Fit, fits: list[Fit], fitter: Fitter, energy_mwh: Floats) -> dict[int, set[int]]:
    """For each spell, those that replace it alone, or overlap it in another fit without it."""
    found = {row: set(fitter.substitutes(fit, row)) for row in fit.chosen}
    placed = set(fit.chosen).union(*found.values())
    for rival in fits:
        for row in set(fit.chosen) - set(rival.chosen):
            newcomers = set(rival.chosen) - placed
            found[row] |= {other for other in newcomers if energy_mwh[other] @ energy_mwh[row]}
    return found
