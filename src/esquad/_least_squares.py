"""The paper's least-squares solve, and the measures of how far to trust it."""

import numpy as np
from scipy import linalg

from ._types import Floats

_EPSILON = float(np.finfo(float).eps)

# A run with a leverage this near 1 fixes a term alone, and cannot be predicted without itself.
_INDISPENSABLE = 1e-8


def condition_number(matrix: Floats) -> float:
    """sigma_max / sigma_min, or infinity if the columns are dependent to round-off."""
    if len(matrix) < matrix.shape[1]:
        return np.inf
    singular_values = linalg.svdvals(matrix)
    if singular_values[-1] <= singular_values[0] * max(matrix.shape) * _EPSILON:
        return np.inf
    return float(singular_values[0] / singular_values[-1])


def solve(matrix: Floats, right_side: Floats) -> Floats:
    """Least squares by QR, after unit column scaling (the paper's section 2.4)."""
    lengths = np.linalg.norm(matrix, axis=0)
    projected, r = linalg.qr_multiply(matrix / lengths, right_side, mode="right")
    return np.asarray(linalg.solve_triangular(r, projected) / lengths)


def loo_of_fit(matrix: Floats, residuals: Floats, weights: Floats) -> float:
    q, r = linalg.qr(matrix, mode="economic")
    trace = float(np.sum(linalg.solve_triangular(r, np.eye(len(r))) ** 2))
    return corrected_loo(residuals, np.sum(q**2, axis=1), weights, trace)


def corrected_loo(residuals: Floats, leverages: Floats, weights: Floats, trace: float) -> float:
    """The corrected leave-one-out estimate of the mean squared error.

    `residuals` are weighted, and `trace` is that of (A^T A)^-1. The factor

        N / (N - l) * (1 + mean(weights) * trace)

    grows as the l terms use up the N runs, and as the matrix loses its conditioning.
    """
    runs, terms = len(residuals), round(leverages.sum())
    spare = leverages < 1 - _INDISPENSABLE
    plain = np.sum((residuals[spare] / (1 - leverages[spare])) ** 2) / weights[spare].sum()
    return float(plain * runs / (runs - terms) * (1 + weights.mean() * trace))
