"""Flagging and tagging (Code Part B, E.3), for all periods at once."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pricing.rules.imbalance import ImbalanceRules

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

# Quantities are counted in billionths of a MWh. Sums are then exact: a balanced period has a QNIV
# of exactly zero, a tag is exactly 0 or 1, and no period's result depends on its neighbours.
_SCALE = 1e9


@dataclass(frozen=True, eq=False)
class PeriodRules:
    """The parameters that differ from period to period."""

    qpar_mwh: Floats
    price_cap: Floats
    published_cap: Floats  # Where not NaN, it replaces the cap as PMEA.
    mod_01_20: Bools


@dataclass(frozen=True, eq=False)
class Tags:
    """NaN stands for a figure that the rules leave undefined."""

    qniv: Floats  # By period, as are the next five.
    all_flagged: Bools
    no_energy_action: Bools  # Mod_01_20 applied: the only unflagged actions run against QNIV.
    price_cap: Floats
    pmea: Floats
    piimb: Floats
    prbo: Floats  # By action, as are the rest.
    tniv: Floats
    tpar: Floats
    tip: Floats


def in_ranked_set(quantity_mwh: Floats, dmat_mwh: float) -> Bools:
    """Whether each action reaches the De Minimis Acceptance Threshold."""
    return np.abs(_counted(quantity_mwh)) >= max(round(dmat_mwh * _SCALE), 1)


def tag(
    period: Ints,
    price: Floats,
    quantity_mwh: Floats,
    unflagged: Bools,
    dated: PeriodRules,
    rules: ImbalanceRules,
) -> Tags:
    """Tag ranked sets, given in order of period and rank. `period` indexes `dated`."""
    stacks = _Stacks(period, len(dated.qpar_mwh))
    quantity = _counted(quantity_mwh)
    qniv = stacks.total(quantity)
    short = (qniv > 0)[period]

    all_flagged = (qniv != 0) & (stacks.total(unflagged.astype(np.int64)) == 0)
    pmea = _marginal_energy_action_price(period, price, unflagged, np.sign(qniv))
    along = np.sign(quantity) == np.sign(qniv)[period]
    none_along = (qniv != 0) & (stacks.total((unflagged & along).astype(np.int64)) == 0)
    no_energy_action = dated.mod_01_20 & none_along & ~all_flagged
    at_limit = no_energy_action | (all_flagged & (rules.all_flagged == "tag"))
    shown = at_limit & (qniv > 0) & ~np.isnan(dated.published_cap)
    price_cap = np.where(shown, dated.published_cap, dated.price_cap)
    pmea[at_limit] = np.where(qniv > 0, price_cap, rules.price_floor)[at_limit]
    prbo = np.where(short, np.minimum(price, pmea[period]), np.maximum(price, pmea[period]))

    # Actions against QNIV are tagged out, and a period with no PMEA cannot be tagged at all.
    with_qniv = along & ~np.isnan(prbo)
    size = np.abs(quantity) * with_qniv
    # Unflagged actions make up QNIV as far as they can, and flagged ones the rest.
    energy = stacks.take(size * unflagged, np.abs(qniv), from_first=short)
    restored = stacks.take(size * ~unflagged, np.abs(qniv) - stacks.total(energy), from_first=short)
    after_niv = energy + restored
    after_par = stacks.take(after_niv, _counted(dated.qpar_mwh), from_first=~short)

    weight = _share(after_par, stacks.total(after_par)[period])
    piimb = np.bincount(period, np.nan_to_num(prbo) * weight, minlength=len(qniv))
    return Tags(
        qniv=qniv / _SCALE,
        all_flagged=all_flagged,
        no_energy_action=no_energy_action,
        price_cap=price_cap,
        pmea=pmea,
        # Rounded, so that a mean of equal prices is that price, as a test for the cap needs.
        piimb=np.where(np.isnan(pmea), np.nan, piimb.round(9)),
        prbo=prbo,
        tniv=_share(after_niv, size),
        tpar=_share(after_par, after_niv),
        tip=_share(after_par, size),
    )


def _marginal_energy_action_price(
    period: Ints, price: Floats, unflagged: Bools, direction: Ints
) -> Floats:
    """E.3.4.2: the dearest unflagged price when short and the cheapest when long, bid or offer."""
    extreme = np.full(len(direction), np.nan)
    np.fmax.at(extreme, period[unflagged], (price * direction[period])[unflagged])
    return np.where(direction == 0, np.nan, extreme * direction)


class _Stacks:
    """Running sums within each period, over actions that are sorted by period."""

    def __init__(self, period: Ints, periods: int) -> None:
        self._period = period
        self._edges = np.searchsorted(period, np.arange(periods + 1))

    def total(self, amount: Ints) -> Ints:
        return np.diff(self._running(amount)[self._edges])

    def take(self, amount: Ints, wanted: Ints, from_first: Bools) -> Ints:
        """Each action's part of its period's `wanted`, filled from the first rank or the last."""
        running = self._running(amount)
        before = running[:-1] - running[self._edges[self._period]]
        after = running[self._edges[self._period + 1]] - running[1:]
        return np.clip(wanted[self._period] - np.where(from_first, before, after), 0, amount)

    @staticmethod
    def _running(amount: Ints) -> Ints:
        # This may wrap around over many periods, but differences within one stay exact.
        return np.concatenate(([0], np.cumsum(amount)))


def _counted(mwh: Floats) -> Ints:
    return np.rint(mwh * _SCALE).astype(np.int64)


def _share(part: Ints, whole: Ints) -> Floats:
    return part / np.maximum(whole, 1)
