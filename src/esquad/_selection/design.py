"""Designs: the runs to make, and the weight of each in the fit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .._polynomials.basis import Basis, checked_points
from .._polynomials.grid import Grid, Nodes
from .._support.checks import one_value_per_point
from .._support.types import Floats
from .conditioning import condition_number
from .limits import check_terms, exact_is_default


@dataclass(frozen=True, eq=False, repr=False)
class Design:
    """Runs for a basis. Make one with `subsample` or `Design.from_points`.

    `points` is (runs, d), in the inputs' own units. `weights` is (runs,). `method` names what
    chose the points.
    """

    basis: Basis
    points: Floats
    weights: Floats
    method: str

    def __post_init__(self) -> None:
        self.points.setflags(write=False)
        self.weights.setflags(write=False)

    @classmethod
    def from_points(
        cls,
        basis: Basis,
        points: ArrayLike,
        *,
        nodes: Nodes = None,
        weights: ArrayLike | None = None,
    ) -> "Design":
        """Runs that were made elsewhere, on the grid or off it.

        They are weighted as `subsample(basis, nodes=nodes)` weights its own, unless `weights`
        are given. Equal weights give ordinary least squares.
        """
        grid = Grid.of(basis, nodes)
        check_terms(basis)
        array = np.array(checked_points(basis, points))
        if not len(array):
            raise ValueError("points is empty. Give one row per run.")
        if weights is None:
            return cls(basis, array, _default_weights(grid, array), "given")
        given = np.array(one_value_per_point("weights", weights, len(array)))
        if not (given > 0).all():
            raise ValueError("weights must be positive. Leave out the runs that have none.")
        return cls(basis, array, given, "given")

    def __len__(self) -> int:
        return len(self.points)

    def __repr__(self) -> str:
        return f"<Design of {len(self)} runs for {len(self.basis)} terms, by {self.method!r}>"

    @cached_property
    def condition_number(self) -> float:
        """Of the matrix sqrt(weight) * term, before column scaling. Infinite if it is singular."""
        return condition_number(np.sqrt(self.weights)[:, None] * self.basis(self.points))


def unit_row_weights(basis: Basis, points: Floats) -> Floats:
    """1 / sum of the squared terms.

    With many inputs, Gauss weights span so many orders of magnitude that a few runs would decide
    the fit. For a tensor basis the two are the same.
    """
    return 1 / np.sum(basis(points) ** 2, axis=1)


def _default_weights(grid: Grid, points: Floats) -> Floats:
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
