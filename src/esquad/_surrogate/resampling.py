"""A finished fit's statistics, intervals and error estimate under other inputs, or with a bound.

The predictions do not change, and nothing is refitted. The fit's error at each point comes from its
posterior, so this serves a fit with a degree and a loaded file too.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from .._distributions.joint import Joint
from .._distributions.sampling import normal_scores
from .._support.types import Floats, Ints
from .fitted import Fitted
from .intervals import Intervals
from .sampled import KINDS
from .sampled_statistics import round_off, with_statistics

_POINTS = 2**12  # for an error estimate, which needs one or two digits
_LARGEST_ESTIMATE = 2.0  # over the standard deviation, past which an error's size means nothing
_GAUSS_NODE = math.sqrt(3)  # the three-point rule for a normal error has 0 and -+ this, 1/6 each
_NORMAL_QUANTILE = 1.96  # of a central 95% interval


def resampled(fits: Sequence[Fitted], joint: Joint) -> Iterator[Fitted]:
    """Each fit with its statistics, its error estimate and any intervals for the inputs `joint`."""
    points = joint.points(normal_scores(len(joint.laws), _POINTS))
    stds = [_std(fit(points), round_off(fit, joint)) for fit in fits]
    errors = [_rms(_errors_at(fit, points, with_scatter=False)) for fit in fits]
    uncertain = (errors / (np.hypot(errors, stds) + 1e-300)) ** 2

    def fitting_errors(columns: Ints, at: Floats, weights: Floats) -> Floats:
        """The `FittingErrors` of these fits."""
        each = zip(columns, np.moveaxis(weights, -1, 0), strict=True)
        return np.column_stack([_errors_of_sums(fits[column], at, w) for column, w in each])

    estimated = [_with_estimate(fit, points, std) for fit, std in zip(fits, stds, strict=True)]
    sampled = with_statistics(estimated, joint, uncertain, fitting_errors)
    for old, fit, error in zip(fits, sampled, errors, strict=True):
        intervals = fit.intervals if fit.std else _of_a_constant(fit, error)
        yield replace(fit, intervals=intervals if old.intervals else None)


def _with_estimate(fit: Fitted, points: Floats, std: float) -> Fitted:
    """The fit with its error estimate for a sample of points, at which its predictions have `std`.

    If they do not vary, the estimate stays relative to the fit's former standard deviation.
    """
    if fit.loo_error is None:
        return fit
    unit = math.hypot(std, fit.noise.merged_std) if std else _unit_of_error(fit)
    estimate = _rms(_errors_at(fit, points, with_scatter=True)) / (unit or math.inf)
    return replace(fit, loo_error=min(estimate, _LARGEST_ESTIMATE))


def _errors_at(fit: Fitted, points: Floats, with_scatter: bool) -> Floats:
    """The RMS error of the prediction at each point, in the output's units.

    `with_scatter` adds that of the runs about the fit. A bound takes away the error beyond it.
    """
    if not fit.posterior:  # all that is known is the mean error
        error = (fit.loo_error or 0) * _unit_of_error(fit)
        return np.full(len(points), error)
    mean, std = fit.posterior.moments(points)
    step = _GAUSS_NODE * np.hypot(std, with_scatter * fit.posterior.noise_std)
    low, best, high = (fit.to_output(mean + side * step) for side in (-1, 0, 1))
    return np.hypot(low - best, high - best) / math.sqrt(6)


def _errors_of_sums(fit: Fitted, points: Floats, weights: Floats) -> Floats:
    """The standard errors (S,) of sums of a fit's predictions at M points, with weights (S, M)."""
    if not fit.intervals:  # a fit with a degree gets none
        return np.zeros(len(weights))
    weighted = weights * _errors_at(fit, points, with_scatter=False)
    if not fit.posterior:  # at worst, the errors all add up
        return np.abs(weighted).sum(axis=1)
    covariance = fit.posterior.covariance(points)
    stds = np.sqrt(np.abs(covariance.diagonal())) + 1e-150
    correlation = np.clip(covariance / stds / stds[:, None], -1, 1)  # in spite of round-off
    return np.sqrt(np.abs(np.sum(weighted @ correlation * weighted, axis=1)))


def _of_a_constant(fit: Fitted, error: float) -> Intervals:
    """The intervals of a fit that does not vary, and whose predictions have this RMS error."""
    margin = _NORMAL_QUANTILE * error
    unknown = dict.fromkeys(KINDS, dict.fromkeys(fit.basis.names, (0.0, 1.0)))
    std = 0.0, 0.0 if all(fit.joint.fixed) else margin
    return Intervals((fit.mean - margin, fit.mean + margin), **unknown, std=std).clipped(
        *fit.bounds
    )


def _unit_of_error(fit: Fitted) -> float:
    """The standard deviation of a fit's results, which its `loo_error` is relative to."""
    return math.hypot(fit.std, fit.noise.merged_std)


def _std(values: Floats, least_range: float) -> float:
    """The standard deviation of some values, or 0 if their range is no more than `least_range`."""
    return _rms(values - values.mean()) if np.ptp(values) > least_range else 0.0


def _rms(values: Floats) -> float:
    """The root mean square, found so that it holds at scales where squares underflow."""
    return math.hypot(*values) / math.sqrt(len(values))
