"""A model's equations on a whole grid, from which any choice of rows and terms is fitted."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import blas

import esquad
from replication.experiments.models import Model
from replication.experiments.nested import nested_fits
from replication.internals import Floats, Grid, GridRows, Ints, solve

# From a matrix and its right side, to those of the same equations in other scales.
Rescaling = Callable[[Floats, Floats], tuple[Floats, Floats]]


@dataclass(frozen=True, eq=False)
class Problem:
    """The paper's system A x = b, with a row for each grid point and a column for each term."""

    indices: Ints  # (terms, inputs): each term's degree in each input
    rows: GridRows  # A. Rows count from 0, with the first input slowest and the nodes ascending
    right_side: Floats  # b
    reference: Floats  # the coefficients that errors are measured from

    @classmethod
    def of(
        cls, model: Model, degree: int, reference_nodes: int, nodes: int | None = None
    ) -> "Problem":
        """The system for a total-order basis, on a grid of `nodes` in each input, or degree + 1.

        The reference comes from all the points of a grid of `reference_nodes` in each input.
        """
        basis = esquad.Basis.total_order(model.inputs, degree)
        grid = Grid.of(basis, nodes)
        points, weights = grid.rule()
        reference = esquad.project(basis, model, nodes=reference_nodes).coefficients
        return cls(basis.indices, GridRows(grid), np.sqrt(weights) * model(points), reference)

    def measure(
        self, rows: Ints, order: Ints, sizes: Sequence[int], rescale: Rescaling | None = None
    ) -> list[tuple[float, float]]:
        """The error and the condition number of a fit to these rows, for each number of terms.

        A fit of size l keeps the first l terms of `order`. The method as written has no `rescale`.
        Both measures of a singular system are infinite.
        """
        matrix = self.rows.take(rows).take(order[: max(sizes)], axis=1)
        right_side, reference = self.right_side[rows], self.reference[order]
        if rescale:  # it follows pruning, so these systems are not nested
            systems = [(*rescale(matrix[:, :size], right_side), [size]) for size in sizes]
        else:
            systems = [(matrix, right_side, list(sizes))]
        return [
            (blas.dnrm2(x - reference[: len(x)]) if kappa < np.inf else np.inf, kappa)
            for system in systems
            for x, kappa in nested_fits(*system)
        ]

    def shuffled_order(self, rng: np.random.Generator) -> Ints:
        """The terms by rising total degree, with those of equal degree in a random order."""
        return np.lexsort((rng.random(len(self.indices)), self._total_degrees))

    def interpolate(self, rows: Ints) -> Floats:
        """The coefficients of the unpruned fit to these rows."""
        return solve(self.rows.take(rows), self.right_side[rows])

    def variance_and_indices(self, coefficients: Floats) -> tuple[Floats, Floats]:
        """The variance and the first-order Sobol indices. The last axis runs over the terms."""
        squares = coefficients**2
        variance = squares[..., 1:].sum(axis=-1)
        return variance, squares @ self._in_one_input / variance[..., None]

    @cached_property
    def _in_one_input(self) -> Floats:
        """(terms, inputs): 1 where the term depends on that input and on no other."""
        depends = self.indices > 0
        return (depends & (depends.sum(axis=1, keepdims=True) == 1)).astype(float)

    @cached_property
    def _total_degrees(self) -> Ints:
        """Each term's degrees, summed over the inputs."""
        return self.indices.sum(axis=1)
