"""Least-squares fits on the first few columns of one matrix, for several numbers of columns.

Pruning drops the last columns. A pruned system's Gram matrix and Cholesky factor are therefore
corners of the whole one's, and a single factorisation serves every pruning ratio.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from scipy.linalg import blas, lapack

from replication.internals import Floats, condition_number, solve

_WELL_CONDITIONED = 5e4  # up to here the normal equations give six digits; beyond, an SVD is used
_REFINED = 100  # past this, one step of refinement keeps round-off out of the smallest errors
_SMALL = 64  # up to this many columns, all the eigenvalues cost less than iterating for two
_RESIDUAL = 1e-4  # errors are about its square; a looser one can stop at the second eigenvalue
_START = np.random.default_rng(0).standard_normal(4096)  # shares no symmetry with a design


def nested_fits(
    matrix: Floats, right_side: Floats, sizes: Sequence[int]
) -> Iterator[tuple[Floats, float]]:
    """The solution and the condition number for the first `size` columns, for each size in turn.

    Both are infinite for a singular system.
    """
    matrix = matrix[:, : max(sizes)]
    gram, moments = blas.dsyrk(1.0, matrix.T, lower=1), right_side @ matrix
    factor, failed_at = lapack.dpotrf(gram, lower=1, clean=0)
    for size in sizes:
        corner = np.asfortranarray(factor[:size, :size])
        kappa = np.inf if failed_at else _condition(np.asfortranarray(gram[:size, :size]), corner)
        if kappa <= _WELL_CONDITIONED:
            solution, kept = _solve(corner, moments[:size]), matrix[:, :size]
            if kappa > _REFINED:
                solution += _solve(corner, (right_side - kept @ solution) @ kept)
            yield solution, kappa
        elif failed_at and size < len(gram):  # the pruned system may be sound
            yield from nested_fits(matrix, right_side, [size])
        elif np.isinf(kappa := condition_number(matrix[:, :size])):
            yield np.full(size, np.inf), kappa
        else:
            yield solve(matrix[:, :size], right_side), kappa


def _solve(factor: Floats, vector: Floats) -> Floats:
    """The x with L L' x = vector, for the lower Cholesky factor L."""
    return blas.dtrsv(factor, blas.dtrsv(factor, vector, lower=1), lower=1, trans=1)


def _condition(gram: Floats, factor: Floats) -> float:
    """The condition number of A, from its Gram matrix A'A and the Cholesky factor of that."""
    size = len(gram)
    if size <= _SMALL:
        values = lapack.dsyev(gram, compute_v=0, lower=1)[0]
        return float(values[-1] / values[0]) ** 0.5 if values[0] > 0 else np.inf
    largest = _largest_eigenvalue(lambda v: blas.dsymv(1.0, gram, v, lower=1), size, 18)
    return (largest * _largest_eigenvalue(lambda v: _solve(factor, v), size, 4)) ** 0.5


def _largest_eigenvalue(multiply: Callable[[Floats], Floats], size: int, least_steps: int) -> float:
    """The largest eigenvalue of a symmetric matrix, which `multiply` applies to a vector.

    It is Lanczos' iteration. ARPACK's set-up and callbacks would cost more than these few steps.
    """
    vector = previous = _START[:size] / blas.dnrm2(_START[:size])
    diagonal, beside, length = [], [], 0.0
    for step in range(1, size + 1):
        new = blas.daxpy(previous, multiply(vector), size, -length)
        diagonal.append(blas.ddot(vector, new))
        new = blas.daxpy(vector, new, size, -diagonal[-1])
        beside.append(length := blas.dnrm2(new))
        if (step >= least_steps and step % 2 == 0) or length <= _RESIDUAL * diagonal[-1]:
            _, values, vectors, _ = lapack.dstemr(diagonal, beside, 2, 0, 0, step, step)
            if length * abs(vectors[-1, 0]) <= _RESIDUAL * values[0]:
                return float(values[0])
        previous, vector = vector, blas.dscal(1 / length, new)
    return np.inf  # so the caller turns to the SVD
