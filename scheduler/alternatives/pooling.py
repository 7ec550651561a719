"""Pooled commitments: each side takes the cheapest, on its own input, of those found for any."""

from collections.abc import Iterator, Sequence

import numpy as np

from scheduler.alternatives.commitment_trials import Named, Trials, key_of
from scheduler.dispatch.economic import Dispatch
from scheduler.dispatch.to_schedule import commitment_of
from scheduler.highs import Deadline
from scheduler.model.instance import Commitment
from scheduler.schedule import Schedule
from scheduler.settings import Progress, SolveOptions

_TIE = 1e-8  # As a share of the objective.
_IMPROVING_ROUNDS, _POLISHED_ROUNDS, _POLISH_TRIES = 8, 2, 8
_FEW_UNITS = 6


class _Side:
    def __init__(self, trials: Trials, plain: Schedule) -> None:
        self.trials, self.plain = trials, plain
        self._own = commitment_of(trials.instance, plain)
        best = trials.dispatch(self._own)
        assert best is not None  # It was dispatched on this very input.
        self.best = best
        self._polished: set[bytes] = set()

    @property
    def choice(self) -> Named:
        return self.trials.named(self.best.commitment)

    def consider(self, found: Dispatch | None, *, wins_ties: bool = False) -> None:
        margin = _TIE * abs(self.best.objective) + 1e-7
        if found and found.objective < self.best.objective + (margin if wins_ties else -margin):
            self.best = found

    def take(self, named: Named, *, wins_ties: bool = False) -> None:
        self.consider(self._dispatched(named), wins_ties=wins_ties)

    def borrow(self, named: Named, *, wins_ties: bool = False) -> None:
        """Take those parts of another commitment that pay, and leave the rest."""
        donor = np.vstack(self.trials.adopt(named, self._own))
        units = len(self._own.on)
        for part in _parts(donor != np.vstack(self.best.commitment)):
            mixed = np.where(part, donor, np.vstack(self.best.commitment))
            on = self.trials.lawful(mixed[:units]) if units else mixed[:units]
            self.consider(self.trials.dispatch(Commitment(on, mixed[units:])), wins_ties=wins_ties)

    def polish(self, named: Named, deadline: Deadline) -> None:
        start = self._dispatched(named)
        if start and start.commitment.on.size and key_of(start.commitment) not in self._polished:
            found = self.trials.improve(start, _POLISH_TRIES, deadline)
            self._polished |= {key_of(start.commitment), key_of(found.commitment)}
            self.consider(found)

    def _dispatched(self, named: Named) -> Dispatch | None:
        return self.trials.dispatch(self.trials.adopt(named, self._own))


def _parts(differs: np.ndarray) -> Iterator[np.ndarray]:
    """Each stretch of periods in which two commitments differ; then each unit, if they are few."""
    edges = np.flatnonzero(np.diff(differs.any(axis=0), prepend=False, append=False))
    for first, end in edges.reshape(-1, 2):
        part = np.zeros_like(differs)
        part[:, first:end] = True
        yield part
    if 1 < (rows := np.flatnonzero(differs.any(axis=1))).size <= _FEW_UNITS:
        for row in rows:
            part = np.zeros_like(differs)
            part[row] = True
            yield part


def pool(
    plain: Sequence[tuple[Trials, Schedule]], options: SolveOptions, progress: Progress
) -> list[Schedule]:
    """A schedule for each side. Ties go to the first side's.

    Two sides also improve what they take. More than two have enough to choose from.
    """
    deadline = Deadline(options.time_limit_seconds)
    given = [Named(schedule.committed, schedule.pumping) for _, schedule in plain]
    if all(named == given[0] for named in given):
        return [schedule for _, schedule in plain]
    sides = [_Side(*each) for each in plain]
    found, round_ = list(given), 0
    while True:
        round_ += 1
        progress(f"Like for like: pooling the commitments, round {round_}")
        before = [key_of(side.best.commitment) for side in sides]
        for side in sides:
            for named in found:
                side.take(named, wins_ties=round_ == 1 and named is given[0])
            side.take(sides[0].choice, wins_ties=True)
            if len(sides) == 2 and round_ <= _IMPROVING_ROUNDS and not deadline.passed():
                _improve(side, sides, given if round_ == 1 else [], round_, deadline)
            if side.choice not in found:
                found.append(side.choice)
        if before == [key_of(side.best.commitment) for side in sides]:
            break
    pooled = [side.trials.schedule(side.best.commitment, side.plain, options.gap) for side in sides]
    if deadline.intervened:
        return [one.model_copy(update={"status": "time_limit"}) for one in pooled]
    return pooled


def _improve(
    side: _Side, sides: list[_Side], given: list[Named], round_: int, deadline: Deadline
) -> None:
    """Part a real change from the solver's other choices, which came with it in one schedule."""
    other = sides[side is sides[0]]
    for named in given:
        side.borrow(named)
    if round_ <= _POLISHED_ROUNDS:
        side.polish(side.choice, deadline)
        side.polish(other.choice, deadline)
    side.borrow(other.choice, wins_ties=other is sides[0])
