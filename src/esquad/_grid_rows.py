"""The rows of the paper's matrix A, without A."""

import numpy as np

from ._checks import format_count, require_memory
from ._grid import Grid
from ._product_sums import ProductSums
from ._split_grid import SplitGrid
from ._types import Floats, Ints


class GridRows:
    """All rows of a listable grid, for the greedy selections. Memory is O(m + n^2)."""

    def __init__(self, grid: Grid) -> None:
        self.size, self.terms = grid.size, len(grid.basis)
        require_memory(
            3 * self.size // 2 + 4 * self.terms**2,
            f"Exact pivoting on {format_count(self.size)} grid points",
            'Use fewer nodes, a lower degree, or method="sampled".',
        )
        self._split = SplitGrid(grid)
        self._products = ProductSums.if_worthwhile(grid)

    def take(self, rows: Ints) -> Floats:
        return self._split.take(rows)

    def squared_norms(self) -> Floats:
        if self._products is None:
            return self._split.squared_norms()
        return self._products.quadratic_form(np.eye(self.terms))

    def subtract_squares(self, scores: Floats, directions: Floats) -> None:
        if self._products is None:
            self._split.subtract_squares(scores, directions)
        else:
            scores -= self._products.quadratic_form(directions.T @ directions)
