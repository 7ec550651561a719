"""Uplift: the least addition to the shadow price that lets every spell earn its costs."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array

from pricing.rules import Rules
from pricing.runs.active_set import nearest_point
from pricing.runs.run import Spell
from scheduler.arrays import TINY_MW, Floats
from scheduler.dispatch.to_schedule import commitment_of, output_of
from scheduler.highs import Highs, LinearProgramme
from scheduler.model.fleet import start_costs
from scheduler.model.instance import Instance
from scheduler.schedule import Schedule


class _Costed(NamedTuple):
    unit: str
    first: int
    end: int
    start_cost: float
    carried_forward: float
    running_cost: float
    energy_mwh: Floats  # By trading period.


def uplift(
    instance: Instance,
    schedule: Schedule,
    shadow_price: Floats,
    rules: Rules,
    *,
    at_floor: bool = True,
) -> tuple[Floats, tuple[Spell, ...]]:
    """Uplift by trading period, and each spell's account.

    Without `at_floor`, a period at the floor carries none, as under the first pricing method.
    """
    periods = instance.day.trading_periods
    shadow = shadow_price[:periods]
    spells = _costed_spells(instance, schedule)
    energy_mwh = np.array([spell.energy_mwh for spell in spells]).reshape(-1, periods)
    can_carry = ((shadow > rules.price_floor) | at_floor) & (shadow < rules.price_cap)
    carrying_mwh = np.where(can_carry & (energy_mwh > TINY_MW), energy_mwh, 0)
    cost = np.array([spell.start_cost + spell.running_cost for spell in spells])
    unpaid = cost - energy_mwh @ shadow
    left_out = carrying_mwh.sum(axis=1) == 0
    short = np.flatnonzero(~left_out & (unpaid > 1e-9 * np.maximum(abs(cost), 1)))
    amount, caused = np.zeros(periods), np.zeros_like(energy_mwh)
    if short.size:
        total_mwh = energy_mwh.sum(axis=0)
        amount, weight = _least_uplift(carrying_mwh[short], unpaid[short], total_mwh, shadow, rules)
        # A spell's pull on a period is its dual times its output there.
        pull = weight[:, None] * carrying_mwh[short]
        caused[short] = amount * pull / np.maximum(pull.sum(axis=0), 1e-300)
    # What the cap cuts off is not paid.
    paid = energy_mwh @ np.minimum(amount, rules.price_cap - shadow)
    unrecovered = np.where(unpaid - paid > 0.005 + 1e-8 * abs(cost), unpaid - paid, 0)
    return amount, tuple(
        Spell(
            unit=spell.unit,
            first_period=spell.first + 1,
            last_period=spell.end,
            start_cost=spell.start_cost,
            carried_forward=spell.carried_forward,
            running_cost=spell.running_cost,
            shadow_revenue=spell.energy_mwh @ shadow,
            uplift_revenue=paid[k],
            unrecovered_cost=unrecovered[k],
            left_out=left_out[k].item(),
            uplift_caused=caused[k].round(8).tolist() if caused[k].any() else (),
        )
        for k, spell in enumerate(spells)
    )


def _costed_spells(instance: Instance, schedule: Schedule) -> list[_Costed]:
    periods = instance.day.trading_periods
    on, output_mw = commitment_of(instance, schedule).on, output_of(instance, schedule)
    starting, running = start_costs(instance.fleet, on), instance.energy_costs(output_mw, on)
    spells = []
    for u, unit in enumerate(instance.units[: len(on)]):
        edges = np.flatnonzero(np.diff(on[u], prepend=False, append=False))
        for first, stop in edges.reshape(-1, 2).tolist():
            if first >= periods:
                break
            end = min(stop, periods)
            whole = unit.carried_start_cost if first == 0 and unit.starts_on else starting[u, first]
            borne = whole * (end - first) / (stop - first)
            energy_mwh = np.zeros(periods)
            energy_mwh[first:end] = instance.tpd * output_mw[u, first:end]
            cost = running[u, first:end].sum()
            spells.append(_Costed(unit.unit, first, end, borne, whole - borne, cost, energy_mwh))
    return spells


def _least_uplift(
    energy_mwh: Floats, unpaid: Floats, total_mwh: Floats, shadow: Floats, rules: Rules
) -> tuple[Floats, Floats]:
    """The uplift, and the dual of each spell's recovery."""
    spells, periods = energy_mwh.shape
    # With rows of length 1, the solvers' tolerances are in money per MWh.
    rows = np.vstack([energy_mwh, -total_mwh])
    length = np.linalg.norm(rows, axis=1)
    rows, needs = rows / length[:, None], unpaid / length[:-1]
    cheapest = LinearProgramme(
        *(-rows[-1], 0.0, np.zeros(periods), np.full(periods, np.inf)),
        *(csc_array(rows[:-1]), needs, np.full(spells, np.inf)),
    )
    least = Highs(cheapest, small_matrix_value=1e-12, dual_feasibility_tolerance=1e-10).solve()
    assert least is not None  # Each spell has a period in which uplift can rise without end.
    # Make up what its tolerance lets go, or with a delta of 0 nothing would fit the revenue.
    lowest = least.x + np.maximum(needs - rows[:-1] @ least.x, 0) @ rows[:-1]
    if rules.uplift_beta == 0:
        return lowest, least.duals / length[:-1]
    leeway = rules.uplift_delta * abs(total_mwh @ (shadow + lowest))
    allowed = (total_mwh @ lowest + leeway) / length[-1] * (1 + 1e-10)
    # alpha x revenue + beta x sum(U^2) is, but for a constant, the distance from this point.
    centre = -rules.uplift_alpha * total_mwh / (2 * rules.uplift_beta)
    limits = np.vstack([rows, np.eye(periods)])
    x, duals = nearest_point(centre, limits, np.r_[needs, -allowed, np.zeros(periods)])
    return np.maximum(x, 0), duals[:spells] / length[:-1]
