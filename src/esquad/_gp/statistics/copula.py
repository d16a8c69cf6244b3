"""A learned fit's statistics and their intervals, when the inputs are correlated.

The polynomials are then no longer orthogonal, so the statistics come from sampling the predictions.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..._distributions.joint import Joint
from ..._distributions.sampling import normal_scores
from ..._fitting.checks.coverage import CHANCE
from ..._support.findings import Finding, Kind
from ..._support.types import Floats, Ints
from ..._surrogate.fitted import Fitted
from ..._surrogate.sampled_statistics import with_statistics
from ..inference.emulator import Emulator

_TOO_WIDE = 1.2  # a ratio of standard deviations at which the runs lack 30% of the variance
_CHANCE_POINTS = 4096  # from which sets of runs are drawn, to see what chance explains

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

    def fitting_errors(columns: Ints, points: Floats, weights: Floats) -> Floats:
        """From the emulator, whose matrices are already factorised and serve all its outputs."""
        posterior = emulator.of_outputs(columns).posterior
        covariance = posterior.covariances(points)
        latent = weights * units[columns] * emulator.output_slopes(posterior.mean(points))
        outputs = range(len(columns))
        return np.column_stack([covariance.stds_of_sums(latent[..., c], c) for c in outputs])

    for fit in with_statistics(fits, joint, uncertain_shares, fitting_errors):
        yield replace(fit, findings=(*fit.findings, *_poor_copula(fit, joint, fit.std)))


def _poor_copula(fit: Fitted, joint: Joint, std: float) -> Iterator[Finding]:
    """A warning if the fit varies far less over the runs than under their estimated copula."""
    if joint.estimated_from and std > _TOO_WIDE * (seen := fit(fit.record.points).std()):
        # A long-tailed output seldom shows its whole variance, so chance is judged by sampling.
        values = fit(joint.points(normal_scores(len(joint.laws), _CHANCE_POINTS)))
        sets = np.random.default_rng(0).choice(values, (round(1 / CHANCE), fit.record.runs))
        if seen < sets.std(axis=1).min():
            yield POOR_COPULA(sampled=std, seen=seen)
