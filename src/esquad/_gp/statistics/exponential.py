"""The expansion of exp(polynomial), for the statistics of an output whose logarithm was fitted."""

from collections.abc import Sequence

import numpy as np

from ..._support.types import Floats
from ..inference.error_estimate import distrust_of_far_tails
from ..inference.quadrature import quadrature
from ..kernels.bases import InputBasis
from .expansion import Expansion, terms_at
from .regression import growing_problems, least_squares, tolerated_share

# The terms are ranked on a few lines along each input, for a few outputs, by their largest terms.
_LINES, _RANKING_OUTPUTS, _RANKING_TERMS = 32, 6, 1000
# The upper limit of the logarithm lies at least 1 above the largest result and at most 20, and the
# lower one 50 below the smallest, where the output is as good as 0.
_LEAST_ABOVE, _MOST_ABOVE, _BELOW = 1, 20, 50
_TAIL_SCORES = 4  # of a normal distribution, beyond which nothing counts


def logarithm_limits(logarithm: Expansion, at_runs: Floats) -> Floats:
    """The bounds (2, C) to which the logarithm is clipped, lest its far tails swamp the variance.

    The linear terms alone would make the output lognormal, with some mu and sigma. Its variance
    then comes from around mu + 2 sigma^2, so the upper bound lies four sigma beyond that.
    """
    is_linear = logarithm.indices.sum(axis=1) == 1
    sigma = np.linalg.norm(logarithm.coefficients[is_linear], axis=0)
    needed = logarithm.coefficients[0] + sigma * (_TAIL_SCORES + 2 * sigma)
    largest = at_runs.max(axis=0)
    upper = np.clip(needed, largest + _LEAST_ABOVE, largest + _MOST_ABOVE)
    return np.array([at_runs.min(axis=0) - _BELOW, upper])


def exponential(
    bases: Sequence[InputBasis], logarithm: Expansion, limits: Floats, relative_errors: Floats
) -> tuple[Expansion, Floats]:
    """The expansion of exp(logarithm), and the share of the variance that is in doubt.

    That is what it misses or clips, and for an inexact fit what lies in the inputs' far tails.
    """
    for indices, rule in growing_problems(
        bases, _degree_sizes(bases, logarithm, limits), logarithm
    ):
        unclipped = logarithm(rule.tables)
        values = np.exp(np.clip(unclipped, *limits))
        expansion, missed = least_squares(indices, rule, values)
        squares = rule.weights[:, None] * (values - rule.weights @ values) ** 2
        variances = squares.sum(axis=0) + 1e-300
        if (missed <= tolerated_share(relative_errors) * variances).all():
            break
    far = np.outer(~rule.in_bulk, distrust_of_far_tails(relative_errors))
    doubted = np.sum(squares * np.maximum(unclipped > limits[1], far), axis=0)
    return expansion, (missed + doubted) / variances


def _degree_sizes(
    bases: Sequence[InputBasis], logarithm: Expansion, limits: Floats
) -> list[Floats]:
    """For each input, the exponential's mean square in each degree, over that in degree 0.

    It is measured on lines along that input, through a few anchor points, by its Gauss rule.
    """
    outputs = np.unique(np.linspace(0, limits.shape[1] - 1, _RANKING_OUTPUTS).astype(int))
    leading = logarithm.largest(_RANKING_TERMS)
    leading = Expansion(leading.indices, leading.coefficients[:, outputs])
    anchors = quadrature(bases, _LINES).tables
    at_anchors, sizes = leading(anchors), []
    for column, basis in enumerate(bases):
        table = basis.rule[2]  # the polynomials at the nodes, times the roots of the weights
        changes = _changes_along(leading, anchors, column, basis.at_nodes)
        values = np.exp(np.clip(at_anchors + changes, *limits[:, outputs]))
        coefficients = np.tensordot(table.T, table[:, :1, None] * values, 1)
        squares = np.sum(coefficients**2, axis=1)
        of_input = np.mean(squares / squares[0], axis=1)
        if basis.law.labels:  # no contrast is favoured
            of_input[1:] = of_input[1:].mean()
        sizes.append(of_input)
    return sizes


def _changes_along(
    expansion: Expansion, anchors: Sequence[Floats], column: int, at_nodes: Floats
) -> Floats:
    """How an expansion changes as one input moves from each anchor to each node.

    `anchors` and `at_nodes` are tables of polynomials. The shape is (nodes, anchors, C).
    """
    moving = expansion.subset(np.flatnonzero(expansion.indices[:, column]))
    degrees, without_it = moving.indices[:, column], moving.indices.copy()
    without_it[:, column] = 0
    cofactors = terms_at(anchors, without_it)[:, :, None] * moving.coefficients[:, None]
    before = np.einsum("at,tac->ac", anchors[column][:, degrees], cofactors)
    return np.tensordot(at_nodes[:, degrees], cofactors, 1) - before
