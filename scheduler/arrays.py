"""Names for the NumPy arrays that the solvers pass around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

# Less than this is solver noise, not output or slack.
TINY_MW = 1e-6


def without(places: Ints, others: Ints) -> Ints:
    """The places that are not among the others, in order. `np.setdiff1d` takes far longer."""
    kept = np.zeros(max(places.max(initial=0), others.max(initial=0)) + 1, bool)
    kept[places] = True
    kept[others] = False
    return np.flatnonzero(kept)
