"""The relaxation of some periods alone, around a schedule. It finds schedules, never bounds."""

from copy import copy
from dataclasses import replace

import numpy as np

from scheduler.arrays import Flags, Floats, Ints, without
from scheduler.dispatch.economic import Dispatch
from scheduler.model.fleet import Fleet, start_warmth, was_on
from scheduler.solvers.lr.dual import Dual
from scheduler.solvers.lr.response import Responder


class Stretch(Dual):
    """Outside `span` everything stays as in `best`, so the work does not grow with the horizon."""

    def __init__(self, whole: Dual, best: Dispatch, span: slice) -> None:
        matrix, instance, day = whole.matrix, whole.matrix.instance, whole.programme
        output_mw = matrix.output_mw(best.x)[: instance.committed_units]
        part = copy(instance)
        part.periods, part.base_cost = span.stop - span.start, instance.base_cost[:, span].copy()
        first_step = instance.steps.first[:, span.start : span.stop + 1].copy()
        part.steps = instance.steps._replace(first=first_step)
        part.fleet = _fleet_within(instance.fleet, best.commitment.on, output_mw, span)
        self.responder, self.typical_price = Responder(part), whole.typical_price
        # Which of the whole day's multipliers it has: its periods', and every energy limit's.
        self.places = np.r_[span, instance.periods : whole.rows.size]
        self.to_dual = whole.to_dual[self.places]
        self.lowest, self.highest = whole.lowest[self.places], whole.highest[self.places]
        self.limit_unit, self.limit_hours = whole.limit_unit, whole.limit_hours[:, span]

        within = (whole.own_periods >= span.start) & (whole.own_periods < span.stop)
        rows = np.append(whole.rows[self.places], whole.own_rows[within])
        elsewhere = without(np.append(whole.rows, whole.own_rows), rows)
        by_row = day.coefficients.tocsr()
        others = np.append(whole.linked, whole.loose)
        entering = others[np.isin(others, by_row[rows].indices)]
        columns = without(entering, by_row[elsewhere].indices)
        # What stays as it is already takes up part of each row.
        staying = best.x.copy()
        staying[columns] = 0
        taken = by_row[rows] @ staying
        energies_mwh = (output_mw[self.limit_unit, span] * self.limit_hours).sum(axis=1)
        taken[: self.places.size] -= np.append(output_mw[:, span].sum(axis=0), energies_mwh)
        programme = replace(day.part(rows, columns, taken), offset=0.0)
        self.programme = programme.merging(np.flatnonzero(np.isin(columns, whole.loose)))[0]
        self.rows, self.own_rows = np.split(np.arange(rows.size), [self.places.size])
        self._separate(np.arange(self.programme.cost.size))


def _fleet_within(fleet: Fleet, on: Flags, output_mw: Floats, span: slice) -> Fleet:
    """Each unit begins as the schedule has it, and keeps the minimum times that cross the ends."""
    first, end, periods = span.start, span.stop, on.shape[1]
    period, before = np.arange(periods), was_on(fleet, on)
    changes = on != before
    never = 2 * periods + 2
    changed = np.where(changes[:, :first], period[:first], -never).max(axis=1, initial=-never)
    changing = np.where(changes[:, end:], period[end:], never).min(axis=1, initial=never)

    def least(state: Flags) -> Ints:
        return np.where(state, fleet.min_on, fleet.min_off)

    held = period < (changed + least(before[:, first]))[:, None]
    held |= period >= (changing - least(on[:, end - 1]))[:, None]
    last_stop = np.where(changed < 0, fleet.last_stop, changed + fleet.max_on) - first
    stop_limit_mw = fleet.stop_limit_mw[:, span].copy()
    stop_limit_mw[changing > end, -1] = fleet.upper_mw[changing > end, end - 1]
    return fleet._replace(
        lower_mw=fleet.lower_mw[:, span].copy(),
        upper_mw=fleet.upper_mw[:, span].copy(),
        ramp_up_mw=fleet.ramp_up_mw[:, span].copy(),
        ramp_down_mw=fleet.ramp_down_mw[:, span].copy(),
        start_limit_mw=fleet.start_limit_mw[:, :, span].copy(),
        stop_limit_mw=stop_limit_mw,
        initial_on=before[:, first].copy(),
        initial_mw=np.column_stack([fleet.initial_mw, output_mw])[:, first].copy(),
        initial_warmth=start_warmth(fleet, on & (period < first))[:, span].copy(),
        last_stop=np.minimum(last_stop, end - first),
        must_be_on=(fleet.must_be_on | (held & on))[:, span].copy(),
        may_be_on=(fleet.may_be_on & ~(held & ~on))[:, span].copy(),
    )
