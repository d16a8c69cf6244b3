"""Names for arrays. They stand apart so that a job that only reads tables need not load SciPy."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.intp]
