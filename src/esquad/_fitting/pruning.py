"""Which terms to keep: the paper's rule, and a choice from the data."""

from collections.abc import Iterator

import numpy as np

from .._selection.greedy import best_row
from .._support.types import Floats, Ints
from .least_squares import loo_correction, plain_loo

_PATIENCE = 100  # terms tried past the best fit so far
_DEPENDENT = 1e-10  # share of a column's squared length that is left outside the chosen span
_EXACT = 1e-13  # a relative residual that is round-off

# Close to interpolation, a greedy search always finds a term that happens to fit the last few
# residuals, and the leave-one-out error collapses. So it keeps the paper's margin of runs.
_RUNS_PER_TERM = 1.25


def pruned_size(terms: int, ratio: float) -> int:
    """The paper's l, which gives all of its Table 2. Terms are dropped from the basis's end."""
    return max(1, round(terms / ratio))


def terms_by_loo(matrix: Floats, right_side: Floats, weights: Floats) -> Ints:
    """Add terms greedily, and keep the set with the least corrected leave-one-out error."""
    chosen: list[int] = []
    best_size, best_error = 1, np.inf
    for term, residuals, leverages, trace in _forward_path(matrix, right_side):
        chosen.append(term)
        if np.linalg.norm(residuals) <= _EXACT * np.linalg.norm(right_side):
            return np.sort(chosen)
        if len(chosen) * _RUNS_PER_TERM <= len(matrix):
            error = plain_loo(residuals, leverages, weights)
            error *= loo_correction(len(chosen), weights, trace)
            if error < best_error:
                best_size, best_error = len(chosen), error
        if len(chosen) > 2 * best_size + _PATIENCE:
            break
    return np.sort(chosen[:best_size])


def _forward_path(matrix: Floats, residuals: Floats) -> Iterator[tuple[int, Floats, Floats, float]]:
    """From the constant on, add the term that lowers the residual most, updating a QR.

    Yields the term, and the fit's residuals, leverages and trace of (A^T A)^-1.
    """
    runs, terms = matrix.shape
    steps = max(1, min(terms, runs - 1))
    q, r_inverse = np.zeros((steps, runs)), np.zeros((steps, steps))
    lengths = np.sum(matrix**2, axis=0)
    remaining, leverages, trace, term = lengths.copy(), np.zeros(runs), 0.0, 0
    for step in range(steps):
        vector, above = matrix[:, term], np.zeros(step)
        for _ in range(2):
            overlap = q[:step] @ vector
            vector, above = vector - overlap @ q[:step], above + overlap
        length = np.linalg.norm(vector)
        q[step] = vector / length
        r_inverse[: step + 1, step] = np.append(-r_inverse[:step, :step] @ above, 1) / length
        trace += float(np.sum(r_inverse[:, step] ** 2))
        leverages = leverages + q[step] ** 2
        residuals = residuals - (q[step] @ residuals) * q[step]
        yield term, residuals, leverages, trace

        remaining -= (q[step] @ matrix) ** 2
        # The second bound passes over terms that vanish at every run, but for round-off.
        usable = np.flatnonzero(remaining > _DEPENDENT * np.maximum(lengths, 1e-6 * lengths[0]))
        if not len(usable):
            return
        term = int(usable[best_row((residuals @ matrix)[usable] ** 2 / remaining[usable])])
