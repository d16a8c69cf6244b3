"""95% credible intervals for the mean and the sensitivity indices, by the delta method.

An error e(x) in the fit moves a statistic by about E[h(x) e(x)], where h is the statistic's
*influence function*. For the mean, h is 1. For an index S = V_u / V, whose part of the output is
f_u, it is 2 (f_u - S (f - mean)) / V. The posterior covariance of e gives the standard error of
that integral. An index can also move by up to U = E[e^2] / V, the *uncertain share*. So

    half-width = t * standard error + U for an index,    or + U * std / 10 for the mean,

with t Student's quantile. Less than U is added where it is known which inputs the error lies in.

Arrays over the statistics have 1 + 3 d rows: the mean, and then each input's first-order index,
total index and Shapley effect, one kind after another.
"""

import numpy as np
from scipy import special

from .._support.types import Floats
from .fitted import Fitted
from .intervals import Intervals
from .sampled import KINDS

# The scale comes from leave-one-out residuals, which are far from independent. So Student's
# distribution gets one degree of freedom for every three runs, and at least two.
_RUNS_PER_DEGREE_OF_FREEDOM, _FEWEST_DEGREES_OF_FREEDOM = 3, 2
# Variance that is uncertain lies mostly in rare values, and so moves the mean but little: by this
# many standard deviations, if all the variance is uncertain.
_MEAN_SHIFT_PER_UNCERTAIN_SHARE = 0.1
# Of the error between the levels, the part that is put down to particular inputs. The rest may lie
# in an input that seems idle, through an interaction that the levels hide.
_MOST_PLACED = 0.9


def credible_intervals(
    fit: Fitted, statistics: Floats, standard_errors: Floats, uncertain_share: float
) -> Intervals:
    """The intervals round a fit's 1 + 3 d statistics, from their standard errors and U."""
    names = fit.basis.names
    half_widths = student_quantile(fit) * standard_errors
    half_widths[0] += _MEAN_SHIFT_PER_UNCERTAIN_SHARE * uncertain_share * fit.std
    half_widths[1:] += _second_order_shifts(fit, statistics[1:], uncertain_share)
    ends = statistics[:, None] + np.outer(half_widths, [-1, 1])
    of_indices = ends[1:].clip(0, 1).reshape(len(KINDS), len(names), 2).tolist()
    by_name = [dict(zip(names, map(tuple, pairs), strict=True)) for pairs in of_indices]
    return Intervals((float(ends[0, 0]), float(ends[0, 1])), *by_name)


def student_quantile(fit: Fitted) -> float:
    """t, the number of standard errors that a 95% interval spans on each side."""
    freedom = max(_FEWEST_DEGREES_OF_FREEDOM, fit.record.runs // _RUNS_PER_DEGREE_OF_FREEDOM)
    return float(special.stdtrit(freedom, 0.975))


def _second_order_shifts(fit: Fitted, indices: Floats, uncertain_share: float) -> Floats:
    """How far the uncertain share U of the variance can move each index S.

    Let b_i be the part of U that lies between the levels of input i, and B the sum of those parts.
    B dilutes every index, but b_i adds only to those of input i. It counts twice there, since its
    size is a guess. The rest of U could lie anywhere. So the shift is (U - B) + B S + 2 b_i, up to
    U.
    """
    estimated_share = _MOST_PLACED * min(uncertain_share, (fit.loo_error or 0) ** 2)
    parts = [estimated_share * fit.record.between_levels.get(name, 0) for name in fit.basis.names]
    shifts = uncertain_share - sum(parts) * (1 - indices) + 2 * np.tile(parts, len(KINDS))
    return np.minimum(shifts, uncertain_share)
