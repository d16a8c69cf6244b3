"""Fitting a surrogate to the results of a design's runs."""

import numbers
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._selection.conditioning import condition_number
from .._selection.design import Design
from .._support.checks import one_value_per_point
from .._support.types import Floats, Ints
from .least_squares import loo_of_fit, solve
from .pruning import pruned_size, terms_by_loo
from .surrogate import Surrogate, split_level

Prune: TypeAlias = float | Literal["auto"]


def fit(design: Design, values: ArrayLike, *, prune: Prune = 1) -> Surrogate:
    """Weighted least squares on one output, with one value per run.

    prune: the paper's n/l, which keeps the round(n / prune) terms of lowest total degree; or
        "auto", which chooses the terms by corrected leave-one-out error.
    """
    if not isinstance(design, Design):
        raise ValueError("design must be a Design, from subsample or Design.from_points.")
    check_prune(prune)
    points, weights, outputs = _merge_repeats(
        design, one_value_per_point("values", values, len(design))
    )
    level, size, rest = split_level(outputs)
    weights = weights / weights.max()
    matrix, right_side = np.sqrt(weights)[:, None] * design.basis(points), np.sqrt(weights) * rest

    if prune == "auto":
        terms = terms_by_loo(matrix, right_side, weights)
    else:
        terms = np.arange(pruned_size(len(design.basis), prune))
    matrix = matrix[:, terms]
    condition = condition_number(matrix)
    if np.isinf(condition):
        raise np.linalg.LinAlgError(  # a ValueError, which callers can tell from the others
            f"The design is singular: its {len(points):,} distinct runs cannot determine "
            f'{len(terms):,} terms. Add runs, lower the degree, or use prune="auto".'
        )

    solution = solve(matrix, right_side)
    coefficients = size * solution
    coefficients[0] += level
    error = _relative_loo(matrix, right_side - matrix @ solution, weights, rest, prune == "auto")
    return Surrogate(design.basis._subset(terms), coefficients, condition, error)


def fit_without_checks(design: Design, values: ArrayLike, prune: float = 1) -> Surrogate:
    """The paper's solve alone, for the replication's many fits."""
    return fit(design, values, prune=prune)


def check_prune(prune: object) -> None:
    is_number = isinstance(prune, numbers.Real) and not isinstance(prune, bool)
    if not (1 <= prune < np.inf if is_number else isinstance(prune, str) and prune == "auto"):  # type: ignore[operator]
        raise ValueError(f'prune must be a ratio of at least 1, or "auto", not {prune!r}.')


def _merge_repeats(design: Design, values: Floats) -> tuple[Floats, Floats, Floats]:
    """Average the runs at one point. Left apart, each would 'predict' its twin perfectly.

    The result is sorted, so the fit does not depend on the order of the runs.
    """
    points, first, group = np.unique(design.points, axis=0, return_index=True, return_inverse=True)
    return points, design.weights[first], group_means(group.ravel(), values)


def group_means(groups: Ints, values: Floats) -> Floats:
    """By ascending group. The mean of equal values is that value, to the last bit."""
    _, first, inverse, sizes = np.unique(
        groups, return_index=True, return_inverse=True, return_counts=True
    )
    return values[first] + np.bincount(inverse, values - values[first][inverse]) / sizes


def _relative_loo(
    matrix: Floats, residuals: Floats, weights: Floats, values: Floats, chosen: bool
) -> float | None:
    if matrix.shape[0] == matrix.shape[1]:
        return None
    spread = np.average((values - np.average(values, weights=weights)) ** 2, weights=weights)
    return (
        float(np.sqrt(loo_of_fit(matrix, residuals, weights, chosen) / spread)) if spread else 0.0
    )
