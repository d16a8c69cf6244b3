"""The error that the runs leave, and what it means for the mean and the indices."""

import numpy as np

from ..._support.types import Floats
from ..surrogate import Intervals
from .expansion import Expansion
from .posterior import Posterior
from .sampling import quadrature
from .weights import terms_at

_POINTS = 512
_LEADING_TERMS = 300


def intervals_of(
    posterior: Posterior,
    fit: Expansion,
    logarithm: bool,
    output: Expansion,
    scales: Floats,
    slack: Floats,
    quantile: float,
) -> list[Intervals]:
    """`fit` is what was fitted, and `output` the output, which differ if that was a logarithm.

    An error e in the output moves a statistic by the mean of e times an influence function,
    whose variance the posterior gives, and by up to the mean square of e, which is the `slack`.
    """
    axes, leading = posterior.axes, output.largest(_LEADING_TERMS)
    shares = [np.bincount(column, leading.importance).astype(float) for column in leading.indices.T]
    whole, weights = quadrature(axes, shares, _POINTS, seed=1)
    tables = [table[:, : axis.size] for table, axis in zip(whole, axes, strict=True)]
    explained = posterior.explained(posterior.cross(tables))
    covariance = posterior.weights.kernel(tables, tables) - explained @ explained.T
    terms = terms_at(whole, leading.indices)
    members, leading_members = _members(output), _members(leading)
    names, results = [axis.law.name for axis in axes], []
    for column, scale in enumerate(scales):
        variance, own = output.variances[column] + 1e-300, leading.coefficients[:, column]
        indices = output.coefficients[1:, column] ** 2 @ members[1:] / variance
        varying = own[1:] @ terms[1:]
        parts = (leading_members.T * own) @ terms - indices[:, None] * varying
        influence = weights * np.vstack([np.ones(len(weights)), 2 * parts / variance])
        if logarithm:
            influence *= own[0] + varying
        spreads = np.sqrt(np.maximum(np.sum(influence @ covariance * influence, axis=1), 0))
        reach = quantile * scale * spreads
        mean = own[0] + np.array([-1, 1]) * (reach[0] + 0.1 * slack[column] * variance**0.5)
        ends = indices[:, None] + np.outer(reach[1:] + slack[column], [-1, 1])
        pairs = [(low, high) for low, high in ends.clip(0, 1).tolist()]
        first, total = (dict(zip(names, pairs[at:], strict=False)) for at in (0, len(names)))
        results.append(Intervals((float(mean[0]), float(mean[1])), first, total))
    return results


def _members(expansion: Expansion) -> Floats:
    """Which terms count towards each first-order index, and then towards each total index."""
    active = expansion.indices > 0
    return np.hstack([active & (active.sum(axis=1) == 1)[:, None], active]).astype(float)
