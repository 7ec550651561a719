"""The variables that every family of constraints shares, and the model that collects them."""

from typing import Any, NamedTuple

from pyomo.core import Binary, ConcreteModel, ConstraintList, Reals, Var, VarList
from pyomo.core.expr.numeric_expr import LinearExpression

from scheduler.model.instance import Instance
from scheduler.model.matrix import SlackPiece
from scheduler.settings import Penalties, SlackName

# Pyomo has no type hints.
Variable = Any
Expression = Any
Relation = Any


class RowName(NamedTuple):
    """Which rule a row states, for the rows that are read or changed after compiling."""

    family: str
    owner: int  # The unit, energy limit, reservoir or link.
    period: int


def total(terms: list[Expression]) -> Expression:
    """A sum of variables and multiples of variables, without Python's pairwise additions."""
    return LinearExpression(terms)


class Statement:
    """A Pyomo model under construction.

    A unit's output is its lower limit (times `on`, if it is committed) plus the offer steps
    taken above it. A storage unit's output is generation less pumping.
    """

    def __init__(self, instance: Instance, penalties: Penalties) -> None:
        self.instance = instance
        self.penalties = penalties
        self.model = model = ConcreteModel()
        model.rules = ConstraintList()
        model.other = VarList()
        model.on = Var(range(instance.committed_units * instance.periods), bounds=(0, 1))
        model.step = Var(range(instance.steps.price.size), bounds=(0, None))
        flat = list(model.on.values())
        self.on = [flat[i : i + instance.periods] for i in range(0, len(flat), instance.periods)]
        self.step = list(model.step.values())
        for variable, width_mw in zip(self.step, instance.steps.width_mw.tolist(), strict=True):
            variable.upper = width_mw
        # Plain floats: Pyomo is several times slower with NumPy's.
        self.lower_mw: list[list[float]] = instance.lower_mw.tolist()
        self.upper_mw: list[list[float]] = instance.upper_mw.tolist()
        self._first: list[list[int]] = instance.steps.first.tolist()
        self.generation: dict[tuple[int, int], Variable] = {}
        self.pumping: dict[tuple[int, int], Variable] = {}
        self.mode: list[list[Variable]] = []
        self.slacks: list[tuple[SlackPiece, Variable]] = []
        self.start_costs: list[Expression] = []
        self.named_rows: list[tuple[RowName, Relation]] = []

    def variable(self, lower: float | None, upper: float | None, binary: bool = False) -> Variable:
        variable = self.model.other.add()
        variable.domain = Binary if binary else Reals
        variable.lower, variable.upper = lower, upper
        return variable

    def require(self, relation: Relation, name: RowName | None = None) -> None:
        row = self.model.rules.add(relation)
        if name:
            self.named_rows.append((name, row))

    def steps_of(self, u: int, t: int) -> list[Variable]:
        return self.step[self._first[u][t] : self._first[u][t + 1]]

    def output_terms(self, u: int, t: int) -> list[Expression]:
        if (u, t) in self.generation:
            return [self.generation[u, t], -self.pumping[u, t]]
        lower = self.lower_mw[u][t]
        return [lower * self.on[u][t] if u < len(self.on) else lower, *self.steps_of(u, t)]

    def output_mw(self, u: int, t: int) -> Expression:
        return total(self.output_terms(u, t))

    def slack(self, name: SlackName, source: str | None, t: int, alarm: float = 0) -> Expression:
        """N.17.4: how far one limit is broken, as the steps of its penalty curve."""
        pieces, reached = [], 0.0
        tops = [step.quantity for step in self.penalties[name].steps]
        for k, top in enumerate([*tops, None]):
            width = None if top is None else top - reached
            certain = (
                max(alarm - reached, 0) if width is None else min(max(alarm - reached, 0), width)
            )
            pieces.append(self.variable(certain, width))
            self.slacks.append((SlackPiece(name, source, t, k, certain, width), pieces[-1]))
            reached = top or reached
        return total(pieces)
