"""Limits on slack that are no rules of the market, but that a proof needs."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csc_array, vstack

from scheduler.highs import LinearProgramme
from scheduler.model.matrix import Matrix
from scheduler.schedule import Schedule
from scheduler.settings import SlackName
from scheduler.solvers.task import Restriction

_ROUNDING = 1e-6


def violation_at_most(mwh: float) -> Restriction:
    """All six slacks together, without offer data alarms."""

    def restrict(matrix: Matrix, programme: LinearProgramme) -> LinearProgramme:
        row = np.zeros((1, programme.cost.size))
        row[0, matrix.slack] = matrix.violation_weight
        most = mwh + _ROUNDING + matrix.violation_weight @ matrix.slack_alarm
        return replace(
            programme,
            coefficients=vstack([programme.coefficients, csc_array(row)], format="csc"),
            row_lower=np.append(programme.row_lower, -np.inf),
            row_upper=np.append(programme.row_upper, most),
        )

    return restrict


def others_as_used(schedule: Schedule, studied: SlackName) -> Restriction:
    """Every other slack costs nothing, but only where and as far as `schedule` uses it.

    So the studied slack saves nothing by replacing another, and frees none for use elsewhere.
    """
    used = {(b.slack, b.source, b.period - 1): b.amount + _ROUNDING for b in schedule.breaches}

    def restrict(matrix: Matrix, programme: LinearProgramme) -> LinearProgramme:
        cost, upper = programme.cost.copy(), programme.upper.copy()
        for column, piece in matrix.piece_of_column.items():
            if piece.name != studied:
                most = used.get((piece.name, piece.source, piece.period), 0)
                cost[column] = 0
                upper[column] = max(min(upper[column], most), programme.lower[column])
        return replace(programme, cost=cost, upper=upper)

    return restrict
