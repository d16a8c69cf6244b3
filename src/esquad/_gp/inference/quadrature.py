"""Quasi-Monte Carlo rules for integrals over the inputs' joint distribution."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, ndtri

from ..._distributions.joint import Joint
from ..._distributions.sampling import normal_scores, unit_points
from ..._support.types import Floats
from ..kernels.bases import FAR_TAIL, InputBasis

# To reach the tails of correlated inputs, this share of the points comes from a wider normal
# distribution, with the variance 1 + _WIDENING / sqrt(d).
_WIDE_SHARE, _WIDENING = 0.25, 6


@dataclass(frozen=True, eq=False)
class Rule:
    """M points and weights, such that the mean of f is about sum(weights * f(points))."""

    points: Floats
    tables: list[Floats]  # for each input, its whole family of polynomials at the points
    weights: Floats
    in_bulk: NDArray[np.bool_]  # whether a point lies short of every input's far tails


def quadrature(
    bases: Sequence[InputBasis],
    count: int,
    degree_shares: Sequence[Floats] | None = None,
    seed: int = 0,
    joint: Joint | None = None,
) -> Rule:
    """A rule of `count` points, which are drawn from each input's Gauss nodes.

    Without `degree_shares`, the points follow the inputs' distributions and weigh the same.

    With them it is importance sampling. For shares s_j, an input's node x is drawn with a chance in
    proportion to weight(x) * sum_j s_j psi_j(x)^2. That reaches the tails, where high degrees have
    most of their variance. Labels have no tails, and are drawn by their probabilities.

    With a `joint` that has a correlation matrix, the points are drawn from that instead.
    """
    if joint and joint.correlation is not None:
        return _correlated(bases, joint, count, bool(degree_shares), seed)
    columns, tables = [], []
    weights, in_bulk = np.ones(count), np.ones(count, dtype=bool)
    degree_shares = degree_shares or [np.ones(1)] * len(bases)
    uniforms = unit_points(len(bases), count, seed).T
    for basis, shares, uniform in zip(bases, degree_shares, uniforms, strict=True):
        nodes, gauss_weights, table = basis.rule
        chances = table[:, : len(shares)] ** 2 @ shares / shares.sum()
        chances = gauss_weights if basis.law.labels else chances
        drawn = np.searchsorted(np.cumsum(chances)[:-1], uniform)
        columns.append(basis.above_lower_bound(nodes[drawn]))
        tables.append(basis.at_nodes[drawn])
        weights *= gauss_weights[drawn] / chances[drawn]
        in_bulk &= basis.in_bulk[drawn]
    return Rule(np.column_stack(columns), tables, weights / weights.sum(), in_bulk)


def _correlated(
    bases: Sequence[InputBasis], joint: Joint, count: int, reach_tails: bool, seed: int
) -> Rule:
    """From normal scores. Each weight is the true density over that of the mixture drawn from."""
    normal = normal_scores(len(bases), count, seed)
    variance = 1 + _WIDENING / len(bases) ** 0.5 if reach_tails else 1
    normal[: int(_WIDE_SHARE * count)] *= variance**0.5
    log_wide_over_true = np.sum(normal**2 * (1 - 1 / variance) - np.log(variance), axis=1) / 2
    weights = expit(np.log((1 - _WIDE_SHARE) / _WIDE_SHARE) - log_wide_over_true)
    scores = joint.correlated(normal)
    points = joint.at_scores(scores)
    tables = [basis.family(x) for basis, x in zip(bases, points.T, strict=True)]
    in_bulk = np.abs(scores).max(axis=1) < -ndtri(FAR_TAIL)
    return Rule(points, tables, weights / weights.sum(), in_bulk)
