"""From a commitment to a priced dispatch, written out under the market's names."""

from typing import Any

import numpy as np

from scheduler.arrays import Floats
from scheduler.dispatch.economic import Dispatch, Dispatcher, with_tie_breaks
from scheduler.dispatch.shadow_prices import Margins
from scheduler.highs import LinearProgramme
from scheduler.model.fleet import start_costs
from scheduler.model.instance import Commitment, Instance
from scheduler.model.matrix import Matrix
from scheduler.schedule import Schedule
from scheduler.settings import SLACK_NAMES, Penalties


def final_dispatch(
    matrix: Matrix, programme: LinearProgramme, commitment: Commitment
) -> tuple[Dispatch, Margins] | None:
    """The dispatch with the tie-breaking adder, from a cold start so that it can be repeated."""
    dispatcher = Dispatcher(matrix, with_tie_breaks(matrix, programme))
    dispatch = dispatcher.dispatch(*commitment)
    return dispatch and (dispatch, Margins(dispatcher, dispatch))


def describe(
    matrix: Matrix, penalties: Penalties, dispatch: Dispatch, margins: Margins
) -> dict[str, Any]:
    """The fields of a Schedule that do not depend on how its commitment was found."""
    instance, (on, pumping), x = matrix.instance, dispatch.commitment, dispatch.x
    output_mw = matrix.output_mw(x)
    production_cost = (
        instance.energy_costs(output_mw, on).sum() + start_costs(instance.fleet, on).sum()
    )
    breaches = matrix.breaches(x)
    used = np.where(x[matrix.slack] > 1e-7, x[matrix.slack], 0)
    penalty_cost = matrix.penalised(penalties).cost[matrix.slack] @ used
    slack = np.zeros((len(SLACK_NAMES), instance.periods))
    for breach in breaches:
        slack[SLACK_NAMES.index(breach.slack), breach.period - 1] += breach.amount
    prices = [margins.at(t) for t in range(instance.periods)]
    reservoirs = [reservoir.row.reservoir for reservoir in instance.reservoirs]
    return {
        "objective": float(production_cost + penalty_cost),
        "production_cost": float(production_cost),
        "penalty_cost": float(penalty_cost),
        "max_offer": instance.max_offer,
        "violation_mwh": round(matrix.violation_mwh(x), 7),
        "raw_shadow_price": [round(margin.price, 8) + 0.0 for margin in prices],
        "price_basis": [margin.basis for margin in prices],
        "redispatch": [margin.moves for margin in prices],
        "msq_mw": dict(sorted(zip(instance.names, _listed(output_mw), strict=True))),
        "committed": dict(zip(instance.names, on.astype(int).tolist(), strict=False)),
        "pumping": dict(zip(reservoirs, pumping.astype(int).tolist(), strict=True)),
        "reservoir_mwh": dict(zip(reservoirs, _levels_mwh(instance, output_mw), strict=True)),
        "flow_mw": {
            link.row.interconnector: _listed(output_mw[link.units].sum(axis=0))
            for link in instance.links
        },
        "slack": dict(zip(SLACK_NAMES, _listed(slack), strict=True)),
        "breaches": breaches,
    }


def commitment_of(instance: Instance, schedule: Schedule) -> Commitment:
    on = [schedule.committed[name] for name in instance.names[: instance.committed_units]]
    pumping = [schedule.pumping[reservoir.row.reservoir] for reservoir in instance.reservoirs]
    return Commitment(
        *(np.array(rows, bool).reshape(-1, instance.periods) for rows in (on, pumping))
    )


def output_of(instance: Instance, schedule: Schedule) -> Floats:
    return np.array([schedule.msq_mw[name] for name in instance.names], float)


def _levels_mwh(instance: Instance, output_mw: Floats) -> list[Any]:
    efficiency = np.array([unit.cycle_efficiency for unit in instance.units])
    drawn_mwh = instance.tpd * np.where(output_mw < 0, efficiency[:, None], 1) * output_mw
    return [
        _listed(reservoir.row.initial_mwh - drawn_mwh[reservoir.units].sum(axis=0).cumsum())
        for reservoir in instance.reservoirs
    ]


def _listed(values: Floats) -> Any:
    """Without the solver's last digits, or a negative zero."""
    return (values.round(10) + 0.0).tolist()
