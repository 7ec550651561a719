"""The nearest point that keeps some linear limits: Goldfarb and Idnani's dual active-set method.

Uplift's programmes are highly degenerate, since many spells overlap. On them HiGHS's quadratic
solver fails or cycles, and SciPy's `nnls` stops short of the optimum.
"""

import numpy as np
from scipy.linalg import qr_delete, qr_insert, solve_triangular

from scheduler.arrays import Floats


def nearest_point(centre: Floats, rows: Floats, needs: Floats) -> tuple[Floats, Floats]:
    """The x with rows @ x >= needs that is nearest to the centre, and the rows' duals.

    Such an x must exist, and each row must have length 1.
    """
    x, duals = centre.copy(), np.zeros(needs.size)
    held: list[int] = []
    q, r = np.eye(x.size), np.empty((x.size, 0))  # Factors of the held rows, as columns.
    entering = None
    for _ in range(100 * needs.size):
        if entering is None:
            short = needs - rows @ x
            short[held] = 0
            entering = int(short.argmax())
            if short[entering] <= 1e-9 + 1e-13 * abs(x - centre).max():
                return x, duals
        count, parts = len(held), q.T @ rows[entering]
        # Move along the held rows, until the entering one is met or a held one's dual is used up.
        freedom = parts[count:] @ parts[count:]
        to_meet = (needs[entering] - rows[entering] @ x) / freedom if freedom > 1e-24 else np.inf
        fall = solve_triangular(r[:count], parts[:count])
        to_drop = np.divide(duals[held], fall, out=np.full(count, np.inf), where=fall > 1e-13)
        step = min(to_meet, to_drop.min(initial=np.inf))
        if step == np.inf:
            break
        if to_meet < np.inf:
            x += step * (q[:, count:] @ parts[count:])
        duals[held] = np.maximum(duals[held] - step * fall, 0)
        duals[entering] += step
        if step == to_meet:
            q, r = qr_insert(q, r, rows[entering], count, which="col")
            held.append(entering)
            entering = None
        else:
            leaving = int(to_drop.argmin())
            q, r = qr_delete(q, r, leaving, which="col")
            duals[held.pop(leaving)] = 0
    raise ArithmeticError("No point keeps all the limits.")
