"""The intervals of `_surrogate/credible.py`, with influence functions from a fit's expansion."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._support.types import Floats
from ..._surrogate.credible import credible_intervals
from ..._surrogate.fitted import Fitted
from ..._surrogate.intervals import Intervals
from ..._surrogate.std_interval import std_interval
from ..inference.emulator import Emulator
from ..inference.quadrature import quadrature
from ..kernels.bases import InputBasis
from .expansion import Expansion, terms_at

_POINTS, _LEADING_TERMS = 512, 300  # enough for an interval's width, which needs only one digit


def intervals_from_expansion(
    fits: Sequence[Fitted],
    emulator: Emulator,
    bases: Sequence[InputBasis],
    expansion: Expansion,
    uncertain_shares: Floats,
    units: Floats,
) -> list[Intervals]:
    """The intervals of the fits to an emulator's outputs, for independent inputs.

    `expansion` is that of the outputs themselves, over their `units`, even if their logarithms were
    fitted. Its leading terms give the influence functions.
    """
    leading, variances = expansion.largest(_LEADING_TERMS), expansion.variances + 1e-300
    # The rule reaches as far into each input's tails as the degrees that matter do.
    degree_shares = [np.bincount(j, leading.importance).astype(float) for j in leading.indices.T]
    rule = quadrature(bases, _POINTS, degree_shares, seed=1)
    covariance = emulator.posterior.covariances(rule.points)
    terms, memberships = terms_at(rule.tables, leading.indices), _memberships(leading).T
    all_indices = (expansion.coefficients[1:] ** 2 / variances).T @ _memberships(expansion)[1:]
    result = []
    for column, (fit, indices) in enumerate(zip(fits, all_indices, strict=True)):
        coefficients, variance = leading.coefficients[:, column], variances[column]
        deviations = coefficients[1:] @ terms[1:]
        parts = (memberships * coefficients) @ terms
        influences = 2 * (parts - indices[:, None] * deviations) / variance
        influences = np.vstack([deviations / variance, np.ones(_POINTS), influences])
        if emulator.logarithm:  # an error in the logarithm is a relative error in the output
            influences *= coefficients[0] + deviations
        errors = covariance.stds_of_sums(rule.weights * influences, column)
        of_the_std, standard_errors = errors[0], errors[1:]
        standard_errors[0] *= units[column]
        statistics, share = np.append(fit.mean, indices), uncertain_shares[column]
        intervals = credible_intervals(fit, statistics, standard_errors, share)
        predictions = units[column] * (coefficients[0] + deviations)
        std = std_interval(fit, of_the_std, share, predictions, rule.weights)
        result.append(replace(intervals, std=std))
    return result


def _memberships(expansion: Expansion) -> Floats:
    """How much of each term's variance counts towards each index: (terms, 3 d).

    A Shapley effect takes an equal part of each term that its input is in.
    """
    active = expansion.indices > 0
    counts = active.sum(axis=1, keepdims=True)
    return np.hstack([active & (counts == 1), active, active / counts.clip(1)])
