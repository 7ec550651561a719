"""The master programme before any schedule or branch is added to it."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from scheduler.arrays import Floats, Ints
from scheduler.highs import LinearProgramme
from scheduler.solvers.lr.dual import Dual


class Layout(NamedTuple):
    """Rows: the relaxed ones, all others that no committed unit enters, then one for each unit.

    Columns: the two sides of a box for each relaxed row, then all that is no committed unit's.
    """

    programme: LinearProgramme
    first_unit_row: int
    usual_mw: Floats  # A schedule's column holds its difference from this, which is mostly zeros.
    mode: Ints  # Columns, by reservoir and period.
    flows: Ints  # Columns: generation then pumping, by storage cell.


def lay_out(dual: Dual, usual_mw: Floats) -> Layout:
    matrix, day = dual.matrix, dual.programme
    by_row, others = day.coefficients.tocsr(), np.union1d(dual.linked, dual.loose)
    without_units = np.diff(by_row[:, others].indptr) == np.diff(by_row.indptr)
    # A slack's total has a row whether or not a study limits it.
    without_units[matrix.rows("slack_total").row] = np.isfinite(
        day.row_upper[matrix.rows("slack_total").row]
    )
    rows = np.append(dual.rows, np.setdiff1d(np.flatnonzero(without_units), dual.rows))
    usual = np.zeros(rows.size)
    usual[: usual_mw.shape[1]] = usual_mw.sum(axis=0)
    shared, kept = day.part(rows, others, usual).merging(np.searchsorted(others, dual.loose))

    box = sparse.eye_array(rows.size, dual.rows.size, format="csc")
    coefficients = sparse.hstack([box, -box, shared.coefficients]).tocsc()
    coefficients.resize(rows.size + len(usual_mw), coefficients.shape[1])
    sides, once = np.zeros(2 * dual.rows.size), np.ones(len(usual_mw))
    programme = LinearProgramme(
        cost=np.append(sides, shared.cost),
        offset=shared.offset,
        lower=np.append(sides, shared.lower),
        upper=np.append(sides + np.inf, shared.upper),
        coefficients=coefficients,
        row_lower=np.append(shared.row_lower, once),
        row_upper=np.append(shared.row_upper, once),
    )
    mode, flows = (
        sides.size + np.searchsorted(others[kept], wanted)
        for wanted in (matrix.mode, np.array([matrix.generation, matrix.pumping]))
    )
    return Layout(programme, rows.size, usual_mw, mode, flows)
