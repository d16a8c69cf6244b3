"""Runs that reach beyond an input's range: a wider design, or a mistake such as the wrong units.

A central composite design has points outside the ranges, and so have old runs once a range is
narrowed. They still tell of the model within the range, if they cover it too.
"""

import numpy as np

from .._support.types import Floats
from .law import Law

_MOST_LEFT_AT_AN_END = 0.25  # of the probability. Two Gauss nodes leave 21% of a range.
# Runs that are further from 0 than this many times the range look rescaled, as from cm to mm.
_MOST_TIMES_AS_LARGE = 5
_LEAST_SHARE_OF_A_DESIGN = 0.4  # of the distinct values, for the others to be strays beside them


def fault_of_wider_runs(law: Law, x: Floats, lower: float, upper: float) -> str:
    """Why an input's values `x`, some of which leave (lower, upper), are no wider design.

    The result is a clause for a message, and is empty if they may well be one. A change of units
    by a small factor cannot be told from a narrowed range that holds 0, and passes for one.
    """
    values = np.unique(x)
    if not _cover(law, values, lower, upper):
        return f"the runs, from {values[0]:.4g} to {values[-1]:.4g}, do not cover that range"
    if np.abs(values).max() > _MOST_TIMES_AS_LARGE * np.abs(law.usual_range(0)).max():
        return f"the runs reach over {_MOST_TIMES_AS_LARGE} times as far from 0 as that range"
    if _has_strays_above(values, upper) or _has_strays_above(-values[::-1], -lower):
        return "a wide gap parts it from the other runs"
    return ""


def _cover(law: Law, values: Floats, lower: float, upper: float) -> bool:
    """Whether some distinct, ascending values reach into a range, and near to both of its ends.

    An end is near if little probability lies beyond the last value, or if it is no further from
    that value than the middle of the widest gap between values is from one.
    """
    first, last = values[0], values[-1]
    left_out = np.abs(law.cdf(np.array([first, last])) - [0, 1])
    distances = np.array([first - lower, upper - last])
    is_near = (left_out <= _MOST_LEFT_AT_AN_END) | (distances <= np.diff(values).max(initial=0) / 2)
    return bool(is_near.all() and first < upper and last > lower)


def _has_strays_above(values: Floats, upper: float) -> bool:
    """Whether, among ascending values, a gap wider than the design below it ends above `upper`.

    The width of a design is estimated from its k values as their span times (k + 1) / (k - 1).
    """
    k = np.arange(max(2, int(_LEAST_SHARE_OF_A_DESIGN * len(values))), len(values))
    widths = (values[k - 1] - values[0]) * (k + 1) / (k - 1)
    return bool(((values[k] - values[k - 1] > widths) & (values[k] > upper)).any())
