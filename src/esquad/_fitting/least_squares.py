"""The paper's least-squares solve, and the measures of how far to trust it."""

import numpy as np
from scipy import linalg

from .._support.types import Floats

# A run with a leverage this near 1 fixes a term alone, and cannot be predicted without itself.
INDISPENSABLE = 1e-8


def solve(matrix: Floats, right_side: Floats) -> Floats:
    """Least squares by QR, after unit column scaling (the paper's section 2.4)."""
    lengths = np.linalg.norm(matrix, axis=0)
    projected, r = linalg.qr_multiply(matrix / lengths, right_side, mode="right")
    return np.asarray(linalg.solve_triangular(r, projected) / lengths)


def loo_of_fit(matrix: Floats, residuals: Floats, weights: Floats, corrected: bool) -> float:
    q, r = linalg.qr(matrix, mode="economic")
    error = plain_loo(residuals, np.sum(q**2, axis=1), weights)
    if not corrected:
        return error
    trace = float(np.sum(linalg.solve_triangular(r, np.eye(len(r))) ** 2))
    return error * loo_correction(len(r), weights, trace)


def plain_loo(residuals: Floats, leverages: Floats, weights: Floats) -> float:
    """The weighted mean square of the errors in predicting each run from the others."""
    spare = leverages < 1 - INDISPENSABLE
    return float(np.sum((residuals[spare] / (1 - leverages[spare])) ** 2) / weights[spare].sum())


def loo_correction(terms: int, weights: Floats, trace: float) -> float:
    """N / (N - l) * (1 + mean(weights) * trace((A^T A)^-1)), for l terms and N runs.

    It offsets the optimism of choosing the terms on the runs that then test them.
    """
    return float(len(weights) / (len(weights) - terms) * (1 + weights.mean() * trace))
