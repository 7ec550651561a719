"""The binding point: the lowest factor at which a slack is used no more than it must be.

Each schedule's cost is a rising function of the factor. A schedule with extra slack stops paying
where its cost meets the reference schedule's, so the search jumps from one such meeting point
to the next until the solver, asked just above the last, finds no extra slack worth having.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from scheduler.dispatch.economic import Dispatch
from scheduler.settings import Penalties, Penalty, SlackName, no_progress
from scheduler.solvers.by_name import SOLVERS
from scheduler.solvers.task import Task

_LOWEST_FACTOR = 1e-6
_BRACKET = 1.01
_MORE_SLACK = 1e-4


class Bracket(NamedTuple):
    factor: float | None  # Below this, a schedule with extra slack is cheaper. None: nowhere.
    upper_factor: float | None
    extra_mwh: float | None = None  # The extra slack of the schedule that pays just below it.


def binding_point(task: Task, slack: SlackName, highest: float) -> Bracket:
    """`task` caps the other slacks, and its starts hold a commitment that keeps those caps."""
    if not task.models.dispatch.slack_columns(slack).size:
        return Bracket(None, _LOWEST_FACTOR)
    return _Search(task, slack, highest).run()


class _Search:
    def __init__(self, task: Task, slack: SlackName, highest: float) -> None:
        self.task, self.slack, self.highest = task, slack, highest
        self.matrix = task.models.dispatch
        self.columns = self.matrix.slack_columns(slack)
        self.dispatcher = task.dispatcher()
        self._cost = self.dispatcher.programme.cost  # With the other slacks as the task has them.
        self._multipliers = task.multipliers  # Each solve starts from those of the last.
        self.rivals: list[Dispatch] = []
        self.reference = self._solve(highest, task)

    def run(self) -> Bracket:
        # The dispatch alone is quick, and usually gets most of the way.
        self._climb(self._redispatch)
        self._climb(lambda factor: self._solve(factor, self._from_reference()))
        factor = self._break_even()
        upper = None if self.task.deadline.intervened else max(factor * _BRACKET, _LOWEST_FACTOR)
        return Bracket(factor or None, upper, self._extra_mwh(factor) if factor else None)

    def _extra_mwh(self, factor: float) -> float:
        rivals = filter(self._uses_more, self.rivals)
        last = max(rivals, key=lambda rival: self._saving(rival)(factor * (1 - 1e-5)))
        extra = (last.x - self.reference.x)[self.columns].sum()
        return float(extra * (1 if self.slack == "energy_limit" else self.matrix.instance.tpd))

    def _climb(self, solve: Callable[[float], Dispatch]) -> None:
        while not self.task.deadline.passed():
            factor = min(max(self._break_even() * _BRACKET, _LOWEST_FACTOR), self.highest)
            found = solve(factor)
            if not self._cheaper(found, factor):
                return
            # A saving that has nothing to do with the slack belongs to the reference as well.
            self.dispatcher.programme = self._at(self.highest, self.task).programme(self.matrix)
            lean = self.dispatcher.dispatch(*found.commitment)
            if lean and self._cheaper(lean, self.highest):
                self.reference = lean
            elif not self._uses_more(found) or factor == self.highest:
                return
            self.rivals.append(found)

    def _break_even(self) -> float:
        point = 0.0
        for rival in filter(self._uses_more, self.rivals):
            low, high = max(point, _LOWEST_FACTOR), self.highest
            if self._cheaper(rival, low):
                saving = self._saving(rival)
                while high > low * (1 + 1e-7):
                    middle = (low * high) ** 0.5
                    low, high = (middle, high) if saving(middle) > 0 else (low, middle)
                point = high
        return point

    def _uses_more(self, rival: Dispatch) -> bool:
        return bool((rival.x - self.reference.x)[self.columns].sum() > _MORE_SLACK)

    def _cheaper(self, rival: Dispatch, factor: float) -> bool:
        return self._saving(rival)(factor) > 1e-10 * abs(self.reference.objective) + 1e-6

    def _saving(self, rival: Dispatch) -> Callable[[float], float]:
        """What the rival saves on the reference, as a function of the factor."""
        less = self.reference.x - rival.x
        less_slack, less[self.columns] = less[self.columns], 0
        starts = self.matrix.start_cost(self.reference.commitment.on)
        starts -= self.matrix.start_cost(rival.commitment.on)
        otherwise = float(self._cost @ less) + starts

        def at(factor: float) -> float:
            cost = self.matrix.slack_costs(self.slack, self._penalty(factor))
            return otherwise + float(cost @ less_slack)

        return at

    def _penalty(self, factor: float) -> Penalty:
        penalty = self.task.penalties[self.slack]
        return penalty.model_copy(update={"factor": factor, "enabled": True})

    def _at(self, factor: float, task: Task) -> Task:
        penalties: Penalties = task.penalties.model_copy(update={self.slack: self._penalty(factor)})
        return replace(task, penalties=penalties)

    def _from_reference(self) -> Task:
        known = [*self.rivals[-1:], self.reference]
        return replace(self.task, starts=tuple(found.commitment for found in known))

    def _redispatch(self, factor: float) -> Dispatch:
        self.dispatcher.programme = self._at(factor, self.task).programme(self.matrix)
        return self.dispatcher.dispatch(*self.reference.commitment) or self.reference

    def _solve(self, factor: float, task: Task) -> Dispatch:
        task = self._at(factor, task)
        task.progress(f"Binding point of {self.slack}: trying factor {factor:.4g}")
        choice = SOLVERS["mip"](replace(task, progress=no_progress, multipliers=self._multipliers))
        commitment, self._multipliers = choice.commitment, choice.multipliers
        self.dispatcher.programme = task.programme(self.matrix)
        candidates = [*task.starts, commitment] if commitment else task.starts
        found = [self.dispatcher.dispatch(*candidate) for candidate in candidates]
        return min(filter(None, found), key=lambda dispatch: dispatch.objective)
