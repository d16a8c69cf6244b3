"""Independent answers, written the obvious way and sharing no code with esquad."""

import itertools

import numpy as np
from numpy.polynomial import legendre
from scipy import stats


def cube(dimension):
    return {f"x{i}": stats.uniform(-1, 2) for i in range(dimension)}


def legendre_system(indices, nodes):
    """The points of the Gauss-Legendre grid, their weights, and the paper's matrix A."""
    x, w = legendre.leggauss(nodes)
    table = legendre.legvander(x, nodes - 1) * np.sqrt(2 * np.arange(nodes) + 1)
    at = np.array(list(itertools.product(range(nodes), repeat=indices.shape[1])))
    weights = (w[at] / 2).prod(axis=1)
    return x[at], weights, np.sqrt(weights)[:, None] * table[at[:, None], indices].prod(axis=2)


def first_of_the_best(scores):
    return int(np.flatnonzero(scores >= scores.max() * (1 - 1e-10))[0])


def greedy_pivots(matrix):
    residual, rows = matrix.copy(), []
    for _ in range(matrix.shape[1]):
        rows.append(first_of_the_best((residual**2).sum(axis=1)))
        direction = residual[rows[-1]] / np.linalg.norm(residual[rows[-1]])
        residual -= np.outer(residual @ direction, direction)
    return rows
