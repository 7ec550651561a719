"""Put the families of constraints together, and compile the model to a matrix."""

from collections import defaultdict
from collections.abc import Collection, Iterable

import numpy as np
from pyomo.common.gc_manager import PauseGC
from pyomo.core import Objective
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

from scheduler.arrays import Ints
from scheduler.highs import LinearProgramme
from scheduler.model.constraints import output, starts, storage, system
from scheduler.model.constraints.variables import Statement, Variable, total
from scheduler.model.instance import Instance
from scheduler.model.matrix import Matrix, Rows
from scheduler.settings import Penalties


def build_matrix(instance: Instance, penalties: Penalties, free: Collection[int] = ()) -> Matrix:
    """The model in which the `free` units are committed (N.17) and the rest dispatched (N.18)."""
    with PauseGC():
        return _compile(_state(instance, penalties, set(free)), sorted(free))


def _state(instance: Instance, penalties: Penalties, free: set[int]) -> Statement:
    m = Statement(instance, penalties)
    storage.reservoirs(m)
    storage.shared_mode(m)
    system.balance(m)
    system.energy_limits(m)
    system.interconnectors(m)
    system.slack_totals(m)
    for u in range(instance.committed_units):
        if u in free:
            unit = starts.switches(m, u)
            starts.minimum_times(m, u, unit)
            starts.maximum_on_time(m, u, unit)
            starts.warmth(m, u, unit)
            output.operating_limits(m, u, unit)
            output.ramps(m, u, unit)
        else:
            output.plain_ramps(m, u)
    _production_cost(m)
    return m


def _production_cost(m: Statement) -> None:
    """N.17.1. Penalty prices are set on the matrix, so that a re-run need not compile again."""
    instance = m.instance
    count = instance.committed_units
    on = [variable for unit in m.on for variable in unit]
    costs = [
        *instance.base_cost[:count].ravel().tolist(),
        *(instance.tpd * instance.steps.price).tolist(),
    ]
    terms = [cost * variable for cost, variable in zip(costs, on + m.step, strict=True)]
    always_paid = float(instance.base_cost[count:].sum())
    m.model.cost = Objective(expr=total([always_paid, *terms, *m.start_costs]))


def _compile(m: Statement, free: list[int]) -> Matrix:
    form = LinearStandardFormCompiler().write(
        m.model, format=StandardFormFormat.MIXED_STANDARD_FORM
    )
    variables = list(form.columns)
    place = {id(variable): j for j, variable in enumerate(variables)}

    def columns(wanted: Iterable[Variable]) -> Ints:
        found = []
        for variable in wanted:
            if id(variable) not in place:  # Pyomo drops what has no coefficient anywhere.
                place[id(variable)] = len(variables)
                variables.append(variable)
            found.append(place[id(variable)])
        return np.array(found, np.int64)

    periods = m.instance.periods
    on = columns(m.model.on.values()).reshape(-1, periods)
    step = columns(m.step)
    mode = columns(variable for row in m.mode for variable in row).reshape(-1, periods)
    generation, pumping = columns(m.generation.values()), columns(m.pumping.values())
    slack = columns(variable for _, variable in m.slacks)

    coefficients = form.A.tocsc()
    coefficients.resize(len(form.rows), len(variables))
    cost = np.zeros(len(variables))
    cost[: form.c.shape[1]] = form.c.toarray()[0]
    bounds = np.array([variable.bounds for variable in variables], float)
    sense, rhs = np.array([row[1] for row in form.rows]), np.array(form.rhs, float)
    programme = LinearProgramme(
        cost=cost,
        offset=float(form.c_offset[0]),
        lower=np.nan_to_num(bounds[:, 0], nan=-np.inf),
        upper=np.nan_to_num(bounds[:, 1], nan=np.inf),
        coefficients=coefficients,
        row_lower=np.where(sense > 0, -np.inf, rhs),
        row_upper=np.where(sense < 0, np.inf, rhs),
    )
    integer = np.array([variable.is_binary() for variable in variables])
    integer[on[free]] = integer[mode] = True

    row_of = {id(row[0]): i for i, row in enumerate(form.rows)}
    families = defaultdict(list)
    for name, row in m.named_rows:
        families[name.family].append((row_of[id(row)], name.owner, name.period))
    rows = {family: Rows(*np.array(found, np.int64).T) for family, found in families.items()}
    return Matrix(
        instance=m.instance,
        programme=programme,
        integer=integer,
        free=np.isin(np.arange(len(on)), free),
        on=on,
        step=step,
        mode=mode,
        storage_cells=np.array(list(m.generation), np.int64).reshape(-1, 2),
        generation=generation,
        pumping=pumping,
        slack=slack,
        slack_pieces=[piece for piece, _ in m.slacks],
        named_rows=rows,
    )
