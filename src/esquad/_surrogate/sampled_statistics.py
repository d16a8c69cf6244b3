"""The statistics of fits and their intervals, from sampling the predictions under any inputs.

Three errors are independent of each other, and their variances add: that of the fit, that of the
sampling, and that of any correlations that were estimated from the runs.

Arrays over the statistics have 2 + 3 d rows. The first two are the mean and the standard deviation,
both in units of the standard deviation. The indices follow, as in `credible.py`.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import compress
from typing import TypeAlias

import numpy as np

from .._distributions.joint import Joint
from .._distributions.sampling import normal_scores
from .._support.findings import Kind
from .._support.types import Floats, Ints
from .conditional_variances import ACCURACY, Block, blocks, indices
from .credible import credible_intervals
from .error_bars import predictions
from .fitted import EXACT_FIT_ERROR, Fitted
from .intervals import Intervals
from .moments import BINNING_ERROR, Moments, Predict, moments
from .sampled import KINDS, Sampled
from .std_interval import std_interval

# The standard errors (S, C) that the errors of some fits cause in S weighted sums of predictions.
# It is called with the C places of those fits, with M points, and with the weights (S, M, C).
FittingErrors: TypeAlias = Callable[[Ints, Floats, Floats], Floats]

_OUTPUTS = 32  # that are sampled together. Each holds 2 MB of values, several times over.
_POINTS = 1024  # for an interval's width, which needs only one digit
_BOOTSTRAPS, _BOOTSTRAP_POINTS = 12, 256  # likewise, for the error of estimated correlations
_ROUGH = 1.5 * ACCURACY  # a sampling error in an index that deserves a warning

ROUGHLY_SAMPLED = Kind(
    "Sampling leaves the indices uncertain by up to {error:.2f}, which any intervals include. "
    "Give long-tailed inputs bounds, or hold those that matter least constant."
)


def with_statistics(
    fits: Sequence[Fitted], joint: Joint, uncertain_shares: Floats, fitting_errors: FittingErrors
) -> Iterator[Fitted]:
    """Each fit with its statistics and their intervals under `joint`, and any warning on those.

    `uncertain_shares` are the shares of the fits' variances that may be error.
    """
    for start in range(0, len(fits), _OUTPUTS):
        columns = np.arange(start, min(start + _OUTPUTS, len(fits)))
        together = fits[start : start + _OUTPUTS]
        predict = predictions(together)
        known = moments(joint, predict, np.array([round_off(fit, joint) for fit in together]))
        shares, share_errors = indices(joint, predict, known)
        stds = np.where(known.std > 0, known.std, np.nan)
        sampling = np.vstack([known.mean_error / stds, known.std_error, *share_errors])
        points, influences = _influences(joint, predict, known, shares)
        fitting = fitting_errors(columns, points, influences / stds)
        errors = np.sqrt(sampling**2 + fitting**2 + _estimation_errors(joint, predict, known) ** 2)
        for place, column in enumerate(columns.tolist()):
            mean, std = float(known.mean[place]), float(known.std[place])
            rows = shares[..., place] if std else np.full(shares.shape[:2], np.nan)
            by_name = (dict(zip(fits[0].basis.names, row, strict=True)) for row in rows.tolist())
            sampled = Sampled(joint, mean, std, dict(zip(KINDS, by_name, strict=True)))
            fit = replace(fits[column], sampled=sampled)
            if (error := 2 * share_errors[..., place].max()) > _ROUGH:
                fit = replace(fit, findings=(*fit.findings, ROUGHLY_SAMPLED(error=error)))
            share = uncertain_shares[column] + BINNING_ERROR
            yield replace(fit, intervals=_intervals(fit, rows, errors[:, place], share, points))


def round_off(fit: Fitted, joint: Joint) -> float:
    """The range within which predictions count as equal, as when all that matters is fixed."""
    return math.inf if all(joint.fixed) else EXACT_FIT_ERROR * math.hypot(*fit.coefficients[1:])


def _intervals(
    fit: Fitted, shares: Floats, errors: Floats, uncertain_share: float, points: Floats
) -> Intervals:
    """The intervals round a fit's statistics, from their standard `errors`.

    `shares` (3, d) are its indices, and the `points` are a sample of its inputs.
    """
    std = std_interval(fit, errors[1], uncertain_share, fit(points))
    errors = np.append(errors[0] * fit.std, errors[2:])
    intervals = credible_intervals(fit, np.append(fit.mean, shares), errors, uncertain_share)
    no_doubt = {law.name: (0.0, 0.0) for law in compress(fit.laws, fit.joint.fixed)}
    of_indices = {kind: getattr(intervals, kind) | no_doubt for kind in KINDS}
    return replace(intervals, **of_indices, std=std).clipped(*fit.bounds)


def _influences(
    joint: Joint, predict: Predict, known: Moments, shares: Floats
) -> tuple[Floats, Floats]:
    """M points, and by how much an error of one standard deviation at each moves each statistic.

    An index is a ratio of mean squared changes in the output, so an error at one end of such a
    change moves it in proportion to the change. The shape is (2 + 3 d, M, C).
    """
    points, influences = [], []
    for block in blocks(joint, predict, known):
        # A block's arrays have the changes in the output at index 0, and the variances at 1.
        changes = block.parts()[:, :, 0] - shares[:, :, None] * block.whole[0]
        of_the_moments = np.array([np.ones_like(block.values), block.values])
        influences.append(np.concatenate([of_the_moments, *(2 * changes)]))
        points.append(block.points)
        if len(points) * len(block.points) >= _POINTS:
            break
    return np.vstack(points)[:_POINTS], np.concatenate(influences, axis=1)[:, :_POINTS] / _POINTS


def _estimation_errors(joint: Joint, predict: Predict, known: Moments) -> Floats:
    """Each statistic's standard error from estimated correlations, by a parametric bootstrap."""
    if joint.estimated_from is None:
        return np.zeros(1)
    normal = normal_scores(3 * len(joint.laws), _BOOTSTRAP_POINTS)
    ordered = [not law.labels for law in joint.laws]
    rng, results = np.random.default_rng(0), []
    for _ in range(_BOOTSTRAPS):
        scores = joint.correlated(rng.normal(size=(joint.estimated_from, len(joint.laws))))
        matrix = np.where(np.outer(ordered, ordered), np.corrcoef(scores.T), joint.matrix)
        block = Block(Joint(joint.laws, matrix), predict, known, normal)
        shares = block.parts()[:, :, 1].mean(axis=2) / block.whole[1].mean(axis=0)
        results.append(np.vstack([block.values.mean(axis=0), block.values.std(axis=0), *shares]))
    return np.std(results, axis=0, ddof=1)
