"""Trying commitments on a day, whichever solver or day they came from."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from scheduler.arrays import Flags, Ints
from scheduler.audit import audit
from scheduler.dispatch.economic import Dispatch, Dispatcher
from scheduler.dispatch.to_schedule import commitment_of, describe, final_dispatch
from scheduler.highs import Deadline
from scheduler.model.instance import Commitment
from scheduler.schedule import Schedule, Status
from scheduler.settings import SchedulingRules
from scheduler.solvers.compiled_day import Models
from scheduler.solvers.mip import within_gap

if TYPE_CHECKING:
    from scheduler.solvers.lr.dual import Dual


class Named(NamedTuple):
    """A commitment by name, so that another version of the day can take it up."""

    committed: Mapping[str, Sequence[int]]
    pumping: Mapping[str, Sequence[int]]


def key_of(commitment: Commitment) -> bytes:
    return commitment.on.tobytes() + commitment.pumping.tobytes()


class Trials:
    """One day under one set of rules. Each commitment is dispatched once."""

    def __init__(self, models: Models, rules: SchedulingRules) -> None:
        self.models, self.instance, self.rules = models, models.instance, rules
        self._programme = models.dispatch.penalised(rules.penalties)
        self._dispatcher = Dispatcher(models.dispatch, self._programme)
        self._dispatched: dict[bytes, Dispatch | None] = {}
        self._reservoirs = [reservoir.row.reservoir for reservoir in self.instance.reservoirs]

    @cached_property
    def dual(self) -> "Dual":
        # Numba is slow to import, and small days never need it.
        from scheduler.solvers.lr.dual import Dual

        return Dual(self.models.dispatch, self._programme, self.models.responder)

    def dispatch(self, commitment: Commitment) -> Dispatch | None:
        """Of a commitment that keeps the units' own rules. None if it breaks a hard limit."""
        if (key := key_of(commitment)) not in self._dispatched:
            self._dispatched[key] = self._dispatcher.dispatch(*commitment)
        return self._dispatched[key]

    def named(self, commitment: Commitment) -> Named:
        return Named(
            dict(zip(self.instance.names, commitment.on.tolist(), strict=False)),
            dict(zip(self._reservoirs, commitment.pumping.tolist(), strict=True)),
        )

    def adopt(self, named: Named, otherwise: Commitment) -> Commitment:
        """The nearest lawful commitment. `otherwise` supplies the units and periods it lacks."""
        on, pumping = otherwise.on.copy(), otherwise.pumping.copy()
        for rows, names, given in (
            (on, self.instance.names, named.committed),
            (pumping, self._reservoirs, named.pumping),
        ):
            for row, name in zip(rows, names, strict=False):
                values = given.get(name, ())[: row.size]
                row[: len(values)] = values
        return Commitment(on if (on == otherwise.on).all() else self.lawful(on), pumping)

    def lawful(self, on: Flags) -> Flags:
        """For each unit, the pattern that keeps its rules and differs in the fewest periods."""
        responder = self.models.responder
        # Of two equally near, the one with more on: too little capacity can cost a penalty.
        return responder.cheapest_patterns(np.where(on, -1.001, 1.0), responder.forced).on

    def improve(
        self, start: Dispatch, tries: int, deadline: Deadline, forced: Ints | None = None
    ) -> Dispatch:
        from scheduler.solvers.lr.polish import polish

        forced = self.models.responder.forced if forced is None else forced
        found = polish(self.dual, self._dispatcher, start, forced, tries, deadline)
        self._dispatched[key_of(found.commitment)] = found
        return found

    def schedule(self, commitment: Commitment, like: Schedule, gap: float) -> Schedule:
        """Dispatched and audited as a solver's is, with the solver and bound of `like`."""
        if key_of(commitment) == key_of(commitment_of(self.instance, like)):
            return like
        matrix = self.models.dispatch
        dispatched = final_dispatch(matrix, self._programme, commitment)
        assert dispatched is not None  # Only commitments that have been dispatched come here.
        fields = describe(matrix, self.rules.penalties, *dispatched)
        bound = None if like.bound is None else min(like.bound, fields["objective"])
        proven = bound is not None and within_gap(fields["objective"], bound, gap)
        status: Status = "optimal" if proven else "feasible"
        schedule = Schedule(
            solver=like.solver,
            solver_version=like.solver_version,
            status="time_limit" if like.status == "time_limit" else status,
            seconds=like.seconds,
            bound=bound,
            **fields,
        )
        audit(self.instance.day, self.rules, schedule)
        return schedule
