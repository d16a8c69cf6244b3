"""The 95% interval on the standard deviation, with the doubt about what lies beyond the runs.

The posterior gives the relative standard error s and the uncertain share U, as in `credible.py`.
It trusts its own extrapolation, though, and a long tail is nearly always longer than an inexact fit
makes it. So the *tail doubt* D is the share of the variance that rests on outputs beyond the runs,
times min(1, e / 0.15)^2 (1 + e) for the error estimate e.
With t Student's quantile, the interval's ends are

    std * exp(-t s - U / 2)    and    std * sqrt((1 + t s)^2 + U / (1 - U)) * (1 + 2 D)^2.

Half of any error between the inputs' levels is added to t s, since its shape is a guess and it may
follow the fit's own. The numbers here were set on the tuning families of the reliability sweep.
"""

import numpy as np

from .._support.types import Floats
from .credible import student_quantile
from .fitted import Fitted

DISTRUSTED_ERROR = 0.15  # an error estimate from which a fit's tails count as unknown
_MOST_UNCERTAIN = 0.99  # keeps the upper end finite
# Few runs miss much of any distribution, but a short tail holds no surprise. So the doubt grows
# from none at the kurtosis of a normal distribution to all of it at about that of a Gumbel one.
_SHORT_KURTOSIS, _LONG_KURTOSIS = 3, 5


def std_interval(
    fit: Fitted,
    relative_error: float,
    uncertain_share: float,
    predictions: Floats,
    weights: Floats | None = None,
) -> tuple[float, float]:
    """The interval round `fit.std`, from s and U. The other arguments are those of `tail_doubt`."""
    between_levels = (fit.loo_error or 0) * sum(fit.record.between_levels.values()) ** 0.5
    first_order = student_quantile(fit) * relative_error + between_levels / 2
    share = min(uncertain_share, _MOST_UNCERTAIN)
    low = np.exp(-first_order - share / 2)
    high = np.sqrt((1 + first_order) ** 2 + share / (1 - share))
    high *= (1 + 2 * tail_doubt(fit, predictions, weights)) ** 2
    return fit.std * float(low), fit.std * float(high)


def tail_doubt(fit: Fitted, predictions: Floats, weights: Floats | None = None) -> float:
    """D, from predictions (M,) that sample the inputs, with their weights if those differ.

    The share beyond the runs is what the variance loses if the predictions are held between the
    second lowest and the second highest result, since one run alone cannot fix the shape of a tail.
    """
    results = np.sort(fit.record.values)
    if not (len(results) and fit.std and np.ptp(predictions)):
        return 0.0
    inner = results[1:-1] if len(results) > 3 else results

    def moment(values: Floats, power: int) -> float:
        """A central moment of some values of the output, in units of the predictions' range."""
        scaled = (values - np.average(values, weights=weights)) / np.ptp(predictions)
        return float(np.average(scaled**power, weights=weights))

    variance = moment(predictions, 2)
    beyond = 1 - moment(predictions.clip(inner[0], inner[-1]), 2) / variance
    kurtosis = moment(predictions, 4) / variance**2
    length = np.interp(kurtosis, [_SHORT_KURTOSIS, _LONG_KURTOSIS], [0, 1])
    error = min(1, fit.loo_error or 0)
    distrust = min(1, error / DISTRUSTED_ERROR) ** 2 * (1 + error)
    return float(max(beyond, 0) * length * distrust)
