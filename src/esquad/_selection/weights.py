"""The weight of each run in a least-squares fit."""

import numpy as np

from .._polynomials.basis import Basis
from .._polynomials.grid import Grid
from .._support.types import Floats
from .limits import exact_is_default


def unit_row_weights(basis: Basis, points: Floats) -> Floats:
    """1 / sum of the squared terms.

    With many inputs, Gauss weights span so many orders of magnitude that a few runs would decide
    the fit. For a tensor basis the two are the same.
    """
    return 1 / np.sum(basis._terms(points) ** 2, axis=1)


def default_weights(grid: Grid, points: Floats) -> Floats:
    with np.errstate(over="ignore", invalid="ignore"):
        if exact_is_default(grid):
            factors = [p.weights_at(x) for p, x in zip(grid.polynomials, points.T, strict=True)]
            weights = np.prod(factors, axis=0)
        else:
            weights = unit_row_weights(grid.basis, points)
    if not (weights > 0).all():
        raise ValueError(
            f"points[{np.argmin(weights > 0)}] is too far outside the inputs' distributions "
            "to have a weight. Check its units."
        )
    return weights
