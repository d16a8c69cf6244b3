"""A list of rows against the definition of pivoted QR, by NumPy alone and with nothing of esquad.

A row's *residual* at a step is its distance from the span of the rows taken before that step. A
true pivot has the largest residual at its step, though other rows may tie with it.
"""

import itertools
from functools import reduce

import numpy as np
from numpy.polynomial import legendre

from replication.support.arrays import Floats, Ints

# A true pivot's squared residual may fall short of the largest by this share, through round-off.
PIVOT_TOLERANCE = 1e-8


def legendre_matrix(inputs: int, degree: int) -> Floats:
    """The whole matrix A for uniform inputs, a total-order basis and degree + 1 nodes."""
    x, w = legendre.leggauss(degree + 1)
    table = np.sqrt(w[:, None] * (np.arange(degree + 1) + 0.5)) * legendre.legvander(x, degree)
    terms = np.array(list(itertools.product(range(degree + 1), repeat=inputs)))
    terms = terms[terms.sum(axis=1) <= degree]
    # Each input in turn multiplies the rows so far by its own nodes' values of each term.
    return reduce(lambda a, b: (a[:, None] * b).reshape(-1, len(terms)), table[:, terms].T.mT)


def squared_residuals(matrix: Floats, rows: Ints) -> Floats:
    """(rows of the matrix, steps): what is left of each row before each of `rows` is taken.

    There must be as many `rows` as columns. QR then gives a whole orthonormal basis, and a row's
    squared residual is the sum of its squared components from that step's direction onwards.
    """
    along = matrix @ np.linalg.qr(matrix[rows].T)[0][:, ::-1]
    return np.cumsum(np.square(along, out=along), axis=1, out=along)[:, ::-1]


def shares_of_largest(residuals: Floats, rows: Ints) -> Floats:
    """Each chosen row's squared residual over the largest at its step. A true pivot has 1."""
    return np.diag(residuals[rows]) / residuals.max(axis=0)


def shortfalls(inputs: int, degree: int, rows: Ints) -> Floats:
    """For each step, the share by which this row of `legendre_matrix` falls short of a pivot."""
    return 1 - shares_of_largest(squared_residuals(legendre_matrix(inputs, degree), rows), rows)
