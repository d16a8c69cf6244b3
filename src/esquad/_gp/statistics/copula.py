"""A learned fit's statistics and their intervals, when the inputs are correlated.

The polynomials are then no longer orthogonal, so the statistics come from sampling the predictions.
Three errors are independent of each other, and their variances add: that of the fit, that of the
sampling, and that of any correlations that were estimated from the runs.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..._distributions.joint import Joint
from ..._distributions.sampling import normal_scores
from ..._fitting.checks.coverage import CHANCE
from ..._support.findings import Finding, Kind
from ..._support.types import Floats
from ..._surrogate.conditional_variances import ACCURACY, Block, blocks, indices
from ..._surrogate.credible import credible_intervals
from ..._surrogate.error_bars import predictions
from ..._surrogate.fitted import Fitted
from ..._surrogate.moments import BINNING_ERROR, Moments, Predict, moments
from ..._surrogate.sampled import KINDS, Sampled
from ..inference.emulator import Emulator

_OUTPUTS = 32  # that are sampled together. Each holds 2 MB of values, several times over.
_POINTS = 1024  # for an interval's width, which needs only one digit
_BOOTSTRAPS, _BOOTSTRAP_POINTS = 12, 256  # likewise, for the error of estimated correlations
_ROUGH = 1.5 * ACCURACY  # a sampling error in an index that deserves a warning
_TOO_WIDE = 1.2  # a ratio of standard deviations at which the runs lack 30% of the variance
_CHANCE_POINTS = 4096  # from which sets of runs are drawn, to see what chance explains

ROUGHLY_SAMPLED = Kind(
    "Sampling leaves the indices uncertain by up to {error:.2f}, which their intervals include. "
    "Give long-tailed inputs bounds, or hold those that matter least constant."
)
POOR_COPULA = Kind(
    "The fit's standard deviation is {sampled:.3g} under the estimated correlations, but only "
    "{seen:.3g} over the runs. The inputs may depend on each other in a way that correlations "
    "cannot describe, so the statistics and indices may be far off. Check the distributions, or "
    "declare inputs that are less tightly bound, such as one and its difference from another."
)


def with_sampled_statistics(
    fits: Sequence[Fitted],
    joint: Joint,
    emulator: Emulator,
    uncertain_shares: Floats,
    units: Floats,
) -> Iterator[Fitted]:
    """The fits of an emulator's outputs, each with its statistics, intervals and any warnings.

    `uncertain_shares` are the shares of their variances that may be error, and `units` are what the
    emulator's outputs were divided by.
    """
    for columns in np.split(np.arange(len(fits)), range(_OUTPUTS, len(fits), _OUTPUTS)):
        predict = predictions([fits[column] for column in columns])
        known = moments(joint, predict)
        shares, share_errors = indices(joint, predict, known)
        # Each statistic is a row of these, with the mean's error in standard deviations.
        sampling = np.vstack([known.mean_error / known.std, *share_errors])
        points, influences = _influences(joint, predict, known, shares)
        fitting = _fitting_errors(emulator.of_outputs(columns), points, influences * units[columns])
        estimating = _estimation_errors(joint, predict, known)
        standard_errors = np.sqrt(sampling**2 + fitting**2 + estimating**2)
        standard_errors[0] *= known.std
        for place, column in enumerate(columns):
            mean, std, rows = float(known.mean[place]), float(known.std[place]), shares[..., place]
            by_name = (dict(zip(fits[0].basis.names, row, strict=True)) for row in rows.tolist())
            sampled = Sampled(joint, mean, std, dict(zip(KINDS, by_name, strict=True)))
            fit = replace(fits[column], sampled=sampled)
            share = uncertain_shares[column] + BINNING_ERROR
            intervals = credible_intervals(
                fit, np.append(mean, rows), standard_errors[:, place], share
            )
            findings = [*fit.findings, *_poor_copula(fit, joint, std)]
            if (error := 2 * share_errors[..., place].max()) > _ROUGH:
                findings.append(ROUGHLY_SAMPLED(error=error))
            yield replace(fit, intervals=intervals, findings=tuple(findings))


def _influences(
    joint: Joint, predict: Predict, known: Moments, shares: Floats
) -> tuple[Floats, Floats]:
    """M points, and by how much an error of 1 at each moves each statistic: (1 + 3 d, M, C).

    An index is a ratio of mean squared changes in the output, so an error at one end of such a
    change moves it in proportion to the change.
    """
    points, influences = [], []
    for block in blocks(joint, predict, known):
        # A block's arrays have the changes in the output at index 0, and the variances at 1.
        changes = block.parts()[:, :, 0] - shares[:, :, None] * block.whole[0]
        of_the_mean = np.ones((1, *block.whole[0].shape))
        influences.append(np.concatenate([of_the_mean, *(2 * changes)]))
        points.append(block.points)
        if len(points) * len(block.points) >= _POINTS:
            break
    every_point = np.vstack(points)
    return every_point, np.concatenate(influences, axis=1) / len(every_point) / known.std


def _fitting_errors(emulator: Emulator, points: Floats, influences: Floats) -> Floats:
    """The posterior standard deviation of each statistic: (1 + 3 d, C)."""
    covariance = emulator.posterior.covariances(points)
    weights = influences * emulator.output_slopes(emulator.posterior.mean(points))
    outputs = range(weights.shape[-1])
    return np.column_stack([covariance.stds_of_sums(weights[..., c], c) for c in outputs])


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
        results.append(np.vstack([block.values.mean(axis=0), *shares]))
    return np.std(results, axis=0, ddof=1)


def _poor_copula(fit: Fitted, joint: Joint, std: float) -> Iterator[Finding]:
    """A warning if the fit varies far less over the runs than under their estimated copula."""
    if joint.estimated_from and std > _TOO_WIDE * (seen := fit(fit.record.points).std()):
        # A long-tailed output seldom shows its whole variance, so chance is judged by sampling.
        values = fit(joint.points(normal_scores(len(joint.laws), _CHANCE_POINTS)))
        sets = np.random.default_rng(0).choice(values, (round(1 / CHANCE), fit.record.runs))
        if seen < sets.std(axis=1).min():
            yield POOR_COPULA(sampled=std, seen=seen)
