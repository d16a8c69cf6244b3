"""What selecting rows costs, in counted operations. Times would differ between machines."""

from typing import Any

import numpy as np
from scipy import stats

import esquad
from replication.internals import DenseRows, Grid, GridRows, best_row, pivot_rows, svd_rows
from replication.support.arrays import Floats

_DEGREE = 2


def count_costs(inputs: int) -> dict[str, Any]:
    """A row of selection/costs.csv: the work of each way of selecting, for this many inputs."""
    laws = {f"x{number}": stats.uniform(-1, 2) for number in range(inputs)}
    grid = Grid.of(esquad.Basis.total_order(laws, _DEGREE))
    matrix = grid.matrix()
    m, n = matrix.shape
    recomputed, downdated = (_pivot_and_count(matrix, downdate) for downdate in (False, True))
    # Two products with the matrix and one n by n eigenproblem give its singular vectors.
    squares, right = np.linalg.eigh(matrix.T @ matrix)
    by_products = pivot_rows(DenseRows(matrix @ right / np.sqrt(squares)))
    return {
        "inputs": inputs,
        "degree": _DEGREE,
        "grid_points": m,
        "terms": n,
        "norms_held": len(GridRows(grid).squared_norms()),
        "flops_recomputed": recomputed[1],
        "flops_downdated": downdated[1],
        "same_pivots": recomputed[0] == downdated[0],
        "flops_svd": 4 * m * n**2 + 10 * n**3,
        "same_rows_as_svd": bool((by_products == svd_rows(matrix)).all()),
    }


def _pivot_and_count(matrix: Floats, downdate: bool) -> tuple[list[int], int]:
    """The pivots, and the operations that were spent on norms alone."""
    residuals, pivots = matrix.copy(), []
    norms, flops = np.sum(residuals**2, axis=1), 2 * residuals.size
    for _ in range(matrix.shape[1]):
        pivots.append(best_row(norms))
        direction = residuals[pivots[-1]] / np.linalg.norm(residuals[pivots[-1]])
        along = residuals @ direction
        residuals -= np.outer(along, direction)
        norms = norms - along**2 if downdate else np.sum(residuals**2, axis=1)
        flops += 2 * (along if downdate else residuals).size
    return pivots, flops
