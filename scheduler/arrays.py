"""Names for the NumPy arrays that the solvers pass around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

# Less than this is solver noise, not output or slack.
TINY_MW = 1e-6
