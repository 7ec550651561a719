"""The fewest output profiles that add up, with weights of at least 0, to a day's uplift.

A beam search on least squares proposes sets of profiles. Each is then held to the real test,
which is the greatest error in any period.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy  # It imports `optimize` on first use, which saves every solve a tenth of its start.
from numpy.typing import NDArray

from scheduler.arrays import Floats

MOST_SPELLS = 6
# SMP and the shadow price are each rounded to the cent, and MSQ is rounded too.
TOLERANCE = 0.015
_BEAM_WIDTH = 200
_NOTHING = 1e-9

Chosen = tuple[int, ...]


class Fit(NamedTuple):
    chosen: Chosen  # Rows of the profiles.
    weights: Floats
    residual: float  # The greatest error in any period.

    @property
    def holds(self) -> bool:
        return self.residual <= TOLERANCE + _NOTHING


class Fitter:
    """`at_least` marks the periods where the cap hides how much more uplift there was."""

    def __init__(self, profiles: Floats, uplift: Floats, at_least: NDArray[np.bool_]) -> None:
        self._profiles, self._uplift, self._at_least = profiles, uplift, at_least
        self._seen, self._target = profiles[:, ~at_least], uplift[~at_least]
        # No weight is negative, so each profile must fit under the uplift by itself. That rules
        # out any that runs hard through a period with none.
        with np.errstate(divide="ignore"):
            heaviest = ((self._target + TOLERANCE) / self._seen).min(axis=1, initial=np.inf)
        matters = heaviest * profiles.max(axis=1, initial=0) > TOLERANCE + _NOTHING
        self._pool = np.flatnonzero(matters & self._seen.any(axis=1))
        self._hidden = np.flatnonzero(matters & ~self._seen.any(axis=1)).tolist()
        # An error within the tolerance in every period is no more than this, squared and summed.
        self._most_squares = self._target.size * (TOLERANCE + _NOTHING) ** 2

    def best_fits(self) -> list[Fit]:
        """The fits of the fewest profiles that hold; failing that, only the nearest miss."""
        nearest: Chosen = ()
        for level in self._levels():
            near = (chosen for chosen, squares in level if squares <= self._most_squares)
            fits = [fit for chosen in near if (fit := self._completed(chosen)).holds]
            if fits:
                fewest = min(len(fit.chosen) for fit in fits)
                return [fit for fit in fits if len(fit.chosen) == fewest]
            nearest = level[0][0]
        return [self.fit(nearest)]

    def substitutes(self, fit: Fit, row: int) -> list[int]:
        """The profiles that could take the place of one in a fit."""
        rest = tuple(other for other in fit.chosen if other != row)
        squares = self._squares_with_each(rest)
        near = [*self._pool[squares <= self._most_squares].tolist(), *self._hidden]
        return [new for new in near if new not in fit.chosen and self.fit((*rest, new)).holds]

    def fit(self, chosen: Chosen) -> Fit:
        """By least squares where that is close enough, and else with the least greatest error."""
        rows = self._profiles[list(chosen)]
        weights = scipy.optimize.nnls(rows.T, self._uplift)[0] if chosen else np.zeros(0)
        fit = Fit(chosen, weights, self._residual(weights @ rows))
        if fit.holds or not chosen:
            return fit
        scale = rows.max(axis=1)
        shapes = rows.T / scale
        sides = np.vstack([-shapes, shapes[~self._at_least]])
        least = scipy.optimize.linprog(
            np.r_[np.zeros(len(chosen)), 1],
            np.c_[sides, -np.ones(len(sides))],
            np.r_[-self._uplift, self._target],
        )
        weights = np.maximum(least.x[:-1], 0) / scale if least.success else weights
        return Fit(chosen, weights, self._residual(weights @ rows))

    def _residual(self, fitted: Floats) -> float:
        short = self._uplift - fitted
        return float(np.where(self._at_least, short, abs(short)).max(initial=0))

    def _completed(self, chosen: Chosen) -> Fit:
        """With the profiles, if any are needed, that ran only while the price was at the cap."""
        fit = self.fit(chosen)
        while not fit.holds and len(fit.chosen) < MOST_SPELLS:
            unused = [row for row in self._hidden if row not in fit.chosen]
            if not unused:
                break
            short = self._uplift - fit.weights @ self._profiles[list(fit.chosen)] > TOLERANCE
            ranks = {
                row: (np.count_nonzero(self._profiles[row, short]), self._profiles[row].sum())
                for row in unused
            }
            widest = max(unused, key=ranks.__getitem__)
            if not ranks[widest][0]:
                break
            fit = self.fit((*fit.chosen, widest))
        return fit

    def _levels(self) -> Iterator[list[tuple[Chosen, float]]]:
        """For each size of set in turn, the best sets found, with their squared errors."""
        level: list[tuple[Chosen, float]] = [((), float(self._target @ self._target))]
        yield level
        # Where even all the profiles together miss, a greedy search will do to say by how much.
        may_fit = self._pool.size and self._least_squares_of_all() <= self._most_squares
        width = _BEAM_WIDTH if may_fit else 1
        for _ in range(min(MOST_SPELLS, self._pool.size)):
            squares = np.array([self._squares_with_each(chosen) for chosen, _ in level])
            found: dict[Chosen, float] = {}
            for place in np.argsort(squares, axis=None, kind="stable"):
                parent, new = divmod(int(place), self._pool.size)
                if len(found) == width or np.isinf(squares[parent, new]):
                    break
                chosen = tuple(sorted((*level[parent][0], self._pool.item(new))))
                found.setdefault(chosen, squares[parent, new])
            if not found:
                return
            level = list(found.items())
            yield level

    def _least_squares_of_all(self) -> float:
        pool = self._seen[self._pool]
        shapes = pool.T / pool.max(axis=1)
        _, residual = scipy.optimize.nnls(shapes, self._target, maxiter=100 * len(pool))
        return float(residual**2)

    def _squares_with_each(self, chosen: Chosen) -> Floats:
        """The squared error after adding each profile, or infinity where one would not help."""
        pool = self._seen[self._pool]
        rows = self._seen[[row for row in chosen if row not in self._hidden]]
        inverse = np.linalg.pinv(rows)
        weights, overlaps = self._target @ inverse, pool @ inverse
        left, new = self._target - weights @ rows, pool - overlaps @ rows
        length = np.einsum("ij,ij->i", new, new)
        is_new = length > 1e-14 * np.einsum("ij,ij->i", pool, pool)
        added = (new @ left) / np.where(is_new, length, 1)
        stay_positive = (weights - added[:, None] * overlaps > 0).all(axis=1)
        return np.where(
            is_new & (added > 0) & stay_positive, left @ left - added**2 * length, np.inf
        )
