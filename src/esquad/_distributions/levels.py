"""The distinct values that an input takes in a set of runs."""

import numpy as np

from .._support.types import Floats, Ints
from .law import Law

# Values are one level if they differ by less than this share of the input's interquartile range, or
# of the runs' range if that is less. Rounding to four digits moves a value by about so much.
_SAME = 1e-3
_SAME_PROBABILITY = 0.01  # between them at most. The low decades of a log-uniform input have more.
_WIDEST_LEVEL = 3  # in those tolerances. A longer chain of close values is a continuum.


def levels(law: Law, x: Floats) -> tuple[Floats, Ints]:
    """The distinct values of one input in some runs, ascending, and each run's place among them.

    Values of a continuous input that differ only by rounding count as one, which is the lowest.
    """
    values, places = np.unique(x, return_inverse=True)
    tolerance = _SAME * min(law.spread, float(np.ptp(values))) if law.atoms is None else 0.0
    starts_level = np.diff(values, prepend=-np.inf) > tolerance
    if not starts_level.all():
        starts_level[1:] |= np.diff(law.cdf(values)) > _SAME_PROBABILITY
    level, lowest = np.cumsum(starts_level) - 1, values[starts_level]
    if (values - lowest[level]).max() > _WIDEST_LEVEL * tolerance:
        return values, places
    return lowest, level[places]


def probability_below(law: Law, x: Floats) -> Floats:
    """P(X < x), which unlike the distribution function leaves out the probability of x itself."""
    return law.cdf(np.nextafter(x, -np.inf))
